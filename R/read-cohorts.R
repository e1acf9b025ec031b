# Refusing tables that are not by calendar year and age.

abort_cohort <- function(origin) {
  lc_abort(
    sprintf("The figures in %s are by birth cohort, not by calendar year.", origin$name),
    c(
      "Use period data, such as the HMD's Mx_1x1.txt in place of cMx_1x1.txt.",
      if (isTRUE(origin$is_file)) "If only its title or name says so, wrongly, give `skip`."
    )
  )
}

abort_lexis <- function(origin, position) {
  lc_abort(
    sprintf("In %s, each year and age is split by cohort (Lexis triangles).", origin$name),
    paste0(
      "Use period data, such as the HMD's Deaths_1x1.txt, or add up the triangles",
      if (isTRUE(origin$is_file)) sprintf(" with `columns = c(sum = %d)`.", position) else " first."
    )
  )
}

abort_not_annual <- function(unit, origin) {
  unit <- c(intersect(tolower(unit), c("month", "quarter")), "week")[1L]
  lc_abort(
    sprintf("The figures in %s are %sly, not yearly.", origin$name, unit),
    "Use yearly period data, such as the HMD's Deaths_1x1.txt and Exposures_1x1.txt."
  )
}

# A cohort table that has lost its title shows itself by its shape: over its last years, the oldest
# age observed falls by one year of age for each year.
check_not_cohorts <- function(cells, origin) {
  x <- cells[[held_measures(list(cells))[1L]]]
  n <- length(x)
  last <- if (is.unsorted(cells$Year)) seq_len(n) else seq.int(max(n - limits$ages, 1L), n)
  last <- last[cells$Year[last] == max(cells$Year[last])]
  if (any(!is.na(x[last]) & cells$Age[last] > max(cells$Age) - 10)) {
    return(invisible())
  }
  recent <- which(!is.na(x) & cells$Year > max(cells$Year) - 30)
  oldest <- vapply(split(cells$Age[recent], cells$Year[recent]), max, 0)
  years <- as.double(names(oldest))
  if (length(oldest) >= 3L && oldest[1L] - oldest[length(oldest)] >= 10) {
    if (diff(range(years + oldest)) <= min(5, diff(range(years)) / 4)) abort_cohort(origin)
  }
}
