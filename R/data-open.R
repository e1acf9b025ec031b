# Whether the last age is open, where the data do not say.

settle_last_age <- function(cells) {
  if (is.null(cells$OpenInterval)) bind_cells(settle_last_ages(split_populations(cells))) else cells
}

# The last age of each population is taken as open, unless it is under 95 and plainly continues the
# ages before it. The sexes of one table end alike, so it must do so for each of them.
settle_last_ages <- function(populations) {
  unstated <- which(vapply(populations, function(cells) is.null(cells$OpenInterval), NA))
  last <- vapply(populations[unstated], function(cells) as.double(max(cells$Age)), 0)
  open <- last >= 95
  for (i in which(!open)) open[i] <- !continues_younger_ages(populations[[unstated[i]]], last[i])
  if (any(open) && !all(open)) {
    without_sex <- function(cells) describe_population(cells[names(cells) != "Sex"])
    table <- paste(last, vapply(populations[unstated], without_sex, ""))
    open <- table %in% table[open]
  }
  for (i in seq_along(unstated)) {
    populations[[unstated[i]]]$OpenInterval <- populations[[unstated[i]]]$Age == last[i] & open[i]
  }
  populations
}

continues_younger_ages <- function(cells, last) {
  if (!is.null(cause_key(cells))) {
    return(cause_ends_closed(cells, last))
  }
  ages <- last - 3:0
  rows <- which(cells$Age >= ages[1L])
  if (!all(ages %in% cells$Age[rows])) {
    ages <- distinct_numbers(cells$Age)
    if (length(ages) < 3L) {
      return(FALSE)
    }
    ages <- ages[length(ages) - 1:0]
    rows <- which(cells$Age >= ages[1L])
  }
  n <- length(ages)
  width <- last - ages[n - 1L]
  means <- age_means(cells, rows, ages)
  # An open group holds more people than the single age before it: from 94, over twice as many.
  counts <- means$Exposures %||% if (is.null(means$Rates)) means$Deaths
  growth <- if (width == 1) counts[n] / counts[n - 1L]
  if (isTRUE(growth < 0.95 || growth > 1.5) || is.null(means$Rates)) {
    return(isTRUE(growth < 1.5))
  }
  rate_continues(means$Rates, ages, width)
}

# The rates of one cause follow no law of age, so only the exposures can tell. An open group has
# half as many people again as a single age before it, and more than a wider group before it.
# Tables by cause nearly always end in an open group at 80 or above.
cause_ends_closed <- function(cells, last) {
  ages <- utils::tail(distinct_numbers(cells$Age), 2L)
  exposures <- age_means(cells, which(cells$Age >= ages[1L]), ages)$Exposures
  growth <- exposures[2L] / exposures[1L]
  single <- isTRUE(diff(ages) == 1) && isTRUE(growth > 0)
  if (single) growth < 1.5 else last < 80 && !isTRUE(growth > 1)
}

# Each known measure at these ages, averaged over the years.
age_means <- function(cells, rows, ages) {
  at_age <- cells$Age[rows] == matrix(ages, length(rows), length(ages), byrow = TRUE)
  means <- list()
  for (name in cell_measures[cell_measures %in% names(cells)]) {
    x <- cells[[name]][rows]
    known <- is.finite(x)
    mean <- drop((replace(x, !known, 0) %*% at_age) / (known %*% at_age))
    if (!anyNA(mean)) means[[name]] <- mean
  }
  if (!is.null(means$Deaths) && !is.null(means$Exposures)) {
    means$Rates <- means$Deaths / means$Exposures
  }
  means
}

# Whether the last rate is nearer to what Gompertz's law gives a closed group than to what it gives
# an open one, 1 / e(x). Adult rates grow by about a tenth for each year of age.
rate_continues <- function(rates, ages, width, slope = 0.1) {
  n <- length(ages)
  closed <- mean(rates[-n] * exp(slope * (ages[n] - ages[-n])))
  # The mean of the two usual bounds on the exponential integral in e(x).
  z <- closed * exp(-slope * width / 2) / slope
  open <- 2 * slope / (log1p(1 / z) + log1p(2 / z) / 2)
  isTRUE(rates[n] < sqrt(closed * open))
}
