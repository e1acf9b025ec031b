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
  fc <- for_years(fc, frame$Year)
  schedules <- as_schedules(fc)
  to <- if ("e0" %in% measure) partial_end(fc, schedules[[1L]])
  surfaces <- lapply(schedules, function(schedule) aligned_surface(frame, fc, schedule$member))
  observed <- lapply(surfaces, function(surface) surface$years[years_with_data(surface)])
  years <- fc$years[fc$years %in% unlist(observed)]
  requests <- unlist(recursive = FALSE, Map(schedules, surfaces, f = function(schedule, surface) {
    c(
      if (any(measure != "e0")) list(rates = paired_rates(fc, schedule, surface, years)),
      if ("e0" %in% measure) list(e0 = paired_life_expectancy(fc, schedule, surface, years, to))
    )
  }, USE.NAMES = FALSE))
  requests <- with_limits(fc, requests, match(years, fc$years))
  with_keys(schedules, lapply(seq_along(schedules), function(i) {
    pairs <- lapply(stats::setNames(nm = measure), function(name) {
      pair <- requests[names(requests) == if (name == "e0") "e0" else "rates"][[i]]
      if (name == "log_rate") lapply(pair[c("observed", "estimate", "limits")], log) else pair
    })
    scores <- score_pairs(pairs, fc$level, if (by_horizon) years - max(fc$fit$years))
    if (!is.null(to)) scores$partial_to <- ifelse(scores$measure == "e0", to, NA_real_)
    if (!by_horizon) {
      return(scores)
    }
    take_cells(scores, scores$horizon %in% (observed[[i]] - max(fc$fit$years)))
  }))
}

# Columns of scores by horizon, measure and level. `pairs` has, for each measure, the values
# `observed`, their `estimate` and its `limits`, year by year. With no `horizons`, all years count
# together.
score_pairs <- function(pairs, level, horizons = NULL) {
  groups <- max(length(horizons), 1L)
  scores <- vapply(pairs, FUN.VALUE = numeric(8L * length(level) * groups), function(pair) {
    core_value(rs_scores(pair, level, length(pair$observed) %/% groups))
  })
  dim(scores) <- c(8L, length(level), groups, length(pairs))
  scores <- aperm(scores, c(2L, 4L, 3L, 1L))
  dim(scores) <- c(length(scores) / 8L, 8L)
  columns <- list()
  columns$horizon <- rep(horizons, each = length(pairs) * length(level))
  columns$measure <- rep(names(pairs), groups, each = length(level))
  columns$level <- rep_len(level, nrow(scores))
  for (j in seq_along(score_names)) columns[[score_names[j]]] <- scores[, j]
  columns
}

# A request for bands, with the values `observed`.
paired_rates <- function(fc, schedule, surface, years) {
  request <- rate_request(schedule$member, fc, match(years, fc$years))
  rates <- comparable_rates(surface, fc$ages)
  c(request, list(observed = rates[match(fc$ages, surface$ages), match(years, surface$years)]))
}

paired_life_expectancy <- function(fc, schedule, surface, years, to) {
  schedule <- end_schedule(schedule, life_ending(to = to))
  observed <- observed_life_expectancy(comparable_schedule(surface, schedule))
  c(period_request(schedule, life_target(schedule), years), list(
    observed = observed$estimate[match(years, observed$Year)], banded = has_life_table_bands(fc)
  ))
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
  reach <- max(frame$Age)
  if (!member$fit$open && !closed) {
    frame <- take_rows(frame, frame$Age < 2 * top - ages[length(ages) - 1L])
  }
  if (!all(frame$Age %in% ages)) frame <- prepare_data(frame, age_groups = ages)$frame
  surface <- as_surface(frame)
  if (!closed) warn_of_unlike_ends(surface, member$fit, reach)
  surface
}

# From 99, a closed age is taken as open anyway. `reach` is the last age in the data.
warn_of_unlike_ends <- function(surface, fit, reach) {
  if (surface$open != fit$open && reach < 99) {
    lc_warn(
      sprintf(
        "The last age group is open in %s only, so the two cannot be compared there.",
        if (fit$open) "the forecast" else "`data`"
      ),
      "Give `data` with all its ages, and no `open_age`."
    )
  }
}

# The rows of the standard `frame` that describe the population of `fitted`.
same_population <- function(frame, fitted) {
  sex <- if (!is.na(fitted$Sex[1L])) fitted$Sex[1L]
  region <- if (!is.null(frame$Region) && !is_one_label(frame$Region)) fitted$Region[1L]
  if (!is.null(region) || !identical(frame$Sex[1L], sex) || !is_one_label(frame$Sex)) {
    frame <- prepare_data(frame, sex, region = region)$frame
  }
  if (!is_one_label(frame$Sex) || !is_one_label(frame$Region)) {
    lc_abort(
      "`data` has several populations, and the forecast does not say which is its own.",
      "Select one first with `lc_data(data, sex = , region = )`."
    )
  }
  frame
}
