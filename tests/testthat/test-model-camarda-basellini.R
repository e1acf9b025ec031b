test_that("three known components are recovered from simulated deaths", {
  withr::local_seed(1)
  ages <- 0:95
  time <- 1:30 - 15.5
  parts <- list(
    exp(outer(c(-4.5, -6 - sqrt(ages[-1])), -0.04 * time, `+`)),
    exp(outer(-7 - ((ages - 23) / 8)^2, 0.3 * sin(time / 4), `+`)),
    exp(outer(-10.5 + 0.1 * ages, -0.015 * time, `+`))
  )
  fit <- camarda_basellini(simulated_frame(log(Reduce(`+`, parts)), ages, 1981:2010, 1e6))
  where <- list(1:6, 19:28, 46:96)
  for (j in 1:3) {
    error <- log(fit$component_rates[where[[j]], , j] / parts[[j]][where[[j]], ])
    expect_lt(mean(abs(error)), 0.05)
  }
})

test_that("Sweden's components have their shapes, add up, and beat the smooth Lee-Carter", {
  sweden <- reference_data("sweden")
  fit <- camarda_basellini(sweden)
  expect_equal(rowSums(fit$component_rates, dims = 2), fitted(fit, "rate"))
  expect_lt(deviance(fit), deviance(lee_carter(sweden, smooth = TRUE)))
  expect_true(all(diff(fit$ax[, "childhood"]) < 0) && all(diff(fit$ax[, "senescent"]) > 0))
  expect_true(all(diff(fit$ax[, "early_adult"], differences = 2) < 1e-9))
  expect_true(fit$ages[which.max(fit$ax[, "early_adult"])] %in% 18:30)
  expect_equal(nlevels(factor(ggplot2::layer_data(ggplot2::autoplot(fit), 2)$colour)), 3)
})

test_that("ages without childhood are refused", {
  expect_refusal(camarda_basellini(denmark, "male", 55:89), "ages from 0")
})
