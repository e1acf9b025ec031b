# Telling a table's layout, and reading one with years or ages across the top.

# The `role` of each column and, for a wide table, what runs `across` and in which `columns`.
table_layout <- function(table, role, origin) {
  plain <- plain_name(names(table))
  if (all(c("Year", "Age") %in% role) && !"x" %in% plain[role %in% "Age"]) {
    return(list(role = role))
  }
  years <- which(!is.na(heading_years(names(table))))
  ages <- which(!is.na(heading_ages(names(table))))
  if (length(years) > 0L) {
    return(wide_layout(table, role, "Year", years, origin))
  }
  if (length(ages) > 1L) {
    return(wide_layout(table, role, "Age", ages, origin))
  }
  absent <- setdiff(c("Year", "Age"), role)
  if ("Year" %in% absent && any(plain %in% cohort_names)) abort_cohort(origin)
  if (length(absent) > 0L) abort_columns(paste("the", enumerate(tolower(absent))), table, origin)
  list(role = role)
}

wide_layout <- function(table, role, across, columns, origin) {
  down <- setdiff(c("Year", "Age"), across)
  if (any(plain_name(names(table)) %in% cohort_names)) abort_cohort(origin)
  # A heading that does not read must fail in wide_block(), not vanish with its column.
  stray <- is.na(role) & grepl("[0-9]", sub("^(\\.\\.\\.|V|Unnamed: )[0-9]+$", "", names(table)))
  stray[min(columns):max(columns)] <- is.na(role[min(columns):max(columns)])
  empty <- vapply(table, function(x) all(is.na(x) | x %in% ""), NA)
  columns <- sort(union(columns, which(stray & !empty)))
  corner <- setdiff(which((is.na(role) | role %in% across) & !empty), columns)
  role[role %in% c(across, "Value", measure_roles)] <- NA
  if (!down %in% role || is_row_count(table[match(down, role)])) {
    role[role %in% down] <- NA
    role[label_column(table, corner[corner < min(columns)], down, origin)] <- down
  }
  list(role = role, across = across, columns = columns)
}

# Row numbers, which write.csv() saves without a name and read.csv() names "X".
is_row_count <- function(column) {
  names(column) %in% c("", "X", "...1") &&
    identical(as.character(column[[1L]]), as.character(seq_along(column[[1L]])))
}

# The one column among `candidates` that holds ages, or years.
label_column <- function(table, candidates, down, origin) {
  reads <- vapply(candidates, function(i) {
    labels <- unique(as.character(table[[i]]))
    values <- if (down == "Year") heading_years(labels) else age_bounds(labels)$lower
    mean(!is.na(values)) > 0.5 && !is_row_count(table[i])
  }, NA)
  if (sum(reads) != 1L) abort_columns(paste("the", tolower(down)), table, origin)
  candidates[reads]
}

wide_block <- function(table, layout, origin) {
  rows <- key_cells(table, layout$role, origin)
  headings <- names(table)[layout$columns]
  top <- c(origin, heading = TRUE)
  across <- if (layout$across == "Year") {
    year_cells(headings, top)
  } else {
    parse_ages(restore_age_headings(headings), top)
  }
  if (!is.null(across$OpenInterval)) rows$OpenInterval <- NULL
  keys <- c(
    lapply(rows, rep.int, length(headings)), lapply(across, rep, each = length(table[[1L]]))
  )
  numbers <- list(unlist(parse_number_columns(table[layout$columns], origin), use.names = FALSE))
  c(keys, stats::setNames(numbers, unnamed_measure(numbers, keys, origin, by_sex = FALSE)))
}
