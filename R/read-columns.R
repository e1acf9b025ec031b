# The `columns` argument of lc_read().

column_meanings <- c(
  "Year", "Age", "OpenInterval", "Sex", "Region", "Deaths", "Exposures", "Population", "Rates",
  "qx", "lx", "Births", "Fertility", "Value", "Female", "Male", "Total"
)

# The standard name for each of `words`, or NA.
column_meaning <- function(words) {
  terms <- label_terms(as.character(words))
  terms[terms >= among_known] <- Inf
  others <- c(Open = "OpenInterval", dx = "Deaths", Ex = "Exposures", Rate = "Rates")
  names <- c(stats::setNames(nm = column_meanings), others, Both = "Total", All = "Total")
  unname(names[first_term(terms, intersect(names(names), colnames(terms)))])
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
  if (anyNA(c(meanings, columns)) || anyDuplicated(meanings) + anyDuplicated(columns) > 0L) {
    lc_abort(
      sprintf("`columns` cannot use the names %s.", enumerate(quoted(names(columns)))),
      sprintf("Use each at most once: %s.", enumerate(tolower(column_meanings), most = Inf))
    )
  }
  stats::setNames(columns, meanings)
}

# The table with the user's words in place of its own.
name_columns <- function(table, origin) {
  columns <- origin$columns
  if (!is.null(columns) && is.null(names(columns))) {
    return(name_every_column(table, columns, origin))
  }
  if (nrow(table$heads) == 0L) {
    if (is.null(c(columns, origin$ages))) abort_no_header(table, origin)
    table$heads <- matrix("", 1L, length(table$columns))
  }
  if (is.null(columns)) {
    return(table)
  }
  original <- table$heads
  rivals <- array(column_meaning(original), dim(original))
  table$heads[rivals %in% setdiff(names(columns), standard_sexes)] <- ""
  for (meaning in names(columns)[order(names(columns) != "Sex")]) {
    table <- with_meaning(table, columns[[meaning]], meaning, original, rivals, origin)
  }
  without_other_sexes(table, columns, original)
}

# Once a sex is given its column by position, the others that are headed by that sex are not wanted.
without_other_sexes <- function(table, columns, heads) {
  at <- match(as.character(columns), seq_along(table$columns))
  placed <- !is.na(at) & !plain_label(columns) %in% plain_label(heads)
  sexes <- intersect(names(columns)[placed], c("Female", "Male"))
  kept <- !term_sexes(head_terms(heads)) %in% sexes | seq_along(table$columns) %in% at
  take_table_columns(table, kept)
}

name_every_column <- function(table, columns, origin) {
  sections <- character(table$sections %||% 0L)
  n <- length(table$columns) - length(sections)
  if (length(columns) != n) {
    lc_abort(
      sprintf(
        "`columns` has %s, but %s has %s.",
        counted(length(columns), "name"), origin$name, counted(n, "column")
      ),
      "Name every column in order, with NA for any to ignore."
    )
  }
  heads <- c(columns, sections)
  table$columns <- table$columns[!is.na(heads)]
  table$heads <- matrix(heads[!is.na(heads)], 1L)
  table
}

# `word` is a label of sex, a head, any other label or a position, looked for in that order.
with_meaning <- function(table, word, meaning, heads, meanings, origin) {
  is_word <- function(x) is.character(word) & plain_label(x) == plain_label(word)
  sexes <- meaning %in% standard_sexes & has_term(head_terms(table$heads), "Sex")
  holds <- vapply(seq_along(table$columns), function(j) {
    x <- table$columns[[j]]
    (sexes[j] || column_content(x) == "text") && any(is_word(distinct_labels(x)), na.rm = TRUE)
  }, NA)
  at <- match(as.character(word), seq_along(table$columns))
  if (any(holds & sexes) || (any(holds) && !any(is_word(heads)))) {
    table$columns[holds] <- lapply(table$columns[holds], function(x) {
      coded_labels(replace(as.character(x), which(is_word(x)), meaning))
    })
  } else if (any(is_word(heads))) {
    table$heads[is_word(heads)] <- meaning
  } else if (!is.na(at)) {
    # The heads that give a column's year or sex stay.
    kept <- !is.na(heading_years(heads[, at])) | meanings[, at] %in% standard_sexes
    table$heads[!kept | !meaning %in% main_measures, at] <- ""
    table$heads[nrow(heads), at] <- trimws(paste(meaning, table$heads[nrow(heads), at]))
  } else if (!isTRUE(origin$one_of_many)) {
    labels <- unlist(Filter(function(x) length(x) <= 4L, lapply(table$columns, levels)))
    labels <- setdiff(c(labels[!has_digits(labels)], heads), "")
    lc_abort(
      sprintf("`columns` names %s, not a column or label of %s.", quoted(word), origin$name),
      sprintf("It has %s.", enumerate(quoted(labels), most = 12L))
    )
  }
  table
}

abort_no_header <- function(table, origin) {
  lc_abort(
    sprintf(
      "The table in %s has no header, so its %s cannot be told apart.",
      origin$name, counted(length(table$columns), "column")
    ),
    c(
      "Name them in order with `columns`, such as c(\"Year\", \"Age\", \"Female\", \"Male\").",
      "If those names do not say what the numbers are, give `value` too."
    ),
    class = "leecarter_no_table"
  )
}
