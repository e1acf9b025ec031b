#' Animate observed and fitted rates
#'
#' Shows the age pattern of mortality, observed and fitted, as it moves through the years.
#'
#' @param x A [fit][leecarter_fit].
#' @return A gganimate animation with one state for each year. Print it to render it, or pass it to
#'   `gganimate::animate()` with `nframes` set to the number of years. A GIF needs the gifski or
#'   magick package.
#' @examplesIf requireNamespace("gganimate", quietly = TRUE)
#' fit <- lee_carter(denmark, sex = "male", years = 2010:2012)
#' animation <- lc_animate(fit)
#' frames <- gganimate::animate(animation, renderer = gganimate::file_renderer(tempfile()))
#' @export
lc_animate <- function(x) {
  x <- check_fit(x, "x")
  check_installed("gganimate", "for animations")
  plot <- ggplot2::ggplot(rates_frame(x), ggplot2::aes(.data$Age)) +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$Observed), size = 1, colour = "grey35", na.rm = TRUE
    ) +
    ggplot2::geom_line(ggplot2::aes(y = .data$Fitted), colour = plot_colours[2L], linewidth = 0.9) +
    rate_axis() +
    if (!is.null(x$by)) ggplot2::facet_wrap(x$by)
  plot <- finish_plot(plot, "Observed and fitted rates in {current_frame}", x, "Age", "Death rate")
  # gganimate runs what stands between braces in a label, and the subtitle holds the user's text.
  plot$labels$subtitle <- gsub("([{}])", "\\1\\1", plot$labels$subtitle)
  plot + gganimate::transition_manual(.data$Year)
}
