# The time-series model of each index.
#
# A series is a list: the central forecast `centre`; the filter `ar` and `ma` of yearly shocks of
# size `sigma`; the error `drift_se` in its trend, and the index's `response` to that in each year;
# any `start_se`; the past `shocks`, whose correlations carry into the future; the degrees of
# freedom `df` of sigma; a `label`; and the drift, sigma, drift_se and sigma_re `shown` to users.

index_series <- function(fit, options) {
  kt <- as.matrix(fit$kt)
  lapply(seq_len(ncol(kt)), function(j) {
    if (fit$spec$model == "lines") {
      line_series(fit, j, options$h)
    } else if (fit$spec$model == "coherent" && j > 1L) {
      reverting_series(fit$years, kt[, j], options$h)
    } else if (fit$spec$model == "adaptive") {
      adaptive_series(fit, options)
    } else if (identical(options$kt_model, "rwd")) {
      walk_series(estimate_walk(fit, kt[, j]), kt[nrow(kt), j], options, j)
    } else {
      arima_series(
        kt[, j], options$arima[[j]] %||% choose_arima(kt[, j], options$kt_model), options$h
      )
    }
  })
}

estimate_walk <- function(fit, index) {
  years <- fit$years
  walk <- core_value(rs_walk(years, index))
  walk$span <- years[length(years)] - years[1L]
  walk$df <- length(years) - 2
  # The sigma behind the drift's error, for a population that borrows the drift.
  walk$drift_sigma <- walk$sigma
  donor <- fit$spec$donor
  walk[names(donor)] <- donor
  walk$own_drift <- is.null(donor[["drift"]])
  walk
}

walk_series <- function(walk, last, options, j) {
  exact <- "sigma" %in% options$uncertainty && is.null(options$sigma_sd)
  fixed <- options[["sigma"]][j]
  sigma <- fixed %||% if (options$ml) walk$sigma_ml else walk$sigma
  drift <- options$drift[j] %||% walk$drift
  used <- if (exact) walk$sigma_exact else sigma
  error <- function(sigma) {
    if (!walk$own_drift && !is.na(walk$drift_sigma)) sigma <- walk$drift_sigma
    if (is.null(options$drift)) sigma / sqrt(walk$span) else 0
  }
  steps <- seq_len(options$h)
  list(
    centre = last + drift * steps, ar = 1, ma = 0, sigma = used, drift_se = error(used),
    response = steps, shocks = walk$shocks[, 1L], df = walk$df, label = "random walk with drift",
    shown = c(drift, sigma, error(sigma), if (is.null(fixed)) walk$sigma_re else 0)
  )
}

reverting_series <- function(years, index, h) {
  model <- core_value(rs_reversion(years, index))
  df <- length(years) - 2
  list(
    centre = index[length(index)] * model$persistence^seq_len(h), ar = model$persistence, ma = 0,
    sigma = model$sigma, drift_se = 0, response = numeric(h), shocks = model$shocks, df = df,
    shown = c(0, model$sigma, 0, 1 / sqrt(2 * df)), label = "AR(1)"
  )
}

# A regression line. Its level at the weighted middle year is independent of its slope.
line_series <- function(fit, j, h) {
  walk <- estimate_walk(fit, fit$kt[, j])
  list(
    centre = fit$kt[nrow(fit$kt), j] + walk$drift * seq_len(h), ar = 1, ma = 0, sigma = 0,
    drift_se = fit$slope_se[j], start_se = fit$level_se[j],
    response = max(fit$years) + seq_len(h) - fit$centre_year[j], df = max(walk$df, 1),
    shown = c(walk$drift, 0, fit$slope_se[j], 1 / sqrt(2 * max(walk$df, 1))),
    label = "straight line"
  )
}

walk_statistics <- function(series, fit) {
  shown <- vapply(series, `[[`, numeric(4L), "shown")
  lapply(c(drift = 1L, sigma = 2L, drift_se = 3L, sigma_re = 4L), function(i) {
    stats::setNames(shown[i, ], colnames(fit$kt))
  })
}

# How the indices stray from their central forecasts, in the form that the core takes.
series_process <- function(series, uncertainty) {
  field <- function(name) vapply(series, function(one) one[[name]] %||% 0, 0)
  root <- if (length(series) == 1L || is.null(series[[1L]]$shocks)) {
    diag(length(series))
  } else {
    shared <- min(vapply(series, function(one) length(one$shocks), 0L))
    shocks <- lapply(series, function(one) utils::tail(one$shocks, shared))
    core_value(rs_shock_root(do.call(cbind, shocks)))
  }
  factors <- function(name, source) root * (field(name) * (source %in% uncertainty))
  start <- factors("start_se", "drift")
  list(
    filters = lapply(series, `[`, c("ar", "ma")),
    start = start[, any(start != 0), drop = FALSE],
    trend = factors("drift_se", "drift"),
    shocks = factors("sigma", "innovations"),
    response = series_matrix(series, "response")
  )
}

# Years by indices.
series_matrix <- function(series, name) {
  matrix(as.double(unlist(lapply(series, `[[`, name))), ncol = length(series))
}
