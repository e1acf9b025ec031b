test_that("the HMD's rates give the HMD's life expectancies", {
  file <- shared_path("data", "hmd", "other", "USA_fltper_1x1.txt")
  table <- lc_life_table(quietly(lc_read(file)), infant = "andreev-kingkade")
  expect_near(table$ex, utils::read.table(file, skip = 2, header = TRUE)$ex, 0.008)
})

test_that("tables match a plain calculation from any first age", {
  mx <- lc_data(denmark, "male", years = 2012)$Rates
  table <- lc_life_table(denmark, years = 2012, sex = "male", radix = 1e5)
  expect_named(table, c("Year", "Age", "mx", "qx", "ax", "lx", "dx", "Lx", "Tx", "ex"))
  expect_near(table$ex, plain_life_expectancy(mx, 0.045 + 2.684 * mx[1]), 1e-10)
  expect_equal(c(table$lx[1], sum(table$dx)), c(1e5, 1e5))
  expect_equal(table$Tx, rev(cumsum(rev(table$Lx))))
  older <- lc_life_expectancy(denmark, years = 2012, sex = "male", ages = 65:99)
  expect_equal(c(older$Age, older$estimate), c(65, table$ex[66]))
})

test_that("age groups follow the stated rules and agree with single ages", {
  table <- lc_life_table(danish_groups(95), years = 2012)
  expect_equal(table$ax[1:4], c(0.053 + 2.8 * table$mx[1], 1.522 - 1.518 * table$mx[1], 2.6, 2.6))
  single <- lc_life_expectancy(denmark, sex = "female")$estimate
  # Adults die about 2.7 years into a group, and the rule says 2.6.
  expect_near(lc_life_expectancy(danish_groups(95))$estimate, single, 0.1)
})

test_that("no rate gives a qx outside 0 to 1, and a higher rate never a lower qx", {
  rates <- exp(seq(-9, 0.4, length.out = 300))
  for (ages in list(85:87, c(85, 90, 95))) {
    frame <- data.frame(
      Year = rep(1700 + 1:300, each = 3), Age = ages, Rates = rep(rates, each = 3),
      OpenInterval = ages == max(ages)
    )
    qx <- lc_life_table(frame)$qx[3 * 1:300 - 2]
    expect_true(all(qx > 0 & qx < 1) && !is.unsorted(qx))
  }
})

test_that("several populations are labelled, and empty top ages close the table earlier", {
  expect_equal(unique(lc_life_expectancy(denmark)$Sex), c("Female", "Male"))
  men <- lc_data(denmark, "male", years = 2011:2012)
  men$Deaths[200] <- 0
  expect_message(e0 <- lc_life_expectancy(men), "In 2012 the highest ages")
  expect_equal(e0$estimate[2], quietly(lc_life_expectancy(men, open_age = 98))$estimate[2])
  expect_message(gap <- lc_life_expectancy(men[-40, ], c(0, 65)), "In 2011 some rates are missing")
  expect_equal(is.na(gap$estimate), c(TRUE, FALSE, FALSE, FALSE))
})

test_that("a cohort runs along the diagonal from observed into forecast years", {
  fit <- danish_fit()
  fc <- forecast(fit, h = 40, seed = 1)
  rates <- cbind(matrix(fit$data$Rates, 100), fc$rates)
  diagonal <- rates[cbind(66:100, 2000:2034 - 1973)]
  table <- lc_life_table(fc, cohort = 1935)
  expect_equal(table$mx[table$Age >= 65], diagonal)
  values <- lc_life_expectancy(fc, 65, "cohort")
  expect_equal(range(values$Year), c(1979, 2018))
  expect_near(values$estimate[values$Year == 2000], plain_life_expectancy(diagonal)[1], 1e-10)
  past <- lc_life_expectancy(fc, 65, "cohort", years = 1975)
  expect_equal(past$upper[1], lc_life_expectancy(fit$data, 65, "cohort")$estimate[2])
})

test_that("a cohort that outlives the forecast is told the h it needs", {
  fc <- forecast(danish_fit(), h = 10, seed = 1)
  expect_refusal(lc_life_expectancy(fc, 65, "cohort"), "`h` of at least 35")
  expect_refusal(lc_life_table(fc, cohort = 2000), "`h` of at least 87")
  expect_refusal(lc_annuity(fc, 65, 0.02, "cohort", years = 2020), "`h` of at least 42")
  expect_refusal(lc_life_expectancy(danish_groups(), 65, "cohort"), "single ages")
  expect_refusal(lc_life_expectancy(fc, 120), "`age` asks for 120")
})

test_that("a rate of zero counts even where deaths and rates give no exposure", {
  rates <- transform(subset(denmark, Sex == "Female"), Rates = Deaths / Exposures)
  expect_true(any(rates$Rates == 0))
  expect_equal(
    lc_life_expectancy(rates[c("Year", "Age", "Sex", "Deaths", "Rates")]),
    lc_life_expectancy(denmark, sex = "female")
  )
})
