# The keys of a table's rows.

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

# The origin of some of a table's rows, so that errors name them as the user numbers them.
with_rows <- function(origin, rows) {
  if (is.null(origin$lines)) origin$unit <- "row"
  origin$lines <- if (is.null(origin$lines)) rows else origin$lines[rows]
  origin
}

abort_columns <- function(wanted, table, origin) {
  lc_abort(
    sprintf(
      "Cannot find %s in %s, whose columns are %s.",
      wanted, origin$name,
      c(enumerate(quoted(substr(names(table), 1L, 30L)), most = 12L), "not plain vectors")[1L]
    ),
    if (isTRUE(origin$is_file)) {
      "Name them with `columns`, such as columns = c(year = \"A\", age = \"B\", rates = \"C\")."
    } else {
      "Name the columns Year, Age, Sex, and Deaths and Exposures or Rates. See ?lc_formats."
    }
  )
}
