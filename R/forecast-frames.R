# Band frames of values whose limits are already known.

# The rising probabilities at which the bands of `level` end.
band_probabilities <- function(level) {
  0.5 + c(-rev(level), level) / 200
}

# `limits` has a row for each of `band_probabilities()` and a column for each estimate, or is NULL.
as_band_frame <- function(keys, level, estimate, limits = NULL) {
  limits <- matrix(limits %||% NA_real_, 2L * length(level), length(estimate))
  band_frame(list(keys = keys, estimate = estimate), level, limits)
}
