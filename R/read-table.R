# Cells from a table: a named list of columns, from a data frame, a matrix or a file. A table gives
# a list of "blocks", each of which is cells; a column for each sex gives a block for each.

frame_cells <- function(x, origin) {
  table <- frame_table(x, origin$name)
  cells <- if (is.null(origin$value)) standard_cells(table, origin)
  if (is.null(cells)) bind_cells(table_blocks(table, origin)) else cells
}

frame_table <- function(x, name) {
  table <- unclass(x)
  if (length(table) == 0L || length(table[[1L]]) == 0L) {
    lc_abort(
      sprintf("There are no usable cells: %s has no rows.", sub("the data", "the table", name)),
      "Check how the rows were selected."
    )
  }
  if (.row_names_info(x) > 0L && !"Age" %in% names(table) && !"Year" %in% names(table)) {
    table <- c(stats::setNames(list(attr(x, "row.names")), ""), table)
  }
  attributes(table) <- list(names = names(table))
  table
}

table_blocks <- function(table, origin) {
  if (is.null(names(table))) names(table) <- character(length(table))
  names(table)[is.na(names(table))] <- ""
  table <- table[vapply(table, function(x) is.atomic(x) && NCOL(x) == 1L, NA)]
  table <- with_mean_populations(table, origin)
  roles <- column_roles(table, origin)
  stacked <- find_measure_column(table, roles$role)
  if (!is.null(stacked)) {
    return(stacked_blocks(table, stacked, origin))
  }
  layout <- table_layout(table, roles$role, origin)
  roles$role <- layout$role
  for (key in intersect(c("Age", "Year"), roles$role)) {
    rows <- rows_without_totals(table[[match(key, roles$role)]], tolower(key))
    if (is.null(rows)) next
    table <- lapply(table, `[`, rows)
    origin <- with_rows(origin, rows)
  }
  blocks <- if (is.null(layout$across)) {
    long_blocks(table, roles, origin)
  } else {
    list(wide_block(table, layout, origin))
  }
  lapply(blocks, finish_block, origin)
}

# The rows to keep if some are totals over ages or years, or of unknown age. Otherwise NULL.
rows_without_totals <- function(x, what) {
  if (is.numeric(x)) {
    return(NULL)
  }
  labels <- distinct_labels(x)
  labels <- labels[!grepl("[0-9]", labels, perl = TRUE, useBytes = TRUE)]
  summary <- labels[plain_name(labels) %in% c(
    "total", "tot", "all", "allages", "totalallages", "insgesamt", "unknown", "unk", "notstated"
  )]
  rows <- if (length(summary) > 0L) which(!x %in% summary)
  if (length(rows) > 0L) {
    note_data("Left out the rows whose ", what, " is ", enumerate(quoted(summary), "or"), ".")
    rows
  }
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
