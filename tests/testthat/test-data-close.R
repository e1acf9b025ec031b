test_that("Coale-Guo gives the rates of the 1992 paper", {
  frame <- data.frame(
    Year = 1990, Age = c("65-69", "70-74", "75-79", "80-84", "85+"),
    Rates = c(0.02, 0.03, 0.04979135, 0.07748561, 0.15)
  )
  closed <- quietly(lc_close(frame, "coale-guo"))
  expect_equal(closed$Age, seq(65, 110, 5))
  expect_near(closed$Rates[5:9], c(0.1206127, 0.1877890, 0.2924503, 0.4555530, 0.7097914), 1e-7)
})

test_that("Kannisto gives the HMD's own smoothed rates", {
  years <- c(1950, 1980, 2000)
  closed <- quietly(lc_close(hmd_country("USA"), "kannisto", sex = "female", years = years))
  hmd <- quietly(lc_data(lc_read(shared_path("data/hmd/other/USA_fltper_1x1.txt")), years = years))
  expect_near(closed$Rates[closed$Age >= 95], hmd$Rates[hmd$Age >= 95], 3e-5)
})

test_that("closing keeps the younger ages, and the exposure of the group it splits", {
  men <- lc_data(denmark, "male")
  for (method in c("coale-kisker", "kannisto", "gompertz")) {
    closed <- quietly(lc_close(denmark, method))
    closed <- closed[closed$Sex == "Male", ]
    expect_equal(closed$Rates[closed$Age < 80], men$Rates[men$Age < 80])
    expect_equal(closed$OpenInterval, closed$Age == 110)
    expect_equal(sum(closed$Exposures), sum(men$Exposures), tolerance = 1e-4)
    expect_true(all(diff(matrix(closed$Rates, 111)[100:111, ]) > -0.05))
  }
  kisker <- quietly(lc_close(men, "coale-kisker"))
  expect_near(kisker$Rates[kisker$Age == 110], 1, 1e-12)
})

test_that("the paper's chain runs from groups that end at 80+ or 85+", {
  truth <- lc_life_expectancy(denmark, sex = "female", years = c(1974, 1990, 2012))$estimate
  for (last in c(80, 85)) {
    closed <- quietly(
      lc_close(rates_only(danish_groups(last)), "coale-guo", years = c(1974, 1990, 2012))
    )
    fit <- lee_miller(closed)
    expect_near(lc_life_expectancy(fit)$estimate, truth, 0.8)
    fc <- quietly(forecast(fit, seed = 1))
    expect_equal(max(fc$ages), 110)
    expect_bands(lc_life_expectancy(fc))
    expect_lt(max(lc_life_table(fc)$qx[-24 * 1:50]), 1)
  }
})

test_that("a closed forecast is the forecast's rates, closed", {
  fit <- quietly(lee_carter(danish_groups()))
  open <- as.data.frame(forecast(fit, 5, 95, nsim = 0))
  open <- data.frame(open[c("Year", "Age")], Rates = open$estimate, OpenInterval = open$Age == 85)
  fc <- forecast(fit, 5, nsim = 0, close = "coale-guo")
  expect_near(fc$rates, quietly(lc_close(open, "coale-guo"))$Rates, 1e-12)
  expect_bands(as.data.frame(fc))
  expect_drawn(ggplot2::autoplot(fc, "rates", age = 100))
  early <- forecast(danish_fit(years = 1974:2000), 12, seed = 1, close = "kannisto")
  expect_lt(accuracy(early, denmark, "log_rate")$MAE[1], 0.3)
})

test_that("a method that does not suit the ages is refused", {
  expect_refusal(lc_close(denmark, "coale-guo"), "five-year groups")
  expect_refusal(lc_close(danish_groups(), "coale-kisker"), "single ages")
  expect_refusal(lc_close(danish_groups(), "kannisto", to = 108), "do not end at 108")
  expect_refusal(lc_close(denmark, "kannisto", to = 90), "`to`")
  expect_refusal(lc_close(denmark), "`method`")
})
