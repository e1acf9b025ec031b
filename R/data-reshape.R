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

# The blocks of a table whose column `at` names the measures, once each has a column of its own.
stacked_blocks <- function(table, at, origin) {
  labels <- as.character(table[[at]])
  blank <- which(is.na(labels) | labels == "")
  if (length(blank) > 0L) {
    abort_label("measure", labels, blank[1L], origin, "Name the measure in every row.")
  }
  heading <- names(table)[at]
  table <- table[-at]
  roles <- column_roles(table, origin)
  role <- roles$role
  if (!all(c("Year", "Age") %in% role)) {
    lc_abort(
      sprintf("In %s, column %s mixes several measures.", origin$name, quoted(heading)),
      "Give a table for each, without that column, such as `list(deaths = , exposures = )`."
    )
  }
  used <- value_columns(table, roles, origin)
  numbers <- parse_number_columns(table[used], origin)
  is_key <- role %in% c("Year", "Age", "OpenInterval", "Sex", "Region")
  keys <- stats::setNames(table[is_key], role[is_key])
  cell <- do.call(paste, c(unname(keys), sep = "\r"))
  # A repeated row stays a row of its own, to be checked as any other duplicate is.
  cell <- paste(cell, data.table::rowid(cell, labels))
  first <- which(!duplicated(cell))
  spread <- lapply(keys, `[`, first)
  for (label in unique(labels)) {
    own <- which(labels == label)
    rows <- own[match(cell[first], cell[own])]
    headings <- trimws(paste(label, replace(roles$sex, is.na(roles$sex), "")[used]))
    spread <- c(spread, stats::setNames(lapply(numbers, `[`, rows), headings))
  }
  table_blocks(spread, with_rows(origin, first))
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
