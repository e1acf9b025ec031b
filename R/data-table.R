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

# The origin of some of a table's rows, so that errors name them as the user numbers them.
with_rows <- function(origin, rows) {
  if (is.null(origin$lines)) origin$unit <- "row"
  origin$lines <- if (is.null(origin$lines)) rows else origin$lines[rows]
  origin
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

# The columns that say which cell a row is about. `Side` marks the HMD's "1975-" and "1975+".
key_cells <- function(table, role, origin) {
  column <- function(name) table[[match(name, role)]]
  cells <- list()
  if ("Year" %in% role) cells <- year_cells(column("Year"), origin)
  if ("Age" %in% role) cells <- c(cells, parse_ages(column("Age"), origin))
  if ("OpenInterval" %in% role) {
    open <- toupper(trimws(column("OpenInterval"))) %in% c("TRUE", "T", "1", "YES", "WAHR", "VRAI")
    cells$OpenInterval <- if (is.null(cells$OpenInterval)) open else open | cells$OpenInterval
  }
  if ("Sex" %in% role) cells$Sex <- parse_sexes(column("Sex"), origin)
  if ("Region" %in% role) cells$Region <- parse_regions(column("Region"), origin)
  cells
}

year_cells <- function(x, origin) {
  if (is.numeric(x) || !any(grepl("^[0-9]{4}[-+]$", unique(x)))) {
    return(list(Year = parse_years(x, origin)))
  }
  x <- as.character(x)
  side <- endsWith(x, "+") - endsWith(x, "-")
  list(Year = parse_years(substr(x, 1L, nchar(x) - abs(side)), origin), Side = side)
}

parse_regions <- function(x, origin) {
  x <- as.character(x)
  labels <- unique.default(x)
  trimmed <- trimws(labels, whitespace = "[\\h\\v]")
  if (all(is.na(labels) | trimmed == "")) {
    return(NULL)
  }
  if ("" %in% trimmed) {
    row <- match(labels[match("", trimmed)], x)
    abort_label("region", x, row, origin, "Name the region in every row.")
  }
  trimmed[match(x, labels)]
}
