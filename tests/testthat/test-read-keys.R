test_that("the usual column names are understood", {
  frame <- toy_frame()
  for (names in list(
    c("year", "age", "OpenInterval", "gender", "Dx", "Ex", "mx"),
    c("YEAR", "Age group", "open_interval", "SEX", "deaths", "Exposure", "M"),
    c("Year", "Age", "OpenInterval", "Sex", "Deaths", "Population", "Mortality")
  )) {
    expect_equal(quietly(lc_data(stats::setNames(frame, names))), frame)
  }
  school <- stats::setNames(frame[-5L], c("Year", "Age", "OpenInterval", "Sex", "Exposure", "M"))
  expect_equal(lc_data(school), frame)
})

test_that("names may hold a measure and a sex, and any column may hold the sexes", {
  frame <- data.frame(Year = 2000, Age = 0, deaths_f = 1, MaleDeaths = 2, ExF = 500, Ex.m = 400)
  expect_equal(lc_data(frame)$Rates, c(1 / 500, 2 / 400))
  long <- data.frame(Year = 2000, Age = 0, name = c("Male", "Female"), value = c(0.2, 0.1))
  expect_equal(lc_data(long, value = "rates")$Rates, c(0.1, 0.2))
})

test_that("a life table's dx and ex are not counts", {
  table <- data.frame(Year = 2000, Age = 0:1, mx = 0.01, lx = 1e5, dx = 995, ex = c(70.1, 69.8))
  for (columns in list(table, table[-4L], table[-(4:5)])) {
    for (case in list(identity, toupper)) {
      frame <- lc_data(stats::setNames(columns, case(names(columns))))
      expect_equal(unlist(frame[1L, 5:7], use.names = FALSE), c(NA, NA, 0.01))
    }
  }
  expect_equal(lc_data(cbind(table, Dx = 8, Ex = 800))$Deaths, c(8, 8))
})

test_that("two columns with one name must agree", {
  expect_refusal(read_lines(c("Year,Age,mx,mx", "2000,0,0.1,0.2")), "same meaning")
  expect_equal(read_lines(c("Year,Age,mx,Year", "2000,0,0.1,2000"))$Rates, 0.1)
})

test_that("weekly data are refused", {
  expect_refusal(lc_data(cbind(toy_frame(), Week = 1)), "weekly")
})
