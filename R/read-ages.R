# Ages from their labels. An age is one or two numbers with words around them.

oldest_age <- 250

# The usual code for all ages, or an unknown one.
no_age_code <- 999

# A list of `Age`; `OpenInterval` if the labels tell; and each group's `Upper` bound if the groups
# overlap or the open one has no number, for settle_age_groups().
parse_ages <- function(x, origin) {
  if (is_plain_number(x) && all_between(x, 0, oldest_age)) {
    return(list(Age = as.vector(x)))
  }
  labels <- distinct_labels(x)
  rows <- label_positions(x, labels)
  ages <- age_bounds(labels)
  if (!all(is.na(ages$upper))) ages$lower[which(is_stray_number(labels, ages))] <- NA
  bad <- match(which(is.na(ages$lower)), rows)
  if (length(bad) > 0L) abort_age(as.character(x), sort(bad), origin)
  cells <- list(Age = ages$lower[rows])
  # A last label such as 85 does not say whether it is open; 85-89 does.
  if (any(ages$open) || isTRUE(ages$upper[which.max(ages$lower)] > 0)) {
    cells$OpenInterval <- ages$open[rows]
  }
  upper <- replace(pmax(ages$lower, ages$upper, na.rm = TRUE), ages$open, Inf)
  sorted <- if (is.unsorted(ages$lower)) order(ages$lower) else seq_along(upper)
  if (any(ages$lower == Inf) || any(ages$lower[sorted][-1L] <= upper[sorted][-length(upper)])) {
    cells$Upper <- upper[rows]
  }
  cells
}

month_names <- "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mai|okt|dez|ene|abr|avr|out|mag|ott"
date_pattern <- sprintf(
  "^[0-9]+[-./ ]+(%1$s)|^(%1$s)[a-z]*[-./ ]+[0-9]|^[0-9]+[-./][0-9]+[-./][0-9]+|^[34][0-9]{4}$",
  month_names
)

plain_age_labels <- as.vector(outer(c(0:199, paste0("0", 0:9)), c("", "+"), paste0))

# Each label's `lower` bound (NA if unreadable, Inf for an open group with no number), any `upper`
# one, whether it is `open`, and whether it is a `summary`: a total, or of unknown age.
age_bounds <- function(labels) {
  if (all(labels %in% plain_age_labels)) {
    lower <- as.double(sub("+", "", labels, fixed = TRUE))
    return(list(lower = lower, upper = lower * NA, open = endsWith(labels, "+"), summary = FALSE))
  }
  answered_once("ages", labels, worded_age_bounds(labels))
}

worded_age_bounds <- function(labels) {
  # A code may come before the label, and a footnote's mark after it.
  extras <- paste(sep = "|",
    "^[a-z0-9_-]+: ?(?=.)", "(?<=[\\p{L}+]) ?\\(?[0-9]\\)$", " ?\\[(note )?[a-z0-9]\\](?<=.{4})$",
    "^[^([]*[0-9]\\K ?[0-9]\\)$", "[0-9] [\\p{L} ]{3,}\\p{L}\\K[0-9]$"
  )
  x <- as_whole_labels(plain_label(labels))
  x <- gsub(extras, "", gsub("</?[a-z]+ ?/?>", " ", x, perl = TRUE), perl = TRUE)
  terms <- label_terms(x)
  ages <- age_numbers(x)
  none <- !has_digits(x)
  dash <- grepl("^[0-9]+ ?-[^0-9]*$", x) & ages$lower %in% max(ages$lower, 0, na.rm = TRUE)
  ages$open <- has_term(terms, c("Over", "Beyond")) | dash
  under <- has_term(terms, "Under") | (has_term(terms, "UpTo") & grepl("^[^0-9]+[0-9]", x))
  under <- under & is.na(ages$upper) & !ages$open
  ages$upper[under] <- pmax(ages$lower[under] - 1, 0, na.rm = TRUE)
  ages$lower[under & (none | !is.na(ages$lower))] <- 0
  # A label that ends in a colon leads a remark, whatever signs it has.
  ages$lower[ages$open & none & !endsWith(x, ":")] <- Inf
  # "Over 99" beside "99" starts at 100.
  beyond <- has_term(terms, "Beyond") & ages$lower %in% c(ages$lower[!ages$open], ages$upper)
  ages$lower <- ages$lower + beyond
  part <- has_term(terms, c("Month", "Days")) | (grepl("^[0-9]+ ?[dwm]$", x) & "0" %in% x)
  ages$summary <- has_term(terms, c("Other", "ex")) | (part & 0 %in% ages$lower[!part]) |
    (none & has_term(terms, c("All", "Unknown"))) | x %in% no_age_code
  ages$summary <- ages$summary | is_footnoted_summary(x, terms, ages)
  ages$lower[ages$summary | part] <- NA_real_
  ages
}

# In "Not stated 12" and "All ages 3", the number is a footnote's. Many such labels are ages.
is_footnoted_summary <- function(x, terms, ages) {
  found <- has_term(terms, c("All", "Unknown")) & grepl("^[^0-9]+[0-9]{1,2}$", x) &
    !has_term(terms, c("Under", "UpTo")) & !ages$open
  found & sum(found) <= 2L
}

# The same in words that are not known: the only single age within a group, after words that no
# other label starts with.
is_stray_number <- function(labels, ages) {
  words <- sub("[0-9].*", "", plain_label(labels))
  single <- is.na(ages$upper) & !ages$open
  found <- single & nchar(words) > 5L & grepl("[0-9]$", labels) &
    !words %in% words[duplicated(words)]
  for (i in which(found)) {
    found[i] <- any(ages$lower <= ages$lower[i] & ages$upper >= ages$lower[i], na.rm = TRUE) &&
      !any(single[-i] & abs(ages$lower[-i] - ages$lower[i]) == 1, na.rm = TRUE) && ages$lower[i] > 0
  }
  found
}

age_numbers <- function(x) {
  x[grepl(paste0(date_pattern, "|^-"), x, perl = TRUE)] <- ""
  numbers <- strsplit(sub("^[^0-9]+", "", x), "[^0-9]+")
  numbers <- lapply(numbers, function(digits) unique(as.double(digits)))
  numbers[lengths(numbers) > 2L] <- NA_real_
  lower <- vapply(numbers, `[`, 0, 1L)
  upper <- vapply(numbers, `[`, 0, 2L)
  decimal <- grepl("^[0-9]+[.,][0-9]+$", x)
  lower[decimal] <- as.double(chartr(",", ".", x[decimal]))
  upper[decimal] <- NA_real_
  lower[which(lower > oldest_age | upper < lower | upper > 999)] <- NA_real_
  # In 0-5, 5-10 and so on, a group ends before its second number.
  ranges <- !is.na(upper)
  if (sum(upper[ranges] %in% lower) > sum((upper[ranges] + 1) %in% lower)) upper <- upper - 1
  list(lower = lower, upper = upper)
}

abort_age <- function(x, rows, origin) {
  dates <- rows[grepl(date_pattern, plain_label(x[rows]), perl = TRUE)]
  abort_label("age", x, c(dates, rows)[1L], origin, c(
    if (length(dates) > 0L) "A spreadsheet seems to have turned age groups such as 1-4 into dates.",
    "Write ages as 0, 1-4, 110+ or \"5 to 9 years\".",
    if (isTRUE(origin$is_file)) {
      sprintf(
        "Or give `ages`, one for each different label; or leave it out with `drop = %s`.",
        as_code(utils::head(x[rows], 5L))
      )
    }
  ))
}

# Cells of one measure, `x`, without subtotals over ages. Which groups are subtotals, and where a
# numberless open group starts, can differ between years and populations.
settle_age_groups <- function(cells, x) {
  upper <- cells$Upper
  cells$Upper <- NULL
  table <- dense_rank(cell_key(cells, c(key_names(cells), "Year", "Side")))
  known <- !is.na(x)
  unnumbered <- which(cells$Age == Inf)
  if (length(unnumbered) > 0L) {
    ends <- ifelse(upper < Inf, upper + 1, 0)
    start <- as.vector(tapply(ends * known, table, max))
    cells$Age[unnumbered] <- replace(start, start == 0, max(ends))[table[unnumbered]]
  }
  group <- paste0(cells$Age, ifelse(upper == Inf, "+", paste0("-", upper)))
  kept <- rep(TRUE, length(x))
  wide <- which(upper > cells$Age & !duplicated(group))
  for (i in wide[order(upper[wide] - cells$Age[wide], -cells$Age[wide])]) {
    own <- group == group[i]
    inside <- kept & !own & cells$Age >= cells$Age[i] & upper <= upper[i]
    has <- function(rows) table %in% table[rows]
    starts <- has(inside & known & cells$Age == cells$Age[i])
    whole <- starts & has(inside & known & upper == upper[i])
    replaced <- own & (whole | (has(inside) & !has(own & known) & (has(inside & known) | !starts)))
    dropped <- replaced | (inside & has(own & known) & !whole & (starts | !known))
    if (any(dropped & known)) note_data("Left out age groups that repeat others, as subtotals do.")
    if (any(inside & known & !dropped & has(own & !replaced))) {
      note_data("The age group ", group[i], " and others overlap; check for subtotals.")
    }
    kept <- kept & !dropped
  }
  take_cells(cells, kept)
}

# Ages such as 17, 22 and 27, or 17.5, 22.5 and 27.5, are the middles of five-year groups.
group_starts <- function(ages) {
  distinct <- sort(unique(ages))
  middles <- length(distinct) >= 3L && all(diff(distinct) == 5) && distinct[1L] %% 5 %in% c(2, 2.5)
  if (!middles) {
    return(ages)
  }
  note_data(
    "Took the ages ", enumerate(distinct, most = 4L), " as the middles of five-year groups."
  )
  ages - ages %% 5
}
