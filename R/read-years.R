# Years from their labels.

# Simulated data may count years from 1, but in a file a small year is a misread one.
parse_years <- function(x, origin) {
  earliest <- if (isTRUE(origin$is_file)) 1000 else 0
  if (is_plain_number(x) && all_between(x, earliest, 9999)) {
    return(as.vector(x))
  }
  x <- as.character(x)
  labels <- unique.default(x)
  years <- year_middles(labels)
  years[which(years < earliest)] <- NA_real_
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
  x <- sub("^([12])[.,']([0-9]{3})$", "\\1\\2", x, perl = TRUE)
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
