#' leecarter: forecast mortality by the Lee-Carter method
#'
#' Read data with [lc_read()], fit a model with [lee_carter()] or [lc_anchored()], and
#' [forecast()][forecast.leecarter_fit] it. Then ask for [lc_life_expectancy()], [lc_life_table()]
#' or a [plot()][plot.leecarter_forecast]. `vignette("leecarter")` goes through these steps, and
#' `citation("leecarter")` says how to cite the package.
#'
#' @section Words used in these pages:
#' * A *cell* is one age in one year.
#' * An *exposure* is the number of person-years lived in a cell. A *rate* is deaths over exposure,
#'   and *counts* are deaths with their exposures.
#' * An *open* age group, such as 100+, includes everyone older. A *closed* one does not.
#' * The *standard frame* is the data frame that [lc_data()] and [lc_read()] return.
#' * An *index*, such as \eqn{k_t}, is the part of a model that changes with time. Its *drift* is
#'   its mean yearly change, and *sigma* is the standard deviation of that change.
#' * The *jump-off* is the set of rates from which a forecast starts.
#' * A *path* is one simulated future, and the *central forecast* is the future with no surprises.
#' * A *band* is a prediction interval: a 95% band should hold the future value 95 times in 100.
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
#' @importFrom stats coef confint deviance fitted logLik nobs predict residuals simulate update
#' @importFrom stats weights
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
