#' Score a forecast against what happened
#'
#' Compares a forecast with observed data in the years that they share. The data are given the
#' forecast's sex and ages first, and pooled at its open age if it has one.
#'
#' The error \eqn{e} is the forecast minus the observed value \eqn{y}. These scores judge the
#' central forecast:
#' * `ME`, the mean error: the mean of \eqn{e}. It is negative if the forecast is too low.
#' * `MSE`, the mean squared error: the mean of \eqn{e^2}. `RMSE` is its square root.
#' * `MAE`, the mean absolute error: the mean of \eqn{|e|}.
#' * `MAPE`, the mean absolute percentage error: the mean of \eqn{100 |e / y|}.
#'
#' These judge the prediction interval, or band:
#' * `ECP`, the empirical coverage probability: the percentage of observations inside it.
#' * `CPD`, the coverage probability deviance: the distance of `ECP` from `level`.
#' * `interval_score`: its width, plus \eqn{2 / \alpha} times any distance of \eqn{y} outside it,
#'   with \eqn{\alpha = 1 - level / 100}.
#'
#' `ECP` should be near `level`, and all the others near zero.
#'
#' A cell with no deaths has no log rate and no percentage error, and is left out of those.
#'
#' @param object A [forecast][forecast.leecarter_fit].
#' @param data The observed data, in any form that [lc_data()] takes.
#' @param measure Character: any of `"log_rate"`, `"rate"` and `"e0"`, which is life expectancy at
#'   the first age. Where the ages end too early for that (see [lc_life_table()]), it is the partial
#'   life expectancy, and a column `partial_to` gives the age at which it ends.
#' @param ... Not used.
#' @return A data frame with a row for each measure and level, and the scores above.
#' @references
#' Gneiting, T. and Raftery, A. E. (2007). Strictly proper scoring rules, prediction, and
#' estimation. *Journal of the American Statistical Association*, 102, 359-378.
#' @seealso [lc_backtest()] for many forecasts.
#' @examples
#' fit <- lee_carter(denmark, sex = "female", years = 1974:2000)
#' accuracy(forecast(fit, h = 12, seed = 1), denmark)
#' @export
accuracy.leecarter_forecast <- function(object, data, measure = c("log_rate", "rate", "e0"), ...) {
  check_no_dots(...)
  object <- check_format(object)
  if (missing(data)) {
    lc_abort("`data` is missing.", "Give the observed data for the forecast years.")
  }
  scores <- score_forecast(object, prepare_data(data)$frame, check_scored(measure))
  if ("e0" %in% measure) {
    lc_inform(c(extension_notes(shown_schedules(object)), partial_note(scores)))
  }
  scores
}

partial_note <- function(scores) {
  if (!is.null(scores$partial_to)) {
    sprintf(
      "The ages end early, so \"e0\" scores the partial life expectancy, up to age %s.",
      enumerate(sort(unique(scores$partial_to)), "or")
    )
  }
}

score_names <- c("ME", "MSE", "RMSE", "MAE", "MAPE", "ECP", "CPD", "interval_score")

check_scored <- function(measure) {
  check_choices(measure, c("log_rate", "rate", "e0"), "measure")
}

score_forecast <- function(fc, frame, measure, by_horizon = FALSE) {
  to <- if ("e0" %in% measure) partial_end(fc)
  fc <- for_years(fc, frame$Year)
  schedules <- as_schedules(fc)
  with_keys(schedules, lapply(paired_values(fc, schedules, frame, measure), function(pairs) {
    horizon <- if (by_horizon) pairs$Year - max(fc$fit$years) else 0
    # One whole number for each horizon, measure and level, in that order.
    group <- match(horizon, unique(horizon)) * length(measure) + match(pairs$measure, measure)
    groups <- split(seq_len(nrow(pairs)), group * length(fc$level) + match(pairs$level, fc$level))
    scores <- core_value(rs_scores(pairs, groups))
    first <- vapply(groups, `[`, 0L, 1L, USE.NAMES = FALSE)
    new_frame(c(
      list(horizon = if (by_horizon) horizon[first]),
      take_cells(pairs[c("measure", "level")], first),
      stats::setNames(split(scores, row(scores)), score_names),
      list(partial_to = if (!is.null(to)) ifelse(pairs$measure[first] == "e0", to, NA_real_))
    ))
  }))
}

# For each population, the forecast's bands, each beside the value `observed`.
paired_values <- function(fc, schedules, frame, measure) {
  surfaces <- lapply(schedules, function(schedule) aligned_surface(frame, fc, schedule$member))
  observed <- lapply(surfaces, function(surface) surface$years[years_with_data(surface)])
  years <- intersect(fc$years, unlist(observed))
  rates <- if (any(measure != "e0")) paired_rates(fc, surfaces, years)
  e0 <- if ("e0" %in% measure) paired_life_expectancy(fc, schedules, surfaces, years)
  lapply(seq_along(schedules), function(i) {
    values <- c("observed", "estimate", "lower", "upper")
    pairs <- bind_frames(lapply(measure, function(name) {
      part <- if (name == "e0") e0[[i]] else rates[[i]]
      if (name == "log_rate") part[values] <- lapply(part[values], log)
      new_frame(c(measure = name, part))
    }))
    take_rows(pairs, pairs$Year %in% observed[[i]])
  })
}

paired_rates <- function(fc, surfaces, years) {
  Map(rate_bands(fc, match(years, fc$years)), surfaces, f = function(rates, surface) {
    cells <- cbind(match(rates$Age, surface$ages), match(rates$Year, surface$years))
    c(rates, list(observed = comparable_rates(surface, fc$ages)[cells]))
  })
}

paired_life_expectancy <- function(fc, schedules, surfaces, years) {
  fc$banded <- has_life_table_bands(fc)
  ended <- lapply(schedules, end_schedule, life_ending(to = partial_end(fc)))
  bands <- period_values(ended, lapply(ended, life_target), years, fc)
  Map(bands, ended, surfaces, f = function(e0, schedule, surface) {
    observed <- observed_life_expectancy(comparable_schedule(surface, schedule))
    c(e0, list(observed = observed$estimate[match(e0$Year, observed$Year)]))
  })
}

# Observed rates whose last age is closed end as the forecast's `schedule` does.
comparable_schedule <- function(surface, schedule) {
  if (last_age_rule(surface) == "open") {
    surface$open <- TRUE
  } else {
    surface <- ended_like(surface, schedule)
  }
  c(observed_schedule(surface), list(to = schedule[["to"]]))
}

# An observed open group cannot be compared with one of the ages that closing split it into.
comparable_rates <- function(surface, ages) {
  if (surface$open && max(surface$ages) < max(ages)) surface$rates[length(surface$ages), ] <- NA
  surface$rates
}

aligned_surface <- function(frame, fc, member) {
  frame <- same_population(frame, member$fit$data)
  shared <- frame$Year %in% fc$years & frame$Age >= fc$ages[1L]
  if (!any(shared & !is.na(frame$Rates))) {
    lc_abort(
      sprintf("`data` has no rates in the forecast's years, %s.", enumerate_runs(fc$years)),
      "Fit the model to earlier `years`, and keep the later ones to compare with."
    )
  }
  frame <- take_rows(frame, shared)
  closed <- !is.null(member$plan$close)
  ages <- if (closed) fc$ages[fc$ages <= max(frame$Age)] else fc$ages
  absent <- setdiff(union(ages, member$fit$ages), frame$Age)
  if (length(absent) > 0L) {
    lc_abort(
      sprintf("`data` has no age group that starts at %s.", enumerate_runs(absent)),
      "Give data whose ages are the forecast's, or finer."
    )
  }
  top <- max(ages)
  if (!member$fit$open && !closed) {
    frame <- take_rows(frame, frame$Age < 2 * top - ages[length(ages) - 1L])
  }
  if (!all(frame$Age %in% ages)) frame <- prepare_data(frame, age_groups = ages)$frame
  as_surface(frame)
}

# The rows of `frame` that describe the population of `fitted`.
same_population <- function(frame, fitted) {
  sex <- if (!is.na(fitted$Sex[1L])) fitted$Sex[1L]
  region <- if (!is.null(frame$Region) && !is_one_label(frame$Region)) fitted$Region[1L]
  frame <- prepare_data(frame, sex, region = region)$frame
  if (!is_one_label(frame$Sex) || !is_one_label(frame$Region)) {
    lc_abort(
      "`data` has several populations, and the forecast does not say which is its own.",
      "Select one first with `lc_data(data, sex = , region = )`."
    )
  }
  frame
}
