# The age terms of the age-period-cohort family: "free", "constant", or a function that takes the
# fitted ages and gives a value for each.

# From a term as the user gives it.
check_age_term <- function(term, arg) {
  if (!is.function(term) && !(rlang::is_string(term) && term %in% c("free", "constant"))) {
    abort_argument(
      arg, "\"free\", \"constant\" or a function(x, ages)", term,
      "StMoMo's \"NP\" is \"free\" here, and its \"1\" is \"constant\"."
    )
  }
  if (is.function(term)) function(ages) call_at_each_age(term, ages, arg) else term
}

# A list of terms, each with a name of its own.
check_period_terms <- function(period) {
  if (is.function(period)) period <- list(period)
  if (!is.null(period) && !is.list(period) && !is.character(period)) {
    abort_argument("period", "a list of age terms", period)
  }
  if (length(period) == 0L) {
    return(list())
  }
  labels <- rlang::names2(period)
  labels[!nzchar(labels)] <- which(!nzchar(labels))
  if (anyDuplicated(labels) > 0L) {
    lc_abort(
      sprintf("Two terms of `period` are named %s.", quoted(labels[anyDuplicated(labels)])),
      "Give each its own name, or none."
    )
  }
  terms <- Map(check_age_term, period, sprintf("period[[%d]]", seq_along(period)))
  stats::setNames(terms, labels)
}

# One age at a time, as in StMoMo, so that `max()` and `if` work in a function(x, ages).
call_at_each_age <- function(term, ages, arg) {
  remedy <- "Write it like `function(x, ages) x - mean(ages)`."
  values <- tryCatch(lapply(ages, term, ages), error = function(error) {
    lc_abort(sprintf("The function `%s` failed: %s", arg, conditionMessage(error)), remedy)
  })
  loading <- unlist(values, use.names = FALSE)
  is_value <- function(x) (is.numeric(x) || is.logical(x)) && all(is.finite(x))
  if (!is_value(loading) || any(lengths(values) != 1L)) {
    bad <- match(FALSE, lengths(values) == 1L & vapply(values, is_value, NA))
    lc_abort(
      sprintf(
        "The function `%s` must give one finite number for each age, and at %s gave %s.",
        arg, ages[bad], describe_value(values[[bad]])
      ),
      remedy
    )
  }
  if (all(loading == 0)) {
    lc_abort(
      sprintf("The function `%s` is 0 at every fitted age.", arg),
      "Leave that term out, or fit the ages at which it acts."
    )
  }
  as.double(loading)
}

# "free", or the term's value at each age.
age_loading <- function(term, ages) {
  if (is.function(term)) term(ages) else if (term == "free") term else rep(1, length(ages))
}

# The `loadings` of the period terms without those that only repeat earlier ones, and a `note`.
without_repeated_terms <- function(loadings, ages) {
  given <- which(vapply(loadings, is.numeric, NA))
  if (length(given) < 2L) {
    return(list(loadings = loadings))
  }
  decomposition <- qr(matrix(unlist(loadings[given], use.names = FALSE), length(ages)))
  repeated <- given[decomposition$pivot[-seq_len(decomposition$rank)]]
  list(
    loadings = loadings[setdiff(seq_along(loadings), repeated)],
    note = sprintf(
      "Dropped period term %s: at these ages it is a combination of the earlier ones.",
      names(loadings)[repeated]
    )
  )
}
