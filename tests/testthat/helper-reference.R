# Results from demography, StMoMo, gnm and the papers. A case is named "data/method".

reference_rows <- function(data, method, quantity) {
  danish <- startsWith(data, "denmark")
  file <- if (danish) {
    testthat::test_path("fixtures", "denmark-reference.csv")
  } else {
    shared_path("reference", "published.csv")
  }
  table <- utils::read.csv(file)
  rows <- table[table$case == paste0(data, "/", method) & table$quantity == quantity, ]
  stopifnot(nrow(rows) > 0L)
  rows
}

# Returns an expectation for one case: every value within an absolute or relative tolerance.
reference_case <- function(data, method) {
  function(found, quantity, tolerance, relative = FALSE) {
    expected <- reference_rows(data, method, quantity)$value
    expect_near(found, expected, tolerance * if (relative) abs(expected) else 1)
  }
}

expect_near <- function(found, expected, tolerance) {
  label <- deparse1(substitute(found))
  same_length <- length(found) > 0L && length(expected) %in% c(1L, length(found))
  errors <- if (same_length) abs(as.vector(found) - as.vector(expected)) else NA
  testthat::expect(
    isTRUE(all(errors <= tolerance)),
    sprintf("%s is off by %g; the tolerance is %g.", label, max(errors), max(tolerance))
  )
}

# With `ones`, deaths of 0 become 1, as the peers need.
reference_data <- function(data, ones = FALSE) {
  frame <- quietly(switch(data,
    "denmark-male" = lc_data(denmark, "male"),
    "denmark-female" = lc_data(denmark, "female"),
    sweden = lc_data(course_data("MortSWE.Rdata"), "male", 0:100, 1950:2022),
    england = lc_data(course_data("EWMaleData.rda"))
  ))
  if (ones) frame$Deaths[frame$Deaths == 0] <- 1
  frame
}

hmd_country <- function(code) {
  quietly(lc_read(shared_path("data", "hmd", code)))
}
