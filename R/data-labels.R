# Ages and years from their labels. An `origin` describes a table for messages: its `name` and,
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
  !anyNA(x) && x[which.min(x)] >= lowest && x[which.max(x)] <= highest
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

oldest_age <- 250

# A list of `Age` and, if the labels mark open groups, `OpenInterval`.
parse_ages <- function(x, origin) {
  if (is_plain_number(x) && all_between(x, 0, oldest_age)) {
    return(list(Age = as.vector(x)))
  }
  labels <- distinct_labels(x)
  rows <- label_positions(x, labels)
  ages <- age_bounds(labels)
  bad <- match(which(is.na(ages$lower)), rows)
  if (length(bad) > 0L) abort_age(as.character(x), sort(bad), origin)
  list(Age = ages$lower[rows], OpenInterval = ages$open[rows])
}

open_age_words <- paste0(
  "\\+|>=|\u2265|\\b(plus|(and|or|&) (over|older|above|more|up)|",
  "und (mehr|\u00e4lter)|(et|ou) plus|[yoe] (m\u00e1s|mas|mais))\\b"
)

# The `lower` bound (NA if unreadable), and whether the group is `open`.
age_bounds <- function(labels) {
  if (!all(grepl("^[0-9]{1,2}[+]?$|^1[0-9][0-9][+]?$", labels, perl = TRUE))) {
    return(worded_age_bounds(labels))
  }
  list(lower = as.double(sub("+", "", labels, fixed = TRUE)), open = endsWith(labels, "+"))
}

worded_age_bounds <- function(labels) {
  x <- sub("^(x|y_?|age[ds]?[ _.]?)(?=[0-9]|lt|ge|open)", "", plain_label(labels), perl = TRUE)
  x <- gsub("(years?|yrs?|jahre?|a\u00f1os?|anos?|ans?)\\b( old| of age)?", "", x, perl = TRUE)
  x <- sub("^\\[([0-9]+), ?inf[])]$", "\\1+", x, perl = TRUE)
  x <- sub("^\\[([0-9]+), ?([0-9]+)[])]$", "\\1-\\2", x, perl = TRUE)
  x <- sub("^ge(?=[0-9])", ">=", x, perl = TRUE)
  open <- grepl(open_age_words, x, perl = TRUE)
  x <- gsub(" ", "", gsub(open_age_words, "", x, perl = TRUE))
  below <- grepl("^(<|lt|under|unter|lessthan|below)[0-9]+$", x)
  range <- grepl("^[0-9]+(-+|to|bis|a|_)[0-9]+$", x)
  single <- grepl("^[0-9]+([.,][0-9]+)?$", x)
  lower <- upper <- rep(NA_real_, length(x))
  lower[single] <- as.double(chartr(",", ".", x[single]))
  lower[range] <- as.double(sub("[^0-9].*", "", x[range]))
  lower[below] <- 0
  upper[range | below] <- as.double(sub(".*[^0-9]", "", x[range | below])) - below[range | below]
  lower[which(lower > oldest_age | upper < lower)] <- NA_real_
  list(lower = lower, open = open)
}

abort_age <- function(x, rows, origin) {
  months <- "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mai|okt|dez|ene|abr|avr|out|mag|ott"
  date <- sprintf(
    "^[0-9]+[-./ ]+(%s)|^(%s)[a-z]*[-./ ]+[0-9]|^[0-9]+[-./][0-9]+[-./][0-9]+|^[34][0-9]{4}$",
    months, months
  )
  dates <- rows[grepl(date, plain_label(x[rows]))]
  if (length(dates) > 0L) {
    abort_label("age", x, dates[1L], origin, c(
      "A spreadsheet seems to have turned age groups such as 1-4 and 5-9 into dates.",
      "Use the original file, or format the column as text and type the groups again."
    ))
  }
  abort_label("age", x, rows[1L], origin, "Write ages as 0, 1-4, 110+ or \"5 to 9 years\".")
}

parse_years <- function(x, origin) {
  if (is_plain_number(x) && all_between(x, 0, 9999)) {
    return(as.vector(x))
  }
  x <- as.character(x)
  labels <- unique.default(x)
  years <- year_middles(labels)
  if (anyNA(years)) {
    row <- match(labels[is.na(years)][1L], x)
    abort_label("year", x, row, origin, "Write years as 1950, 1950-1954 or 1868/71.")
  }
  period <- grep("[0-9]{4}[^0-9.,]+[0-9]{2}", labels)[1L]
  if (!is.na(period)) {
    note_data("Periods are labelled by their middle: ", labels[period], " is ", years[period], ".")
  }
  years[match(x, labels)]
}

# The year, or the mean of a period's ends; NA if unreadable.
year_middles <- function(labels) {
  x <- gsub(" ", "", sub("^(x|y|year[ _.]?)(?=[0-9])", "", plain_label(labels), perl = TRUE))
  x <- sub("(?<=[0-9]{4})(\\*+|\\([a-z]\\))$", "", x, perl = TRUE)
  years <- rep(NA_real_, length(x))
  single <- grepl("^[0-9]{1,4}([.,][0-9]{1,2})?$", x)
  years[single] <- as.double(chartr(",", ".", x[single]))
  period <- grepl("^[0-9]{4}(-+|/|to|_)([0-9]{2}){1,2}$|^[0-9]{4}[.][0-9]{4}$", x)
  first <- as.double(substr(x[period], 1L, 4L))
  last <- as.double(sub(".*[^0-9]", "", x[period]))
  short <- last < 100
  last[short] <- first[short] + (last[short] - first[short]) %% 100
  last[last < first | last - first > ifelse(short, 25, 100)] <- NA_real_
  years[period] <- (first + last) / 2
  years
}
