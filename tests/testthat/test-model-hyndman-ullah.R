test_that("two known smooth components are recovered from simulated deaths", {
  withr::local_seed(1)
  model <- known_model()
  model$log_rates <- model$log_rates + outer(sin(model$ages / 8), 0.05 * cos(1:30 / 3))
  frame <- known_frame(model)
  error <- function(log_rates) sqrt(mean((log_rates - model$log_rates)^2))
  fit <- hyndman_ullah(frame, components = 2)
  expect_lt(error(fitted(fit)), error(log(frame$Deaths / frame$Exposures)) / 2)
  expect_gt(stats::cor(fit$kt[, 1], model$kt), 0.99)
})

test_that("real curves are smooth and rise from 65, with or without counts", {
  for (data in list(denmark, rates_only(denmark))) {
    fit <- hyndman_ullah(data, "female")
    expect_equal(dim(fit$kt), c(39, 6))
    expect_true(all(diff(fit$smoothed[66:100, ]) >= 0))
    roughness <- function(x) stats::median(abs(diff(x, differences = 2)), na.rm = TRUE)
    expect_lt(roughness(fit$smoothed), roughness(log(matrix(fit$data$Rates, 100))) / 5)
  }
  expect_true("residuals" %in% forecast(fit, h = 2)$options$uncertainty)
})
