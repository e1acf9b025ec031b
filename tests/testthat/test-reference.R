for (data in c("denmark-male", "denmark-female", "sweden")) {
  test_that(paste("the SVD and each second stage match demography on", data), {
    frame <- reference_data(data, ones = TRUE)
    for (adjust in c("none", "deaths", "e0", "age_deaths")) {
      fit <- lee_carter(frame, adjust = adjust)
      matches <- reference_case(data, paste0("svd-", adjust))
      matches(fit$ax, "ax", 1e-8)
      matches(fit$bx, "bx", 1e-8)
      matches(fit$explained, "explained", 1e-8)
      matches(fit$kt, "kt", 1e-3)
    }
  })

  test_that(paste("forecasts match demography on", data), {
    fit <- lee_carter(reference_data(data, ones = TRUE))
    starts <- c(fit = "fitted", actual = "observed")
    errors <- list(innovdrift = c("innovations", "drift"), innovonly = "innovations")
    for (start in names(starts)) {
      for (error in names(errors)) {
        fc <- forecast(fit, 30, 95, starts[[start]], nsim = 0, uncertainty = errors[[error]])
        matches <- reference_case(data, paste("forecast", start, error, sep = "-"))
        matches(fc$kt$estimate, "kt_mean", 2e-3)
        matches(fc$kt$lower, "kt_lower", 2e-3)
        matches(fc$kt$upper, "kt_upper", 2e-3)
        matches(lc_life_expectancy(fc)$estimate, "e0", 1e-3)
        matches(fc$rates[, 30], "rate", 1e-4, relative = TRUE)
      }
    }
  })

  test_that(paste("Booth-Maindonald-Smith matches demography on", data), {
    frame <- reference_data(data, ones = TRUE)
    fit <- quietly(booth_maindonald_smith(frame))
    matches <- reference_case(data, "bms")
    matches(fit$years[1], "first_year", 0)
    matches(fit$kt, "kt", 1e-3)
    every_period <- quietly(booth_maindonald_smith(frame, min_period = 2))$periods
    matches(every_period$deviance_ratio, "deviance_ratio", 1e-4, relative = TRUE)
  })
}

for (data in c("denmark-male", "denmark-female", "sweden", "england")) {
  test_that(paste("the Poisson fit and its forecast match StMoMo on", data), {
    fit <- lee_carter(reference_data(data), method = "poisson")
    matches <- reference_case(data, "poisson")
    matches(fit$ax, "ax", 1e-5)
    matches(fit$bx, "bx", 1e-6)
    matches(fit$kt, "kt", 1e-3)
    matches(logLik(fit), "loglik", 1e-3)
    matches(fit$npar, "npar", 0)
    matches(nobs(fit), "nobs", 0)
    matches(AIC(fit), "aic", 2e-3)
    matches(BIC(fit), "bic", 2e-3)
    kt <- forecast(fit, 30, 95, nsim = 0, uncertainty = "innovations")$kt
    matches(kt$estimate, "kt_mean", 1e-3)
    matches(kt$lower, "kt_lower", 1e-3)
    matches(kt$upper, "kt_upper", 1e-3)
  })
}

test_that("the deviance includes the Swedish cell with no deaths", {
  expect_near(deviance(lee_carter(reference_data("sweden"), method = "poisson")), 13616.02, 0.005)
})

test_that("weighted least squares matches gnm", {
  fit <- lee_carter(reference_data("denmark-male", ones = TRUE), method = "wls", adjust = "none")
  matches <- reference_case("denmark-male", "wls")
  matches(fit$ax, "ax", 1e-5)
  matches(fit$bx, "bx", 1e-6)
  matches(fit$kt, "kt", 1e-3)
})

test_that("two Poisson components reach StMoMo's best likelihood", {
  fit <- lee_carter(denmark, "male", method = "poisson", components = 2)
  expect_gt(logLik(fit), reference_rows("denmark-male", "poisson-2", "loglik")$value - 0.01)
  reference_case("denmark-male", "poisson-2")(fit$npar, "npar", 0)
})

for (data in c("denmark-male", "england")) {
  test_that(paste("the cohort model reaches StMoMo's best likelihood on", data), {
    for (loading in c("constant", "free")) {
      fit <- suppressWarnings(
        renshaw_haberman(reference_data(data), ages = 55:89, clip = 3, cohort_loading = loading)
      )
      case <- paste0("cohort-", loading)
      expect_gt(logLik(fit), reference_rows(data, case, "loglik")$value - 0.01)
      expect_gte(fit$converged, reference_rows(data, case, "best_converged")$value)
    }
  })
}

test_that("three censuses give the plain calculation's walk and its wide and narrow bounds", {
  fit <- quietly(lee_carter(denmark, "male", years = c(1974, 1981, 1990), adjust = "none"))
  matches <- reference_case("denmark-male", "sparse")
  for (name in c("ax", "bx", "kt", "explained")) matches(fit[[name]], name, 1e-7)
  ahead <- function(bound) quietly(forecast(fit, 50, 95, nsim = 0, sigma_bound = bound))
  fc <- ahead("estimate")
  for (name in c("drift", "sigma", "drift_se", "sigma_re")) {
    matches(fc[[name]], name, 1e-7)
    matches(summary(fit)[[name]], name, 1e-7)
  }
  matches(fc$kt$estimate[50], "kt_mean", 1e-7)
  matches(fc$kt$upper[50], "kt_upper", 1e-7)
  matches(ahead("wide")$kt$upper[50], "kt_upper_wide", 1e-7)
  matches(ahead("narrow")$kt$upper[50], "kt_upper_narrow", 1e-7)
})

test_that("the lecture's fit comes from its own data frame and the defaults", {
  sweden <- course_data("MortSWE.Rdata")
  expect_message(fit <- lee_carter(sweden, "male", 0:100, 1950:2022), "one death in 1 cell")
  matches <- reference_case("sweden", "lecture")
  for (name in c("ax", "bx", "kt", "explained")) matches(fit[[name]], name, 1e-6)
  matches(quietly(lee_carter(fit$data, adjust = "none"))$kt, "svd_kt", 1e-6)
  matches(quietly(lc_life_expectancy(fit$data))$estimate, "e0_observed", 1e-6)
})

test_that("the lecture's exercise 8 is scored as by hand", {
  sweden <- course_data("MortSWE.Rdata")
  fc <- forecast(quietly(lee_carter(sweden, "male", 0:100, 1950:2000)), 22, 95, seed = 1)
  matches <- reference_case("sweden", "exercise-8")
  matches(fc$kt$estimate, "kt_mean", 1e-6)
  scores <- accuracy(fc, sweden)
  for (name in c("ME", "RMSE", "MAE")) matches(scores[[name]][1], paste0("log_rate_", name), 1e-6)
  for (name in c("ME", "RMSE", "MAE", "MAPE")) matches(scores[[name]][3], paste0("e0_", name), 1e-6)
})

test_that("the summer school's numbers are reproduced", {
  spain <- hmd_country("ESP")
  fit <- quietly(lee_carter(spain, "female", years = 1950:2014, open_age = 100, adjust = "none"))
  fc <- forecast(fit, 100, 95, nsim = 0, uncertainty = "innovations", sigma = "ml")
  matches <- reference_case("spain", "summer-school")
  for (name in c("ax", "bx", "kt", "explained")) matches(fit[[name]], name, 1e-6)
  for (name in c("drift", "sigma")) matches(fc[[name]], name, 1e-6)
  matches(fc$kt$estimate, "kt_mean", 1e-6)
  matches(fc$kt$upper, "kt_upper", 1e-6)
  ex <- merge(reference_rows("spain", "summer-school", "ex"), lc_life_expectancy(fc, c(0, 65)),
    by.x = c("age", "year"), by.y = c("Age", "Year")
  )
  expect_equal(nrow(ex), 200)
  expect_near(ex$estimate, ex$value, 1e-6)
  expect_equal(signif(c(fit$explained, fc$drift), 7), c(0.9491602, -2.926557))
})

test_that("all 393 numbers of the France paper's tables are reproduced", {
  fit <- quietly(lee_carter(course_data("france.rda"), "total", open_age = 100, adjust = "e0"))
  expect_length(unlist(coef(fit)), 393)
  matches <- reference_case("france", "paper")
  matches(fit$ax, "ax", 0.0051)
  matches(fit$bx, "bx", 0.0051)
  matches(fit$kt, "kt", 0.01)
})
