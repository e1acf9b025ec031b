test_that("tibbles, grouped tibbles and data.tables give plain frames", {
  skip_if_not_installed("tibble")
  frame <- toy_frame()
  grouped <- tibble::new_tibble(frame, groups = frame["Sex"], class = "grouped_df")
  for (x in list(tibble::as_tibble(frame), grouped, data.table::as.data.table(frame))) {
    expect_identical(lc_data(x), frame)
  }
})

test_that("factors are read by their labels", {
  frame <- toy_frame(ages = c(0, 5, 10))
  expect_equal(lc_data(as.data.frame(lapply(frame, factor))), frame)
})

test_that("a column for each sex is rates if it can be nothing else that the HMD publishes", {
  hmd <- data.frame(Year = 2000L, Age = 0:1, Female = c(0.01, 0.3), Male = c(0.02, 0.4))
  expect_message(frame <- lc_data(hmd), "as death rates")
  expect_equal(frame$Rates, c(0.01, 0.3, 0.02, 0.4))
  counts <- transform(hmd, Female = 100 * Female, Male = 100 * Male)
  expect_refusal(lc_data(counts), "`value`")
  expect_equal(lc_data(counts, value = "deaths")$Deaths, c(1, 30, 2, 40))
  expect_refusal(lc_data(transform(hmd, Female = c(0.01, 1))), "`value`")
})

test_that("rows for all ages are left out, and later rows keep their numbers", {
  frame <- data.frame(Year = 2000, Age = c("All ages", "0", "1+"), Rates = c("9", "0.1", "0.2"))
  expect_message(expect_equal(lc_data(frame)$Rates, c(0.1, 0.2)), "All ages")
  frame$Rates[3L] <- "lost"
  expect_refusal(lc_data(frame), "row 3")
})

test_that("columns that cannot be found are named", {
  expect_refusal(lc_data(toy_frame()[-1L]), "Cannot find the year")
  expect_refusal(lc_data(toy_frame()[1:4]), "deaths, exposures, rates or qx")
})
