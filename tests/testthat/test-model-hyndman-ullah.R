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

test_that("outlying years do not shape robust components", {
  withr::local_seed(1)
  model <- known_model()
  model$log_rates[1:12, 10] <- model$log_rates[1:12, 10] + 2
  model$log_rates[25:40, 20] <- model$log_rates[25:40, 20] - 1
  frame <- known_frame(model, 1e6)
  fit <- hyndman_ullah(frame, components = 1, robust = TRUE)
  expect_equal(fit$outlying_years, c(1990, 2000))
  expect_near(c(fit$bx, sum(fit$kt)), c(model$bx, 0), 0.002)
  expect_gt(max(abs(hyndman_ullah(frame, components = 1)$bx - model$bx)), 0.01)
})

test_that("with no outlying year, the robust fit is the ordinary one", {
  fit <- hyndman_ullah(denmark, "male", robust = TRUE)
  expect_length(fit$outlying_years, 0)
  expect_equal(coef(fit), coef(hyndman_ullah(denmark, "male")))
})

test_that("France's robust components are those of its years of peace", {
  france <- quietly(lc_data(course_data("france.rda"), "male", years = 1900:2006, open_age = 100))
  peace <- hyndman_ullah(
    france, years = setdiff(1900:2006, c(1914:1919, 1939:1945)), components = 3
  )
  likeness <- function(robust) {
    diag(stats::cor(hyndman_ullah(france, components = 3, robust = robust)$bx, peace$bx))
  }
  expect_gt(min(likeness(TRUE)), 0.99)
  expect_lt(min(likeness(FALSE)), 0.5)
})
