test_that("any two measures give the third", {
  for (measure in c("Deaths", "Exposures", "Rates")) {
    frame <- toy_frame()
    expect_equal(lc_data(frame[names(frame) != measure]), frame)
    frame[[measure]] <- NA
    expect_equal(lc_data(frame), toy_frame())
  }
})

test_that("counts win over a stale rate", {
  frame <- toy_frame()
  frame$Deaths[1:2] <- c(1, NA)
  expect_message(fresh <- lc_data(frame), "Treated as missing 1 cell")
  expect_equal(fresh$Rates[1:2], c(1 / frame$Exposures[1L], NA))
})

test_that("empty cells give NA, never NaN or Inf, and stay so", {
  counts <- data.frame(Year = 2000, Age = 100:102, Deaths = c(0, 1, NaN), Exposures = c(0, 0, 2))
  expect_identical(lc_data(counts)$Rates, rep(NA_real_, 3L))
  expect_false(is.nan(lc_data(counts)$Deaths[3L]))
  frame <- lc_data(data.frame(Year = 2000, Age = 0:1, Deaths = c(0, 2), Rates = c(0, 0.1)))
  expect_identical(c(frame$Exposures, frame$Rates), c(NA, 20, 0, 0.1))
  expect_identical(lc_data(frame), frame)
})

test_that("impossible values are refused, with their cell", {
  frame <- toy_frame()
  expect_refusal(lc_data(transform(frame, Deaths = 12 - Deaths)), "negative.*age 1 in 2000")
  expect_refusal(lc_data(transform(frame, Exposures = Inf)), "infinite")
  expect_refusal(lc_data(transform(frame[-(5:6)], Rates = log(Rates))), "log rates")
  expect_refusal(lc_data(transform(frame[-(5:6)], Rates = NA_real_)), "no usable cells")
})

test_that("measures on the wrong scale are refused", {
  expect_refusal(lc_data(transform(denmark[-(5:6)], Rates = 1000 * Rates)), "per 1,000")
  old <- denmark[denmark$Age >= 90, -(5:6)]
  expect_refusal(lc_data(transform(old, Rates = 1000 * Rates)), "per 1,000")
  expect_refusal(lc_data(transform(denmark, Exposures = Exposures / 1000)), "do not match up")
})

test_that("coarsely rounded rates yield to the counts that they were made from", {
  true <- quietly(lc_data(denmark, "female", years = 2012, age_groups = 5))
  table <- data.frame(true[c("Year", "Age", "Deaths")], Rates = round(true$Rates, 4L))
  expect_message(lc_data(table), "rounded rates, so some may be 50% off")
  expect_silent(lc_data(transform(table, Rates = round(true$Rates, 6L))))
  beside <- quietly(lc_data(data.frame(table, Population = true$Exposures)))
  expect_near(beside$Exposures / true$Exposures, rep(1, nrow(true)), 0.005)
  joined <- quietly(lc_data(list(table, true[c("Year", "Age", "Exposures")])))
  expect_equal(joined$Rates, true$Rates)
})
