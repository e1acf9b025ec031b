test_that("the estimates and the first year's sigma are those of fGarch", {
  skip_if_not_installed("fGarch")
  for (sex in c("female", "male")) {
    fit <- quietly(lee_carter(denmark, sex))
    fc <- forecast(fit, 1, seed = 1, kt_model = "garch")
    # fGarch warns of standard errors that it cannot find for an estimate on its bound.
    peer <- suppressWarnings(fGarch::garchFit(~ garch(1, 1), diff(unname(fit$kt)), trace = FALSE))
    expect_near(c(fc$drift, unlist(fc$kt_parameters)), peer@fit$coef, 0.01)
    last <- c(1, utils::tail(peer@residuals, 1)^2, utils::tail(peer@h.t, 1))
    expect_near(fc$sigma, sqrt(sum(peer@fit$coef[-1] * last)), 0.005)
  }
})

test_that("the paths' variance follows the recursion", {
  fit <- quietly(lee_carter(denmark, "female"))
  fc <- forecast(fit, 3, nsim = 10000, seed = 1, uncertainty = "innovations", kt_model = "garch")
  paths <- (log(simulate(fc)["60", 3, ]) - fit$ax[["60"]]) / fit$bx[["60"]]
  model <- fc$kt_parameters
  step <- function(variance, year) model$omega + (model$alpha + model$beta) * variance
  expect_near(stats::var(paths) / sum(Reduce(step, 1:2, fc$sigma^2, accumulate = TRUE)), 1, 0.06)
})

test_that("uneven years are refused", {
  fit <- danish_fit(years = c(1974, 1980:2012))
  expect_refusal(forecast(fit, kt_model = "garch"), "GARCH.*consecutive years")
})
