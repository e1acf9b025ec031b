cohort_frame <- function(model, gc, ...) {
  effect <- gc[outer(40:1, 0:29, `+`)]
  simulated_frame(model$log_rates + effect, model$ages, model$years, ...)
}

test_that("known cohort effects are recovered from simulated deaths", {
  withr::local_seed(1)
  model <- known_model()
  gc <- 0.1 * sin(1:69 / 2)
  frame <- cohort_frame(model, gc, exposure = 1e7)
  for (trend in c("free", "no_linear", "none")) {
    fit <- renshaw_haberman(frame, cohort_trend = trend)
    expect_equal(fit$cohorts, 1895:1957)
    expect_gt(stats::cor(fit$gc, gc[4:66]), 0.95)
    expect_near(c(sum(fit$bx), sum(fit$kt), sum(fit$gc)), c(1, 0, 0), 1e-9)
  }
  free <- renshaw_haberman(frame, cohort_loading = "free")
  expect_near(free$b0x, 1 / 40, 0.002)
  expect_near(free$bx, model$bx, 0.002)
  expect_equal(nobs(free), 40 * 30 - 12)
})

test_that("Hunt and Villegas's constraint holds, and the fit is deterministic", {
  fit <- renshaw_haberman(denmark, "male", 55:89, cohort_trend = "no_linear")
  expect_near(sum(fit$gc * (fit$cohorts - mean(fit$cohorts))), 0, 1e-7)
  expect_identical(renshaw_haberman(denmark, "male", 55:89, cohort_trend = "no_linear"), fit)
})

test_that("a maximum at infinity is reported, with the remedy", {
  expect_warning(
    fit <- renshaw_haberman(denmark, "female", cohort_loading = "free"),
    "at infinity.*no_linear", class = "leecarter_warning"
  )
  expect_false(fit$converged)
  expect_output(print(fit), "did not converge")
  expect_message(forecast(fit, h = 2), "because the fit did not converge")
})

test_that("the forecast continues gc as an ARIMA(1,1,0) with drift", {
  fit <- renshaw_haberman(denmark, "female", 55:89, cohort_trend = "no_linear")
  fc <- forecast(fit, 10, nsim = 0, stabilise = FALSE)
  n <- length(fit$gc)
  model <- stats::arima(fit$gc, c(1, 1, 0), xreg = seq_len(n))
  gc <- c(fit$gc, stats::predict(model, 13, newxreg = n + 1:13)$pred)
  expected <- fit$ax + fit$bx * fc$kt$estimate[20] + gc[2022 - 55:89 - fit$cohorts[1] + 1]
  expect_near(log(fc$rates[, 10]), expected, 1e-3)
})

test_that("an absurd extrapolation is replaced and announced, unless that is refused", {
  fit <- renshaw_haberman(denmark, "female")
  e0 <- function(fc) lc_life_expectancy(fc)$estimate[100]
  expect_message(steady <- forecast(fit, nsim = 10), "slow cohort trends")
  expect_output(print(steady), "Refitted")
  expect_lt(e0(steady), 90)
  expect_warning(wild <- forecast(fit, nsim = 10, stabilise = FALSE), "implausible")
  expect_gt(e0(wild), 100)
})

test_that("data without cohorts are refused", {
  expect_refusal(renshaw_haberman(danish_groups()), "single ages")
  expect_refusal(renshaw_haberman(denmark, "male", 60:70, clip = 30), "Lower `clip`")
})
