#' @rdname forecast.leecarter_fit
#' @param x A forecast.
#' @param row.names,optional Not used.
#' @export
as.data.frame.leecarter_forecast <- function(x, row.names = NULL, # nolint: object_name_linter.
                                             optional = FALSE, ...) {
  by_population(forecast_members(x), function(member) rate_bands(x, member))
}

#' @export
print.leecarter_forecast <- function(x, ...) {
  cat(forecast_lines(x), sep = "\n")
  shown <- x$years[sample_positions(x$years, 5L)]
  age <- x$ages[1L]
  cat("\nLife expectancy ", if (age == 0) "at birth" else paste("at age", age), ":\n", sep = "")
  # Bands from very many paths would keep the user waiting.
  quick <- x$options$nsim * length(x$years) <= 1e6
  table <- life_expectancy_table(x, banded = quick && has_life_table_bands(x))
  print(table[table$Year %in% shown, ], row.names = FALSE)
  invisible(x)
}

#' @export
summary.leecarter_forecast <- function(object, ...) {
  check_no_dots(...)
  summary <- c(
    list(lines = forecast_lines(object)), object[c("drift", "sigma", "drift_se", "sigma_re")],
    list(life_expectancy = life_expectancy_table(object, has_life_table_bands(object)))
  )
  structure(summary, class = "leecarter_forecast_summary")
}

#' @export
print.leecarter_forecast_summary <- function(x, ...) {
  cat(x$lines, "", sep = "\n")
  print_walk(x)
  table <- x$life_expectancy
  years <- unique(table$Year)
  cat("\nLife expectancy at the first age:\n")
  print(table[table$Year %in% years[sample_positions(years, 11L)], ], row.names = FALSE)
  invisible(x)
}

has_life_table_bands <- function(fc) {
  fc$banded && (fc$options$nsim > 0L || has_one_index(fc$plans[[1L]]))
}

# A row for each year, and a column for each band.
life_expectancy_table <- function(fc, banded) {
  fc$banded <- banded
  bands <- lc_life_expectancy(fc, fc$ages[1L])
  table <- bands[bands$level == fc$level[1L], c(fc$fit$by, "Year", "estimate")]
  table$estimate <- round(table$estimate, 2L)
  for (level in fc$level[banded]) {
    band <- bands[bands$level == level, ]
    table[[paste0(level, "% band")]] <- sprintf("%.2f to %.2f", band$lower, band$upper)
  }
  table
}

forecast_lines <- function(fc) {
  models <- enumerate(unique(fc$kt_model), most = 3L)
  if (length(fc$drift) == 1L) {
    sigma <- if (fc$banded) sprintf(", sigma %.4g", fc$sigma)
    models <- paste0(models, sprintf(" (drift %.4g", fc$drift), sigma, ")")
  }
  options <- fc$options
  c(
    sprintf("Forecast for %s: %s", enumerate_runs(fc$years), fc$fit$label),
    field_line("Data", describe_data(fc$fit)),
    field_line("Refitted", fc$fit$stabilised),
    field_line("Index", models),
    field_line("Rates", paste0(
      "from the ", options$jump_off, " rates of ", max(fc$fit$years),
      if (options$rotate) "; bx rotated",
      if (!is.null(options$close)) paste("; extended to 110+ by", options$close$method)
    )),
    field_line("Bands", describe_bands(fc)),
    if (!fc$fit$converged) field_line("Warning", "the fit did not converge")
  )
}

describe_bands <- function(fc) {
  if (!fc$banded) {
    return("none, with too few time points to estimate sigma")
  }
  options <- fc$options
  sources <- c(options$uncertainty, if (length(fc$plans[[1L]]$replicates) > 0L) "parameters")
  paste0(
    if (options$nsim == 0L) "closed form" else counted(options$nsim, "path"),
    ", allowing for ", enumerate(sources),
    if (options$sigma_bound != "estimate") sprintf("; the %s bound of sigma", options$sigma_bound)
  )
}
