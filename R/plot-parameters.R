# The plot of a fit's parameters: a panel for each that was estimated.

# Two rows of four are the most that can be read in a figure of 15 by 9 cm.
most_panels <- 8L

term_titles <- c(
  parameters = "Parameters", ax = "ax: the age pattern of mortality",
  bx = "bx: how strongly each age follows the index", kt = "kt: the index of mortality",
  b0x = "b0x: how strongly each age follows the cohort index", gc = "gc: the cohort index"
)

term_axes <- c(ax = "age", bx = "age", kt = "year", b0x = "age", gc = "year of birth")

check_term_exists <- function(type, fit) {
  terms <- names(coef(fit))
  if (rlang::is_string(type, setdiff(names(term_axes), terms))) {
    lc_abort(
      sprintf("This model has no %s.", type), sprintf("Its terms are %s.", enumerate(terms))
    )
  }
}

# `type` is one term, or "parameters" for all that were estimated.
plot_parameters <- function(values, fit, type, components = NULL, caption = NULL) {
  values <- plotted_terms(values, fit, type)
  shown <- shown_components(values, fit, components)
  if (is.null(components) && length(shown) < NCOL(fit$kt) && !type %in% c("ax", "b0x", "gc")) {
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
  plot <- plot + line_or_points(values, values$term == "kt" & length(fit$years) < 15L) +
    parameter_panels(panels) +
    group_colours(values$group) +
    ggplot2::labs(caption = if (length(caption) > 0L) paste(caption, collapse = " "))
  x <- capitalised(enumerate(unique(term_axes[unique(values$term)]), "or"))
  finish_plot(plot, term_titles[[type]], fit, x, if (type == "parameters") "Estimate" else type) +
    if (panels > 6L) ggplot2::theme(strip.text = ggplot2::element_text(size = ggplot2::rel(0.7)))
}

parameter_panels <- function(panels) {
  columns <- if (panels <= 3L) panels else min(ceiling(panels / 2), 4L)
  titles <- ggplot2::label_wrap_gen(64L %/% columns)
  facets <- ggplot2::facet_wrap(~panel, scales = "free", ncol = columns, labeller = titles)
  list(
    if (panels > 1L) facets,
    ggplot2::scale_x_continuous(breaks = inner_breaks(c(6L, 4L, 3L, 2L)[columns])),
    ggplot2::scale_y_continuous(breaks = inner_breaks(if (panels > columns) 3L else 5L))
  )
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

# An age term that was given is shown only if it is asked for.
plotted_terms <- function(values, fit, type) {
  terms <- fit$structure$terms
  given <- terms$column[terms$fixed & terms$index == "period"]
  column <- if (is.matrix(fit$kt)) match(values$component, colnames(fit$kt)) else 1L
  hidden <- values$term == "bx" & column %in% given |
    values$term == "b0x" & any(terms$fixed[terms$index == "cohort"])
  if (type != "parameters") hidden <- values$term != type
  # A component's level far below any observable rate is only an extrapolation.
  if (is_sum_of_exponentials(fit)) hidden <- hidden | values$term == "ax" & values$estimate <= -14
  if (all(hidden)) {
    lc_abort(sprintf("This model has no %s: each age has its own kt.", type), "Plot \"kt\".")
  }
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
  has <- function(term) all %in% values$component[values$term == term]
  panels <- has("bx") + has("kt")
  all[others + cumsum(panels) <= most_panels]
}

in_panels <- function(values, fit, shown) {
  values <- values[!values$term %in% c("bx", "kt") | values$component %in% shown, ]
  position <- ifelse(values$term %in% c("bx", "kt"), match(values$component, shown), NA)
  # Of several products, each age part stands above its index.
  several <- length(unique(values$component[values$term == "bx"])) > 1L
  rows <- order(match(values$term, union("bx"[several], names(term_axes))), position)
  axis <- term_axes[values$term]
  values$x <- ifelse(axis == "age", values$Age, values$Year)
  apart <- !is.na(values$component) & values$term != "ax"
  part <- ifelse(apart, paste0(": ", if (is_age_by_age(fit)) "age ", values$component), "")
  values$panel <- paste0(values$term, " by ", axis, part)
  values <- values[rows, ]
  values$panel <- in_order(values$panel)
  groups <- if (is.matrix(fit$ax)) values$component else ""
  values$group <- factor(groups, intersect(c(colnames(fit$ax), groups), groups))
  values
}
