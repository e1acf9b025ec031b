# Runs testthat on the installed package, in two processes. An argument selects files by name.

Sys.setenv(TESTTHAT_PARALLEL = "true")
only <- commandArgs(TRUE)
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  filter = if (length(only) > 0L) only,
  package = "leecarter", load_package = "installed", reporter = "check", stop_on_failure = FALSE
))
failed <- sum(results$failed > 0 | results$error | results$warning > 0)
skipped <- sum(results$skipped)
cat(
  sprintf("%d passed, %d failed, %d skipped\n", nrow(results) - failed - skipped, failed, skipped)
)
quit(status = as.integer(failed > 0 || (skipped > 0 && nzchar(Sys.getenv("LEECARTER_NO_SKIPS")))))
