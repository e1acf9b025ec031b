# The `columns` argument of lc_read().

column_meanings <- c(
  "Year", "Age", "OpenInterval", "Sex", "Region", "Deaths", "Exposures", "Population", "Rates",
  "qx", "Value", "Female", "Male", "Total"
)

# The standard name for each of `words`, or NA.
column_meaning <- function(words) {
  roles <- name_roles(plain_name(words))
  ifelse(is.na(roles), match_sex(words), roles)
}

# A named vector comes back named by standard names, whichever way round it was written.
check_columns <- function(columns) {
  if (is.null(columns)) {
    return(NULL)
  }
  if (is.list(columns)) columns <- unlist(columns)
  named <- !is.null(names(columns))
  if (length(columns) == 0L || !(is.character(columns) || (named && is.numeric(columns)))) {
    abort_argument("columns", "a character vector, or positions named by their meaning", columns)
  }
  if (named) check_column_map(columns) else columns
}

check_column_map <- function(columns) {
  exact <- function(words) all(tolower(words) %in% tolower(column_meanings))
  reversed <- anyNA(column_meaning(names(columns))) || (exact(columns) && !exact(names(columns)))
  if (reversed && !anyNA(column_meaning(columns))) {
    columns <- stats::setNames(names(columns), columns)
  }
  meanings <- column_meaning(names(columns))
  if (anyNA(meanings) || anyDuplicated(meanings) > 0L || anyNA(columns)) {
    lc_abort(
      sprintf("`columns` cannot use the names %s.", enumerate(quoted(names(columns)))),
      sprintf("Use each at most once: %s.", enumerate(tolower(column_meanings), most = Inf))
    )
  }
  stats::setNames(columns, meanings)
}

name_columns <- function(table, columns, origin) {
  if (is.null(columns)) {
    if (is.null(names(table))) abort_no_header(table, origin)
    return(table)
  }
  if (is.null(names(columns))) {
    if (length(columns) != length(table)) {
      lc_abort(
        sprintf(
          "`columns` has %s, but %s has %s.",
          counted(length(columns), "name"), origin$name, counted(length(table), "column")
        ),
        "Name every column in order, with NA for any to ignore."
      )
    }
    return(stats::setNames(table, columns)[!is.na(columns)])
  }
  if (is.null(names(table))) names(table) <- character(length(table))
  at <- column_positions(names(table), columns, origin)
  names(table)[name_roles(plain_name(names(table))) %in% names(columns)[!is.na(at)]] <- ""
  names(table)[at[!is.na(at)]] <- names(columns)[!is.na(at)]
  table
}

# Among several files, a column need not be in each.
column_positions <- function(names, columns, origin) {
  at <- match(plain_label(columns), plain_label(names))
  numbered <- is.numeric(columns) | is.na(at)
  at[numbered] <- match(as.character(columns[numbered]), seq_along(names))
  if ((anyNA(at) && !isTRUE(origin$one_of_many)) || anyDuplicated(at, incomparables = NA) > 0L) {
    lc_abort(
      sprintf(
        "`columns` must name different columns of %s, not %s.",
        origin$name, describe_value(unname(columns))
      ),
      sprintf("Its columns are %s.", enumerate(quoted(names), most = 12L))
    )
  }
  at
}

abort_no_header <- function(table, origin) {
  lc_abort(
    sprintf(
      "The table in %s has no header, so its %s cannot be told apart.",
      origin$name, counted(length(table), "column")
    ),
    c(
      paste(
        "Name them in order with `columns`, such as",
        "columns = c(\"Year\", \"Age\", \"Female\", \"Male\", \"Total\")."
      ),
      "If those names do not say what the numbers are, give `value` too."
    )
  )
}
