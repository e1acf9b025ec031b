exposures_of <- function(fields, ..., sep = ";") {
  rows <- paste(2000, seq_along(fields), fields, sep = sep)
  read_lines(c(paste("Year", "Age", "Exposures", sep = sep), rows), ...)$Exposures
}

test_that("either decimal mark reads, with any thousands mark", {
  for (fields in list(
    c("1234567.5", "1234"), c("1234567,5", "1234"), c("1.234.567,5", "1.234"),
    c("1,234,567.5", "1,234"), c("1 234 567,5", "1\u00a0234"), c("1'234'567.5", "1'234"),
    c("1,2345675E+06", "1234")
  )) {
    expect_equal(exposures_of(fields), c(1234567.5, 1234))
  }
  expect_equal(exposures_of(c("\"1,234.5\"", "\"2,345\""), sep = ","), c(1234.5, 2345))
})

test_that("numbers that read both ways need `decimal`", {
  expect_refusal(exposures_of(c("987", "1.234")), "\"1.234\" in line 3.*`decimal")
  expect_equal(exposures_of(c("987", "1.234"), decimal = ","), c(987, 1234))
  expect_equal(exposures_of(c("987", "1.234"), decimal = "."), c(987, 1.234))
  expect_equal(exposures_of(c("987", "1.234"), sep = ","), c(987, 1.234))
  expect_refusal(exposures_of(c("987", "\"1,234\""), sep = ","), "`decimal")
})

test_that("the usual marks are missing values", {
  expect_equal(exposures_of(c("1.5", "", ".", "NA", ":", "#N/A", "-", "2")), c(1.5, rep(NA, 6L), 2))
})

test_that("text, mixed marks and negative values are refused, with their line", {
  expect_refusal(exposures_of(c("1.5", "{x}%s", "2.5")), "line 3 .*\"\\{x\\}%s\"")
  expect_refusal(exposures_of(c("1.5", "2.5", "see note")), "line 4")
  expect_refusal(exposures_of(c("1.5", "2.5", "3,5")), "line 4")
  expect_refusal(exposures_of(c("1.5", "-2.5", "3.5")), "negative in line 3")
})

test_that("a dash is zero on request", {
  expect_equal(exposures_of(c("1.5", "-", "\u2013", ".."), dash = "zero"), c(1.5, 0, 0, NA))
  expect_message(lc_read(text_file(c("Year,Age,Deaths", "2000,0,5", "2000,1,-"))), "dash = ")
})
