# What the readers of labels share. An `origin` describes a table for messages: its `name` and,
# for a file, the `lines` that its rows stand on.

locate_row <- function(origin, row) {
  if (!is.null(origin$heading)) {
    paste("the column names of", origin$name)
  } else if (is.null(origin$lines)) {
    sprintf("row %d of %s", row, origin$name)
  } else {
    sprintf("%s %d of %s", c(origin$unit, "line")[1L], origin$lines[row], origin$name)
  }
}

abort_label <- function(what, x, row, origin, remedy) {
  shown <- if (is.na(x[row])) "it is missing" else paste("it is", quoted(substr(x[row], 1L, 60L)))
  lc_abort(sprintf("Cannot read the %s in %s: %s.", what, locate_row(origin, row), shown), remedy)
}

# Whether plain numbers are all known and in a range.
all_between <- function(x, lowest, highest) {
  rs_all_between(x, lowest, highest)
}

is_plain_number <- function(x) {
  is.numeric(x) && !is.object(x)
}

# Text that regular expressions accept, whatever bytes it came as.
as_utf8 <- function(x) {
  iconv(enc2utf8(x), "UTF-8", "UTF-8", sub = "?")
}

# Lower case, with one kind of space and of dash.
plain_label <- function(x) {
  x <- as.character(x)
  if (any(grepl("[^\t -~]", x, perl = TRUE, useBytes = TRUE))) {
    x <- gsub("\\p{Pd}|\u2212", "-", as_utf8(x), perl = TRUE)
    x <- gsub("[\u00a0\u2009\u202f]", " ", x, perl = TRUE)
  }
  gsub("^ | $", "", gsub("\\s+", " ", tolower(x), perl = TRUE), perl = TRUE)
}

distinct_labels <- function(x) {
  if (is.factor(x) && !anyNA(unclass(x))) {
    levels(x)[tabulate(x, nlevels(x)) > 0L]
  } else {
    unique.default(as.character(x))
  }
}

label_positions <- function(x, labels) {
  if (is.factor(x) && identical(levels(x), labels)) as.integer(x) else match(x, labels)
}

# Says what was done to the data. The enclosing frame_with_notes() collects it.
note_data <- function(...) {
  signalCondition(structure(list(message = paste0(...)), class = c("leecarter_note", "condition")))
  invisible()
}

# Lower-case letters and digits only, so that "Death rates" and "death_rates" are one name.
plain_name <- function(x) {
  if (!any(grepl("[^A-Za-z0-9]", x, perl = TRUE, useBytes = TRUE))) {
    return(tolower(x))
  }
  accented <- "\u00e1\u00e0\u00e2\u00e4\u00e5\u00e9\u00e8\u00ed\u00f1\u00f3\u00f6\u00fa\u00fc"
  x <- chartr(accented, "aaaaaeeinoouu", plain_label(x))
  gsub("[^a-z0-9]", "", gsub("\u00e6", "ae", x), perl = TRUE)
}
