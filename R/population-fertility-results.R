#' Total fertility rate
#'
#' The children that a woman would have if she lived through all ages at one year's rates:
#' \eqn{F_t = \sum_x n_x f_{x,t}}, where \eqn{n_x} is the width of the age group.
#'
#' @param x Fertility data in any form that [lee_fertility()] takes, its fit, or a
#'   [forecast][forecast.leecarter_fertility_fit].
#' @param years Numeric: the years wanted. `NULL` means all those of the data, fit or forecast. A
#'   forecast also gives past years, as they were observed.
#' @return A data frame with `Year` and `estimate`, which for a fit is the fitted value. For a
#'   forecast it is a band frame, with `level`, `lower` and `upper` too.
#' @examples
#' # An invented schedule: births become fewer and later.
#' fertility <- expand.grid(Age = 15:49, Year = 1974:2012)
#' tfr <- with(fertility, 1.7 + 0.6 * exp((1974 - Year) / 10) + 0.05 * sin(Year / 2))
#' fertility$Fertility <- with(fertility, tfr * dnorm(Age, 27 + (Year - 1974) / 20, 5))
#'
#' tail(lc_tfr(fertility))
#' lc_tfr(forecast(lee_fertility(fertility), seed = 1), years = c(2012, 2050))
#' @export
lc_tfr <- function(x, years = NULL) {
  if (missing(x)) lc_abort("`x` is missing.", "Give fertility data, a fit or a forecast.")
  if (inherits(x, "leecarter_fertility_forecast")) {
    x <- check_format(x)
    past <- total_fertility(observed_fertility(x$fit), x$fit)
    past <- as_band_frame(list(Year = x$fit$years), x$level, past)
    return(years_of(bind_frames(list(past, x$tfr)), fertility_years(x, years)))
  }
  surface <- if (inherits(x, "leecarter_fertility_fit")) {
    c(check_format(x)[c("years", "widths")], list(rates = fitted_fertility(x)))
  } else {
    fertility_surface(fertility_data(x, "x"))
  }
  tfr <- new_frame(list(Year = surface$years, estimate = total_fertility(surface$rates, surface)))
  take_rows(tfr, year_positions(years, surface$years))
}

years_of <- function(frame, years) {
  take_rows(frame, frame$Year %in% years)
}

# The past or future `years` of a forecast, or all its own.
fertility_years <- function(fc, years) {
  if (is.null(years)) {
    return(fc$years)
  }
  last <- max(check_numbers(years, "years"))
  if (last > max(fc$years)) {
    lc_abort(
      sprintf("`years` asks for %s, but the forecast ends in %s.", last, max(fc$years)),
      sprintf("Forecast with `h` of at least %s.", ceiling(last - fc$years[1L]) + 1)
    )
  }
  known <- c(fc$fit$years, fc$years)
  known[year_positions(years, known)]
}

#' What a fertility forecast holds
#'
#' Its rates with their bands, and its paths. [accuracy()][accuracy.leecarter_fertility_forecast]
#' scores it.
#'
#' @param x,object A [fertility forecast][forecast.leecarter_fertility_fit]. `predict()` and
#'   `simulate()` also take a fit, and forecast it first.
#' @param newdata A data frame with the columns `Year` and `Age`.
#' @param years Numeric: the years for which to give the rates of all ages.
#' @param nsim,seed,h As in [forecast()][forecast.leecarter_fertility_fit]. A forecast gives only
#'   the paths that it was made with, and takes none of these.
#' @param row.names,optional Not used.
#' @param ... For a fit, further arguments of [forecast()][forecast.leecarter_fertility_fit].
#'   Otherwise not used.
#' @return
#' * `as.data.frame()` and `tidy()`: a band frame of rates by `Year` and `Age`.
#' * `predict()`: fitted rates in the past and central ones in the future, as a number for each row
#'   of `newdata`, or an age-by-year matrix for `years`. With neither, a fit gives its forecast.
#' * `simulate()`: a numeric array of rates by age, year and path.
#' * `summary()`: a list whose `years` is a table of the TFR and the mean age of mothers.
#' * `glance()`: one row, with what the forecast assumed and estimated.
#' @examples
#' # An invented schedule: births become fewer and later.
#' fertility <- expand.grid(Age = 15:49, Year = 1974:2012)
#' tfr <- with(fertility, 1.7 + 0.6 * exp((1974 - Year) / 10) + 0.05 * sin(Year / 2))
#' fertility$Fertility <- with(fertility, tfr * dnorm(Age, 27 + (Year - 1974) / 20, 5))
#'
#' fc <- forecast(lee_fertility(fertility, years = 1974:2000), h = 12, seed = 1)
#' subset(as.data.frame(fc), Year == 2012 & Age == 30)
#' predict(fc, data.frame(Year = c(2000, 2012), Age = 30))
#' range(colSums(simulate(fc)))
#' @export
as.data.frame.leecarter_fertility_forecast <- function(x, row.names = NULL, # nolint: object_name.
                                                       optional = FALSE, ...) {
  fertility_bands(check_format(x))
}

# The band frame of rates in `years`. Past ones are as observed, and have no bands.
fertility_bands <- function(fc, years = fc$years) {
  past <- as_band_frame(long_frame(fc$ages, fc$fit$years), fc$level, observed_fertility(fc$fit))
  wanted <- which(fc$years %in% years)
  limits <- if (fc$options$nsim > 0L && length(wanted) > 0L) {
    simulated_values(list(fc$motion), fertility_target(fc), wanted, band_probabilities(fc$level))
  }
  keys <- long_frame(fc$ages, fc$years[wanted])
  future <- as_band_frame(keys, fc$level, fc$rates[, wanted], limits)
  bind_frames(list(years_of(past, years), future))
}

fertility_target <- function(fc) {
  list(c(list(kind = "fertility"), fc$schedules))
}

#' @rdname as.data.frame.leecarter_fertility_forecast
#' @export
predict.leecarter_fertility_forecast <- function(object, newdata = NULL, ..., years = NULL) {
  check_no_dots(...)
  fc <- check_format(object)
  years <- wanted_years(newdata, years %||% if (is.null(newdata)) fc$years)
  years <- fertility_years(fc, years)
  rates <- cbind(fitted_fertility(fc$fit), fc$rates)
  rates <- rates[, match(years, c(fc$fit$years, fc$years)), drop = FALSE]
  if (is.null(newdata)) {
    return(by_age_and_year(rates, fc$ages, years))
  }
  rates[cbind(new_ages(newdata, fc$ages), match(new_column(newdata, "Year"), years))]
}

#' @rdname as.data.frame.leecarter_fertility_forecast
#' @export
predict.leecarter_fertility_fit <- function(object, newdata = NULL, ..., years = NULL) {
  if (is.null(newdata) && is.null(years)) {
    return(forecast(object, ...))
  }
  ahead <- max(1, ceiling(wanted_years(newdata, years) - max(object$years)))
  settings <- utils::modifyList(list(h = ahead, nsim = 0), named_changes(...))
  stats::predict(call_with("forecast", c(list(object = object), settings)), newdata, years = years)
}

#' @rdname as.data.frame.leecarter_fertility_forecast
#' @export
simulate.leecarter_fertility_fit <- function(object, nsim = 1000, seed = NULL, h = 50, ...) {
  nsim <- check_count(nsim, "nsim", min = 1, max = limits$nsim)
  simulate(forecast(object, h = h, nsim = nsim, seed = seed, ...))
}

#' @rdname as.data.frame.leecarter_fertility_forecast
#' @export
simulate.leecarter_fertility_forecast <- function(object, nsim = NULL, seed = NULL, ...) {
  check_no_dots(...)
  fc <- check_format(object)
  if (!is.null(nsim) || !is.null(seed) || fc$options$nsim == 0L) {
    lc_abort(
      "A forecast can give only the paths that it was made with.",
      "For others, give `nsim` and `seed` to `simulate()` on the fit."
    )
  }
  check_simulated_size(length(fc$rates), fc$options$nsim)
  paths <- simulated_values(list(fc$motion), fertility_target(fc), seq_along(fc$years))
  dim(paths) <- c(dim(fc$rates), fc$options$nsim)
  dimnames(paths) <- c(dimnames(fc$rates), list(Path = NULL))
  paths
}

#' @export
tidy.leecarter_fertility_forecast <- function(x, ...) {
  check_no_dots(...)
  as.data.frame(x)
}

#' @export
glance.leecarter_fertility_forecast <- function(x, ...) {
  check_no_dots(...)
  fields <- c("long_run", "half_life", "age_pattern", "momentum", "sigma")
  new_frame(c(list(model = describe_fertility_model(x$fit)), check_format(x)[fields]))
}

#' @export
augment.leecarter_fertility_forecast <- function(x, ...) {
  augment(check_format(x)$fit, ...)
}

#' @export
coef.leecarter_fertility_forecast <- function(object, ...) {
  coef(check_format(object)$fit, ...)
}

#' @export
fitted.leecarter_fertility_forecast <- function(object, ...) {
  fitted(check_format(object)$fit, ...)
}

#' @export
residuals.leecarter_fertility_forecast <- function(object, ...) {
  residuals(check_format(object)$fit, ...)
}

#' @export
print.leecarter_fertility_forecast <- function(x, ...) {
  summary <- summary(x)
  summary$years$mean_age <- NULL
  print(summary, rows = 5L)
  invisible(x)
}

#' @rdname as.data.frame.leecarter_fertility_forecast
#' @export
summary.leecarter_fertility_forecast <- function(object, ...) {
  check_no_dots(...)
  fc <- check_format(object)
  lines <- c(
    sprintf("Forecast for %s: %s", enumerate_runs(fc$years), describe_fertility_model(fc$fit)),
    field_line("Data", describe_fertility_data(fc$fit)),
    field_line("Long run", sprintf(
      "a TFR of %.2f%s, with a half-life of %s years", fc$long_run,
      if (is.null(fc$options$long_run)) " (the last ten years' mean)" else "", fc$half_life
    )),
    field_line("Bounds", enumerate(signif(fc$bounds, 3L))),
    field_line("Rates", sprintf(
      "from the %s rates of %s, changing %s", fc$options$jump_off, max(fc$fit$years),
      if (fc$age_pattern == "bx") "along bx" else "in proportion"
    ))
  )
  table <- band_table(fc$tfr, function(tfr) sprintf("%.2f", tfr))
  table$mean_age <- mothers_mean_age(fc$rates, fc$fit)
  table_summary(lines, "Total fertility rate", table)
}
