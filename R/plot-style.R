# What all plots share. ggplot2 is loaded by the first of them.

# Okabe and Ito's colours, which stay distinct for the colour-blind.
plot_colours <- c("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")

# Adds the theme, and a subtitle that describes the data.
finish_plot <- function(plot, title, fit, x, y) {
  subtitle <- if (!is.null(fit)) {
    paste(strwrap(paste0(fit$label, ": ", describe_data(fit)), 85L), collapse = "\n")
  }
  plot +
    ggplot2::labs(title = title, subtitle = subtitle, x = x, y = y) +
    ggplot2::theme_bw() +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(), legend.position = "bottom",
      strip.background = ggplot2::element_blank(), plot.title.position = "plot",
      strip.text = ggplot2::element_text(face = "bold", hjust = 0),
      plot.subtitle = ggplot2::element_text(colour = "grey30", size = ggplot2::rel(0.9)),
      panel.spacing.x = ggplot2::unit(1, "lines"), plot.margin = ggplot2::margin(6, 14, 6, 6)
    )
}

group_colours <- function(groups, name = NULL, aesthetics = c("colour", "fill")) {
  n <- length(unique(groups))
  values <- if (n <= length(plot_colours)) plot_colours else grDevices::hcl.colors(n, "Dark 3")
  ggplot2::scale_colour_manual(
    name = name, values = values, aesthetics = aesthetics, guide = if (n > 1L) "legend" else "none"
  )
}

rate_axis <- function() {
  ggplot2::scale_y_log10(
    labels = function(x) format(x, scientific = FALSE, drop0trailing = TRUE, trim = TRUE)
  )
}

in_order <- function(x) {
  factor(x, unique(x))
}

# The population that each row belongs to, as a label for colours or panels.
population_column <- function(frame, fit) {
  if (is.null(fit$by)) rep("", nrow(frame)) else frame[[fit$by]]
}

draw <- function(plot) {
  print(plot)
  invisible(plot)
}
