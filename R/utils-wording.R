# Lists and numbers as they appear in messages.

quoted <- function(x) {
  encodeString(as.character(x), quote = "\"")
}

capitalised <- function(text) {
  paste0(toupper(substr(text, 1L, 1L)), substring(text, 2L))
}

# "a, b and c", cut short after `most` items.
enumerate <- function(x, last = "and", most = 8L) {
  x <- as.character(x)
  if (length(x) > most) x <- c(x[seq_len(most - 1L)], paste(length(x) - most + 1L, "more"))
  n <- length(x)
  if (n <= 1L) x else paste(paste(x[-n], collapse = ", "), last, x[n])
}

# "1914-1918 and 1940": runs of consecutive numbers are joined.
enumerate_runs <- function(x) {
  runs <- consecutive_runs(x)
  enumerate(ifelse(runs$first == runs$last, runs$first, paste0(runs$first, "-", runs$last)))
}

# The `first` and `last` number of each run, in rising order.
consecutive_runs <- function(x) {
  x <- unique(x)
  if (!isFALSE(is.unsorted(x))) x <- sort(x)
  starts <- c(TRUE, diff(x) != 1)
  list(first = x[starts], last = x[c(starts[-1L], TRUE)])
}

# "1 cell", "1,200 cells".
counted <- function(n, noun) {
  paste0(big_number(n), " ", noun, if (n != 1) "s")
}

big_number <- function(n) {
  formatC(n, format = "f", digits = 0L, big.mark = ",", decimal.mark = ".")
}

# A short description of a value that an argument should not have had.
describe_value <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.atomic(x) && length(x) %in% 1:5) {
    paste(if (is.character(x)) quoted(x) else as.character(x), collapse = ", ")
  } else if (inherits(x, "leecarter_fertility")) {
    "a model of fertility"
  } else if (inherits(x, "leecarter_projection")) {
    "a population projection"
  } else if (is.matrix(x)) {
    sprintf("a matrix of %d by %d", nrow(x), ncol(x))
  } else {
    kind <- class(x)[1L]
    sprintf("%s %s of length %d", if (grepl("^[aeio]", kind)) "an" else "a", kind, length(x))
  }
}

# Positions spread evenly over `x`, to show in place of all of them.
sample_positions <- function(x, n = 6L) {
  unique(round(seq(1, length(x), length.out = n)))
}

# "at birth", or "from age 20 to 65".
age_phrase <- function(age, to = NULL) {
  start <- ifelse(age == 0, "birth", paste("age", age))
  if (is.null(to)) paste("at", start) else paste("from", start, "to", to)
}
