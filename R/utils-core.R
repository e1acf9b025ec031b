# Calls into the Rust core.

# The result of an `rs_` function. Failures come back as values and are raised here.
core_value <- function(result) {
  if (inherits(result, "leecarter_failure")) lc_abort(result$problem, result$remedy)
  result
}

thread_count <- function() {
  check_count(getOption("leecarter.threads", 2L), "options(leecarter.threads)", min = 1, max = 1024)
}

# The seed for the core's own generator. R's generator is touched only if none is given.
resolve_seed <- function(seed) {
  if (is.null(seed)) {
    return(sample.int(.Machine$integer.max, 1L))
  }
  check_count(seed, "seed", min = -.Machine$integer.max)
}
