#' Forecast mortality
#'
#' Continues a fit's index as a random walk with drift, \eqn{k_{t+1} = k_t + c + \sigma e_t}, and
#' turns it into death rates with prediction intervals. These pages call a prediction interval a
#' *band*: a 95% band is the range that should hold the future value 95 times in 100.
#'
#' The years may be spaced in any way. With gaps \eqn{d}, their sum \eqn{S} and
#' \eqn{F = S - \sum d^2 / S}, the estimates are those of Li, Lee and Tuljapurkar (2004):
#' \deqn{c = (k_{last} - k_{first}) / S, \qquad \sigma^2 = \sum (\Delta k - c d)^2 / F.}
#' The drift has standard error \eqn{\sigma / \sqrt{S}}, and \eqn{\sigma} has relative error
#' \eqn{1 / \sqrt{2 F}}. For yearly data \eqn{F} is one less than the number of differences. Two
#' years give a central forecast without bands.
#'
#' @section What the bands allow for:
#' * `"innovations"`: the future shocks \eqn{e_t}.
#' * `"drift"`: the error in the estimated drift.
#' * `"sigma"`: the error in \eqn{\sigma}, which matters with few time points. With \eqn{n}
#'   differences, the band is Student's on \eqn{n - 1} degrees of freedom, with
#'   \eqn{s^2 = \sum ((\Delta k - c d)^2 / d) / (n - 1)}, and is exact for a random walk. With up to
#'   seven time points its tails are too long for 1,000 paths, so unless `nsim` is given the bands
#'   are worked out exactly wherever they can be.
#' * `"residuals"`: observed rates straying from the model, and the chance in counts of deaths.
#'   Without it, bands are for the model's rates, and hold far fewer of the rates later observed
#'   than their level says. See [lc_residual_uncertainty].
#' * `"all"`: all four.
#'
#' `"sigma"` and `"residuals"` on their own are added to the first two. Forecast an
#' [lc_bootstrap()] to add the error in \eqn{a_x}, \eqn{b_x} and \eqn{k_t}. A band's ends are the
#' paths' own quantiles, and a message says why if the central forecast lies outside them.
#'
#' Where deaths are few, a second component or an age's own index mostly follows chance. A random
#' walk treats each jump as permanent, and its bands become too wide to use. A message then
#' suggests `kt_model = c(0, 1, 1)`, in which part of each jump is temporary.
#'
#' @section Rotation:
#' With `rotate = TRUE` (Li, Lee and Gerland 2013), \eqn{b_x} turns toward a pattern that is level
#' below age 65 and in proportion to \eqn{b_x} above. That pattern's weight is
#' \eqn{\sqrt{(1 + \sin(\pi (2w - 1) / 2)) / 2}}, where \eqn{w} runs from 0 to 1 as life expectancy
#' rises from 80 to 102. On every path the index is solved again, so that life expectancy at birth
#' stays as it was. `$kt` remains the index before rotation.
#'
#' @param object A [fit][leecarter_fit], or its refits from [lc_bootstrap()].
#' @param h A whole number: how many calendar years to forecast, however the data are spaced.
#'   After periods such as 2015-2020 they are whole years too, from 2018; life tables and
#'   `accuracy()` also take the middles of later periods, such as 2022.5.
#' @param level Numeric: the levels of the bands, in percent.
#' @param jump_off A string: start from the last year's `"fitted"` or `"observed"` rates. The
#'   default is `"observed"` for [lee_miller()], and otherwise `"fitted"`. Ages with no deaths in
#'   that year always start from the fitted rate.
#' @param nsim A whole number of simulated paths. 0 gives only the bands that have a closed form.
#' @param seed A whole number, which leaves R's own generator alone, or `NULL` to draw one from it.
#' @param uncertainty Character: what the bands allow for; see below. The default is wider for
#'   [lc_anchored()], [lc_adaptive()] and [hyndman_ullah()].
#' @param sigma_bound A string: `"wide"` and `"narrow"` multiply \eqn{\sigma} by 1 plus or minus
#'   1.96 times its relative error, but not by less than 0.
#' @param drift,sigma Numeric: values to use in place of the estimates, one for each index, in order
#'   or by the names of the columns of `$kt`. Outside the age-period-cohort family, one number can
#'   serve for all. A fixed drift has no error. `sigma = "ml"` divides by the number of differences.
#' @param kt_model `"rwd"`, or a numeric ARIMA order `c(p, d, q)`, which has a drift if `d` is
#'   below 2, or `"auto"` to let the forecast package choose. ARIMA needs consecutive years.
#'   Or `"state_space"`, `"jumps"` or `"garch"`, for noise, passing shocks or changing variance:
#'   see [lc_index_models].
#' @param rotate `TRUE` or `FALSE`; see below.
#' @param close A string: a method of [lc_close()], by which the rates of every path are extended to
#'   `close_to`, or `"none"` to take a closed last age as open, as demography does. `NULL` keeps the
#'   fit's ages, and life tables follow the rule for [a closed last age][lc_life_table].
#' @param sigma_sd A number: each path's \eqn{\sigma} is then normal about the estimate with this
#'   standard deviation, as in the working paper of Li, Lee and Tuljapurkar.
#' @param stabilise `TRUE` or `FALSE`: whether a [renshaw_haberman()] fit that extrapolates
#'   implausibly is first refitted without slow trends in its cohort index.
#' @param ... Not used.
#' @param gc_model The model of a cohort index, in the same form as `kt_model`. The default is
#'   `c(1, 1, 0)`. With `d` of 0 it has a mean and no drift.
#' @param stream A whole number. Forecasts with the same `seed` draw the same random numbers, unless
#'   their streams differ, which makes them independent.
#' @param close_to A whole number, up to 130: the open age of extended rates. `NULL` means 110.
#' @param since A year from which on the period indices' model is estimated. The fit is unchanged.
#'
#' @return A plain list of class `leecarter_forecast`, with
#' \describe{
#'   \item{`years`, `ages`}{Numeric.}
#'   \item{`rates`}{The central death rates: an age-by-year matrix.}
#'   \item{`kt`}{The index as a band frame, with a `Component` column if there are several.}
#'   \item{`drift`, `sigma`, `drift_se`, `sigma_re`}{The random walk, before any `sigma_bound`.}
#'   \item{`kt_model`}{Character: the model of each index.}
#'   \item{`gc`, `gc_model`}{With a cohort term: its index as a band frame, whose `Year` is that of
#'     birth, for the cohorts that have no estimate; and that index's model.}
#'   \item{`bx`}{If rotated, the central forecast's \eqn{b_x} by age and year.}
#'   \item{`fit`, `seed`}{What it was made from.}
#' }
#' A *band frame* has its keys, then `level`, `estimate`, `lower` and `upper`. `estimate` is the
#' central forecast, free of simulation noise. `as.data.frame()` gives the rates as one. Every
#' result taken from one forecast uses the same paths.
#' @references
#' Lee, R. D. and Carter, L. R. (1992). Modeling and forecasting U.S. mortality. *Journal of the
#' American Statistical Association*, 87, 659-671.
#'
#' Li, N., Lee, R. and Tuljapurkar, S. (2004). Using the Lee-Carter method to forecast mortality for
#' populations with limited data. *International Statistical Review*, 72, 19-36.
#'
#' Li, N., Lee, R. and Gerland, P. (2013). Extending the Lee-Carter method to model the rotation of
#' age patterns of mortality decline for long-term projections. *Demography*, 50, 2037-2051.
#' @seealso [lc_plausibility] for the warning on absurd forecasts; [lc_life_expectancy()],
#'   [plot()][plot.leecarter_forecast],
#'   [accuracy()][accuracy.leecarter_forecast], [simulate()][simulate.leecarter_fit].
#' @examples
#' fit <- lee_carter(denmark, sex = "female")
#' fc <- forecast(fit, h = 30, seed = 1)
#' fc
#' tail(fc$kt)
#' head(as.data.frame(fc))
#'
#' forecast(fit, h = 30, seed = 1, uncertainty = "all")
#' @export
forecast.leecarter_fit <- function(object, h = 50, level = c(80, 95), jump_off = NULL, nsim = 1000,
                                   seed = NULL, uncertainty = c("innovations", "drift"),
                                   sigma_bound = "estimate", drift = NULL, sigma = NULL,
                                   kt_model = "rwd", rotate = FALSE, close = NULL, sigma_sd = NULL,
                                   stabilise = TRUE, ..., close_to = NULL, gc_model = NULL,
                                   stream = 0, since = NULL) {
  check_no_dots(...)
  with_stored_bands(plan_forecast(check_format(object), given_arguments()))
}

#' @rdname forecast.leecarter_fit
#' @usage NULL
#' @export
forecast.leecarter_bootstrap <- forecast.leecarter_fit

#' @export
forecast_method.default <- function(object) { # nolint: object_name.
  forecast.leecarter_fit
}

#' @export
plan_forecast.default <- function(object, arguments) { # nolint: object_name.
  fit <- fit_of(object)
  refits <- refits_of(object)
  chosen <- arguments[!names(arguments) %in% c("seed", "stabilise")]
  options <- call_with("forecast_options", c(list(fit = fit), chosen))
  lacking <- if (options$nsim == 0L) no_closed_options(options, refits)
  if (!is.null(lacking)) abort_no_closed_form(lacking)
  seed <- forecast_seed(arguments$seed, options$nsim)
  stabilise <- check_flag(arguments$stabilise %||% TRUE, "stabilise")
  steady <- if (stabilise) steadier_fit(fit, distant_schedule)
  if (!is.null(steady)) {
    if (!is.null(refits)) refits <- lc_bootstrap(steady, object$n, object$type, object$seed)$refits
    fit <- steady
  }
  warn_of_thin_cohort(fit)
  mortality_forecast_of(fit, refits, options, seed)
}

#' @export
with_stored_bands.default <- function(fc) { # nolint: object_name.
  fc$kt <- index_bands(fc)
  if (has_cohort_term(fc$fit)) fc$gc <- cohort_index_bands(fc)
  fc
}

mortality_forecast_of <- function(fit, refits, options, seed) {
  series <- period_series(fit, options)
  estimates <- index_estimates(series, fit, options)
  options$shock_years <- shock_years(estimates$kt_shocks)
  populations <- members(fit)
  fc <- c(
    list(years = NULL, ages = NULL, rates = NULL, kt = NULL), walk_statistics(series, fit),
    list(
      kt_model = vapply(series, `[[`, "", "label"), bx = NULL, level = options$level,
      banded = !anyNA(vapply(series, `[[`, 0, "sigma")), seed = seed, options = options
    ),
    estimates, forecast_plan(fit, refits, series, options, seed, populations),
    list(fit = fit)
  )
  fc <- new_forecast(fc)
  # Splitting a fit copies its data, so the checks take the populations that are split already.
  diagnose(replace(fc, "members", list(populations)), series)
  fc
}

# The central rates 50 years on, and the years lived at the ages that the data cover.
distant_schedule <- function(fit) {
  options <- forecast_options(fit, h = 50, nsim = 0)
  plan <- forecast_plan(fit, NULL, period_series(fit, options), options, 0L)
  rates <- core_value(rs_central(core_plan(plan)))[[1L]]$rates[, 50L]
  lived <- core_value(rs_life_table(plan$plans[[1L]], rates))$Lx
  list(rates = rates, years_lived = sum(if (fit$open) lived else lived[-length(lived)]))
}

# A forecast's populations, each with its `plan`, `fit`, central `rates` and `key`.
forecast_members <- function(fc) {
  fc <- unclass(fc)
  populations <- fc[["members"]] %||% members(fc$fit)
  shape <- c(length(fc$ages), length(fc$years))
  for (i in seq_along(populations)) {
    fit <- populations[[i]]
    rates <- fc$rates[seq.int(to = i * prod(shape), length.out = prod(shape))]
    dim(rates) <- shape
    populations[[i]] <- list(fit = fit, plan = fc$plans[[i]], rates = rates, key = fit[["key"]])
  }
  populations
}
