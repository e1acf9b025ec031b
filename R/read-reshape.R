# Tables that must be rearranged before each column holds one measure.

# The position of a column that says which measure each row holds, as pivot_longer() leaves one.
find_measure_column <- function(table, role) {
  if (!any(role %in% measure_roles)) {
    Find(function(i) names_measures(table[[i]]), which(is.na(role) | role == "Region"))
  }
}

names_measures <- function(x) {
  labels <- if (!is.numeric(x)) distinct_labels(x)
  if (!length(labels) %in% 2:20) {
    return(FALSE)
  }
  # D and E, or MX and PY, may well be countries.
  labels <- labels[!is.na(labels) & !grepl("^[A-Z]{1,2}$", labels, perl = TRUE, useBytes = TRUE)]
  named <- name_roles(plain_name(labels)) %in% measure_roles | !is.na(compound_roles(labels)$role)
  sum(named) >= 2L
}

# HMDHFDplus gives the population on 1 January as Female1, and on 31 December as Female2.
with_mean_populations <- function(table, origin) {
  has <- function(end) paste0(standard_sexes, end) %in% names(table)
  for (sex in standard_sexes[has(1L) & has(2L)]) {
    pair <- paste0(sex, 1:2)
    ends <- parse_number_columns(table[pair], origin)
    table[pair] <- NULL
    table[[paste("Exposures", sex)]] <- (ends[[1L]] + ends[[2L]]) / 2
    note_data("Exposures are approximate: the mean of each year's first and last populations.")
  }
  table
}
