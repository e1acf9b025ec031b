# Ages from their labels.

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
  note_overlap(ages, labels)
  # A last label such as 85 does not say whether it is open; 85-89 does.
  stated <- any(ages$open) || isTRUE(ages$upper[which.max(ages$lower)] > 0)
  c(list(Age = ages$lower[rows]), if (stated) list(OpenInterval = ages$open[rows]))
}

# Only lower bounds are kept, so a subtotal such as 0-4 beside 1-4 would pass unseen.
note_overlap <- function(ages, labels) {
  for (i in which(!is.na(ages$upper))) {
    inside <- which(ages$lower > ages$lower[i] & ages$lower < ages$upper[i])
    if (length(inside) > 0L) {
      return(note_data(
        "The age groups ", labels[i], " and ", labels[inside[1L]],
        " overlap; check that no subtotals are among the rows."
      ))
    }
  }
}

open_age_words <- paste0(
  "\\+|>=|\u2265|\\b(plus|(and|or|&) (over|older|above|more|up)|",
  "und (mehr|\u00e4lter)|(et|ou) plus|[yoe] (m\u00e1s|mas|mais))\\b"
)

# The `lower` bound (NA if unreadable), any `upper` one, and whether the group is `open`.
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
  list(lower = lower, upper = upper, open = open)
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
