#' leecarter: forecast mortality by the Lee-Carter method
#'
#' Read data with [lc_read()], fit a model with [lee_carter()] or [lc_adaptive()], and
#' [forecast()][forecast.leecarter_fit] it. Then ask for [lc_life_expectancy()], [lc_life_table()]
#' or a [plot()][plot.leecarter_forecast]. `vignette("leecarter")` goes through these steps.
#'
#' @section Options:
#' `options(leecarter.threads = )` takes a whole number: the threads used for simulated paths,
#' bootstrap refits and candidate periods. The default is 2. Results do not depend on it.
#'
#' @section Conditions:
#' Errors inherit from `leecarter_error`, warnings from `leecarter_warning` and messages from
#' `leecarter_message`.
#'
#' @keywords internal
#' @useDynLib leecarter, .registration = TRUE
#' @importFrom rlang %||% .data
#' @importFrom stats coef deviance fitted logLik nobs residuals simulate
"_PACKAGE"

#' @importFrom generics forecast
#' @export
generics::forecast

#' @importFrom generics accuracy
#' @export
generics::accuracy

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment
