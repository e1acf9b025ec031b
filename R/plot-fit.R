#' Plot a fit
#'
#' @param x,object A [fit][leecarter_fit], or its refits from [lc_bootstrap()].
#' @param type A string:
#' * `"parameters"`: \eqn{a_x}, \eqn{b_x}, \eqn{k_t} and any cohort terms; for a bootstrap, with 95%
#'   intervals. This is the default.
#' * `"fit"`: fitted and observed rates in some years.
#' * `"residuals"`: a heat map of deviance residuals for a Poisson fit, and otherwise of residuals
#'   in log rates. The most extreme 1% share the colours at the ends of the scale.
#' * `"period"`: the choice of period by [booth_maindonald_smith()].
#' * `"components"`: the three components of [camarda_basellini()], for which it is the default.
#' @param years Numeric: the years shown by `"fit"` and `"components"`. The default is the first,
#'   the middle and the last.
#' @param ... For `plot()`, the arguments of `autoplot()`.
#' @return A ggplot object. `plot()` draws it and returns it invisibly; [ggplot2::autoplot()] only
#'   returns it.
#' @examples
#' fit <- lee_carter(denmark, sex = "male")
#' plot(fit)
#' plot(fit, "fit")
#' ggplot2::autoplot(fit, "residuals") + ggplot2::labs(title = "Danish men")
#' @export
plot.leecarter_fit <- function(x, ...) {
  draw(ggplot2::autoplot(x, ...))
}

#' @rdname plot.leecarter_fit
#' @exportS3Method ggplot2::autoplot
autoplot.leecarter_fit <- function(object, type = NULL, years = NULL, ...) { # nolint: object_name.
  check_no_dots(...)
  object <- check_format(object)
  own <- c("period"[!is.null(object$periods)], "components"[is_sum_of_exponentials(object)])
  type <- type %||% if ("components" %in% own) "components" else "parameters"
  type <- check_choice(type, c("parameters", "fit", "residuals", own), "type")
  years <- years %||% object$years[sample_positions(object$years, 3L)]
  years <- object$years[year_positions(years, object$years)]
  switch(type,
    parameters = plot_parameters(tidy(object), object),
    fit = plot_rates_by_age(object, years),
    residuals = plot_residuals(object),
    period = plot_periods(object),
    components = plot_components(object, years)
  )
}

#' @export
plot.leecarter_bootstrap <- plot.leecarter_fit

#' @exportS3Method ggplot2::autoplot
autoplot.leecarter_bootstrap <- function(object, type = "parameters", ...) { # nolint: object_name.
  if (!identical(type, "parameters")) {
    return(ggplot2::autoplot(object$fit, type, ...))
  }
  check_no_dots(...)
  object <- check_format(object)
  plot_parameters(tidy(object, conf.int = TRUE), object$fit) +
    ggplot2::labs(
      caption = sprintf("95%% intervals from %s", counted(length(object$refits), "refit"))
    )
}

plot_parameters <- function(values, fit) {
  values <- shown_parameters(values, fit)
  plot <- ggplot2::ggplot(values, ggplot2::aes(.data$x, .data$estimate, colour = .data$group))
  if (!is.null(values$conf.low)) {
    ends <- ggplot2::aes(ymin = .data$conf.low, ymax = .data$conf.high, fill = .data$group)
    plot <- plot + ggplot2::geom_ribbon(ends, alpha = 0.25, colour = NA)
  }
  plot <- plot + line_or_points(values, values$term == "kt" & length(fit$years) < 15L) +
    ggplot2::facet_wrap(
      ~panel, scales = "free", ncol = if (nlevels(values$panel) == 4L) 2L else 3L
    ) +
    group_colours(values$group)
  finish_plot(plot, "Parameters", fit, NULL, NULL)
}

# Lines, with points too on the `sparse` rows.
line_or_points <- function(values, sparse) {
  joined <- stats::ave(values$x, values$panel, values$group, FUN = length) > 1
  list(ggplot2::geom_line(data = values[joined, ]), ggplot2::geom_point(data = values[sparse, ]))
}

shown_parameters <- function(values, fit) {
  if (is_age_by_age(fit)) {
    shown <- colnames(fit$kt)[sample_positions(fit$ages, 5L)]
    values <- values[values$term == "ax" | values$component %in% shown, ]
    values$component <- ifelse(values$term == "ax", NA, paste("age", values$component))
  }
  if (all(fit$b0x == 1)) values <- values[values$term != "b0x", ]
  # A component's level far below any observable rate is only an extrapolation.
  if (is_sum_of_exponentials(fit)) {
    values <- values[values$term != "ax" | values$estimate > -14, ]
  }
  axis <- c(ax = "age", bx = "age", kt = "year", b0x = "age", gc = "year of birth")[values$term]
  values$x <- ifelse(axis == "age", values$Age, values$Year)
  apart <- !is.na(values$component) & values$term != "ax"
  part <- ifelse(apart, paste0(": ", values$component), "")
  values$panel <- in_order(paste0(values$term, " by ", axis, part))
  values$group <- in_order(if (is.matrix(fit$ax)) values$component else "")
  values
}

# Observed and fitted rates, with NA in place of an observed zero.
rates_frame <- function(fit, years = fit$years) {
  frame <- augment(fit)
  frame$Observed <- replace(frame$Rates, frame$Rates == 0, NA)
  frame$Fitted <- exp(frame$.fitted)
  frame[frame$Year %in% years, ]
}

plot_rates_by_age <- function(fit, years) {
  frame <- rates_frame(fit, years)
  plot <- ggplot2::ggplot(frame, ggplot2::aes(.data$Age, colour = factor(.data$Year))) +
    ggplot2::geom_point(ggplot2::aes(y = .data$Observed), size = 0.9, alpha = 0.6, na.rm = TRUE) +
    ggplot2::geom_line(ggplot2::aes(y = .data$Fitted)) +
    rate_axis() +
    group_colours(years, aesthetics = "colour") +
    if (!is.null(fit$by)) ggplot2::facet_wrap(fit$by)
  finish_plot(plot, "Observed (points) and fitted (lines) rates", fit, "Age", "Death rate")
}

plot_residuals <- function(fit) {
  type <- if (has_count_likelihood(fit) && has_counts(fit_surface(members(fit)[[1L]]))) "deviance" else "log_rate"
  cells <- by_population(members(fit), function(member) {
    long_frame(fit$ages, fit$years, residual = member_residuals(member, type))
  })
  limit <- max(stats::quantile(abs(cells$residual), 0.99, na.rm = TRUE), 1e-6)
  cells$residual <- pmax(pmin(cells$residual, limit), -limit)
  widths <- diff(fit$ages)
  cells$top <- cells$Age + c(widths, widths[length(widths)])[match(cells$Age, fit$ages)]
  half <- min(diff(fit$years), 5) / 2
  corners <- ggplot2::aes(
    xmin = .data$Year - half, xmax = .data$Year + half, ymin = .data$Age, ymax = .data$top,
    fill = .data$residual
  )
  plot <- ggplot2::ggplot(cells, corners) +
    ggplot2::geom_rect() +
    ggplot2::scale_fill_gradient2(
      if (type == "deviance") "Deviance residual" else "Observed less fitted log rate",
      low = plot_colours[1L], high = plot_colours[2L], limits = c(-limit, limit),
      na.value = "grey70"
    ) +
    ggplot2::guides(fill = ggplot2::guide_colourbar(title.vjust = 0.8, barwidth = 9)) +
    ggplot2::coord_cartesian(expand = FALSE) +
    if (!is.null(fit$by)) ggplot2::facet_wrap(fit$by)
  finish_plot(plot, "Residuals", fit, "Year", "Age")
}

plot_periods <- function(fit) {
  periods <- fit$periods
  plot <- ggplot2::ggplot(periods, ggplot2::aes(.data$first_year, .data$deviance_ratio)) +
    list(ggplot2::geom_line(colour = plot_colours[1L], na.rm = TRUE))[nrow(periods) > 1L] +
    ggplot2::geom_point(
      data = periods[periods$first_year == fit$years[1L], ], colour = plot_colours[2L], size = 3
    )
  title <- sprintf("Choice of period: kt is most nearly linear from %s", fit$years[1L])
  finish_plot(plot, title, fit, "First year", "Mean deviance with a linear kt, over the fit's")
}

plot_components <- function(fit, years) {
  total <- rates_frame(fit, years)
  parts <- bind_frames(lapply(colnames(fit$kt), function(part) {
    rates <- fit$component_rates[, match(years, fit$years), part]
    c(
      long_frame(fit$ages, years, rate = rates),
      list(part = rep(chartr("_", " ", part), length(rates)))
    )
  }))
  parts <- parts[parts$rate > min(total$Fitted) / 10, ]
  plot <- ggplot2::ggplot(total, ggplot2::aes(.data$Age)) +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$Observed), size = 0.6, colour = "grey60", na.rm = TRUE
    ) +
    ggplot2::geom_line(ggplot2::aes(y = .data$rate, colour = .data$part), parts, linewidth = 0.8) +
    ggplot2::geom_line(ggplot2::aes(y = .data$Fitted), linewidth = 0.3) +
    ggplot2::facet_wrap(~Year) +
    rate_axis() +
    group_colours(parts$part, aesthetics = "colour")
  finish_plot(plot, "Three components, their sum and the observed rates", fit, "Age", "Death rate")
}
