# What labels mean, by the one table of words in inst/extdata/vocabulary.txt.

standard_sexes <- c("Female", "Male", "Total")

# Text that regular expressions accept, whatever bytes it came as.
as_utf8 <- function(x) {
  x <- enc2utf8(x)
  if (all(validUTF8(x) & Encoding(x) != "bytes")) x else iconv(x, "UTF-8", "UTF-8", sub = "?")
}

# Text marked as UTF-8. read.csv() marks none, and leaves a Windows file's bytes as they were.
as_text <- function(x) {
  encodings <- Encoding(x)
  unmarked <- (encodings == "unknown" | encodings == "bytes") & !l10n_info()$`Latin-1`
  broken <- !validUTF8(x) & encodings != "latin1"
  if (any(broken)) x[broken] <- iconv(x[broken], "CP1252", "UTF-8", sub = "?")
  if (any(unmarked)) Encoding(x[unmarked]) <- "UTF-8"
  enc2utf8(x)
}

is_ascii <- function(x) {
  !any(grepl("[^\t -~]", x, perl = TRUE, useBytes = TRUE))
}

# Lower case, with one kind of space, of dash and of width.
plain_label <- function(x) {
  x <- as.character(x)
  if (!is_ascii(x)) {
    x <- gsub("\\p{Pd}|[\u2212\uff5e]", "-", as_utf8(x), perl = TRUE)
    x <- chartr("\uff01-\uff5d", "!-}", gsub("\\p{Zs}", " ", x, perl = TRUE))
  }
  gsub("^ | $", "", gsub("\\s+", " ", tolower(x), perl = TRUE), perl = TRUE)
}

# The code points of lower-case letters with accents, by their plain letter.
accents <- list(
  a = c(0xe0:0xe5, 0x101, 0x103, 0x105), c = c(0xe7, 0x107, 0x10d), d = 0xf0, g = 0x11f, l = 0x142,
  e = c(0xe8:0xeb, 0x113, 0x117, 0x119, 0x11b), i = c(0xec:0xef, 0x12b, 0x131), n = c(0xf1, 0x144),
  o = c(0xf2:0xf6, 0xf8, 0x151), r = 0x159, s = c(0x15b, 0x15f, 0x161), y = 0xfd,
  u = c(0xf9:0xfc, 0x16b, 0x16f, 0x171), z = c(0x17a, 0x17c, 0x17e)
)

# For each accent, by its code point: the letters that take it, and those letters with it.
accented_letters <- list(
  "300" = c("AEIOUaeiou", "\u00c0\u00c8\u00cc\u00d2\u00d9\u00e0\u00e8\u00ec\u00f2\u00f9"),
  "301" = c("AEIOUaeiou", "\u00c1\u00c9\u00cd\u00d3\u00da\u00e1\u00e9\u00ed\u00f3\u00fa"),
  "302" = c("AEIOUaeiou", "\u00c2\u00ca\u00ce\u00d4\u00db\u00e2\u00ea\u00ee\u00f4\u00fb"),
  "303" = c("ANOano", "\u00c3\u00d1\u00d5\u00e3\u00f1\u00f5"),
  "308" = c("AEIOUaeiou", "\u00c4\u00cb\u00cf\u00d6\u00dc\u00e4\u00eb\u00ef\u00f6\u00fc"),
  "30a" = c("Aa", "\u00c5\u00e5"), "327" = c("Cc", "\u00c7\u00e7")
)

# macOS may store an accent as a character of its own, which nobody would type in `region`.
with_accents_joined <- function(x) {
  at <- if (!is_ascii(x)) grep("\\p{M}", x, perl = TRUE)
  for (code in names(accented_letters)[length(at) > 0L]) {
    letters <- strsplit(accented_letters[[code]], "")
    apart <- paste0(letters[[1L]], intToUtf8(strtoi(code, 16L)))
    for (i in seq_along(apart)) x[at] <- gsub(apart[i], letters[[2L]][i], x[at], fixed = TRUE)
  }
  x
}

without_accents <- function(x) {
  plain <- paste(strrep(names(accents), lengths(accents)), collapse = "")
  x <- gsub("\u00e6", "ae", chartr(intToUtf8(unlist(accents)), plain, x))
  gsub("\\p{M}", "", x, perl = TRUE)
}

# Each label's words, numbers and signs: "DeathMale (per 1,000)" has death, male, per and 1000.
label_words <- function(labels) {
  x <- replace(labels, is.na(labels), "")
  ascii <- is_ascii(x)
  # A capital starts a word. A terminal's colour code is none, nor is the d of "nombre d'hommes".
  gaps <- "(?<=[a-z])(?=[A-Z])|\\e\\[[0-9;]*m|\\b[DdLl]['\u2019](?=\\p{L}{2})"
  x <- gsub(gaps, " ", if (ascii) x else as_utf8(x), perl = TRUE)
  if (!ascii) {
    # Without its accent, the Hungarian for woman would be "no".
    x <- gsub("(?<!\\p{L})n[\u0151\u00f5](?!\\p{L})", "nok", plain_label(x), perl = TRUE)
    x <- without_accents(x)
    x <- gsub("([\\p{Lo}\u2030\u2264\u2265])", " \\1 ", x, perl = TRUE)
    x <- gsub("[^\\p{L} -~\u2030\u2264\u2265]", " ", x, perl = TRUE)
  }
  # The "000" of "per 1,000", or of a year saved as "2,000", is no unit of its own.
  x <- gsub("(?<=0|\\b[12])[ ,.']{1,2}(?=000(?![0-9]))", "", tolower(x), perl = TRUE)
  x <- gsub("(1000)", " thousands ", x, fixed = TRUE)
  # The e of 2.019e+03 is no life expectancy, nor its sign that of an open group.
  x <- sub("^([0-9][0-9.]*)e[-+]?[0-9]+$", "\\1", x, perl = TRUE)
  # After a number, as in "at 3% interest" or "67 millions", a unit is that number's own.
  x <- gsub("(?<=[0-9]) ?(%|per ?cent)(?= ?[a-z])", "", x, perl = TRUE)
  x <- gsub("(^|[a-z,:] +)[0-9]{1,3} \\K(millions|miles|thousands)", "", x, perl = TRUE)
  x <- gsub("([0-9]+|[+<>=%])|[!-/:-@\\[-`{-~\\s]", " \\1 ", x, perl = TRUE)
  strsplit(x, " ", fixed = TRUE)
}

word_store <- new.env()

# The distinct `words` with their `entries`; the `names` of the meanings; and for each entry its
# `meaning` and whether it counts `alone`.
vocabulary <- function() {
  if (is.null(word_store$table)) {
    path <- system.file("extdata", "vocabulary.txt", package = "leecarter", mustWork = TRUE)
    lines <- strsplit(grep("^[^#]", readLines(path, encoding = "UTF-8"), value = TRUE), " +")
    field <- function(i) rep(vapply(lines, `[`, "", i), lengths(lines) - 2L)
    word <- gsub("-", "", unlist(lapply(lines, `[`, -(1:2))), fixed = TRUE)
    word_store$table <- list(
      words = unique(word), entries = unname(split(seq_along(word), factor(word, unique(word)))),
      names = unique(field(1L)), meaning = field(1L), alone = field(2L) == "alone"
    )
  }
  word_store$table
}

longest_phrase <- 5L

# At each of `words`, the longest `phrase` that starts there, and whether the word is `known`.
find_phrases <- function(words, label) {
  n <- length(words)
  phrase <- size <- rep(NA_integer_, n)
  text <- character(n)
  for (k in seq_len(longest_phrase)) {
    end <- seq_len(n) + k - 1L
    text <- paste0(text, words[end])
    found <- data.table::chmatch(text, vocabulary()$words)
    hit <- which(!is.na(found) & label[end] == label)
    phrase[hit] <- found[hit]
    size[hit] <- k
  }
  # A long word may have an ending of one or two letters.
  for (ending in 1:2) {
    long <- which(is.na(phrase) & nchar(words) > 6L + ending)
    stems <- substr(words[long], 1L, nchar(words[long]) - ending)
    phrase[long] <- data.table::chmatch(stems, vocabulary()$words)
  }
  known <- !is.na(phrase) | grepl("^[0-9]", words, useBytes = TRUE)
  for (i in which(size > 1L)) {
    if (is.na(phrase[i])) next
    rest <- i + seq_len(size[i] - 1L)
    phrase[rest] <- NA
    known[rest] <- TRUE
  }
  list(phrase = phrase, known = known)
}

# A term's rank is its place in the vocabulary, plus the first of these if its label has other
# words, all known, or the second if it has unknown ones.
among_known <- 1e4
among_unknown <- 1e5

# A matrix of labels by meanings: the rank of each term that a label has, and Inf for the others.
# The steps of the reader ask about the same labels in turn, so recent answers are kept.
label_terms <- function(labels) {
  labels <- as.character(labels)
  rows <- match(labels, word_store$labels)
  if (anyNA(rows) || is.null(word_store$terms)) {
    known <- length(word_store$labels)
    kept <- seq_len(if (known < most_kept_labels) known else 0L)
    new <- unique.default(labels[!rows %in% kept])
    terms <- rbind(word_store$terms[kept, , drop = FALSE], find_terms(new))
    list2env(list(labels = c(word_store$labels[kept], new), terms = terms), word_store)
    rows <- match(labels, word_store$labels)
  }
  word_store$terms[rows, , drop = FALSE]
}

# Enough for the labels of a table, and few enough to search quickly.
most_kept_labels <- 500L

find_terms <- function(labels) {
  table <- vocabulary()
  terms <- matrix(Inf, length(labels), length(table$names), dimnames = list(NULL, table$names))
  if (length(labels) == 0L) {
    return(terms)
  }
  words <- label_words(labels)
  label <- rep.int(seq_along(words), lengths(words))
  words <- as.character(unlist(words, use.names = FALSE))
  label <- label[nzchar(words)]
  found <- find_phrases(words[nzchar(words)], label)
  at <- which(!is.na(found$phrase))
  entries <- table$entries[found$phrase[at]]
  entry <- as.integer(unlist(entries))
  owner <- rep.int(label[at], lengths(entries))
  unknown <- owner %in% label[!found$known]
  several <- owner %in% label[at][duplicated(label[at])]
  rank <- entry + pmax.int(among_known * several, among_unknown * unknown)
  credit <- table$meaning[entry] == "Credit"
  credits <- cumsum(credit) - credit
  used <- rev(which(!(unknown & table$alone[entry]) & credits == credits[match(owner, owner)]))
  terms[cbind(owner, match(table$meaning[entry], table$names))[used, , drop = FALSE]] <- rank[used]
  terms
}

# Whether each label has any of these meanings; with `exact`, among known words only.
has_term <- function(terms, meanings, exact = FALSE) {
  found <- terms[, meanings] < if (exact) among_unknown else Inf
  .rowSums(found, dim(terms)[1L], length(meanings)) > 0
}

# The terms of several labels taken as one.
pool_terms <- function(terms) {
  pooled <- rbind(terms, Inf)[1L, , drop = FALSE]
  for (i in seq_len(nrow(terms))[-1L]) pooled[] <- pmin.int(pooled, terms[i, ])
  pooled
}

# For each label, the first of `meanings` that it has, or NA.
first_term <- function(terms, meanings) {
  n <- dim(terms)[1L]
  at <- which(terms[, meanings] < Inf, useNames = FALSE) - 1L
  meanings[at[match(seq_len(n) - 1L, at %% n)] %/% n + 1L]
}

term_sexes <- function(terms) {
  sex <- first_term(terms, c("Both", "Female", "Male"))
  sex[is.na(sex) & has_term(terms, "All", exact = TRUE)] <- "Both"
  sex[has_term(terms, "Female") & has_term(terms, "Male")] <- "Both"
  replace(sex, sex %in% "Both", "Total")
}

per_units <- c(per1000000 = 1e6, per100000 = 1e5, per10000 = 1e4, per1000 = 1e3, per100 = 100)
count_units <- c(Millions = 1e6, Thousands = 1e3)

# In a label with several, the first is meant: "deaths per 1,000 population" is no population.
measure_terms <- c(
  "Other", "Tx", "qx", "px", "ex", "Lx", "lx", "dx", "Ex", "Fertility", "Rates", "Exposures",
  "Deaths", "Births", "Population", "Rate"
)

term_measures <- function(terms) {
  measure <- first_term(terms, measure_terms)
  per <- first_term(terms, names(per_units))
  rate <- has_term(terms, "Rate") | !is.na(per)
  measure[measure %in% "Deaths" & has_term(terms, "Chance")] <- "qx"
  measure[measure %in% c("Deaths", "Births", "Population") & per %in% "per100"] <- "Other"
  measure[measure %in% "Births" & rate] <- "Fertility"
  replace(measure, measure %in% c("Deaths", "Population", "Rate") & rate, "Rates")
}
