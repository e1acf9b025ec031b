#' Plot a forecast
#'
#' Draws the central forecast and its prediction intervals, joined to the past.
#'
#' Intervals from 1,000 paths have rough edges. So unless `nsim` was given to `forecast()`, they are
#' drawn from the closed form where there is one, and otherwise from 5,000 paths. They can then
#' differ from the forecast's tables by those tables' simulation error. With `nsim` given, they are
#' the same.
#'
#' @param x,object A [forecast][forecast.leecarter_fit].
#' @param type A string:
#' * `"life_expectancy"` (or `"e0"`): life expectancy by year.
#' * `"kt"`: the index by year.
#' * `"gc"`: the cohort index by year of birth, if the model has one.
#' * `"rates"`: the death rates of some ages, by year.
#' * `"profile"`: the death rates of some years, by age.
#'
#' A second forecast in this place is drawn with the first, as by [lc_plot_forecasts()].
#' @param age Numeric: the ages shown. The default is the first age for life expectancy, four
#'   spread over the range for `"rates"`, and all for `"profile"`.
#' @param bounds `TRUE` or `FALSE`: whether to draw, in place of the fan, the widest interval with
#'   its wide and narrow bounds (see `sigma_bound`), as Li, Lee and Tuljapurkar do.
#' @param ... The strings `xlab` and `ylab`, to replace the axis titles. `plot()` passes all its
#'   arguments to `autoplot()`.
#' @param years Numeric: the years shown by `"profile"`, which may be past ones too. The default is
#'   the last fitted year and the last forecast year, or the last of those that were `observed`.
#' @param observed Later data, in any form that [lc_data()] takes, to draw as points over the
#'   forecast.
#' @param paths A whole number, up to 1,000: how many of the simulated paths to draw over the fan.
#' @param level Numeric: the levels of the intervals, in percent. The default is the forecast's.
#' @param main A string: the title.
#' @inherit plot.leecarter_fit return
#' @examples
#' fc <- forecast(lee_carter(denmark, sex = "female"), h = 40, seed = 1)
#' plot(fc, main = "Danish women")
#' plot(fc, "rates", age = c(0, 65))
#' plot(fc, "kt", paths = 10)
#' plot(fc, "profile", years = c(2012, 2050))
#'
#' earlier <- forecast(lee_carter(denmark, sex = "female", years = 1974:2000), h = 12, seed = 1)
#' plot(earlier, observed = denmark)
#'
#' censuses <- lee_miller(denmark, sex = "male", years = c(1974, 1990, 2012))
#' plot(forecast(censuses, h = 40, nsim = 0), "kt", bounds = TRUE)
#' @export
plot.leecarter_forecast <- function(x, ...) {
  draw(ggplot2::autoplot(x, ...))
}

#' @rdname plot.leecarter_forecast
#' @exportS3Method ggplot2::autoplot
autoplot.leecarter_forecast <- function(object, type = "life_expectancy", # nolint: object_name.
                                        age = NULL, bounds = FALSE, ..., years = NULL,
                                        observed = NULL, paths = 0, level = NULL, main = NULL) {
  if (inherits(type, "leecarter_forecast")) {
    if (!missing(bounds) || !missing(paths) || !is.numeric(age %||% 0)) abort_two_forecasts()
    return(lc_plot_forecasts(
      list(object, type), ...,
      age = age, years = years, observed = observed, level = level, main = main
    ))
  }
  object <- check_format(object)
  if (missing(type)) type <- default_chart(list(object))
  view <- chart_view(type, age, years, observed, paths, level)
  chart <- forecast_chart(object, view)
  bands <- if (check_flag(bounds, "bounds")) {
    bound_layers(object, view)
  } else {
    fan_layers(chart)
  }
  plot <- chart_plot(chart, bands, filled = object$banded && !bounds)
  subtitle <- c(describe_model(object$fit), describe_forecast(object))
  retitle(finish_plot(plot, chart$title, subtitle, chart$x, chart$y), main, ...)
}

abort_two_forecasts <- function() {
  lc_abort(
    "`plot()` draws two forecasts together, but not with a `type`, `bounds` or `paths`.",
    "For other types, or more forecasts, write `lc_plot_forecasts(first, second, type = \"kt\")`."
  )
}

default_chart <- function(forecasts) {
  lacking <- vapply(forecasts, function(fc) fc$banded && !has_life_table_bands(fc), NA)
  if (any(lacking)) "kt" else "life_expectancy"
}

# The data, and those of the forecast's settings that are not the usual ones.
describe_forecast <- function(fc) {
  paste(c(describe_data(fc$fit), forecast_settings(fc)), collapse = "; ")
}

forecast_settings <- function(fc) {
  options <- fc$options
  c(
    if (options$jump_off == "observed") "from the observed rates",
    if (!identical(options$kt_model, "rwd")) enumerate(unique(fc$kt_model), most = 2L),
    if (!identical(options$gc_model, c(1, 1, 0))) sprintf("cohorts by %s", fc[["gc_model"]]),
    if (!is.null(options$drift)) "drift set by hand",
    if (!is.null(options[["sigma"]])) "sigma set by hand",
    if (options$ml) "sigma by maximum likelihood",
    if (options$rotate) "bx rotated",
    fc$scenario,
    if (!is.null(options$close)) sprintf("extended to %s+", options$close$to),
    if (options$sigma_bound != "estimate") sprintf("the %s bound of sigma", options$sigma_bound),
    if (fc$banded) unusual_uncertainty(fc)
  )
}

unusual_uncertainty <- function(fc) {
  sources <- c(fc$options$uncertainty, if (length(fc$motion$replicates) > 0L) "parameters")
  usual <- fc$fit$defaults$uncertainty %||% c("innovations", "drift")
  if (identical(usual, "all")) usual <- uncertainty_sources
  if (!setequal(sources, usual)) paste("intervals allow for", enumerate(sources))
}
