test_that("a period is labelled by the mean of its ends", {
  labels <- c("1950-1954", "1950-1955", "1868/71", "1899/1902", "1999/01", "X1950.1954", "X1990")
  expect_equal(c(year_middles(labels)), c(1952, 1952.5, 1869.5, 1900.5, 2000, 1952, 1990))
  expect_identical(c(year_middles(c("1954-1950", "2020-01"))), c(NA_real_, NA_real_))
})

test_that("a file's years have four digits, with or without a thousands mark", {
  expect_equal(read_lines(c("Year;Age;mx", "1.999;0;0,1", "2 000;0;0,1"))$Year, c(1999, 2000))
  expect_refusal(read_lines(c("Year,Age,mx", "99,0,0.1", "00,0,0.1")), "year in line 2")
  expect_equal(read_lines(c("Year,Age,Deaths", "2000,0,1.5", "Total,0,1.5"))$Deaths, 1.5)
})
