#' Intervals for parameters and forecasts
#'
#' For a bootstrap, `confint()` gives the percentile intervals of its refits. For a fit it first
#' runs [lc_bootstrap()]. For a forecast it gives prediction intervals at the level asked for.
#'
#' @param object A [fit][leecarter_fit], its refits from [lc_bootstrap()], or a
#'   [forecast][forecast.leecarter_fit].
#' @param parm For a fit or a bootstrap, character: terms such as `"bx"`, or single parameters such
#'   as `"kt[2000]"`. The default is all of them. For a forecast, a string: `"rates"` (the default),
#'   `"life_expectancy"` or `"kt"`.
#' @param level A number between 0 and 1, as for other models in R.
#' @param ... For a fit, `type` and `seed` of [lc_bootstrap()].
#' @param n A whole number of refits.
#' @return A matrix with a row for each parameter, and its lower and upper limits. For a forecast, a
#'   band frame.
#' @examples
#' fit <- lee_carter(denmark, sex = "male", ages = 60:99, method = "poisson")
#' head(confint(fit, "bx", n = 200, seed = 1))
#' confint(forecast(fit, h = 3, seed = 1), "life_expectancy", level = 0.9)
#' @export
confint.leecarter_fit <- function(object, parm = NULL, level = 0.95, ..., n = 500) {
  check_share(level)
  confint(announced_bootstrap(object, n, ...), parm, level)
}

announced_bootstrap <- function(fit, n = 500, ...) {
  refits <- lc_bootstrap(fit, n, ...)
  lc_inform(sprintf(
    "These intervals come from %s; see ?lc_bootstrap.",
    counted(length(refits$refits), "bootstrap refit")
  ))
  refits
}

#' @rdname confint.leecarter_fit
#' @export
confint.leecarter_bootstrap <- function(object, parm = NULL, level = 0.95, ...) {
  check_no_dots(...)
  values <- tidy(object, conf.int = TRUE, conf.level = check_share(level))
  component <- ifelse(is.na(values$component), "", paste0(", ", values$component))
  at <- ifelse(is.na(values$Age), values$Year, values$Age)
  limits <- cbind(values$conf.low, values$conf.high)
  dimnames(limits) <- list(
    paste0(values$term, "[", at, component, "]"), paste(signif(50 + c(-50, 50) * level, 6L), "%")
  )
  if (is.null(parm)) {
    return(limits)
  }
  if (!is.character(parm) || !all(parm %in% c(values$term, rownames(limits)))) {
    wanted <- sprintf(
      "any of %s, or names such as %s", enumerate(quoted(unique(values$term))),
      quoted(rownames(limits)[1L])
    )
    abort_argument("parm", wanted, parm)
  }
  limits[values$term %in% parm | rownames(limits) %in% parm, , drop = FALSE]
}

check_share <- function(level) {
  if (!is_number(level) || level < 0.01 || level > 0.9999) {
    abort_argument("level", "a number from 0.01 to 0.9999", level, "For 95%, write `level = 0.95`.")
  }
  level
}
