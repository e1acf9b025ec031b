# The short way from a table to cells, for one that has the usual names and types already. It
# copies no column, because it runs before every fit.

standard_columns <- c("Year", "Age", "OpenInterval", "Sex", "Deaths", "Exposures", "Rates")

# NULL for any other table. The cells have the attribute `by`, as blocks do.
standard_cells <- function(table, origin) {
  if (length(origin$by) == 0L) {
    return(plain_cells(table, origin))
  }
  at <- stats::setNames(match_heads(origin$by, names(table)), origin$by)
  at <- at[!is.na(at)]
  keys <- unlist(Map(key_for_column, names(at), table[at], list(names(table))))
  further <- !keys %in% c("Region", "Sex")
  names(table)[at] <- keys
  cells <- plain_cells(table[!seq_along(table) %in% at[further]], origin)
  if (!is.null(cells)) {
    cells[keys[further]] <- Map(parse_key_labels, table[at[further]], list(origin), keys[further])
    structure(cells, by = keys)
  }
}

plain_cells <- function(table, origin) {
  named <- has_standard_names(table)
  if (!named) {
    table <- with_standard_names(table)
    named <- has_standard_names(table)
  }
  cells <- table[names(table) %in% standard_columns]
  measures <- cell_measures[cell_measures %in% names(cells)]
  if (length(measures) == 0L || !named || !has_standard_types(cells)) {
    return(NULL)
  }
  for (name in measures) cells[[name]] <- as.double(cells[[name]])
  if (!all_between(cells[[measures[1L]]], -Inf, Inf)) {
    check_not_cohorts(cells[c("Year", "Age", measures[1L])], origin)
  }
  if (!is.null(table[["Region"]])) cells$Region <- parse_regions(table[["Region"]], origin)
  if (!all(cells$Sex[1L] %in% c(standard_sexes, NA), is_one_label(cells$Sex))) {
    cells$Sex <- parse_sexes(cells$Sex, origin)
  }
  cells
}

# The reading of a tidy file that is such a table, as write.csv() saves one. NULL if a title, the
# file's name, an argument or a total among the regions leaves something to work out.
standard_readings <- function(grid, origin) {
  table <- stats::setNames(grid$columns, grid$heads[1L, ])
  bare <- length(grid$title) == 0L && nrow(grid$heads) == 1L && is.null(origin$by)
  if (!bare || guides_reading(origin) || !is_standard_file(table, origin)) {
    return(NULL)
  }
  cells <- plain_cells(lapply(table, as.vector), origin)
  if (is.null(cells)) {
    return(NULL)
  }
  keys <- c("Year", "Age", "Sex")
  keys <- sprintf("%s (column %s)", tolower(keys), quoted(keys))
  if (!is.null(table$Region)) keys <- c(keys, "region")
  measures <- tolower(names(table)[names(table) %in% cell_measures])
  how <- paste(enumerate(measures), "by", enumerate(keys))
  list(list(blocks = list(structure(cells, source = origin$name, how = how))))
}

# What is amiss with any other file is best told by the long way, which knows its lines.
is_standard_file <- function(table, origin) {
  if (!has_standard_names(table) || "logRates" %in% names(table) || !is.factor(table$Sex)) {
    return(FALSE)
  }
  all(
    levels(table$Sex) %in% standard_sexes, all_between(table$Year, 1000, 9999),
    vapply(table[names(table) %in% cell_measures], all_between, NA, 0, Inf),
    is.null(table$Region) || is.factor(table$Region), !is_total(levels(table$Region)),
    !has_term(label_terms(origin$tags), "Cohort")
  )
}

# Beside rates or both counts, the other columns are dropped if no word in their names or labels
# has a bearing on the cells, since the long way would make nothing of them.
with_standard_names <- function(table) {
  found <- standard_names(names(table))
  idle <- c("Other", "Credit", "Filler")
  other <- found %in% c(NA, idle)
  labels <- lapply(table[other], function(x) {
    if (is.character(x) || is.factor(x)) some_labels(coded_labels(x))
  })
  terms <- label_terms(c(names(labels), unlist(labels, use.names = FALSE)))
  complete <- "Rates" %in% found || all(c("Deaths", "Exposures") %in% found)
  dropped <- other & complete & all(terms[, !colnames(terms) %in% idle] == Inf)
  stats::setNames(table, found)[!dropped]
}

# The standard names for those that are one word of the vocabulary, or NA. Dx and Ex must both be
# there, and in capitals, to be told from a life table's dx and ex.
standard_names <- function(names) {
  table <- vocabulary()
  entries <- table$entries[match(tolower(as_utf8(names)), table$words)]
  entry <- as.integer(replace(entries, lengths(entries) != 1L, NA))
  found <- replace(table$meaning[entry], table$alone[entry], NA)
  counts <- match(c("Dx", "Ex"), names)
  if (!anyNA(counts)) found[counts] <- c("Deaths", "Exposures")
  ifelse(names %in% standard_columns, names, found)
}

# Any other column might supply something that the standard ones lack.
has_standard_names <- function(table) {
  all(names(table) %in% c(standard_columns, "Region", "logRates")) &&
    all(c("Year", "Age") %in% names(table)) && anyDuplicated.default(names(table)) == 0L
}

has_standard_types <- function(cells) {
  typed <- all(lengths(cells) == length(cells$Year))
  for (name in names(cells)) {
    x <- cells[[name]]
    typed <- typed & !is.object(x) &
      switch(name, OpenInterval = is.logical(x) && !anyNA(x), Sex = is.character(x), is.numeric(x))
  }
  typed && all_between(cells$Year, 0, 9999) && all_between(cells$Age, 0, oldest_age)
}

is_standard_frame <- function(x) {
  is.data.frame(x) && all(standard_columns %in% names(x))
}

is_fertility_frame <- function(x) {
  is.data.frame(x) && all(c("Year", "Age", "Births", "Exposures", "Fertility") %in% names(x))
}
