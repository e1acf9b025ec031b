#' The check on implausible forecasts
#'
#' A model can fit its data well and still forecast nonsense. Every
#' [forecast()][forecast.leecarter_fit] is therefore checked, and gives a warning of class
#' `leecarter_implausible` with the figure, its cause and a call that does better, if
#'
#' * life expectancy falls by more than a year;
#' * the rates of a five-year group of ages between 15 and 89 rise by half within 25 years, or
#'   double within 50;
#' * the rates at ages 80-89 fall by over 2% a year, and within 50 years are less than half of what
#'   their fitted trend would give; or by over 5% a year, to less than half, whatever that trend;
#' * within 50 years, a rate at ages 60-89 is less than a third of a younger one's among them;
#' * in the last year, or the hundredth, the prediction interval reaches a mean age at death of 110
#'   (115 if that is over 50 years ahead), or falls ten years below the central life expectancy and
#'   below half of it.
#'
#' Life expectancy is that at the first age, and is partial if the ages end early. The interval is
#' the widest asked for, up to 95%. A rise in mortality that you ask for with a positive `drift` of
#' the first index is not questioned.
#'
#' The warning changes no number. A forecast that passes is not thereby a good one: test it with
#' [lc_backtest()].
#'
#' @examples
#' fit <- lee_carter(denmark, sex = "female", years = 1976:1986)
#' tryCatch(forecast(fit, seed = 1), leecarter_implausible = conditionMessage)
#' @name lc_plausibility
NULL

# The limits were set on 50-year forecasts of both sexes of 15 low-mortality countries, by the
# classical, Poisson, Lee-Miller, Booth-Maindonald-Smith and adaptive models. Outside Iceland and
# Luxembourg, no life expectancy fell, no group's rates rose by over 15% in 25 years or 34% in 50,
# no rates at 80-89 ended under two thirds of their trend, and no upper limit passed 100. In 20
# countries, fitted from 1950 or 1990, no rates at 80-89 fell by over 2.9% a year, and outside the
# same two no rate at 60-89 was exceeded 2.4-fold at a younger age.
plausible <- list(
  fall = 1, rise_in_25 = 1.5, rise_in_50 = 2, old_pace = 0.02, old_gain = 2,
  age_at_death = c(110, 115), shortfall = 10, fastest_old_pace = 0.05, dip = 3
)

# Warns of the first fault found. `wide` says that a message has told of the bands' width already.
check_plausible <- function(fc, wide = FALSE) {
  members <- forecast_members(fc)
  drift <- fc$options$drift
  rises <- if (!isTRUE(drift[1L] > 0)) list(falling_life, rising_rates)
  checks <- c(rises, hastening_old_age, dipping_rates)
  found <- NULL
  for (check in checks) found <- found %||% first_fault(members, function(one) check(fc, one))
  found <- found %||% absurd_band(fc, members, wide)
  if (!is.null(found)) {
    remedy <- better_call(fc$fit) %||% found$remedy
    if (!is.null(drift)) remedy <- "Compare your `drift` with the estimate, `summary(fit)$drift`."
    lc_warn(found$problem, c(remedy, "See ?lc_plausibility."), class = "leecarter_implausible")
  }
}

# The first `problem` that `check` finds in a population, with its `remedy`.
first_fault <- function(members, check) {
  for (member in members) {
    found <- check(member)
    if (!is.null(found)) {
      whose <- if (!is.null(member$key)) paste0(" for ", quoted(member$key[[1L]]))
      found$problem <- paste0("This forecast is implausible", whose, ": ", found$problem, ".")
      return(found)
    }
  }
}

# Life expectancy at the first age, for the whole of life or as far as the ages go.
own_life_target <- function(fc, member) {
  grid <- list(ages = fc$ages, open = fc$fit$open || !is.null(member$plan$close))
  to <- if (last_age_rule(grid) != "open") closed_end(grid)
  list(kind = "period", at = 1L, to = to, ages = fc$ages, open = is.null(to), sex = member$plan$sex)
}

life_phrase <- function(target) {
  to <- target[["to"]]
  paste0(if (!is.null(to)) "partial ", "life expectancy ", age_phrase(target$ages[1L], to))
}

falling_life <- function(fc, member) {
  target <- own_life_target(fc, member)
  lived <- core_value(rs_period_values(target, member$rates, 1L))
  last <- length(lived)
  if (isTRUE(max(lived) - lived[last] > plausible$fall)) {
    list(
      problem = sprintf(
        "%s falls from %.1f in %s to %.1f in %s", life_phrase(target), max(lived),
        fc$years[which.max(lived)], lived[last], fc$years[last]
      ),
      remedy = explain_rise(fc, member)
    )
  }
}

rising_rates <- function(fc, member) {
  adult <- fc$ages >= 15 & fc$ages < 90
  years <- seq_len(min(length(fc$years), 50L))
  change <- log(member$rates[adult, years, drop = FALSE] / member$rates[adult, 1L])
  group <- fc$ages[adult] %/% 5
  change <- rowsum(change, group) / rowsum(rep(1, length(group)), group)[, 1L]
  limits <- log(ifelse(years <= 25L, plausible$rise_in_25, plausible$rise_in_50))
  beyond <- change * (change > rep(limits, each = nrow(change)))
  if (any(beyond > 0)) {
    worst <- arrayInd(which.max(beyond), dim(beyond))
    list(
      problem = sprintf(
        "by %s the rates at age %s are %.1f times those of %s", fc$years[worst[2L]],
        enumerate_runs(fc$ages[adult][group == unique(group)[worst[1L]]]), exp(beyond[worst]),
        fc$years[1L]
      ),
      remedy = explain_rise(fc, member)
    )
  }
}

explain_rise <- function(fc, member) {
  fit <- fc$fit
  change <- member$rates[, length(fc$years)] / member$rates[, 1L]
  rising <- fc$ages[rank(-change) <= 10L & change > 1]
  short <- diff(range(fit$years)) < 25
  c(
    sprintf(
      "Some rates rose in %s-%s, and the model continues that for ever. They rise most at age %s.",
      fit$years[1L], max(fit$years), enumerate_runs(rising)
    ),
    paste0(
      if (short) "Fit at least 25 years, or use " else "Use ",
      "`lc_anchored()` or `lc_adaptive()`, which do not continue a rise."
    )
  )
}

hastening_old_age <- function(fc, member) {
  old <- which(member$fit$ages >= 80 & member$fit$ages < 90)
  h <- min(length(fc$years), 50L)
  fall <- mean(log(member$rates[old, 1L] / member$rates[old, h]))
  if (!isTRUE(fall > max(plausible$old_pace * (h - 1L), log(plausible$old_gain)))) {
    return(NULL)
  }
  fitted <- fit_log_rates(member$fit)[old, , drop = FALSE]
  past <- mean(fitted[, 1L] - fitted[, ncol(fitted)]) / diff(range(fc$fit$years))
  hastens <- isTRUE(fall - past * (h - 1L) > log(plausible$old_gain))
  if (hastens || fall > plausible$fastest_old_pace * (h - 1L)) {
    list(
      problem = sprintf(
        "the rates at age %s fall by %.1f%% a year until %s, against %.1f%% in the fitted years",
        enumerate_runs(fc$ages[old]), 100 * fall / (h - 1L), fc$years[h], 100 * past
      ),
      remedy = if (hastens && diff(range(fc$fit$years)) >= 15) {
        c(
          "The model carries a trend from other ages or years to these.",
          "`lee_carter(method = \"poisson\")` keeps each age to its own trend."
        )
      } else {
        "No country has kept up such a pace. Fit at least 25 years, or use `lc_anchored()`."
      }
    )
  }
}

dipping_rates <- function(fc, member) {
  old <- which(fc$ages >= 60 & fc$ages < 90)
  year <- min(length(fc$years), 50L)
  rates <- member$rates[old, year]
  dips <- cummax(rates) / rates
  if (any(dips > plausible$dip, na.rm = TRUE)) {
    low <- which.max(dips)
    list(
      problem = sprintf(
        "in %s the rate at age %s is %.1f times that at age %s", fc$years[year],
        fc$ages[old][which.max(rates[seq_len(low)])], dips[low], fc$ages[old][low]
      ),
      remedy = c(
        "Each age follows a trend of its own, and some of those are chance.",
        "Fit more years, or use `lc_anchored()`, which is smooth in age."
      )
    )
  }
}
