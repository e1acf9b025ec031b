# ARIMA models of an index. R estimates them, and the core simulates them.

# The `order`, and whether the model has a `constant` and a linear `trend`.
choose_arima <- function(index, kt_model) {
  if (is.numeric(kt_model)) {
    return(list(order = kt_model, constant = kt_model[2L] == 0, trend = kt_model[2L] <= 1))
  }
  check_installed("forecast", "for `kt_model = \"auto\"`")
  chosen <- estimating(forecast::auto.arima(as.vector(index)), "automatic ARIMA")
  terms <- names(chosen$coef)
  list(
    order = unname(forecast::arimaorder(chosen)), constant = "intercept" %in% terms,
    trend = "drift" %in% terms
  )
}

arima_label <- function(model) {
  paste0("ARIMA(", paste(model$order, collapse = ","), ")", if (model$trend) " with drift")
}

estimating <- function(code, label) {
  tryCatch(suppressWarnings(code), error = function(error) {
    lc_abort(
      sprintf("The %s model could not be estimated: %s.", label, conditionMessage(error)),
      "Give `kt_model` a lower order, or use \"rwd\"."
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
      "Give `kt_model` a lower order, or use \"rwd\"."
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
  drift_se <- if (model$trend) sqrt(max(fit$var.coef["trend", "trend"], 0)) * inflation else 0
  list(
    centre = unit * as.vector(centre), ar = c(-ar[-1L], 0), ma = c(fit$model$theta, 0),
    sigma = sigma, drift_se = drift_se, response = seq_len(h) + if (d == 0) (n - 1) / 2 else 0,
    shocks = utils::tail(as.vector(fit$residuals), n - d), df = df,
    shown = c(drift, sigma, drift_se, 1 / sqrt(2 * df)), arima = model, label = arima_label(model)
  )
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
