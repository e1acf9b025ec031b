test_that("age labels give lower bounds and open groups", {
  labels <- c(
    "<1", "Under 1 year", "Y_LT1", "0 to 4 years", " 1-4", "5\u20139", "Y10-14", "Age 15",
    "95+ years", "85 and over", "100 years or older", "Y_GE90", ">=80", "[20,25)", "[90,Inf)"
  )
  ages <- parse_ages(factor(labels), list(name = "the data"))
  expect_equal(ages$Age, c(0, 0, 0, 0, 1, 5, 10, 15, 95, 85, 100, 90, 80, 20, 90))
  expect_equal(which(ages$OpenInterval), c(9:13, 15L))
})

test_that("age groups turned into dates are refused", {
  for (date in c("04-Jan", "Oct-14", "01/04/2024", "2024-01-04", "45295", "1. Apr")) {
    lines <- c("Year,Age,mx", "2000,0,0.01", paste0("2000,", date, ",0.001"), "2000,15-19,0.002")
    expect_refusal(read_lines(lines), "line 3.*into dates")
  }
})

test_that("other unreadable ages and years name their row", {
  frame <- data.frame(Year = 2000, Age = c(0, 1), Rates = 0.1)
  expect_refusal(lc_data(transform(frame, Age = c(0, NA))), "age in row 2")
  expect_refusal(lc_data(transform(frame, Age = c(-1, 0))), "age in row 1")
  expect_refusal(lc_data(transform(frame, Age = c("0", "old"))), "\"old\"")
  expect_refusal(lc_data(transform(frame, Year = c("2000", "2000-W01"))), "year in row 2")
})

test_that("fractional ages are refused, and overlapping groups pointed out", {
  expect_refusal(lc_data(data.frame(Year = 2000, Age = c(0.5, 1.5), Rates = 0.1)), "whole numbers")
  expect_message(lc_data(data.frame(Year = 2000, Age = c("0-4", "1-4"), Rates = 0.1)), "overlap")
})

test_that("a footnote's number is no part of an age", {
  for (infants in c("Under 1 year2", "01)", "0 1)", "0 years3")) {
    frame <- read_lines(c("Age;2000", paste0(infants, ";50"), "1-4;12", "5+;900"), value = "deaths")
    expect_equal(frame$Age, c(0, 1, 5))
  }
  expect_equal(age_bounds(c("[20,25)", "Y1T4", "1 to4"))$upper, c(25, 4, 4))
})

test_that("age 999 and the months of the first year are left out", {
  expect_equal(read_lines(c("Year,Age,Deaths", "2000,0,5", "2000,1,6", "2000,999,11"))$Deaths, 5:6)
  frame <- read_lines(c("Age,Deaths", "0M,3", "6M,2", "0,5", "1,6"), year = 2000)
  expect_equal(frame$Deaths, 5:6)
})

test_that("a group up to some age starts at birth", {
  for (first in c("Up to 4", "At\u00e9 4 anos", "bis 4 Jahre", "do 4 lat")) {
    frame <- read_lines(c("Age;2000", paste0(first, ";50"), "5-9;12", "10+;900"), value = "deaths")
    expect_equal(frame$Age, c(0, 5, 10))
  }
})

test_that("`ages` leaves out the rows or columns for which it is NA", {
  down <- read_lines(c("Age,2020", "any,9", "young,4", "old,5"), "deaths", ages = c(NA, 0, 1))
  across <- read_lines(c("Year,Age1,Age2,Age3", "2020,9,4,5"), "deaths", ages = c(NA, 0, 1))
  for (found in list(down, across)) {
    expect_equal(found$Age, 0:1)
    expect_equal(found$Deaths, 4:5)
  }
})

test_that("years and ages that a program saved as real numbers are whole ones", {
  frame <- toy_frame(ages = 9:11, sexes = "Male")[c("Year", "Age", "Deaths", "Exposures")]
  for (form in c("%.18e", "%.4E", "%.6f")) {
    rows <- do.call(paste, c(lapply(frame, function(x) sprintf(form, x)), sep = ","))
    found <- read_lines(c("Year,Age,Deaths,Exposures", rows, "Source: invented"))
    expect_equal(found[c("Year", "Age")], frame[c("Year", "Age")])
  }
  across <- read_lines(c("Deaths", "Age,2.019E+03,2020", "0,44,43", "1,4,3"))
  expect_equal(across$Deaths[across$Year == 2019], c(44, 4))
  expect_equal(age_bounds(c("9E+00", "1E+01"))$lower, c(9, 10))
})

test_that("a remark with an arrow in it is no open age group", {
  expect_equal(age_bounds(c("1", "Row->MaxScaleValue:", "and over"))$lower, c(1, NA, Inf))
})
