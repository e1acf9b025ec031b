# Checks of arguments. Each returns the value to use.

abort_argument <- function(arg, wanted, x, remedy = NULL) {
  lc_abort(sprintf("`%s` must be %s, not %s.", arg, wanted, describe_value(x)), remedy)
}

# One of `choices`. The whole vector, as in a function's default, means the first.
check_choice <- function(x, choices, arg) {
  if (identical(x, choices)) {
    return(choices[1L])
  }
  if (!is.character(x) || length(x) != 1L || !x %in% choices) {
    abort_argument(arg, enumerate(quoted(choices), "or", most = Inf), x)
  }
  x
}

check_choices <- function(x, choices, arg) {
  if (!is.character(x) || length(x) == 0L || !all(x %in% choices)) {
    abort_argument(arg, paste("any of", enumerate(quoted(choices), most = Inf)), x)
  }
  unique(x)
}

check_flag <- function(x, arg) {
  if (!is.logical(x) || length(x) != 1L || is.na(x)) abort_argument(arg, "TRUE or FALSE", x)
  x
}

is_number <- function(x) {
  is.numeric(x) && length(x) == 1L && is.finite(x)
}

check_number <- function(x, arg, min = -Inf, max = Inf) {
  if (!is_number(x) || x < min || x > max) {
    abort_argument(arg, paste0("a number", describe_range(min, max)), x)
  }
  as.double(x)
}

check_count <- function(x, arg, min = 0, max = .Machine$integer.max) {
  if (!is_number(x) || x != round(x) || x < min || x > max) {
    abort_argument(arg, paste0("a whole number", describe_range(min, max)), x)
  }
  as.integer(x)
}

check_numbers <- function(x, arg) {
  if (!is.numeric(x) || length(x) == 0L || !all(is.finite(x))) {
    abort_argument(arg, "one or more numbers", x)
  }
  as.double(x)
}

describe_range <- function(min, max) {
  shown <- function(x) if (x == round(x)) big_number(x) else as.character(x)
  if (is.finite(max)) {
    sprintf(" from %s to %s", shown(min), shown(max))
  } else if (is.finite(min)) {
    sprintf(" of at least %s", shown(min))
  }
}

# A misspelt argument must not vanish into `...`.
check_no_dots <- function(...) {
  if (...length() > 0L) {
    given <- names(substitute(list(...)))[-1L]
    given <- if (any(nzchar(given))) sprintf("`%s`", given[nzchar(given)]) else "one without a name"
    lc_abort(
      sprintf("Unknown argument: %s.", enumerate(given)),
      "Check its spelling against the help page."
    )
  }
}

check_installed <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    lc_abort(
      sprintf("The %s package is needed %s.", package, purpose),
      sprintf("Install it with install.packages(\"%s\").", package)
    )
  }
}

abort_combination <- function(first, second, why, remedy = "Leave one of them out.") {
  lc_abort(sprintf("%s cannot be combined with %s: %s.", first, second, why), remedy)
}
