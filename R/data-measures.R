# Deaths, exposures and rates: checking them, and deriving each from the other two.

# Below age 85 a real rate exceeds this only by chance, in a cell with next to no exposure.
highest_rate <- 1.5

# A standard frame may hold higher rates that the user has vouched for. Rates per 1,000 exceed this
# from middle age on.
accepted_rate <- 10

complete_measures <- function(cells, highest = highest_rate) {
  cells <- check_measure(check_measure(cells, "Deaths"), "Exposures")
  counts <- !is.null(cells$Deaths) && !is.null(cells$Exposures)
  if (!counts) cells <- derive_counts(check_measure(cells, "Rates"))
  if (!is.null(cells$Deaths) && !is.null(cells$Exposures)) {
    cells$Rates <- rates_from_counts(cells)
  }
  if (!any(cell_measures %in% names(cells))) abort_no_cells()
  check_rate_scale(cells, counts, highest)
  cells
}

abort_no_cells <- function() {
  lc_abort(
    "There are no usable cells: every death count, exposure and rate is missing.",
    "Check the data, and the choice of `sex`, `ages` and `years`."
  )
}

# Refuses impossible values, turns NaN into NA, and drops a measure that is nowhere known.
check_measure <- function(cells, name) {
  x <- cells[[name]]
  if (is.null(x) || all_between(x, 0, .Machine$double.xmax)) {
    return(cells)
  }
  lowest <- x[which.min(x)]
  if (length(lowest) == 0L) {
    cells[[name]] <- NULL
    return(cells)
  }
  if (lowest < 0) abort_measure(cells, name, which(x < 0), "negative")
  if (x[which.max(x)] == Inf) {
    # Published rates are infinite where there are deaths but no exposure.
    bad <- which(x == Inf & !(name == "Rates" & cell_column(cells, "Exposures") %in% 0))
    if (length(bad) > 0L) abort_measure(cells, name, bad, "infinite")
    cells[[name]][x == Inf] <- NA_real_
  }
  cells[[name]][is.na(x)] <- NA_real_
  cells
}

abort_measure <- function(cells, name, rows, fault) {
  lc_abort(
    paste0(
      name, " must not be ", fault, ": found ", cells[[name]][rows[1L]], " at ",
      describe_cell(cells, rows[1L]),
      if (length(rows) > 1L) paste0(", and ", big_number(length(rows) - 1L), " more"), "."
    ),
    c(
      "Correct the value, or make it NA if it is unknown.",
      if (name == "Rates" && fault == "negative") "If these are log rates, take exp() of them."
    )
  )
}

# Fills each unknown count from the rate and the other count.
derive_counts <- function(cells) {
  rates <- cells$Rates
  if (is.null(rates) || (is.null(cells$Deaths) && is.null(cells$Exposures))) {
    return(cells)
  }
  deaths <- cell_column(cells, "Deaths")
  exposures <- cell_column(cells, "Exposures")
  rows <- which(is.na(exposures) & deaths > 0 & rates > 0)
  exposures[rows] <- deaths[rows] / rates[rows]
  if (length(rows) > 0L) note_rough_exposures(rates[rows])
  none <- sum(is.na(exposures) & deaths == 0 & rates == 0, na.rm = TRUE)
  if (none > 0L && length(rows) > 0L) {
    note_data(
      "In ", counted(none, "cell"), " with no deaths, the rate gives no exposure, so fits to ",
      "counts leave them out. Give the exposures or populations too."
    )
  }
  rows <- which(is.na(deaths))
  deaths[rows] <- ifelse(exposures[rows] == 0, 0, rates[rows] * exposures[rows])
  cells$Deaths <- deaths
  cells$Exposures <- exposures
  cells
}

# How far rounding may have moved published rates: half of the last decimal place that any uses.
# The smallest rates show that place, but a few round numbers may be so by chance.
rounding_error <- function(rates) {
  rates <- utils::head(sort(unique(rates[is.finite(rates)])), 50L)
  fits <- function(digits) all(abs(rates - round(rates, digits)) < 1e-12)
  digits <- if (length(rates) >= 10L) Find(fits, 1:8)
  if (is.null(digits)) 0 else 0.5 / 10^digits
}

note_rough_exposures <- function(rates) {
  share <- rounding_error(rates) / min(rates)
  if (share >= 0.1) {
    note_data(
      "Exposures are deaths divided by rounded rates, so some may be ", round(100 * share),
      "% off. For exact ones, give the exposures or populations too."
    )
  }
}

rates_from_counts <- function(cells) {
  rates <- cells$Deaths / cells$Exposures
  if (!all_between(rates, 0, .Machine$double.xmax)) {
    rows <- which(!is.finite(rates))
    rates[rows] <- rates_without_counts(take_cells(cells, rows))
  }
  rates
}

# The given rates of cells whose counts yield none. They stand where both counts are unknown, and
# where a rate of zero leaves the exposure unknown. Otherwise the missing count wins.
rates_without_counts <- function(cells) {
  rates <- cell_column(cells, "Rates")
  rates[!is.finite(rates) | cells$Exposures %in% 0] <- NA_real_
  if (any(rates < 0, na.rm = TRUE)) abort_measure(cells, "Rates", which(rates < 0), "negative")
  stands <- is.na(cells$Exposures) & (is.na(cells$Deaths) | rates == 0)
  stale <- which(!is.na(rates) & !stands)
  if (length(stale) > 0L) {
    note_data(
      "Treated as missing ", counted(length(stale), "cell"),
      " with a rate but only one of deaths and exposure."
    )
  }
  replace(rates, stale, NA_real_)
}

check_rate_scale <- function(cells, counts, highest) {
  rates <- cells$Rates
  if (is.null(rates) || all_between(rates, 0, highest)) {
    return(invisible())
  }
  high <- which(rates > highest & rates != last_survivors_rate)
  young <- high[cells$Age[high] < 85]
  if (length(young) > 0L) {
    allowed <- if (counts) 0.05 else 0.005
    if (length(young) > allowed * sum(cells$Age < 85 & !is.na(rates))) {
      abort_rate_scale(cells, young[1L], counts)
    }
  } else if (length(high) > length(rates) / 2 && stats::median(rates, na.rm = TRUE) > 5) {
    abort_rate_scale(cells, high[1L], counts)
  }
}

abort_rate_scale <- function(cells, i, counts) {
  example <- sprintf("%s at %s", signif(cells$Rates[i], 4L), describe_cell(cells, i))
  if (counts) {
    refuse_scale(
      sprintf("Deaths and exposures do not match up: they give a death rate of %s.", example),
      "Check that they are not swapped. For thousands, give `scale = c(exposures = 1000)`."
    )
  } else {
    refuse_scale(
      sprintf("The rates look like they are per 1,000 or 100,000, or like counts: %s.", example),
      c(
        scale_advice(cells$Rates, cells$Age),
        "If they are right as they are, give `scale = 1`. If they are counts, say so with `value`."
      )
    )
  }
}
