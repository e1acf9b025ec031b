test_that("intervals cover known parameters at their level", {
  withr::local_seed(1)
  model <- known_model(60:79, 1991:2010)
  truth <- c(model$ax, model$bx, model$kt)
  for (type in c("residual", "poisson")) {
    covered <- replicate(40, {
      fit <- lee_carter(known_frame(model, exposure = 2e4), method = "poisson")
      found <- tidy(lc_bootstrap(fit, 200, type), conf.int = TRUE, conf.level = 0.9)
      tapply(found$conf.low <= truth & truth <= found$conf.high, found$term, mean)
    })
    # Three standard errors of 800 intervals, plus the bias of percentiles from 200 refits.
    expect_near(rowMeans(covered), 0.9, 3 * sqrt(0.9 * 0.1 / 800) + 0.01)
  }
})

test_that("rates alone resample their log residuals", {
  fit <- lee_carter(rates_only(denmark), "male", 50:90)
  errors <- tidy(lc_bootstrap(fit, 400, seed = 1))
  expected <- sqrt(deviance(fit) / (nobs(fit) - fit$npar) / 39)
  expect_near(mean(errors$std.error[errors$term == "ax"]) / expected, 1, 0.05)
  expect_refusal(lc_bootstrap(fit, 10, "poisson"), "only rates")
})

test_that("a forecast carries the refits' spread but keeps the fit's centre", {
  fit <- danish_fit(method = "poisson")
  plain <- as.data.frame(forecast(fit, 5, 95, seed = 1))
  refitted <- as.data.frame(forecast(lc_bootstrap(fit, 200, seed = 1), 5, 95, seed = 1))
  expect_identical(refitted$estimate, plain$estimate)
  children <- plain$Age %in% 3:12
  expect_gt(mean(band_width(refitted)[children] / band_width(plain)[children]), 1.2)
})

test_that("failed refits are counted and reported", {
  withr::local_seed(1)
  frame <- known_frame(known_model())
  frame$Deaths[frame$Age == 50] <- c(rep(0, 14), 1, 1, rep(0, 14))
  fit <- lee_carter(frame, method = "poisson")
  expect_warning(refits <- lc_bootstrap(fit, 60, "poisson", 1), "of 60 refits failed.*Age 50")
  expect_equal(refits$failed + length(refits$refits), 60)
  expect_output(print(refits), paste(refits$failed, "failed"))
  expect_drawn(ggplot2::autoplot(refits))
  expect_refusal(lc_bootstrap(fit, 1e7), "`n`")
})

test_that("a fit on log rates warns where small counts bias its intervals", {
  expect_warning(
    lc_bootstrap(danish_fit(), 2, seed = 1), "At age 1-[0-9]+ .*method = \"poisson\"",
    class = "leecarter_biased_bootstrap"
  )
  expect_no_warning(lc_bootstrap(danish_fit(ages = 50:90), 2, seed = 1))
  expect_no_warning(lc_bootstrap(danish_fit(method = "poisson"), 2, seed = 1))
})
