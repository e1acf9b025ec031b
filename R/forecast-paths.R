# Runs the core's simulation of paths.
#
# A target says what is recorded of each path. Its `kind` names a `Target` of the core, and
# `population` is its position among the populations of the plans that are run.

# Calls `keep(values)` after each turn of a few years, until the last of the `years`, which are
# positions. `values` has the quantiles at `probabilities` in its rows, and a column for each year
# and row of the targets. With no `probabilities`, it has those as rows and a column for each path.
# Several `plans`, from `core_plan()`, run side by side.
simulate_turns <- function(plans, targets, years, probabilities, keep) {
  running <- core_value(rs_start(plans, unname(targets), years, thread_count()))
  on.exit(rs_finish(running))
  report <- progress_tracker(max(years), "Simulating years")
  done <- 0
  while (done < max(years)) {
    turn <- core_value(rs_advance(running, probabilities))
    keep(turn$values)
    done <- turn$done
    report(done)
  }
}

# The `values` of all turns, as one matrix.
simulated_values <- function(plans, targets, years, probabilities = NULL) {
  turns <- list()
  simulate_turns(plans, targets, years, probabilities, function(values) {
    turns[[length(turns) + 1L]] <<- values
  })
  do.call(if (is.null(probabilities)) rbind else cbind, turns)
}

rates_target <- function(fc) {
  list(kind = "rates", rows = length(fc$ages))
}
