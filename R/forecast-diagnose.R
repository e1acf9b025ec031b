#' The check on implausible forecasts
#'
#' A model can fit its data well and still forecast nonsense. Each population of a
#' [forecast()][forecast.leecarter_fit] is therefore checked. A warning of class
#' `leecarter_implausible` gives the figure, its cause and a better call, if
#'
#' * life expectancy falls by over a year, at the first age or at 65;
#' * the rates of five ages between 15 and 89 rise by half within 25 years, or double within 50;
#' * the rates at 80-89 halve within 50 years, at over 5% a year; or fall at over 2%, to half of
#'   what their fitted trend would give;
#' * within 50 years, a rate at 60-89 is under a third of a younger one's;
#' * the mean age at death passes 105 within 50 years, or 115 within 100;
#' * life expectancy starts three years or a tenth from the last observed one, beyond chance (five
#'   years after a shock);
#' * the band, up to 95%, reaches a mean age at death of 110 (115 beyond 50 years), or falls to
#'   half its middle and ten years below any observed;
#' * the 95% band 50 years ahead is narrower than a change of 8% either way in all rates would make.
#'
#' What you ask for with a positive `drift`, or by narrowing the bands, is not questioned. A
#' [scenario][lc_scenario] is warned of only for an extreme that it adds, such as a TFR outside
#' 0.5-9, and a cause of death only if its rates rise tenfold. The warning's `$problems` lists every
#' population's fault. A forecast that passes may still be poor: test it with [lc_backtest()].
#'
#' @examples
#' fit <- lee_carter(denmark, sex = "female", years = 1976:1986)
#' tryCatch(forecast(fit, seed = 1), leecarter_implausible = conditionMessage)
#' @name lc_plausibility
NULL

# The rules, in the order in which they are tried. `find(population, fc, limit)` describes a fault
# or gives NULL, and `explain(population, fc)` gives its cause and remedy. A rule applies to the
# kinds of forecast for which it has a limit. One that is `of_bands` reads the population's `$band`.
#
# The limits were set on 50-year forecasts of both sexes of 15 low-mortality countries, by the
# classical, Poisson, Lee-Miller, Booth-Maindonald-Smith and adaptive models. Outside Iceland and
# Luxembourg, no life expectancy fell, no group's rates rose by over 15% in 25 years or 34% in 50,
# no rates at 80-89 ended under two thirds of their trend, and no upper limit passed 100. In 20
# countries, fitted from 1950 or 1990, no rates at 80-89 fell by over 2.9% a year, and outside the
# same two no rate at 60-89 was exceeded 2.4-fold at a younger age. Only Lithuania and Belarus
# started three years from their last life expectancy, and none 3.4 from that of 2021. No
# default band from the 20 was as narrow as the limit, apart from those of unadjusted fits to the
# same two.
# The limits of scenarios and causes are round numbers, well beyond any in ordinary use. A forecast
# of fertility keeps within its own bounds, so only its scenarios are checked.
plausibility_rules <- function() {
  rule <- function(find, explain, ..., of_bands = FALSE) {
    list(find = find, explain = explain, limits = list(...), of_bands = of_bands)
  }
  list(
    rule(falling_life, explain_rise, forecast = 1, scenario = 10),
    rule(rising_rates, explain_rise, forecast = c(1.5, 2), cause = c(10, 10)),
    rule(hastening_old_age, explain_hastening, forecast = 0.02),
    rule(racing_old_age, explain_pace, forecast = 0.05, scenario = 0.05),
    rule(dipping_rates, explain_dip, forecast = 3, scenario = 3),
    rule(distant_start, explain_start, forecast = c(ordinary = 3, after_shock = 5)),
    rule(high_band, explain_high_band, forecast = c(110, 115), of_bands = TRUE),
    rule(long_life, explain_long_life, forecast = c(105, 115), scenario = c(105, 115)),
    rule(low_band, explain_low_band, forecast = 10, of_bands = TRUE),
    rule(narrow_band, explain_narrow_band, forecast = 0.08, of_bands = TRUE),
    rule(extreme_fertility, NULL, fertility = c(0.5, 9))
  )
}

known_rules <- new.env()

# The rules that apply to a kind of forecast. They are listed once, on first use.
rules_for <- function(kind) {
  if (is.null(known_rules[[kind]])) {
    applies <- function(rule) !is.null(rule$limits[[kind]])
    known_rules[[kind]] <- Filter(applies, plausibility_rules())
  }
  known_rules[[kind]]
}

# Says what the user should know about a finished forecast. `series` are its indices' models.
diagnose <- function(fc, series) {
  check_plausible(fc, advise_on_bands(fc, min(vapply(series, function(one) one$df, 0))))
}

# `told_wide` says of each population whether a message has told of its bands' width already.
check_plausible <- function(fc, told_wide = FALSE) {
  kind <- if (has_causes(fc)) "cause" else "forecast"
  populations <- Map(c, checked_populations(fc, kind), told_wide = told_wide)
  faults <- find_faults(fc, populations, kind)
  if (length(faults) > 0L) {
    first <- faults[[1L]]
    warn_of_faults(faults, "forecast", first$rule$explain(first$population, fc))
  }
}

# Warns of the faults that the forecast `changed` has, and the `original` had not.
check_scenario <- function(changed, original) {
  if (has_causes(changed)) {
    return(invisible())
  }
  kind <- if (inherits(changed, "leecarter_fertility")) "fertility" else "scenario"
  delayedAssign("before", checked_populations(original, kind))
  is_new <- function(rule, population, limit) {
    is.null(rule$find(before[[population$position]], original, limit))
  }
  faults <- find_faults(changed, checked_populations(changed, kind), kind, is_new)
  if (length(faults) > 0L) {
    warn_of_faults(faults, "scenario", c(
      "Stay nearer to the forecast's own rates, or check the units of your figures.",
      "For rates 8% lower, `multiply` is 0.92.",
      if (kind == "scenario") "For an improvement of 1.5% a year, `long_term` is 0.015."
    ))
  }
}

# What the rules read of each population: its `fit`, `key`, `position` and central `rates`. Unless
# it is a cause of death, it also has the `schedule` of its life tables, and the `life` expectancy
# that users see, by `life_ages` and year. One of fertility has only its key, position and `tfr`.
checked_populations <- function(fc, kind) {
  if (kind == "fertility") {
    tfr <- matrix(fc$tfr$estimate[fc$tfr$level == fc$level[1L]], length(fc$years))
    return(lapply(seq_along(fc$plans), function(i) {
      list(key = fc$plans[[i]][["key"]], position = i, tfr = tfr[, i])
    }))
  }
  if (kind == "cause") {
    return(unname(forecast_members(fc)))
  }
  schedules <- unname(shown_schedules(fc))
  counted <- schedules[[1L]]$ages[counted_ages(schedules[[1L]])]
  ages <- counted[counted == counted[1L] | counted == pension_age]
  lapply(seq_along(schedules), function(i) {
    schedule <- schedules[[i]]
    life <- core_centre(life_target(schedule, ages), list(schedule$rates))
    own <- list(position = i, schedule = schedule, life_ages = ages, life = life)
    c(schedule$member[c("fit", "key", "rates")], own)
  })
}

# Life expectancy here can fall while that at a younger age rises, and it is what actuaries read.
pension_age <- 65

# Each population's first fault that `counts(rule, population, limit)`, in the order of the rules. A
# fault has its `population`, its `rule`, and the `problem` in words.
find_faults <- function(fc, populations, kind, counts = function(...) TRUE) {
  rules <- rules_for(kind)
  band_rules <- rules[vapply(rules, `[[`, NA, "of_bands")]
  doubtful <- function(population) {
    !is.null(first_fault(population, fc, band_rules, kind, counts))
  }
  if (length(band_rules) > 0L && fc$banded) {
    populations <- with_doubtful_bands(fc, populations, doubtful)
  }
  faults <- lapply(populations, first_fault, fc, rules, kind, counts)
  faults <- faults[lengths(faults) > 0L]
  if (length(faults) > 1L) faults[order(vapply(faults, `[[`, 0L, "rank"))] else faults
}

first_fault <- function(population, fc, rules, kind, counts) {
  # The rules only read the forecast, and the fields of a bare list are quicker to get at.
  fc <- unclass(fc)
  for (rank in seq_along(rules)) {
    rule <- rules[[rank]]
    limit <- rule$limits[[kind]]
    problem <- if (!rule$of_bands || !is.null(population$band)) rule$find(population, fc, limit)
    if (!is.null(problem) && counts(rule, population, limit)) {
      return(list(population = population, rule = rule, rank = rank, problem = problem))
    }
  }
}

# One warning, which gives the first fault in full and names the other populations.
warn_of_faults <- function(faults, what, remedy) {
  problems <- vapply(faults, `[[`, "", "problem")
  labels <- unlist(lapply(faults, function(fault) key_labels(fault$population[["key"]])))
  whose <- if (length(labels) > 0L) paste(" for", quoted(labels[1L])) else ""
  others <- if (length(labels) > 1L) {
    sprintf("It is also implausible for %s.", enumerate(quoted(labels[-1L]), most = 5L))
  }
  rlang::warn(
    bullets(
      sprintf("This %s is implausible%s: %s.", what, whose, problems[1L]),
      c(remedy, others, "See ?lc_plausibility.")
    ),
    class = c("leecarter_implausible", "leecarter_warning"),
    problems = if (length(labels) > 0L) stats::setNames(problems, labels) else problems
  )
}
