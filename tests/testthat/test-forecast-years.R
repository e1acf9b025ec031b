periods <- local({
  data <- lc_data(denmark, "male", 60:99, 1977:2012)
  data$Year <- 1977 + (data$Year - 1977) %/% 6 * 6 + 2.5
  stats::aggregate(cbind(Deaths, Exposures) ~ Year + Age + OpenInterval, data, sum)
})

test_that("periods are forecast to whole years, from half a year on", {
  fit <- lee_carter(periods)
  fc <- quietly(forecast(fit, 41, 95, nsim = 0))
  expect_equal(fc$years, 2010:2050)
  elapsed <- fc$years - 2009.5
  expect_equal(fc$kt$estimate, fit$kt[["2009.5"]] + fc$drift * elapsed)
  spread <- sqrt(fc$sigma^2 * elapsed + (fc$drift_se * elapsed)^2)
  expect_equal(band_width(fc$kt), 2 * stats::qnorm(0.975) * spread)
  expect_equal(
    lc_life_expectancy(fc, years = 2050)$estimate, plain_life_expectancy(fc$rates[, "2050"])[[1]]
  )
  simulated <- quietly(forecast(fit, 3, 95, nsim = 20000, seed = 1))
  expect_near(simulated$kt$upper, fc$kt$upper[1:3], 0.03 * band_width(simulated$kt))
})

test_that("the middles of later periods can still be had, and scored", {
  fit <- lee_carter(periods, years = 1979.5 + 6 * 0:3)
  fc <- quietly(forecast(fit, 15, nsim = 0))
  rates <- exp(fit$ax + fit$bx * (fit$kt[["1997.5"]] + 12 * fc$drift))
  expect_equal(lc_life_table(fc, years = 2009.5)$mx, unname(rates))
  e60 <- lc_life_expectancy(fc, years = 2009.5)$estimate[1]
  expect_equal(e60, plain_life_expectancy(rates)[[1]])
  last <- lc_data(periods, years = 2009.5)
  expect_equal(accuracy(fc, last, "rate")$ME[1], mean(rates - last$Rates))
})

test_that("every model's whole years lie between its half years", {
  fits <- list(lc_adaptive(periods), lc_baseline(periods, "glm"), lc_model(column_sums)(periods))
  for (fit in fits) {
    fc <- quietly(forecast(fit, 12, nsim = 50, seed = 1))
    halves <- matrix(lc_life_table(fc, years = c(2019.5, 2020.5))$mx, 40)
    expect_equal(unname(fc$rates[, "2020"]), sqrt(halves[, 1] * halves[, 2]))
  }
})

test_that("a past year has its observed value, and a year beyond the horizon points to h", {
  fc <- forecast(danish_fit(), 5, 95, nsim = 20, seed = 1)
  values <- lc_life_expectancy(fc, c(0, 65), years = c(2000, 2015))
  observed <- lc_life_expectancy(denmark, c(0, 65), sex = "male", years = 2000)$estimate
  expect_equal(values$lower[1:2], observed)
  expect_equal(values$upper[3:4], lc_life_expectancy(fc, c(0, 65), years = 2015)$upper)
  expect_equal(lc_paths(fc, "life_expectancy", years = 2000)$value, rep(observed[1], 20))
  expect_refusal(lc_life_expectancy(fc, years = 2050), "`h` of at least 38")
  expect_refusal(lc_annuity(fc, 65, 0.02, years = 2015:2050), "`h` of at least 38")
  expect_refusal(lc_life_table(fc, years = 2050), "`h` of at least 38")
})
