# Long work, in steps between which R can show progress and take an interrupt.

# A function to call with the amount done. The bar appears only once the work has lasted a while,
# and goes when the function that asked for it returns.
progress_tracker <- function(total, label, owner = parent.frame()) {
  force(owner)
  due <- elapsed_seconds() + getOption("cli.progress_show_after", 2)
  bar <- NULL
  function(done) {
    # Makes R look for an interrupt now.
    Sys.sleep(0)
    first <- is.null(bar) && elapsed_seconds() >= due
    if (first) {
      format <- "{cli::pb_name}{cli::pb_bar} {cli::pb_current}/{cli::pb_total}"
      bar <<- cli::cli_progress_bar(
        label, total = total, format = format, auto_terminate = FALSE, .envir = owner
      )
    }
    if (!is.null(bar)) cli::cli_progress_update(set = done, id = bar, force = first, .envir = owner)
  }
}

# proc.time() would ask the system for processor times too, which takes far longer.
elapsed_seconds <- function() {
  as.double(Sys.time())
}

# The results of `step(i)` for i from 1 to `n`.
each_step <- function(n, label, step) {
  report <- progress_tracker(n, label)
  lapply(seq_len(n), function(i) {
    result <- step(i)
    report(i)
    result
  })
}

# The results of `work(positions)`, which returns a list, joined for all `n` positions. Batches
# start at `unit` and grow while they take under `seconds`.
in_batches <- function(n, label, unit, seconds, work) {
  report <- progress_tracker(n, label)
  results <- vector("list", n)
  done <- 0L
  size <- unit
  while (done < n) {
    started <- elapsed_seconds()
    positions <- done + seq_len(min(size, n - done))
    results[positions] <- work(positions)
    done <- done + length(positions)
    if (elapsed_seconds() - started < seconds) size <- 2L * size
    report(done)
  }
  results
}
