#' Animate observed and fitted rates
#'
#' Shows the age pattern of mortality, observed and fitted, as it moves through the years.
#'
#' @param x A [fit][leecarter_fit].
#' @param main A string: the title. The year is added to it.
#' @return A gganimate animation with one state for each year. Print it to render it, or pass it to
#'   `gganimate::animate()` with `nframes` set to the number of years. A GIF needs the gifski or
#'   magick package.
#' @examplesIf requireNamespace("gganimate", quietly = TRUE)
#' fit <- lee_carter(denmark, sex = "male", years = 2010:2012)
#' animation <- lc_animate(fit)
#' frames <- gganimate::animate(animation, renderer = gganimate::file_renderer(tempfile()))
#' @export
lc_animate <- function(x, main = "Observed and fitted rates") {
  x <- check_fit(x, "x")
  if (!rlang::is_string(main)) abort_argument("main", "one string", main)
  check_installed("gganimate", "for animations")
  plot <- ggplot2::ggplot(rates_frame(x), ggplot2::aes(.data$Age)) +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$Observed), size = 1, colour = "grey35", na.rm = TRUE
    ) +
    ggplot2::geom_line(ggplot2::aes(y = .data$Fitted), colour = plot_colours[2L], linewidth = 0.9) +
    rate_axis() +
    if (!is.null(x$by)) ggplot2::facet_wrap(x$by)
  # gganimate runs what stands between braces in a label, and the titles hold the user's text.
  literal <- function(text) gsub("([{}])", "\\1\\1", text)
  about <- literal(c(describe_model(x), describe_data(x)))
  finish_plot(plot, paste(literal(main), "in {current_frame}"), about, "Age", rate_title) +
    gganimate::transition_manual(.data$Year)
}
