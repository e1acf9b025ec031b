test_that("the check on bands fails when their size or place is wrong", {
  bands <- lc_life_expectancy(forecast(danish_fit(), 5, seed = 1))
  expect_success(expect_bands(bands))
  expect_failure(expect_bands(transform(bands, lower = 1000 * lower, upper = 1000 * upper)))
  expect_failure(expect_bands(transform(bands, lower = estimate)))
})

test_that("bands are the paths' own quantiles, and an estimate outside them is explained", {
  fit <- quietly(lee_carter(denmark, "female", 40:99))
  fc <- forecast(fit, 2, 50, nsim = 500, seed = 1, uncertainty = "all")
  expect_message(bands <- as.data.frame(fc), "outside its 50% band.*start from the level")
  expect_true(any(bands$estimate < bands$lower | bands$estimate > bands$upper))
  expect_equal(bands$lower, as.vector(apply(simulate(fc), 1:2, stats::quantile, 0.25)))
  expect_no_message(as.data.frame(forecast(fit, 2, seed = 1)))
})

test_that("the adaptive estimate is in the middle of its paths", {
  usa <- quietly(lc_data(hmd_country("USA"), "male", years = 1950:2023, open_age = 100))
  for (data in list(usa, lc_data(denmark, "female"))) {
    fc <- quietly(forecast(lc_adaptive(data), 30, 20, nsim = 2000, seed = 1))
    e0 <- lc_life_expectancy(fc)
    expect_true(all(e0$lower < e0$estimate & e0$estimate < e0$upper))
  }
})

test_that("with three censuses the exact band is used, unless paths are asked for", {
  fit <- danish_fit(years = c(1974, 1990, 2012))
  bands <- function(...) {
    fc <- regardless(forecast(fit, uncertainty = "sigma", ...))
    quietly(lc_life_expectancy(fc, years = 2060))
  }
  expect_identical(bands(seed = 1), bands(nsim = 0))
  expect_identical(bands(seed = 2), bands(nsim = 0))
  expect_false(identical(bands(seed = 1, nsim = 1000), bands(seed = 2, nsim = 1000)))
  fc <- regardless(forecast(fit, uncertainty = "sigma", seed = 1))
  expect_bands(lc_annuity(fc, 65, 0.02, "cohort", years = 2013))
})

test_that("a year's bands are the same whichever other years are asked for", {
  fc <- forecast(danish_fit(), 9, nsim = 70, seed = 1, uncertainty = "all")
  all_years <- quietly(lc_life_expectancy(fc))
  some <- lc_life_expectancy(fc, years = c(2020, 2016))
  expect_identical(some$upper, all_years$upper[all_years$Year %in% c(2016, 2020)])
})

test_that("streams make forecasts independent under one seed", {
  fit <- danish_fit(ages = 60:99)
  paths <- function(...) log(simulate(fit, 2000, 1, h = 1, uncertainty = "all", ...)[1, 1, ])
  expect_identical(paths(stream = 0), paths())
  expect_near(stats::cor(paths(stream = 1), paths()), 0, 3 / sqrt(2000))
  expect_refusal(paths(stream = -1), "`stream`")
})

test_that("a stored plan holds the constants that its paths use", {
  fc <- forecast(lc_adaptive(denmark, "male"), 20, nsim = 100, seed = 1)
  upper <- function(fc) lc_life_expectancy(fc, years = 2032)$upper[2]
  for (constant in list(list(slope_fade = 0.5), list(tail_degrees = 3))) {
    retuned <- fc
    retuned$plans[[1]]$residuals[names(constant)] <- constant
    expect_gt(abs(upper(retuned) - upper(fc)), 0.01)
  }
})

test_that("paths too many for the memory are refused, and R lives on", {
  skip_on_os(c("windows", "mac"))
  code <- quote({
    library(leecarter)
    fit <- renshaw_haberman(denmark, "male", cohort_trend = "none")
    fc <- forecast(fit, h = 500, nsim = 10, seed = 1)
    fc$motion$nsim <- 1e6
    cat(tryCatch(as.data.frame(fc), error = conditionMessage))
  })
  script <- withr::local_tempfile(lines = deparse(code))
  command <- paste("ulimit -v 2000000;", file.path(R.home("bin"), "Rscript"), shQuote(script))
  withr::local_envvar(R_LIBS = paste(.libPaths(), collapse = ":"), OPENBLAS_NUM_THREADS = 1)
  expect_match(paste(system(command, intern = TRUE), collapse = " "), "GB of memory.*Lower `nsim`")
})

test_that("the limit on simulated rates counts the ages that closing adds", {
  fit <- danish_fit(ages = 85:89)
  expect_refusal(simulate(fit, 2e5, 1, h = 100, close = "kannisto"), "520,000,000 rates")
})
