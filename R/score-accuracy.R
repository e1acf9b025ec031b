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
#' @param object A forecast of mortality or fertility, or the result of [lc_project()].
#' @param data The later data, in any form that the model or the projection takes.
#' @param measure What to score. For mortality, the default is `"log_rate"`, `"rate"` and `"e0"`:
#'   life expectancy at the first age, which ends at the age in a column `partial_to` if the ages
#'   [stop early][lc_life_table]. For fertility it is `"rate"` and `"tfr"`. Any measure of
#'   [lc_measure()] can be given by its name, or in a named list as a function or with arguments:
#'   `list(e65 = list("life_expectancy", age = 65))`. A projection has `"total"`,
#'   `"old_age_ratio"` and `"population"`, the count at each age.
#' @param ... Not used.
#' @return A data frame with a row for each population, measure and level, and the scores above.
#' @references
#' Gneiting, T. and Raftery, A. E. (2007). Strictly proper scoring rules, prediction, and
#' estimation. *Journal of the American Statistical Association*, 102, 359-378.
#' @seealso [lc_backtest()] for many forecasts.
#' @examples
#' fit <- lee_carter(denmark, sex = "female", years = 1974:2000)
#' accuracy(forecast(fit, h = 12, seed = 1), denmark)
#' @export
accuracy.leecarter_forecast <- function(object, data, measure = NULL, ...) {
  check_no_dots(...)
  object <- check_format(object)
  if (missing(data)) {
    lc_abort("`data` is missing.", "Give the observed data for the forecast years.")
  }
  scores <- start_scoring(object, later_frame(object, data, "data"), check_scored(measure))()
  if ("e0" %in% scores$measure) {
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

# A named list with the arguments of each measure, or NULL for the forecast's usual ones.
check_scored <- function(measure) {
  if (is.null(measure)) {
    return(NULL)
  }
  if (is.function(measure)) measure <- list(own = measure)
  if (length(measure) == 0L || !(is.character(measure) || is.list(measure))) {
    abort_argument("measure", "names of measures, or a named list of them", measure)
  }
  if (is.character(measure)) measure <- measure[!duplicated(measure)]
  entries <- lapply(measure, function(entry) if (is.list(entry)) entry else list(entry))
  labels <- rlang::names2(measure)
  by_name <- labels == "" & vapply(entries, is_measure_name, NA)
  labels[by_name] <- unlist(entries[by_name])
  if (any(labels == "") || anyDuplicated(labels) > 0L) {
    lc_abort(
      "Each function or list in `measure` needs a name of its own.",
      "For example `list(\"e0\", e65 = list(\"life_expectancy\", age = 65))`."
    )
  }
  lapply(stats::setNames(entries, labels), check_scored_entry)
}

is_measure_name <- function(entry) {
  length(entry) == 1L && rlang::is_string(entry[[1L]])
}

# The measures that only scores know by these names.
own_score_names <- c("log_rate", "rate", "e0")

check_scored_entry <- function(entry) {
  if (is_measure_name(entry)) {
    if (entry[[1L]] %in% own_score_names) {
      return(entry)
    }
    check_choice(entry[[1L]], c(own_score_names, measure_names()), "measure")
  }
  measure <- do.call(chosen_measure, entry, quote = TRUE)
  chosen <- c(measure$years, measure$level)
  if (measure$type != "period" || !is.null(chosen) || measure$label == "kt") {
    lc_abort(
      "A score takes an observable value of one year at a time, at the forecast's own levels.",
      "Leave \"kt\", `type`, `years` and `level` out of `measure`."
    )
  }
  entry
}

scored_measure <- function(entry, fc) {
  if (identical(entry, list("e0"))) {
    shown_measure(fc)
  } else if (identical(entry, list("rate"))) {
    measure_of_rates()
  } else {
    do.call(chosen_measure, entry, quote = TRUE)
  }
}

# A function that gives the scores. Until it is called, another thread may be simulating the bands.
# `frame` is from `later_frame()`, and `scored` from `check_scored()`.
start_scoring <- function(fc, frame, scored, by_horizon = FALSE) {
  scored <- scored %||% check_scored(forecast_subject(fc)$scored)
  fc <- for_years(fc, frame$Year)
  surfaces <- later_surfaces(fc, frame, "data")
  observed <- lapply(surfaces, function(surface) surface$years[years_with_data(surface)])
  years <- fc$years[fc$years %in% unlist(observed)]
  # Log rates are scored from the same bands as rates.
  logged <- vapply(scored, identical, NA, list("log_rate"))
  scored[logged] <- list(list("rate"))
  distinct <- unique(scored)
  requests <- paired_requests(fc, lapply(distinct, scored_measure, fc), surfaces, years)
  # One request that R must finish would take all the others' paths through R too.
  in_r <- vapply(requests, is_finished_in_r, NA)
  steps <- match(years, fc$years)
  if (any(in_r)) requests[in_r] <- with_limits(fc, requests[in_r], steps)
  from_core <- if (!all(in_r)) with_limits_later(fc, requests[!in_r], steps)
  to <- if (any(vapply(scored, identical, NA, list("e0")))) partial_end(fc)
  last <- max(fc$fit$years)
  of_population <- function(pairs) {
    found <- pairs[match(match(scored, distinct), vapply(pairs, `[[`, 0L, "measure"))]
    found[logged] <- lapply(found[logged], log_pair)
    names(found) <- names(scored)
    scores <- score_pairs(found[lengths(found) > 0L], fc$level, if (by_horizon) years - last)
    if (!is.null(to)) scores$partial_to <- ifelse(scores$measure == "e0", to, NA_real_)
    seen <- observed[[pairs[[1L]]$population]] - last
    if (!all(scores$horizon %in% seen)) scores <- take_cells(scores, scores$horizon %in% seen)
    new_frame(c(pairs[[1L]][["key"]], scores))
  }
  function() {
    if (!is.null(from_core)) requests[!in_r] <- from_core()
    populations <- coded_labels(vapply(requests, `[[`, "", "population"))
    scores <- lapply(split.default(requests, populations), of_population)
    if (length(scores) == 1L) scores[[1L]] else bind_frames(scores)
  }
}

log_pair <- function(pair) {
  lapply(pair[c("observed", "estimate", "limits")], log)
}

# A request for each measure and population, with the values `observed`.
paired_requests <- function(fc, measures, surfaces, years) {
  requests <- Map(measures, seq_along(measures), f = function(measure, number) {
    lapply(unname(measure_schedules(fc, measure)), function(schedule) {
      request <- measure_request(schedule, measure, measure$age, years)
      seen <- substituted_request(schedule, measure, later_source(surfaces, measure))
      ages <- request$target$keys$Age
      rows <- if (is.null(ages)) TRUE else match(ages, seen$target$keys$Age)
      c(request, list(
        observed = seen$estimate[rows, match(years, unique(seen$keys$Year))], measure = number,
        population = member_label(schedule$member), key = schedule[["key"]]
      ))
    })
  })
  unlist(requests, recursive = FALSE)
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
