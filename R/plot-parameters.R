# The plot of a fit's parameters: a panel for each that was estimated.

# Four columns of three rows still have readable axes at the size of RStudio's plot pane.
most_panels <- 12L

plot_parameters <- function(values, fit, components = NULL, caption = NULL) {
  values <- estimated_parameters(values, fit)
  shown <- shown_components(values, fit, components)
  if (is.null(components) && length(shown) < NCOL(fit$kt)) {
    caption <- c(caption, sprintf(
      "%d of %d period terms; `components` chooses others.", length(shown), NCOL(fit$kt)
    ))
  }
  values <- in_panels(values, fit, shown)
  panels <- nlevels(values$panel)
  plot <- ggplot2::ggplot(values, ggplot2::aes(.data$x, .data$estimate, colour = .data$group))
  if (!is.null(values$conf.low)) {
    ends <- ggplot2::aes(ymin = .data$conf.low, ymax = .data$conf.high, fill = .data$group)
    plot <- plot + ggplot2::geom_ribbon(ends, alpha = 0.25, colour = NA)
  }
  columns <- if (panels > 6L) 4L else if (panels == 4L || has_pairs(values)) 2L else 3L
  titles <- ggplot2::label_wrap_gen(64L %/% columns)
  plot <- plot + line_or_points(values, values$term == "kt" & length(fit$years) < 15L) +
    ggplot2::facet_wrap(~panel, scales = "free", ncol = columns, labeller = titles) +
    ggplot2::scale_x_continuous(breaks = inner_breaks(if (columns == 4L) 2L else 3L)) +
    ggplot2::scale_y_continuous(breaks = inner_breaks(if (panels > columns) 3L else 5L)) +
    group_colours(values$group) +
    ggplot2::labs(caption = if (length(caption) > 0L) paste(caption, collapse = " "))
  finish_plot(plot, "Parameters", fit, NULL, NULL) +
    if (columns == 4L) ggplot2::theme(strip.text = ggplot2::element_text(size = ggplot2::rel(0.7)))
}

# About `n` round numbers, and at least two, within an axis's limits.
inner_breaks <- function(n) {
  function(limits) {
    for (wanted in n + 0:3) {
      breaks <- pretty(limits, wanted)
      breaks <- breaks[breaks >= limits[1L] & breaks <= limits[2L]]
      if (length(breaks) >= 2L) break
    }
    breaks
  }
}

# Lines, with points too on the `sparse` rows.
line_or_points <- function(values, sparse) {
  joined <- stats::ave(values$x, values$panel, values$group, FUN = length) > 1
  list(ggplot2::geom_line(data = values[joined, ]), ggplot2::geom_point(data = values[sparse, ]))
}

estimated_parameters <- function(values, fit) {
  terms <- fit$structure$terms
  given <- terms$column[terms$fixed & terms$index == "period"]
  column <- if (is.matrix(fit$kt)) match(values$component, colnames(fit$kt)) else 1L
  hidden <- values$term == "bx" & column %in% given |
    values$term == "b0x" & any(terms$fixed[terms$index == "cohort"])
  # A component's level far below any observable rate is only an extrapolation.
  if (is_sum_of_exponentials(fit)) hidden <- hidden | values$term == "ax" & values$estimate <= -14
  values[!hidden, ]
}

# The names of the period terms to show: NA for the only one.
shown_components <- function(values, fit, components) {
  all <- colnames(fit$kt) %||% NA_character_
  if (!is.null(components)) {
    positions <- match(components, if (is.numeric(components)) seq_along(all) else all)
    if (length(positions) == 0L || anyNA(positions)) {
      wanted <- paste("among the", counted(length(all), "column"), "of `$kt`")
      abort_argument("components", wanted, components, "Give their names or positions.")
    }
    return(all[unique(positions)])
  }
  if (is_age_by_age(fit)) {
    return(all[sample_positions(all, 5L)])
  }
  others <- sum(c("ax", "b0x", "gc") %in% values$term)
  panels <- 1L + all %in% values$component[values$term == "bx"]
  all[others + cumsum(panels) <= most_panels]
}

# Whether several period terms show both their age part and their index.
has_pairs <- function(values) {
  length(unique(values$component[values$term == "bx"])) > 1L
}

in_panels <- function(values, fit, shown) {
  values <- values[!values$term %in% c("bx", "kt") | values$component %in% shown, ]
  position <- ifelse(values$term %in% c("bx", "kt"), match(values$component, shown), NA)
  # Each age part then stands beside its index, and the other terms come last.
  rows <- if (has_pairs(values)) order(position) else seq_along(position)
  axis <- c(ax = "age", bx = "age", kt = "year", b0x = "age", gc = "year of birth")[values$term]
  values$x <- ifelse(axis == "age", values$Age, values$Year)
  apart <- !is.na(values$component) & values$term != "ax"
  part <- ifelse(apart, paste0(": ", if (is_age_by_age(fit)) "age ", values$component), "")
  values$panel <- paste0(values$term, " by ", axis, part)
  values <- values[rows, ]
  values$panel <- in_order(values$panel)
  values$group <- in_order(if (is.matrix(fit$ax)) values$component else "")
  values
}
