# ARIMA models of an index. R estimates them, and the core simulates them.

# An "arima" model has an `order`, and says whether it has a `constant` and a linear `trend`.
#' @export
index_series.lc_arima <- function(model, index, years, options) { # nolint: object_name.
  check_consecutive(years, "An ARIMA model of an index")
  arima_series(index, model, options$h)
}

#' @export
index_series.lc_auto <- function(model, index, years, options) { # nolint: object_name.
  check_consecutive(years, "An ARIMA model of an index")
  check_installed("forecast", "for `kt_model = \"auto\"`")
  chosen <- estimating(forecast::auto.arima(as.vector(index)), "automatic ARIMA")
  terms <- names(chosen$coef)
  model <- index_model(
    "arima", order = unname(forecast::arimaorder(chosen)), constant = "intercept" %in% terms,
    trend = "drift" %in% terms
  )
  c(arima_series(index, model, options$h), list(settled = model))
}

check_consecutive <- function(years, what) {
  if (any(diff(years) != 1)) {
    lc_abort(
      sprintf("%s needs consecutive years, and the fit's are unevenly or widely spaced.", what),
      "Use `kt_model = \"rwd\"`, which allows any spacing."
    )
  }
}

arima_label <- function(model) {
  paste0("ARIMA(", paste(model$order, collapse = ","), ")", if (model$trend) " with drift")
}

estimating <- function(code, label) {
  tryCatch(suppressWarnings(code), error = function(error) {
    lc_abort(
      sprintf("The %s model could not be estimated: %s.", label, conditionMessage(error)),
      "Give `kt_model` or `gc_model` a lower order, or use \"rwd\"."
    )
  })
}

arima_series <- function(index, model, h) {
  n <- length(index)
  d <- model$order[2L]
  df <- n - sum(model$order) - model$constant - model$trend
  if (df < 1) {
    lc_abort(
      sprintf("%s are too few for an %s.", counted(n, "year"), arima_label(model)),
      "Give `kt_model` or `gc_model` a lower order, or use \"rwd\"."
    )
  }
  # The optimiser's steps and tolerances suit changes of about 1.
  unit <- max(stats::sd(diff(index)), 1e-8 * max(abs(index)), 1e-12)
  fit <- fit_arima(as.vector(index) / unit, model)
  future <- if (model$trend) cbind(trend = n + seq_len(h))
  centre <- stats::predict(fit, n.ahead = h, newxreg = future, se.fit = FALSE)
  ar <- c(1, -fit$model$phi)
  for (i in seq_len(d)) ar <- c(ar, 0) - c(0, ar)
  inflation <- unit * sqrt((n - d) / df)
  sigma <- sqrt(fit$sigma2) * inflation
  drift <- if (model$trend) unit * fit$coef[["trend"]] else 0
  errors <- if (d == 0) {
    regression_errors(fit$model, model, n, h, sigma)
  } else {
    variance <- if (model$trend) max(fit$var.coef["trend", "trend"], 0) else 0
    list(drift_se = sqrt(variance) * inflation, response = seq_len(h))
  }
  c(errors, list(
    centre = unit * as.vector(centre), ar = c(-ar[-1L], 0), ma = c(fit$model$theta, 0),
    sigma = sigma, shocks = utils::tail(as.vector(fit$residuals), n - d), df = df,
    shown = c(drift, sigma, errors$drift_se, 1 / sqrt(2 * df)), label = arima_label(model)
  ))
}

# The errors in the level and slope about which a stationary series moves, by generalised least
# squares. A forecast responds to each by its regressor less the filter's own forecast of that
# regressor, since the last observations make up for part of the error.
regression_errors <- function(arma, model, n, h, sigma) {
  filtered <- function(regressor) {
    filter <- stats::makeARIMA(arma$phi, arma$theta, numeric())
    run <- stats::KalmanRun(regressor[seq_len(n)], filter, update = TRUE)
    foreseen <- stats::KalmanForecast(h, attr(run, "mod"))$pred
    list(past = run$resid, response = regressor[n + seq_len(h)] - foreseen)
  }
  errors <- list(drift_se = 0, response = numeric(h))
  if (model$constant) {
    level <- filtered(rep(1, n + h))
    errors$start_se <- sigma / sqrt(sum(level$past^2))
    errors$start_response <- level$response
  }
  if (model$trend) {
    slope <- filtered(as.double(seq_len(n + h)))
    # Measured from the weighted middle year, the slope's error is independent of the level's.
    middle <- if (model$constant) sum(level$past * slope$past) / sum(level$past^2) else 0
    slope <- filtered(seq_len(n + h) - middle)
    errors$drift_se <- sigma / sqrt(sum(slope$past^2))
    errors$response <- slope$response
  }
  errors
}

fit_arima <- function(index, model) {
  trend <- if (model$trend) cbind(trend = seq_along(index))
  attempt <- function(method) {
    stats::arima(index, model$order, xreg = trend, include.mean = model$constant, method = method)
  }
  fit <- estimating(
    tryCatch(attempt("CSS-ML"), error = function(e) attempt("ML")), arima_label(model)
  )
  # predict() evaluates this part of the call again.
  fit$call$xreg <- trend
  fit
}
