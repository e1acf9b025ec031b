# Sexes from their labels.

# As match_sex(), but quick for the usual spellings.
standard_labels <- function(x) {
  found <- standard_sexes[match(tolower(x), c("female", "male", "total"))]
  if (anyNA(found)) match_sex(x) else found
}

check_sexes <- function(sex) {
  if (is.null(sex)) {
    return(NULL)
  }
  found <- if (is.character(sex) || is.factor(sex)) standard_labels(as.character(sex))
  if (length(found) == 0L || anyNA(found)) {
    abort_argument("sex", "\"female\", \"male\" or \"total\"", sex)
  }
  unique.default(found)
}

parse_sexes <- function(x, origin) {
  labels <- distinct_labels(x)
  if (all(labels %in% standard_sexes)) {
    return(as.character(x))
  }
  if (all(is_blank(labels) | labels %in% c("NA", "na"))) {
    return(rep.int(NA_character_, length(x)))
  }
  found <- standard_labels(labels)
  unknown <- labels[is.na(found) & !is.na(labels)]
  if (length(unknown) > 0L) abort_sex_labels(unknown, match(unknown[1L], x), origin)
  found[label_positions(x, labels)]
}

label_sex <- function(cells, sex) {
  if (length(sex) > 1L) {
    lc_abort("The data do not state their sex, so `sex` can only label them.", "Give one sex.")
  }
  cells$Sex <- rep.int(sex, length(cells$Year))
  cells
}

abort_sex_labels <- function(labels, row, origin) {
  problem <- if (all(grepl("^[0-9.]+$", labels))) {
    sprintf(
      "In %s, sex is coded only as numbers (%s), whose meaning differs between sources.",
      origin$name, enumerate(sort(labels))
    )
  } else {
    sprintf("Unknown sex %s in %s.", quoted(labels[1L]), locate_row(origin, row))
  }
  lc_abort(problem, if (isTRUE(origin$is_file)) {
    "Say what each label means, such as columns = c(male = \"1\", female = \"2\", total = \"0\")."
  } else {
    "Recode the column as \"female\", \"male\" and \"total\"."
  })
}
