#' Backtest models over rolling origins
#'
#' Fits each model to the data up to each origin, forecasts, and scores the forecast at each
#' horizon with the measures of [accuracy()][accuracy.leecarter_forecast]. A fit that fails is
#' recorded with its reason, and the others go on.
#'
#' The forecasts are shared among the workers of your `future::plan()`, if you have set one, and
#' give the same result on any number of them.
#'
#' @param data Mortality or fertility data, in any form that the models take.
#' @param models A named list of functions, each of which takes the standard frame and returns a
#'   [fit][leecarter_fit] or a bootstrap. A fit in the list stands for its model and arguments.
#' @param origins Numeric: the last years of the fitting periods.
#' @param h A whole number: the longest horizon, in years.
#' @param by Character: columns, such as `"Sex"` and `"Region"`, whose groups are tested apart.
#' @param ... Further arguments of [forecast()][forecast.leecarter_fit], such as `level`.
#' @inheritParams accuracy.leecarter_forecast
#' @inheritParams forecast.leecarter_fit
#' @return A data frame of class `leecarter_backtest`, with `model`, `origin`, the `by` columns,
#'   `horizon`, the columns of `accuracy()`, and the text of any `error` or `warning`. A failed
#'   forecast has one row, with no scores.
#'
#'   `summary()` averages the scores of each model, measure and level, and counts the `forecasts`
#'   scored and those that `failed`. `plot()` draws one score against the horizon.
#' @examples
#' models <- list(classical = lee_carter, adaptive = lc_adaptive)
#' result <- lc_backtest(denmark, models, origins = c(1995, 2000), h = 10, by = "Sex", seed = 1)
#' summary(result)
#' plot(result)
#' @export
lc_backtest <- function(data, models, origins, h = 10, by = NULL, ...,
                        measure = NULL, seed = NULL) {
  if (missing(data) || missing(models) || missing(origins)) {
    lc_abort("A backtest needs `data`, `models` and `origins`.", "See the example in ?lc_backtest.")
  }
  check_models(models)
  origins <- unique(check_numbers(origins, "origins"))
  settings <- list(h = check_count(h, "h", min = 1, max = limits$h), ...)
  measure <- check_scored(measure)
  frame <- backtest_frame(data, by)
  check_forecast_arguments(settings, is_fertility_frame(frame))
  groups <- backtest_groups(frame)
  settings$seed <- resolve_seed(seed)
  grid <- expand.grid(group = seq_along(groups), origin = origins, model = seq_along(models))
  tasks <- Map(grid$group, grid$origin, grid$model, f = function(group, origin, model) {
    keys <- c(list(model = names(models)[model], origin = origin), groups[[group]]$key)
    list(keys = keys, data = groups[[group]]$data, model = models[[model]])
  })
  result <- bind_frames(run_tasks(tasks, settings, measure))
  last <- intersect(outcome_names(), names(result))
  result <- result[c(setdiff(names(result), last), last)]
  report_backtest(result, length(tasks), attr(frame, "by"))
  structure(result, class = c("leecarter_backtest", "data.frame"))
}

# The columns of a backtest that do not say which forecast a row is of.
outcome_names <- function() {
  c("horizon", "measure", "level", score_names, "partial_to", "error", "warning")
}

check_models <- function(models) {
  labels <- names(models)
  named <- length(labels) > 0L && all(nzchar(labels)) && !anyDuplicated(labels)
  is_model <- function(x) is.function(x) || is_fit(x)
  if (!is.list(models) || !named || !all(vapply(models, is_model, NA))) {
    abort_argument(
      "models", "a list of functions or fits with distinct names", models,
      "For example `list(classical = lee_carter, older = \\(d) lee_carter(d, ages = 60:99))`."
    )
  }
}

check_forecast_arguments <- function(settings, of_fertility) {
  method <- if (of_fertility) forecast.leecarter_fertility_fit else forecast.leecarter_fit
  do.call(check_no_dots, settings[!names(settings) %in% names(formals(method))])
  if (!is.null(settings$level)) check_level(settings$level)
}

# The frame of mortality or fertility, whose attribute `by` has the keys that are tested apart.
backtest_frame <- function(data, by) {
  by <- check_by(by)
  if (holds_fertility(data)) {
    frame <- all_fertility(data, "data", by)
    return(structure(frame, by = attr(frame, "by")[seq_along(by)]))
  }
  prepared <- prepare_data(data, by = by)
  lc_inform(prepared$notes)
  structure(prepared$frame, by = if (!is.null(by)) prepared$by)
}

# Data that cannot be read at all are left for the reader of mortality to explain.
holds_fertility <- function(data) {
  if (is_fertility_frame(data) || is_standard_frame(data)) {
    return(is_fertility_frame(data))
  }
  kind <- function() data_kind(with_notes(input_blocks(data, NULL))$value)
  tryCatch(suppressWarnings(kind()) == "fertility", leecarter_error = function(error) FALSE)
}

# Each group's `data` and its `key`.
backtest_groups <- function(frame) {
  by <- attr(frame, "by")
  rows <- seq_len(nrow(frame))
  groups <- if (length(by) == 0L) list(rows) else rows_by_label(key_labels(.subset(frame, by)))
  lapply(groups, function(rows) {
    list(data = take_rows(frame, rows), key = take_cells(.subset(frame, by), rows[1L]))
  })
}

run_tasks <- function(tasks, settings, measure) {
  parallel <- isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")
  if (!parallel) {
    return(run_overlapping(tasks, settings, measure))
  }
  check_installed("future.apply", "to follow a future::plan()")
  workers <- min(future::nbrOfWorkers(), length(tasks))
  in_batches(length(tasks), "Backtesting", workers, 2, function(positions) {
    future.apply::future_lapply(
      tasks[positions], run_task, settings, measure,
      future.packages = "leecarter", future.seed = NULL
    )
  })
}

run_task <- function(task, settings, measure) {
  start_task(task, settings, measure)()
}

# Each model is fitted while the bands of the one before it are being simulated.
run_overlapping <- function(tasks, settings, measure) {
  start <- function(i) if (i <= length(tasks)) start_task(tasks[[i]], settings, measure)
  upcoming <- start(1L)
  each_step(length(tasks), "Backtesting", function(i) {
    finish <- upcoming
    upcoming <<- start(i + 1L)
    finish()
  })
}

# Fits and forecasts, and returns a function that gives the task's rows of the backtest.
start_task <- function(task, settings, measure) {
  said <- list(error = NA_character_, warning = NA_character_)
  # The value of `code`, or NULL if it fails.
  recording <- function(code) {
    tryCatch(
      withCallingHandlers(
        code,
        message = function(message) tryInvokeRestart("muffleMessage"),
        warning = function(warning) {
          said$warning <<- conditionMessage(warning)
          invokeRestart("muffleWarning")
        }
      ),
      error = function(error) {
        said$error <<- conditionMessage(error)
        NULL
      }
    )
  }
  finish <- recording(with_r_seed(settings$seed, score_task(task, settings, measure)))
  function() {
    scores <- unclass((if (!is.null(finish)) recording(finish())) %||% no_scores())
    new_frame(c(task$keys, scores[!names(scores) %in% names(task$keys)], said))
  }
}

no_scores <- function() {
  numbers <- stats::setNames(rep(list(NA_real_), 10L), c("horizon", "level", score_names))
  c(list(measure = NA_character_), numbers)
}

score_task <- function(task, settings, measure) {
  past <- task$data$Year <= task$keys$origin
  if (!any(past)) lc_abort("The data start after this origin.", "Choose later `origins`.")
  past <- take_rows(task$data, past)
  fit <- if (is.function(task$model)) task$model(past) else fitted_again(task$model, past)
  if (!is_fit(fit_of(fit))) check_fit(fit, "The model's result")
  start_scoring(plan_forecast(check_format(fit), settings), task$data, measure, by_horizon = TRUE)
}

# A fit's model with its own arguments, on those of the `past` years that are not before its first.
fitted_again <- function(fit, past) {
  update(fit, data = past, years = unique(past$Year[past$Year >= fit$years[1L]]))
}

# A model may draw random numbers of its own. They must not depend on where it runs.
with_r_seed <- function(seed, code) {
  saved <- globalenv()$.Random.seed
  on.exit(if (is.null(saved)) {
    rm(".Random.seed", envir = globalenv())
  } else {
    assign(".Random.seed", saved, envir = globalenv())
  })
  set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")
  code
}

report_backtest <- function(result, n, by) {
  errors <- result$error[!is.na(result$error)]
  lc_inform(c(
    partial_note(result),
    if (length(errors) > 0L) {
      c(
        sprintf(
          "%d of %s failed; see the `error` column. The first:", length(errors),
          counted(n, "forecast")
        ), errors[1L], splitting_note(result, by)
      )
    },
    if (!all(is.na(result$warning))) "Some fits gave warnings; see the `warning` column."
  ))
}

# A model that never worked may have needed the populations that `by` took apart.
splitting_note <- function(result, by) {
  if (length(by) == 0L || all(tapply(is.na(result$error), result$model, any))) {
    return(NULL)
  }
  rest <- setdiff(by, if ("Sex" %in% by) "Sex" else by[length(by)])
  c(
    "The backtest's `by` splits the data before a model sees them.",
    sprintf(
      "For a model that takes each %s together with the others, give `by = %s`.",
      setdiff(by, rest), if (length(rest) > 0L) as_code(rest) else "NULL"
    )
  )
}
