#' Fan charts of a forecast
#'
#' Draws the central forecast and its bands, joined to the past.
#'
#' @param x,object A [forecast][forecast.leecarter_fit].
#' @param type A string: `"life_expectancy"` (or `"e0"`), `"kt"` or `"rates"`.
#' @param age Numeric: the ages shown. The default is the first age for life expectancy, and four
#'   spread over the range for rates.
#' @param bounds `TRUE` or `FALSE`: whether to draw, in place of the fan, the widest level's band
#'   with its wide and narrow bounds (see `sigma_bound`), as Li, Lee and Tuljapurkar do.
#' @inherit plot.leecarter_fit params return
#' @examples
#' fc <- forecast(lee_carter(denmark, sex = "female"), h = 40, seed = 1)
#' plot(fc)
#' plot(fc, "rates", age = c(0, 65))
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
                                        age = NULL, bounds = FALSE, ...) {
  check_no_dots(...)
  object <- check_format(object)
  if (missing(type) && object$banded && !has_life_table_bands(object)) type <- "kt"
  type <- check_choice(type, c("life_expectancy", "e0", "kt", "rates"), "type")
  chart <- switch(type, kt = index_chart, rates = rate_chart, life_expectancy_chart)
  parts <- chart(object, age)
  future <- joined_to_past(parts$future, parts$start)
  plot <- ggplot2::ggplot(future, ggplot2::aes(.data$Year, .data$estimate, colour = .data$group)) +
    (if (check_flag(bounds, "bounds")) bound_layers(object, chart, age) else fan_layers(future)) +
    ggplot2::geom_line(data = future[future$level == object$level[1L], ], linewidth = 0.7) +
    past_layers(parts$past, object$fit) +
    group_colours(future$group, aesthetics = c("colour", "fill"[object$banded && !bounds])) +
    list(ggplot2::facet_wrap(~panel, scales = "free_y"))[nlevels(future$panel) > 1L] +
    list(rate_axis())[type == "rates"]
  plot <- plot + ggplot2::labs(caption = parts$caption)
  finish_plot(plot, parts$title, object$fit, "Year", parts$y)
}

# A chart is a list of the `future` band frame, the `past`, and the `start` at which they meet,
# each with the `panel` and `group` of its rows.
new_chart <- function(fc, title, y, panel, future, past, start = past) {
  label <- function(frame) {
    frame$panel <- in_order(panel(frame))
    frame$group <- if (is.null(frame$Component)) population_column(frame, fc$fit) else ""
    frame
  }
  start <- start[start$Year == max(fc$fit$years), ]
  list(title = title, y = y, future = label(future), past = label(past), start = label(start))
}

index_chart <- function(fc, age) {
  fit <- fc$fit
  kt <- as.matrix(fit$kt)
  past <- new_frame(list(
    Year = fit$years, Component = rep(colnames(kt), each = nrow(kt)), estimate = as.vector(kt)
  ))
  future <- fc$kt
  if (ncol(kt) > 9L) {
    shown <- colnames(kt)[sample_positions(colnames(kt), 6L)]
    past <- past[past$Component %in% shown, ]
    future <- future[future$Component %in% shown, ]
  }
  panel <- function(frame) paste0(if (is_age_by_age(fit)) "Age ", frame$Component %||% "kt")
  new_chart(fc, "Forecast of the mortality index", "kt", panel, future, past)
}

rate_chart <- function(fc, age) {
  age <- fc$ages[if (is.null(age)) default_ages(fc$ages) else age_positions(age, fc$ages)]
  future <- as.data.frame(fc)
  past <- by_population(as_schedules(fc), function(schedule) {
    schedule <- past_schedule(schedule)
    long_frame(fc$ages, schedule$years, estimate = replace(schedule$rates, schedule$rates == 0, NA))
  })
  start <- by_population(as_schedules(fc), function(schedule) {
    long_frame(fc$ages, max(fc$fit$years), estimate = jump_off_schedule(fc, schedule)$rates)
  })
  shown <- lapply(list(future, past, start), function(frame) frame[frame$Age %in% age, ])
  panel <- function(frame) paste("Age", frame$Age)
  new_chart(
    fc, "Forecast of death rates", "Death rate", panel, shown[[1L]], shown[[2L]], shown[[3L]]
  )
}

default_ages <- function(ages) {
  usual <- match(c(0, 25, 65, 85), ages)
  if (anyNA(usual)) sample_positions(ages, 4L) else usual
}

life_expectancy_chart <- function(fc, age) {
  age <- age %||% fc$ages[1L]
  schedules <- shown_schedules(fc)
  to <- schedules[[1L]][["to"]]
  values <- function(rates_of) {
    by_population(schedules, function(schedule) {
      observed_life_expectancy(c(rates_of(schedule), list(to = to)), age)
    })
  }
  title <- paste(collapse = " ", c(
    "Forecast of", if (!is.null(to)) "partial", "life expectancy",
    if (length(age) == 1L) age_phrase(age, to)
  ))
  panel <- function(frame) sub("^(.)", "\\U\\1", age_phrase(frame$Age, to), perl = TRUE)
  future <- shown_life_expectancy(fc, age)
  start <- values(function(schedule) jump_off_schedule(fc, schedule))
  chart <- new_chart(fc, title, "Years", panel, future, values(past_schedule), start)
  c(chart, list(caption = extension_notes(schedules)))
}

# The rates from which a forecast's `schedule` starts.
jump_off_schedule <- function(fc, schedule) {
  fit <- schedule$member$fit
  surface <- list(
    ages = fit$ages, years = max(fit$years), open = fit$open, sex = schedule$sex,
    rates = as.matrix(exp(jump_off_log_rates(fit, fc$options)))
  )
  ended_like(surface, schedule)
}

joined_to_past <- function(future, start) {
  keys <- c("Year", "panel", "group", "estimate")
  start <- merge(start[keys], data.frame(level = unique(future$level)))
  start$lower <- start$upper <- if (anyNA(future$lower)) NA_real_ else start$estimate
  rbind(start, future[names(start)])
}

fan_layers <- function(future) {
  if (anyNA(future$lower)) {
    return(NULL)
  }
  levels <- sort(unique(future$level))
  ends <- ggplot2::aes(
    ymin = .data$lower, ymax = .data$upper, fill = .data$group, alpha = factor(.data$level)
  )
  # Bands lie on each other, so each key shows the opacity of its own and all the wider ones.
  each <- min(0.22, 0.7 / length(levels))
  stacked <- list(fill = plot_colours[1L], alpha = 1 - (1 - each)^rev(seq_along(levels)))
  list(
    ggplot2::geom_ribbon(ends, colour = NA),
    ggplot2::scale_alpha_manual(
      "Band", values = rep(each, length(levels)), labels = paste0(levels, "%"),
      guide = ggplot2::guide_legend(override.aes = stacked)
    )
  )
}

bound_layers <- function(fc, chart, age) {
  if (!fc$banded || "sigma" %in% fc$options$uncertainty) {
    lc_abort(
      "`bounds` needs bands from an estimated sigma whose error they do not already include.",
      "Forecast from at least three years, with `uncertainty = c(\"innovations\", \"drift\")`."
    )
  }
  kinds <- c(wide = "dashed", estimate = "solid", narrow = "dotted")
  bands <- do.call(rbind, lapply(names(kinds), function(bound) {
    scale <- sigma_scale(bound, fc$sigma_re[[1L]])
    fc$motion$sigma_scale <- scale
    fc$kt <- index_bands(fc)
    parts <- chart(fc, age)
    cbind(joined_to_past(parts$future, parts$start), bound = factor(bound, names(kinds)))
  }))
  bands <- bands[bands$level == max(fc$level), ]
  edge <- function(end) {
    ggplot2::geom_line(
      ggplot2::aes(y = .data[[end]], linetype = .data$bound), bands, linewidth = 0.4
    )
  }
  name <- paste0(max(fc$level), "% band")
  list(edge("lower"), edge("upper"), ggplot2::scale_linetype_manual(name, values = kinds))
}

past_layers <- function(past, fit) {
  past <- past[!is.na(past$estimate), ]
  layer <- function(geom, ...) {
    if (is.null(fit$by)) geom(data = past, colour = "grey15", ...) else geom(data = past, ...)
  }
  list(
    if (length(fit$years) > 1L) layer(ggplot2::geom_line, linewidth = 0.4),
    if (length(fit$years) < 15L || any(diff(fit$years) > 1)) layer(ggplot2::geom_point, size = 1)
  )
}
