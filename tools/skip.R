# Ends a check that cannot run here. Where skips are not allowed, that is a failure.
skip_check <- function(reason) {
  message("Skipped: ", reason)
  quit(status = as.integer(nzchar(Sys.getenv("LEECARTER_NO_SKIPS"))))
}
