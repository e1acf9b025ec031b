test_that("forecasts and bootstraps answer for their fit", {
  fit <- danish_fit(ages = 60:89)
  for (x in list(forecast(fit, 2, nsim = 0), lc_bootstrap(fit, 3, seed = 1))) {
    for (verb in c(coef, fitted, residuals, logLik, deviance, nobs, AIC, glance, augment)) {
      expect_identical(verb(x), verb(fit))
    }
  }
  expect_equal(as.data.frame(fit)$Fitted, as.vector(fitted(fit, "rate")))
})

test_that("confint() gives the refits' percentiles", {
  fit <- danish_fit(ages = 60:89)
  refits <- lc_bootstrap(fit, 20, seed = 1)
  draws <- vapply(refits$refits, function(refit) refit$kt[[39]], 0)
  limits <- confint(refits, "kt[2012]", 0.9)
  expect_equal(dimnames(limits), list("kt[2012]", c("5 %", "95 %")))
  expect_equal(c(limits), stats::quantile(draws, c(0.05, 0.95), names = FALSE))
  expect_message(of_fit <- confint(fit, "bx", n = 20, seed = 1), "20 bootstrap refits")
  expect_equal(of_fit, confint(refits)[31:60, ])
  expect_equal(quietly(tidy(fit, conf.int = TRUE, n = 20, seed = 1)), as.data.frame(refits))
  expect_refusal(confint(refits, level = 95), "0.95")
  expect_refusal(confint(refits, "gc"), "`parm`")
})

test_that("confint() and tidy() give a forecast's bands", {
  made <- function(...) forecast(danish_fit(), 3, ..., nsim = 50, seed = 1)
  expect_equal(confint(made(), "kt", 0.9), made(90)$kt)
  expect_equal(tidy(made()), as.data.frame(made()))
  expect_equal(tidy(made(), "life_expectancy"), lc_life_expectancy(made()))
})

test_that("a portfolio's frame has its yearly payments", {
  fc <- forecast(danish_fit(), 20, nsim = 50, seed = 1)
  scheme <- lc_portfolio(fc, data.frame(Age = 90, Amount = 100), interest = 0)
  expect_equal(sum(as.data.frame(scheme)$estimate), scheme$estimate)
  expect_equal(tidy(scheme), as.data.frame(scheme))
})
