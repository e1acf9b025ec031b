# Years from their labels.

# A list of `Year` and, for the HMD's "1975-" and "1975+", the `Side` of a change of territory.
# Simulated data may count years from 1, but in a file a small year is a misread one.
parse_years <- function(x, origin) {
  earliest <- if (isTRUE(origin$is_file)) 1000 else 0
  if (is_plain_number(x) && all_between(x, earliest, 9999)) {
    return(list(Year = as.vector(x)))
  }
  labels <- distinct_labels(x)
  rows <- label_positions(x, labels)
  years <- year_middles(labels)
  bad <- match(which(is.na(years) | years < earliest), rows)
  if (length(bad) > 0L) {
    remedy <- "Write years as 1950, 1950-1954 or 1868/71; weeks, months and quarters are not read."
    abort_label("year", as.character(x), min(bad), origin, remedy)
  }
  period <- which(attr(years, "span") > 0)[1L]
  if (!is.na(period)) {
    note_data("Periods are labelled by their middle: ", labels[period], " is ", years[period], ".")
  }
  remarked <- grep("[0-9] *[(][^)]{4,}[)]$", labels, value = TRUE)
  if (length(remarked) > 0L) note_data("See the remarks on ", enumerate(quoted(remarked)), ".")
  side <- grepl("^[0-9]{4}[-+]$", labels) * (endsWith(labels, "+") - endsWith(labels, "-"))
  c(list(Year = years[rows]), if (any(side != 0L)) list(Side = side[rows]))
}

year_pattern <- "(?<![0-9])(?:1[5-9]|2[0-4])[0-9]{2}(?![0-9])"

# A year is a number, or the one year or period among a label's words; otherwise NA. A period gives
# the mean of its ends, whose distance is the attribute `span`.
year_middles <- function(labels) {
  x <- sub("^([12])[.,' ]([0-9]{3})$", "\\1\\2", plain_label(labels), perl = TRUE)
  x <- sub("^(x|y|year[ _.]?)(?=[0-9])|(?<=^[0-9]{4})-[0-9]{2}-[0-9]{2}.*", "", x, perl = TRUE)
  single <- grepl("^[0-9]{1,4}([.,][0-9]{1,2})?$", x)
  first <- last <- as.double(chartr(",", ".", replace(x, !single, NA)))
  worded <- which(!single & !grepl("[0-9]{4}[-_ ]?[mqwk]{1,2}[0-9]|\\bq[1-4]\\b", x, perl = TRUE))
  other <- sprintf("(?:(?!%s).)*", year_pattern)
  joint <- " ?(?:-+|[/_~]|[.](?=[0-9]{4})|to|bis|au?|till|tot) ?([0-9]{4}|[0-9]{2})(?![0-9])"
  pattern <- sprintf("^%s(%s)(?:%s)?%s$", other, year_pattern, joint, other)
  worded <- worded[grepl(pattern, x[worded], perl = TRUE)]
  if (length(worded) > 0L) {
    start <- as.double(sub(pattern, "\\1", x[worded], perl = TRUE))
    end <- as.double(sub(pattern, "\\2", x[worded], perl = TRUE))
    span <- ifelse(is.na(end), 0, ifelse(end < 100, (end - start) %% 100, end - start))
    span[span < 0 | span > ifelse(end %in% 0:99, 25, 100)] <- NA
    first[worded] <- start
    last[worded] <- start + span
  }
  structure((first + last) / 2, span = last - first)
}

# The years of headings and titles, in which other numbers occur too. `longest` bounds a period.
heading_years <- function(labels, longest = Inf) {
  if (!any(has_digits(labels))) {
    return(rep(NA_real_, length(labels)))
  }
  years <- year_middles(labels)
  as.vector(replace(years, years < 1500 | years > 2500 | attr(years, "span") > longest, NA))
}
