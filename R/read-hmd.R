# The short way for the HMD's own period files, whose first three lines leave nothing to work out.
# It gives the same blocks as the long way, in half the time.

hmd_measures <- c(Deaths = "Deaths", "Exposure to risk" = "Exposures", "Death rates" = "Rates")
hmd_sexes <- c(Females = "Female", Males = "Male", Total = "Total")

# The columns of a life table that are read, with their measures.
hmd_life_columns <- c(mx = "Rates", qx = "qx", lx = "lx", Lx = "Lx", ex = "ex")

# NULL for any other file, or if the user's arguments have a say in it.
hmd_blocks <- function(source, lines, origin) {
  if (guides_reading(origin) || !grepl("^ +Year +Age ", lines[3L], perl = TRUE)) {
    return(NULL)
  }
  measure <- hmd_title_word(lines, "%s PERIOD", hmd_measures, standard_sexes)
  # A file's name may date its populations to another day than 1 January.
  if (is.na(measure) && !any(has_term(label_terms(origin$tags), c("Midyear", "December")))) {
    counts <- c("Population size" = "January")
    measure <- hmd_title_word(lines, "%s [(](?:abridged|1-year)[)]", counts, standard_sexes)
  }
  if (!is.na(measure)) {
    return(hmd_sex_blocks(source, measure, origin))
  }
  heads <- c("mx", "qx", "ax", "lx", "dx", "Lx", "Tx", "ex")
  sex <- hmd_title_word(lines, "Life tables PERIOD, %s", hmd_sexes, heads)
  if (!is.na(sex)) hmd_life_blocks(source, sex, origin)
}

# The meaning of the one of `words` that the title has in the place of %s in `form`. NA if the title
# is of another form, or if the year and the age are followed by other `heads`. PERIOD stands for
# the size of the cells, as in "(period 1x1)".
hmd_title_word <- function(lines, form, words, heads) {
  title <- sprintf(form, paste0("(", paste(names(words), collapse = "|"), ")"))
  pattern <- paste0(
    "^.*, +", sub("PERIOD", "[(]period [0-9]+x[0-9]+[)]", title, fixed = TRUE),
    "[,\\h]*(?:Last modified.*)?\n *\n +Year +Age +", paste(heads, collapse = " +"), " *$"
  )
  unname(words[sub(pattern, "\\1", paste(lines[1:3], collapse = "\n"), perl = TRUE)])
}

# The `keys` of the rows and the `numbers` under these `heads`; or NULL if any is unusual.
hmd_table <- function(source, heads, origin) {
  columns <- read_delimited(
    file = source$path, sep = " ", skip = 2L, header = TRUE, na.strings = ".",
    keepLeadingZeros = FALSE
  )
  is_measure <- function(x) is_plain_number(x) && isTRUE(x[which.min(x)] >= 0)
  # Where the rows have a field too many, fread() adds a name before the others.
  if (!identical(names(columns)[1L], "Year") || !all(vapply(columns[heads], is_measure, NA))) {
    return(NULL)
  }
  keys <- c(parse_years(columns$Year, origin), parse_ages(coded_labels(columns$Age), origin))
  if (is.null(keys$Upper)) list(keys = keys, numbers = lapply(columns[heads], as.double))
}

hmd_how <- "%s by year (column \"Year\"), age (column \"Age\") and sex (%s)"

hmd_sex_blocks <- function(source, measure, origin) {
  table <- hmd_table(source, standard_sexes, origin)
  if (is.null(table)) {
    return(NULL)
  }
  how <- sprintf(hmd_how, meaning_of(measure, number_meanings), "the headings")
  lapply(standard_sexes, function(sex) {
    cells <- c(table$keys, stats::setNames(table$numbers[sex], measure))
    structure(label_sex(cells, sex), source = origin$name, how = how)
  })
}

hmd_life_blocks <- function(source, sex, origin) {
  table <- hmd_table(source, names(hmd_life_columns), origin)
  if (is.null(table)) {
    return(NULL)
  }
  note_columns_left_out(quoted(c("ax", "dx", "Tx")), origin)
  cells <- c(table$keys, stats::setNames(table$numbers, hmd_life_columns))
  how <- sprintf(hmd_how, "rates and qx", tolower(sex))
  list(structure(label_sex(cells, sex), source = origin$name, how = how))
}
