#' R's usual functions on fits, bootstraps and forecasts
#'
#' A bootstrap and a forecast answer `coef()`, `fitted()`, `residuals()`, `logLik()`, `deviance()`,
#' `nobs()`, `glance()` and `augment()` for the fit that they were made from. So `fitted()` of a
#' forecast has the past years; [predict()][predict.leecarter_fit] has the future ones.
#'
#' @param x A [fit][leecarter_fit], its refits from [lc_bootstrap()], or a
#'   [forecast][forecast.leecarter_fit].
#' @param row.names,optional Not used.
#' @param ... Not used.
#' @return `as.data.frame()` gives a fit's data with its fitted rates as the column `Fitted`, and a
#'   bootstrap's parameters with their standard errors and 95% intervals. `summary()` of a bootstrap
#'   gives the same.
#'
#'   `tidy()` of a forecast gives a band frame. Of a [portfolio][lc_portfolio()], it and
#'   `as.data.frame()` give the cash flows.
#' @seealso [fitted()][fitted.leecarter_fit], [tidy()][tidy.leecarter_fit],
#'   [update()][update.leecarter_fit], [confint()][confint.leecarter_fit].
#' @examples
#' fit <- lee_carter(denmark, sex = "female")
#' head(as.data.frame(fit))
#'
#' fc <- forecast(fit, h = 10, seed = 1)
#' head(tidy(fc, "life_expectancy"))
#' fitted(fc, "rate")["65", "2012"]
#' @name leecarter_methods
#' @export
as.data.frame.leecarter_fit <- function(x, row.names = NULL, # nolint: object_name_linter.
                                        optional = FALSE, ...) {
  frame <- augment(x)
  frame$Fitted <- exp(frame$.fitted)
  frame[c(names(x$data), "Fitted")]
}

#' @export
as.data.frame.leecarter_bootstrap <- function(x, row.names = NULL, # nolint: object_name_linter.
                                              optional = FALSE, ...) {
  tidy(x, conf.int = TRUE)
}

#' @export
summary.leecarter_bootstrap <- function(object, ...) {
  tidy(object, conf.int = TRUE, ...)
}

#' @export
coef.leecarter_bootstrap <- function(object, ...) coef(object$fit, ...)

#' @export
fitted.leecarter_bootstrap <- function(object, ...) fitted(object$fit, ...)

#' @export
residuals.leecarter_bootstrap <- function(object, ...) residuals(object$fit, ...)

#' @export
logLik.leecarter_bootstrap <- function(object, ...) logLik(object$fit, ...)

#' @export
deviance.leecarter_bootstrap <- function(object, ...) deviance(object$fit, ...)

#' @export
nobs.leecarter_bootstrap <- function(object, ...) nobs(object$fit, ...)

#' @export
glance.leecarter_bootstrap <- function(x, ...) glance(x$fit, ...)

#' @export
augment.leecarter_bootstrap <- function(x, ...) augment(x$fit, ...)
