#' Plot a fertility fit or forecast
#'
#' @param x,object A fit from [lee_fertility()], or its
#'   [forecast][forecast.leecarter_fertility_fit].
#' @param type A string. For a fit:
#' * `"parameters"`: \eqn{a_x}, \eqn{b_x} and \eqn{k_t}.
#' * `"tfr"`: the fitted total fertility rate, with the observed one.
#' * `"profile"`: the fitted and observed rates of some years, by age.
#' * `"residuals"`: observed less fitted rates, by age and year.
#'
#' For a forecast, with its prediction intervals:
#' * `"tfr"`: the total fertility rate, and its long-run level.
#' * `"rates"`: the rates of some ages, by year.
#' * `"profile"`: the rates of some years, by age.
#' @param age Numeric: the ages shown by `"rates"`. The default is 20, 25, 30 and 35.
#' @param years Numeric: the years shown by `"profile"`. The default is the first, middle and last
#'   of a fit, and for a forecast its jump-off and last year.
#' @param observed Later fertility data, to draw as points over a forecast.
#' @param main A string: the title.
#' @param ... The strings `xlab` and `ylab`, to replace the axis titles. `plot()` passes all its
#'   arguments to `autoplot()`.
#' @return A ggplot. `plot()` draws it and returns it invisibly.
#' @examples
#' # An invented schedule: births become fewer and later.
#' fertility <- expand.grid(Age = 15:49, Year = 1974:2012)
#' tfr <- with(fertility, 1.7 + 0.6 * exp((1974 - Year) / 10) + 0.05 * sin(Year / 2))
#' fertility$Fertility <- with(fertility, tfr * dnorm(Age, 27 + (Year - 1974) / 20, 5))
#'
#' fit <- lee_fertility(fertility, years = 1974:2000)
#' plot(fit, "profile")
#' plot(forecast(fit, h = 30, seed = 1), observed = fertility, main = "Invented fertility")
#' @export
plot.leecarter_fertility_fit <- function(x, ...) {
  draw(ggplot2::autoplot(x, ...))
}

#' @rdname plot.leecarter_fertility_fit
#' @export
plot.leecarter_fertility_forecast <- plot.leecarter_fertility_fit

fertility_title <- "Births per woman and year"
tfr_title <- "Children per woman"

#' @rdname plot.leecarter_fertility_fit
#' @exportS3Method ggplot2::autoplot
autoplot.leecarter_fertility_fit <- function(object, # nolint: object_name, object_length.
                                             type = "parameters", years = NULL, main = NULL, ...) {
  fit <- check_format(object)
  type <- check_choice(type, c("parameters", "tfr", "profile", "residuals"), "type")
  parts <- switch(type,
    parameters = fertility_parameter_plot(fit), tfr = fitted_tfr_plot(fit),
    profile = fitted_profile_plot(fit, years), residuals = fertility_residual_plot(fit)
  )
  about <- c(describe_fertility_model(fit), describe_fertility_data(fit))
  plot <- finish_plot(parts$plot, parts$title, about, parts$x, parts$y)
  retitle(plot + list(upright_key())[type == "residuals"], main, ...)
}

fertility_parameter_plot <- function(fit) {
  values <- tidy(fit)
  panels <- c(ax = "ax: mean rate, by age", bx = "bx: response, by age", kt = "kt: index, by year")
  values$panel <- in_order(panels[values$term])
  values$x <- ifelse(values$term == "kt", values$Year, values$Age)
  values$component[is.na(values$component)] <- "1"
  plot <- ggplot2::ggplot(values, ggplot2::aes(.data$x, .data$estimate, colour = .data$component)) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey60", linewidth = 0.3) +
    ggplot2::geom_line(linewidth = 0.7) +
    ggplot2::facet_wrap(~panel, scales = "free") +
    group_colours(values$component, "Component", "colour") +
    whole_number_axis(3L)
  list(
    plot = plot, title = "Parameters of the fertility model", x = "Mother's age, or year",
    y = "Estimate"
  )
}

# Fitted lines through observed points.
fitted_layers <- function() {
  list(
    ggplot2::geom_point(ggplot2::aes(y = .data$observed, shape = "Observed"), size = 1),
    ggplot2::geom_line(ggplot2::aes(y = .data$estimate, linetype = "Fitted"), linewidth = 0.6),
    ggplot2::scale_shape_manual(name = NULL, values = 16),
    ggplot2::scale_linetype_manual(name = NULL, values = "solid")
  )
}

fitted_tfr_plot <- function(fit) {
  tfr <- lc_tfr(fit)
  tfr$observed <- total_fertility(observed_fertility(fit), fit)
  plot <- ggplot2::ggplot(tfr, ggplot2::aes(.data$Year)) + fitted_layers() + whole_number_axis()
  list(plot = plot, title = "Total fertility rate", x = "Year", y = tfr_title)
}

fitted_profile_plot <- function(fit, years) {
  shown <- if (is.null(years)) sample_positions(fit$years, 3L) else year_positions(years, fit$years)
  rates <- long_frame(
    fit$ages, fit$years[shown],
    observed = observed_fertility(fit)[, shown], estimate = fitted_fertility(fit)[, shown]
  )
  plot <- ggplot2::ggplot(rates, ggplot2::aes(.data$Age, colour = factor(.data$Year))) +
    fitted_layers() +
    group_colours(rates$Year, aesthetics = "colour")
  title <- paste("Fertility rates in", enumerate(fit$years[shown]))
  list(plot = plot, title = title, x = "Mother's age", y = fertility_title)
}

fertility_residual_plot <- function(fit) {
  plot <- heat_map(long_frame(fit$ages, fit$years, value = residuals(fit))) +
    ggplot2::scale_fill_gradient2(
      name = "Observed\nless fitted", low = plot_colours[1L], high = plot_colours[2L]
    )
  list(plot = plot, title = "Residuals of the fertility rates", x = "Year", y = "Mother's age")
}

#' @rdname plot.leecarter_fertility_fit
#' @exportS3Method ggplot2::autoplot
autoplot.leecarter_fertility_forecast <- function(object, # nolint: object_name, object_length.
                                                  type = "tfr", age = NULL, years = NULL,
                                                  observed = NULL, main = NULL, ...) {
  fc <- check_format(object)
  type <- check_choice(type, c("tfr", "rates", "profile"), "type")
  if (!is.null(observed)) observed <- later_fertility(fc, observed, "observed")
  chart <- switch(type,
    tfr = tfr_chart(fc, observed), rates = fertility_rate_chart(fc, age, observed),
    profile = fertility_profile_chart(fc, years, observed)
  )
  bands <- fan_layers(chart)
  plot <- chart_plot(chart, c(chart$marks, bands), filled = !is.null(bands))
  about <- c(
    sprintf(
      "%s: long-run TFR %.2f, half-life of %s years", describe_fertility_model(fc$fit),
      fc$long_run, fc$half_life
    ),
    describe_fertility_data(fc$fit)
  )
  retitle(finish_plot(plot, chart$title, about, chart$x, chart$y), main, ...)
}

# A frame with the columns that `chart_plot()` draws by, or NULL.
placed <- function(frame, x = frame$Year, panel = "", group = "") {
  if (!is.null(frame)) new_frame(c(frame, list(x = x, panel = panel, group = group)))
}

# A band frame that starts from the values of its first year, which are known.
from_known_start <- function(bands) {
  if (!all(is.na(bands$lower))) {
    known <- is.na(bands$lower)
    bands$lower[known] <- bands$upper[known] <- bands$estimate[known]
  }
  bands
}

tfr_chart <- function(fc, observed) {
  tfr_of <- function(years, rates) {
    placed(new_frame(list(Year = years, estimate = total_fertility(rates, fc$fit))))
  }
  long_run <- list(
    ggplot2::geom_hline(
      ggplot2::aes(yintercept = fc$long_run, linetype = "Long-run level"),
      colour = "grey40", linewidth = 0.3
    ),
    ggplot2::scale_linetype_manual(name = NULL, values = "dashed")
  )
  list(
    title = "Forecast of the total fertility rate", x = "Year", y = tfr_title, marks = long_run,
    future = placed(from_known_start(lc_tfr(fc, c(max(fc$fit$years), fc$years)))),
    past = tfr_of(fc$fit$years, observed_fertility(fc$fit)),
    observed = if (!is.null(observed)) tfr_of(observed$years, observed$rates)
  )
}

fertility_cells <- function(surface) {
  if (!is.null(surface)) long_frame(surface$ages, surface$years, estimate = surface$rates)
}

fertility_rate_chart <- function(fc, age, observed) {
  age <- if (is.null(age)) {
    fc$ages[pmax(findInterval(c(20, 25, 30, 35), fc$ages), 1L)]
  } else {
    choose_values(check_numbers(age, "age"), fc$ages, range(fc$ages), "age")
  }
  shown <- function(frame) {
    frame <- frame[frame$Age %in% age, ]
    placed(frame, panel = paste("Age", frame$Age))
  }
  past <- c(fc$fit[c("ages", "years")], list(rates = observed_fertility(fc$fit)))
  list(
    title = "Forecast of fertility rates", x = "Year", y = fertility_title, fixed = TRUE,
    future = shown(from_known_start(fertility_bands(fc, c(max(fc$fit$years), fc$years)))),
    past = shown(fertility_cells(past)), observed = shown(fertility_cells(observed))
  )
}

fertility_profile_chart <- function(fc, years, observed) {
  years <- fertility_years(fc, years %||% c(max(fc$fit$years), max(observed$years %||% fc$years)))
  shown <- function(frame) {
    frame <- frame[frame$Year %in% years, ]
    if (NROW(frame) > 0L) placed(frame, x = frame$Age, group = as.character(frame$Year))
  }
  list(
    title = paste("Fertility rates in", enumerate(years)), x = "Mother's age", y = fertility_title,
    future = shown(fertility_bands(fc, years)), observed = shown(fertility_cells(observed))
  )
}
