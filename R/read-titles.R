# What a file's title and name say about its contents.

# The origin of a file's table. Its title outranks the user's arguments, which outrank its name.
describe_source <- function(source, parsed, options) {
  origin <- c(
    list(name = source$name, is_file = TRUE, lines = parsed$lines),
    Filter(length, list(
      unit = parsed$unit, likely_decimal = parsed$likely_decimal, value = options$value,
      decimal = c(options$decimal, parsed[["decimal"]])[1L], one_of_many = options$one_of_many
    ))
  )
  title <- title_text(parsed$title)
  extension <- "(?i)([.](txt|csv|tsv|tab|dat|xlsx?|gz|bz2|xz))+$"
  stem <- name_words(sub(extension, "", source$file, perl = TRUE))
  check_title(title, stem, origin)
  origin$title <- title
  origin$kind <- measure_in(title)
  if (is.null(origin$kind)) {
    origin$hint <- c(measure_in(name_words(source$sheet)), measure_in(stem))[1L]
  }
  if (!all(c("Female", "Male") %in% names(parsed$table))) {
    sexes <- c(sex_in(title), match_sex(source$sheet), options$sex, sex_in(stem))
    if (!all(is.na(sexes))) origin$sex <- sexes[!is.na(sexes)][1L]
  }
  origin
}

# The title as one plain string, less its credits, which may mention anything.
title_text <- function(lines) {
  lines <- plain_label(lines)
  credits <- "^[^a-z]*(sources?|quelle|fuente|fonte|notes?|suggested citation)\\b"
  paste(lines[!grepl(credits, lines, perl = TRUE)], collapse = " ")
}

# "wpp2024_mxB5" gives "wpp 2024 mx b 5".
name_words <- function(name) {
  name <- gsub("(?<=[a-z])(?=[A-Z0-9])|(?<=[0-9A-Z])(?=[A-Z][a-z]|[0-9]$)", " ", name, perl = TRUE)
  paste(gsub("[^a-z0-9]+", " ", tolower(name), perl = TRUE), collapse = " ")
}

check_title <- function(title, stem, origin) {
  cohort <- "\\bcohorts?\\b|\\bc ?(mx|exposures)\\b|\\b[fmb]ltcoh\\b|generationen|kohorte"
  said <- if (grepl("\\bperiod\\b", title, perl = TRUE)) "" else paste(title, stem)
  if (grepl(cohort, said, perl = TRUE) && !grepl("lexis", said)) abort_cohort(origin)
  if (grepl("\\bweekly\\b|short-term mortality", title, perl = TRUE)) check_annual("week", origin)
}

# Phrases that mark each measure. What one matches is hidden from those after it.
measure_phrases <- c(
  qx = paste0(
    "(mortality rates? \\(?)?\\bn?q ?\\(?x\\b|probabilit(y|ies) of (dying|death)|",
    "death probabilit|sterbewahrscheinlichkeit"
  ),
  Rates = "(deaths?|mortality) ?rates?|^rates\\b|\\brates$|\\bn?m ?\\(?x(\\b|[bfm][15])",
  Exposures = "exposures?\\b|person.years",
  Deaths = "\\bdeaths\\b(?! per\\b)",
  Population = "(^|, )population( size| [0-9]|$| by\\b| on\\b)|population size|(?<!per) population$"
)

# The measure, if the text names exactly one. Otherwise NULL.
measure_in <- function(text) {
  found <- character()
  for (kind in names(measure_phrases)) {
    rest <- gsub(measure_phrases[[kind]], "#", text, perl = TRUE)
    if (rest != text) found <- c(found, kind)
    text <- rest
  }
  if (length(found) == 1L && !grepl("\\blog|\\bper 1", text, perl = TRUE)) found
}

# The sex, if the text names exactly one in a word that can mean nothing else. Otherwise NULL.
sex_in <- function(text) {
  codes <- c(
    Female = "\\bfltper|\\bmx ?f ?[15]?\\b", Male = "\\bmltper|\\bmx ?m ?[15]?\\b",
    Total = "\\bbltper|\\bmx ?b ?[15]?\\b|both sexes|\\bunisex|\\), total\\b"
  )
  words <- plain_name(strsplit(text, "[^\\p{L}]+", perl = TRUE)[[1L]])
  words <- words[nchar(words) > 2L & !words %in% c("man", "fem")]
  found <- union(
    names(codes)[vapply(codes, grepl, NA, text, perl = TRUE)],
    setdiff(match_sex(words, words), c(NA, "Total"))
  )
  if (length(found) == 1L) found
}

# The population that an HMD title starts with, or NULL.
title_place <- function(lines) {
  pattern <- paste0(
    "^\\W*(.*?)[\",;\\s]*(deaths|death rates|exposure to risk|exposures?|life ?tables|",
    "population size)[\",;\\s]*\\((period|abridged|1-year|5-year).*"
  )
  place <- sub(pattern, "\\1", lines, ignore.case = TRUE, perl = TRUE)
  place <- place[place != lines & nzchar(place)]
  if (length(place) > 0L) gsub("[\",;\\s]+", " ", place[1L], perl = TRUE)
}
