# Index models that allow any spacing of years.

# A random walk with drift. The model may have `given` estimates that replace the data's, and its
# own central `change` from the last value, with a `label` for that.
#' @export
index_series.lc_rwd <- function(model, index, years, options) { # nolint: object_name.
  walk <- estimate_walk(years, index)
  walk[names(model$given)] <- model$given
  fixed <- options[["sigma"]]
  sigma <- fixed %||% if (isTRUE(options$ml)) walk$sigma_ml else walk$sigma
  exact <- "sigma" %in% options$uncertainty && is.null(options$sigma_sd)
  used <- if (exact) walk$sigma_exact else sigma
  error <- function(sigma) {
    if (!is.null(model$given[["drift"]]) && !is.na(walk$drift_sigma)) sigma <- walk$drift_sigma
    if (is.null(options$drift)) sigma / sqrt(walk$span) else 0
  }
  steps <- seq_len(options$h)
  own <- if (is.null(options$drift)) model
  change <- own$change %||% ((options$drift %||% walk$drift) * steps)
  list(
    centre = index[[length(index)]] + change, ar = 1, ma = 0, sigma = used, drift_se = error(used),
    response = steps, shocks = walk$shocks[, 1L], df = walk$df,
    label = own$label %||% "random walk with drift",
    shown = c(change[1L], sigma, error(sigma), if (is.null(fixed)) walk$sigma_re else 0)
  )
}

# A stationary AR(1) about zero.
#' @export
index_series.lc_reverting <- function(model, index, years, options) { # nolint: object_name.
  found <- core_value(rs_reversion(years, index))
  df <- length(years) - 2
  list(
    centre = index[length(index)] * found$persistence^seq_len(options$h), ar = found$persistence,
    ma = 0, sigma = found$sigma, drift_se = 0, response = numeric(options$h),
    shocks = found$shocks, df = df, shown = c(0, found$sigma, 0, 1 / sqrt(2 * df)), label = "AR(1)"
  )
}

# A regression line, with the errors `slope_se` in its slope and `level_se` in its level at the
# `centre_year`, where the two are independent.
#' @export
index_series.lc_line <- function(model, index, years, options) { # nolint: object_name.
  walk <- estimate_walk(years, index)
  steps <- seq_len(options$h)
  df <- max(walk$df, 1)
  list(
    centre = index[length(index)] + walk$drift * steps, ar = 1, ma = 0, sigma = 0,
    drift_se = model$slope_se, start_se = model$level_se,
    response = max(years) + steps - model$centre_year, df = df,
    shown = c(walk$drift, 0, model$slope_se, 1 / sqrt(2 * df)), label = "straight line"
  )
}
