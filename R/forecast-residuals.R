#' Bands that cover observed rates
#'
#' A band is a prediction interval. Bands that allow only for the index \eqn{k_t} hold only about
#' half of the death rates later observed, because an age drifts away from the model and stays away.
#' `uncertainty = "residuals"` or `"all"` in [forecast()][forecast.leecarter_fit] adds that drift,
#' and the chance in counts of deaths, to any model. All of it is estimated from the fitting period.
#'
#' On each path, the log rate at an age departs from the model's by
#' \deqn{u_0 + \sum_{j=1}^h w_j + s \sum_{j=1}^h 0.97^j.}
#'
#' * \eqn{u_0} is how far that age was from the model when the forecast starts, apart from chance in
#'   the counts. It is drawn with its estimation error. It moves the paths, not the central
#'   forecast. [lc_adaptive()] starts from the last years' level already, so its paths stay centred
#'   on its forecast, and this only widens them.
#' * The steps \eqn{w} have a variance \eqn{v} taken from ten-year changes in the residuals, less
#'   their Poisson noise. It is averaged over nearby ages, and each age also gets a quarter of the
#'   mean.
#' * The slope \eqn{s} has variance \eqn{v / 15} plus the squared gap between the age's recent pace
#'   of decline and the model's.
#'
#' Neighbouring ages are correlated, which matters for life expectancy, and the departures have the
#' tails of Student's t, as their variances are uncertain. Counting noise is then added, for the
#' exposures of the last three years. It never takes a count below half a death, so a band's lower
#' end is positive even where no deaths are likely. With rates alone, the size of the noise comes
#' from their changes from year to year.
#'
#' The constants are the same for every population. They were chosen on backtests of low-mortality
#' countries up to 20 years ahead, so check other uses with [lc_backtest()].
#'
#' @examples
#' fit <- lee_miller(denmark, sex = "male", years = 1974:2000)
#' accuracy(forecast(fit, h = 12, seed = 1), denmark, "log_rate")
#' accuracy(forecast(fit, h = 12, seed = 1, uncertainty = "all"), denmark, "log_rate")
#' @name lc_residual_uncertainty
NULL

residual_plan <- function(member, options) {
  if ("residuals" %in% options$uncertainty) {
    forecast_departures(member, function(pace = NULL) estimated_departures(member, options, pace))
  }
}

estimated_departures <- function(member, options, pace) {
  n <- length(member$years)
  # One year leaves no changes in the residuals to learn from.
  if (n == 1L) {
    return(NULL)
  }
  fitted <- fit_log_rates(member)
  jump_off <- jump_off_log_rates(member, options)
  surface <- fit_surface(member)
  # A passing shock has an age pattern of its own, which is no guide to how rates will stray.
  calm <- which(!member$years %in% options$shock_years)
  if (length(calm) < n) {
    jump_off <- jump_off - fitted[, n] + fitted[, max(calm)]
    fitted <- fitted[, calm, drop = FALSE]
    surface <- surface_columns(surface, calm)
  }
  pace <- pace %||% ((fitted[, ncol(fitted)] - fitted[, 1L]) / diff(range(surface$years)))
  core_value(rs_residuals(surface, fitted, jump_off, pace))
}

# A population's `plan` whose paths are the same, but for the chance in its counts of deaths.
without_counting_noise <- function(plan) {
  if (!is.null(plan$residuals)) plan$residuals$without_noise <- TRUE
  if (!is.null(plan$parts)) plan$parts <- lapply(plan$parts, without_counting_noise)
  plan
}
