# Band frames of fertility and projections, and the tables that print them.

# The rising probabilities at which the bands of `level` end.
band_probabilities <- function(level) {
  0.5 + c(-rev(level), level) / 200
}

# `limits` has a row for each of `band_probabilities()` and a column for each estimate, or is NULL.
as_band_frame <- function(keys, level, estimate, limits = NULL) {
  n <- length(level)
  limits <- matrix(limits %||% NA_real_, 2L * n, length(estimate))
  new_frame(c(lapply(keys, rep, each = n), list(
    level = level, estimate = rep(as.vector(estimate), each = n),
    lower = as.vector(limits[n:1, ]), upper = as.vector(limits[n + 1:n, ])
  )))
}

# A summary that prints some `lines`, and then a sample of a table of `years`.
table_summary <- function(lines, heading, years) {
  structure(
    list(lines = lines, heading = heading, years = years), class = "leecarter_table_summary"
  )
}

#' @export
print.leecarter_table_summary <- function(x, ..., rows = 11L) {
  cat(x$lines, "", paste0(x$heading, ":"), sep = "\n")
  print(x$years[sample_positions(x$years$Year, rows), ], row.names = FALSE, digits = 3L)
  invisible(x)
}

# A row for each year of a band frame, and a column for each band. `shown` words a number.
band_table <- function(bands, shown) {
  first <- bands$level == bands$level[1L]
  table <- new_frame(list(Year = bands$Year[first], estimate = shown(bands$estimate[first])))
  for (level in unique(bands$level[!is.na(bands$lower)])) {
    band <- bands[bands$level == level, ]
    table[[paste0(level, "% band")]] <- paste(shown(band$lower), "to", shown(band$upper))
  }
  table
}
