# A forecast answers for the fit that it was made from, as a bootstrap does.

#' @export
coef.leecarter_forecast <- coef.leecarter_bootstrap

#' @export
fitted.leecarter_forecast <- fitted.leecarter_bootstrap

#' @export
residuals.leecarter_forecast <- residuals.leecarter_bootstrap

#' @export
logLik.leecarter_forecast <- logLik.leecarter_bootstrap

#' @export
deviance.leecarter_forecast <- deviance.leecarter_bootstrap

#' @export
nobs.leecarter_forecast <- nobs.leecarter_bootstrap

#' @export
glance.leecarter_forecast <- glance.leecarter_bootstrap

#' @export
augment.leecarter_forecast <- augment.leecarter_bootstrap
