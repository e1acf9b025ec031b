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
    remedy <- c("Write years as 1950, 1950-1954 or 1868/71.", part_of_year_remedy(labels))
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
  answered_once("years", labels, find_year_middles(labels))
}

find_year_middles <- function(labels) {
  x <- as_whole_labels(plain_label(labels))
  x <- sub("^([12])[.,' ]([0-9]{3})$", "\\1\\2", x, perl = TRUE)
  x <- sub("^(x|y|year[ _.]?)(?=[0-9])|(?<=^[0-9]{4})-[0-9]{2}-[0-9]{2}.*", "", x, perl = TRUE)
  single <- grepl("^[0-9]{1,4}([.,][0-9]{1,2})?$", x)
  first <- last <- as.double(chartr(",", ".", replace(x, !single, NA)))
  worded <- which(!single & !grepl(part_of_year, x, perl = TRUE))
  other <- sprintf("(?:(?!%s).)*", year_pattern)
  joint <- " ?(?:-+|[/_~:]|[.](?=[0-9]{4})|to|bis|au?|till|tot) ?([0-9]{4}|[0-9]{2})(?![0-9])"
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

# A half, quarter, month or week, as in 2020H1, 2020-Q2 or Q2 2020.
part_of_year <- "(?i)[0-9]{4}[-_ ]?[kmqw]{1,2}[0-9]|^[0-9]{4}[-_ ]?[hst][1-4]$|\\bq[1-4]\\b"

part_of_year_remedy <- function(labels) {
  if (any(grepl(part_of_year, labels, perl = TRUE, useBytes = TRUE))) {
    "Parts of years are not read, but `value = \"population\"` takes the counts of 1 January."
  }
}

# Populations may be counted several times a year, down the rows or across the top. Only the counts
# at the start of each year are kept.
with_january_counts <- function(table) {
  first_part <- "(?i)(?<=[0-9]{4})[-_ ]?[hkmqst]0?1$|^q1 "
  is_later <- function(labels) {
    labels <- as_utf8(labels)
    dated <- grepl(year_pattern, labels, perl = TRUE)
    january <- has_term(label_terms(labels), "January")
    first <- dated & (january | grepl(first_part, labels, perl = TRUE))
    year <- rep(NA_character_, length(labels))
    year[dated] <- regmatches(labels, regexpr(year_pattern, labels, perl = TRUE))
    !first & (year %in% year[first] | (any(first) & grepl(part_of_year, labels, perl = TRUE)))
  }
  later <- colSums(array(is_later(as.vector(table$heads)), dim(table$heads))) > 0L
  table <- leave_unused(table, later)
  table$heads <- sub(first_part, "", table$heads, perl = TRUE)
  for (j in which(vapply(table$columns, is.factor, NA))) {
    labels <- levels(table$columns[[j]])
    years <- replace(sub(first_part, "", labels, perl = TRUE), is_later(labels), "drop")
    table <- replace_labels(table, j, labels[which(years != labels)], years[which(years != labels)])
    later <- c(later, "drop" %in% years)
  }
  if (any(later)) note_data("Kept only the populations at the start of each year.")
  table
}

# When in the year all of these dates fall: "January", "December" or "Midyear"; or NULL.
date_timing <- function(labels) {
  days <- c(
    January = "-01-01|\\b0?1[./]0?1[./]", December = "-12-31|\\b(31[./]12|12/31)[./]",
    Midyear = "-0[67]-|\\b(30[./]0?6|0?1[.]0?7|0?6/30)[./]"
  )
  Find(x = names(days), function(name) {
    length(labels) > 0L && all(grepl(days[[name]], labels, perl = TRUE, useBytes = TRUE))
  })
}
