# Numbers from text, with either decimal mark and the usual thousands marks.

missing_marks <- c(
  "", ".", "..", "...", "\u2026", ":", "-", "--", "na", "n/a", "n.a.", "nan", "null", "none",
  "#n/a", "#div/0!", "#nv"
)

# The `columns` as doubles. One decimal mark holds for all of them.
parse_number_columns <- function(columns, origin) {
  text <- !vapply(columns, is.numeric, NA)
  if (any(text)) {
    words <- lapply(columns[text], number_text)
    decimal <- origin$decimal
    if (is.null(decimal)) decimal <- find_decimal_mark(words, origin)
    columns[text] <- Map(parse_numbers, words, names(words), decimal, list(origin))
  }
  columns <- lapply(columns, as.double)
  if (!is.null(origin$lines)) Map(check_file_numbers, columns, names(columns), list(origin))
  columns
}

# NA for a missing value. Spaces and apostrophes between thousands are taken out.
number_text <- function(x) {
  x <- as.character(x)
  odd <- which(!grepl("^[0-9][0-9.,]*$", x, perl = TRUE))
  tidy <- plain_label(x[odd])
  grouped <- grepl("^[-+]?[0-9]{1,3}([ '\u2019][0-9]{3})+([.,][0-9]+)?$", tidy, perl = TRUE)
  tidy[grouped] <- gsub("[ '\u2019]", "", tidy[grouped], perl = TRUE)
  if (any(tidy %in% c("-", "--"))) note_data("Read a dash as a missing value, not as zero.")
  words <- grepl("[a-df-z]", tidy, perl = TRUE)
  x[odd] <- ifelse(tidy %in% missing_marks, NA, ifelse(words, x[odd], tidy))
  x
}

is_number_text <- function(x, decimal) {
  thousands <- if (decimal == ".") "," else "."
  pattern <- sprintf(
    "^[-+]?(([0-9]+|[1-9][0-9]{0,2}([%s][0-9]{3})+)([%s][0-9]*)?|[%s][0-9]+)([eE][-+]?[0-9]+)?$",
    thousands, decimal, decimal
  )
  grepl(pattern, x, perl = TRUE)
}

# The mark under which more of the text reads. "1.234" reads under both.
find_decimal_mark <- function(words, origin) {
  x <- unlist(words, use.names = FALSE)
  x <- x[grepl("[.,]", x, perl = TRUE)]
  point <- is_number_text(x, ".")
  comma <- is_number_text(x, ",")
  if (any(point != comma) || !any(point)) {
    return(if (sum(comma) > sum(point)) "," else ".")
  }
  if (!is.null(origin$likely_decimal)) {
    return(origin$likely_decimal)
  }
  example <- x[point][1L]
  row <- stats::na.omit(vapply(words, match, 1L, x = example))[1L]
  lc_abort(
    sprintf(
      "Cannot tell whether %s in %s has a decimal mark or a thousands mark.",
      quoted(example), locate_row(origin, row)
    ),
    "Give lc_read() `decimal = \".\"` or `decimal = \",\"`, or make the column numeric."
  )
}

parse_numbers <- function(x, name, decimal, origin) {
  bad <- which(!is.na(x) & !is_number_text(x, decimal))
  if (length(bad) > 0L) {
    lc_abort(
      sprintf(
        "Column %s must hold numbers, but %s has %s.",
        quoted(name), locate_row(origin, bad[1L]), quoted(substr(x[bad[1L]], 1L, 60L))
      ),
      sprintf("Correct it, or leave it empty if unknown. The decimal mark is %s.", quoted(decimal))
    )
  }
  x <- gsub(if (decimal == ".") "," else ".", "", x, fixed = TRUE)
  as.double(if (decimal == ",") chartr(",", ".", x) else x)
}

check_file_numbers <- function(x, name, origin) {
  row <- which.min(x)
  if (isTRUE(x[row] < 0)) {
    row <- which(x < 0)[1L]
    lc_abort(
      sprintf("Column %s is negative in %s: %s.", quoted(name), locate_row(origin, row), x[row]),
      "Correct the value, or leave it empty if it is unknown. Log rates need exp() first."
    )
  }
}
