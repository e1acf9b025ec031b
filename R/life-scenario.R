#' Stress a forecast, or steer it to a life expectancy
#'
#' Changes a forecast's rates in the same way on every path. The result is a forecast, with bands,
#' that any function takes in place of the original. It keeps the original's random numbers, so
#' the two can be compared path by path.
#'
#' `multiply` acts at once, from the first forecast year, and for good. The standard longevity
#' stress of Solvency II is `multiply = 0.8`.
#'
#' `e0` sets life expectancy first and finds the rates from it, as the United Nations' projections
#' do. Log rates move by \eqn{b_x s_t}, with \eqn{s_t} solved in each year named so that the central
#' forecast meets its target. \eqn{s_t} starts from 0 at the jump-off, runs straight from one target
#' to the next, and stays as it is after the last. A model with several indices has no single
#' \eqn{b_x}, so each age's fall in log rate over the forecast takes its place. If you give both
#' arguments, the multiplied rates are moved to meet `e0`.
#'
#' Both act after any `close`. Ages that a life table adds change as the last age does. `$kt` and
#' the observed years stay as they were. The bands show the model's uncertainty around the scenario,
#' and say nothing of how likely the scenario is.
#'
#' @param fc A [forecast][forecast.leecarter_fit].
#' @param multiply Numeric: a positive factor for all rates, or one for each of `fc$ages`. Factors
#'   that are named by age change only those ages.
#' @param e0 Numeric, named by year: period life expectancies at the forecast's first age, such as
#'   `c("2050" = 88)`.
#' @section Several populations:
#' Either argument can be a list named by population, such as
#' `list(Female = c("2050" = 88), Male = c("2050" = 85))`, and `e0` must be. A population that a
#' list leaves out is not changed.
#' @return A forecast, whose `scenario` describes the changes.
#' @examples
#' fc <- forecast(lee_carter(denmark, sex = "female"), h = 50, seed = 1)
#' stressed <- lc_scenario(fc, multiply = 0.8)
#' lc_annuity(stressed, age = 65, interest = 0.02, type = "cohort", years = 2013)
#'
#' steered <- lc_scenario(fc, e0 = c("2030" = 86, "2050" = 89))
#' plot(steered)
#' @export
lc_scenario <- function(fc, multiply = NULL, e0 = NULL) {
  fc <- check_forecast_object(fc)
  if (is.null(multiply) && is.null(e0)) {
    lc_abort(
      "A scenario needs `multiply` or `e0`.",
      "For example `multiply = 0.8`, or `e0 = c(\"2050\" = 88)`."
    )
  }
  if (length(fc$plans) > 1L && is.numeric(e0)) {
    lc_abort(
      "This forecast has several populations, and `e0` does not say whose it is.",
      sprintf("Give a list, such as `list(%s = c(\"2050\" = 88))`.", quoted(names(fc$plans)[1L]))
    )
  }
  fc <- with_stresses(fc, multiply, "multiply", multiplied)
  with_stresses(fc, e0, "e0", steered)
}

# `make(fc, i, value)` gives population i's `stress`, in the form of the core's `Stress`, and a
# `label` for it.
with_stresses <- function(fc, values, arg, make) {
  if (is.null(values)) {
    return(fc)
  }
  shared <- !is.list(values)
  populations <- if (shared) seq_along(fc$plans) else named_populations(fc, values, arg)
  for (i in seq_along(populations)) {
    at <- populations[i]
    made <- make(fc, at, if (shared) values else values[[i]])
    fc$plans[[at]]$stresses <- c(fc$plans[[at]]$stresses, list(made$stress))
    if (!shared) made$label <- paste0(names(fc$plans)[at], ": ", made$label)
    if (!shared || i == 1L) fc$scenario <- c(fc$scenario, made$label)
  }
  with_central_forecast(fc)
}

named_populations <- function(fc, values, arg) {
  if (is.null(fc$fit$by)) abort_argument(arg, "numeric for a forecast of one population", values)
  found <- match_population(as.character(names(values)), fc)
  if (length(found) == 0L || anyNA(found) || anyDuplicated(found) > 0L) {
    lc_abort(
      sprintf("The names of the list `%s` must be the forecast's populations, each once.", arg),
      sprintf("Choose from %s.", enumerate(quoted(names(fc$plans))))
    )
  }
  found
}

# The positions of `labels` among the populations of a forecast that has several.
match_population <- function(labels, fc) {
  distinct <- unique(labels)
  found <- match(if (fc$fit$by == "Sex") match_sex(distinct) else distinct, names(fc$plans))
  found[match(labels, distinct)]
}

# No population's rates are ten times another's at every age.
largest_stress <- 10

multiplied <- function(fc, i, multiply) {
  if (!is.numeric(multiply) || length(multiply) == 0L || !all(is.finite(multiply) & multiply > 0)) {
    abort_argument(
      "multiply", "one or more positive numbers", multiply, "For 20% lower rates, write 0.8."
    )
  }
  factors <- factors_by_age(multiply, fc$ages)
  if (min(factors) > largest_stress) {
    lc_warn(
      sprintf("`multiply` makes every rate at least %s times as high.", min(factors)),
      "It is a factor, not a percentage: for 80%, write 0.8."
    )
  }
  ends <- unique(signif(range(factors), 4L))
  list(
    stress = list(loading = log(factors), times = 0, levels = 1),
    label = paste0(
      "rates multiplied by ", paste(ends, collapse = " to "), if (length(ends) > 1L) ", by age"
    )
  )
}

factors_by_age <- function(multiply, ages) {
  if (is.null(names(multiply)) && length(multiply) %in% c(1L, length(ages))) {
    return(rep_len(as.double(multiply), length(ages)))
  }
  at <- match(names(multiply), ages)
  if (length(at) == 0L || anyNA(at) || anyDuplicated(at) > 0L) {
    lc_abort(
      sprintf("`multiply` does not fit the forecast's ages, %s.", enumerate_runs(ages)),
      sprintf(
        "Give one number without a name, %d numbers, or numbers named by those ages.", length(ages)
      )
    )
  }
  replace(rep(1, length(ages)), at, multiply)
}

steered <- function(fc, i, e0) {
  targets <- check_targets(e0, fc)
  loading <- scenario_loading(fc, i)
  # The middles of periods lie between the forecast's own years.
  schedules <- lapply(split(targets$years, targets$years %% 1), function(years) {
    whole_life_of(as_schedules(for_years(fc, years))[[i]])
  })
  shifts <- unlist(Map(targets$years, targets$e0, f = function(year, e0) {
    shift_to_expectancy(schedules[[as.character(year %% 1)]], year, e0, loading)
  }))
  list(
    stress = list(
      loading = loading, times = c(0, targets$years - max(fc$fit$years)), levels = c(0, shifts)
    ),
    label = sprintf(
      "life expectancy %s set to %s", age_phrase(fc$ages[1L]),
      enumerate(paste(signif(targets$e0, 4L), "in", targets$years), most = 4L)
    )
  )
}

check_targets <- function(e0, fc) {
  years <- suppressWarnings(as.double(names(e0)))
  named <- length(years) > 0L && all(is.finite(years)) && anyDuplicated(years) == 0L
  if (!is.numeric(e0) || !named || !all(is.finite(e0) & e0 > 0)) {
    abort_argument(
      "e0", "positive numbers named by distinct years", e0, "For example `c(\"2050\" = 88)`."
    )
  }
  first <- fc$ages[1L]
  if (first + max(e0) > oldest_mean_age) {
    lc_abort(
      sprintf(
        "`e0` of %s at age %s would have people die at %s on average.", max(e0), first,
        first + max(e0)
      ),
      sprintf("Give the years left to live at the forecast's first age, %s.", first)
    )
  }
  list(years = sort(years), e0 = as.double(e0)[order(years)])
}

# Few people have ever lived so long.
oldest_mean_age <- 115

whole_life_of <- function(schedule) {
  if (last_age_rule(schedule) == "partial") {
    lc_abort(
      sprintf("`e0` needs the whole of life, and the rates stop at %s.", closed_end(schedule) - 1),
      "Fit the higher ages too, or pool them with `open_age`."
    )
  }
  end_schedule(schedule, life_ending())
}

# The pattern by age along which log rates move, at the fit's ages.
scenario_loading <- function(fc, i) {
  member <- forecast_members(fc)[[i]]
  loadings <- member$plan$central$loadings
  if (ncol(loadings) == 1L) {
    return(as.vector(loadings))
  }
  plan <- member$plan
  plan[c("close", "stresses")] <- NULL
  rates <- core_value(rs_central(core_plan(fc, list(plan))))[[1L]]$rates
  jump_off_log_rates(member$fit, fc$options) - log(rates[, ncol(rates)])
}

shift_to_expectancy <- function(schedule, year, e0, loading) {
  if (!year %in% schedule$years) {
    needed <- ceiling(year - schedule$years[1L]) + 1
    lc_abort(
      sprintf("`e0` names %s, but the forecast is for %s.", year, enumerate_runs(schedule$years)),
      if (needed > length(schedule$years)) {
        sprintf("Use a forecast with `h` of at least %s.", needed)
      } else {
        "Name years of the forecast."
      }
    )
  }
  loading <- loading[pmin(seq_along(schedule$ages), length(loading))]
  log_rates <- log(schedule$rates[, match(year, schedule$years)])
  shift <- core_value(rs_shift_to_expectancy(schedule[c("ages", "sex")], log_rates, loading, e0))
  if (is.na(shift)) {
    lc_abort(
      c(
        sprintf("No value of the index gives a life expectancy of %s in %s.", e0, year),
        "Rates rise at some ages as they fall at others."
      ),
      "Choose a target nearer the forecast's own, fit a longer period, or use `multiply`."
    )
  }
  if (stats::median(shift * loading) > log(largest_stress)) {
    lc_warn(
      sprintf("`e0` of %s in %s needs rates over %d times as high.", e0, year, largest_stress),
      sprintf("Give the years left to live at the forecast's first age, %s.", schedule$ages[1L])
    )
  }
  shift
}

# For the captions of plots and files. It is empty unless `x` is a scenario.
scenario_line <- function(x) {
  if (length(x$scenario) > 0L) sprintf("Scenario: %s.", paste(x$scenario, collapse = "; "))
}
