# Real data and reference results that the package may not ship.

shared_path <- function(...) {
  root <- Sys.getenv("LEECARTER_SHARED", testthat::test_path("..", "..", "..", "shared"))
  testthat::skip_if_not(dir.exists(root), "LEECARTER_SHARED does not name the shared data folder")
  file.path(root, ...)
}

# The single object in a file under data/course.
course_data <- function(file) {
  holder <- new.env()
  holder[[load(shared_path("data", "course", file), envir = holder)[1L]]]
}

quietly <- function(code) {
  suppressMessages(code, classes = "leecarter_message")
}

expect_refusal <- function(code, pattern) {
  testthat::expect_error(quietly(code), pattern, class = "leecarter_error")
}

# For a test of something else, on a forecast that is known to be implausible.
regardless <- function(code) {
  suppressWarnings(code, classes = "leecarter_implausible")
}
