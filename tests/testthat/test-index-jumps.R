test_that("a shock in the last years is named, and does not become the starting level", {
  fit <- quietly(lee_carter(struck_denmark(2011:2012), "female", method = "poisson"))
  expect_message(fc <- forecast(fit, 20, seed = 1, kt_model = "jumps"), "Took 2011-2012 as")
  expect_equal(fc$kt_shocks$Year[fc$kt_shocks$probability > 0.5], 2011:2012)
  expect_output(print(fc), "Shocks: +2011-2012")
  # The shock goes on for a while on many paths, and comes again on some.
  kt <- fc$kt[fc$kt$level == 95, ]
  expect_gt(kt$upper[1] - kt$estimate[1], 3 * (kt$estimate[1] - kt$lower[1]))
})

test_that("the age pattern of a last shock stays out of the jump-off and the residual bands", {
  e0 <- function(data, years) {
    fit <- quietly(lee_carter(data, "male", years = years))
    fc <- quietly(forecast(
      fit, 2020 - max(years), 95, "observed", seed = 1, uncertainty = "all", kt_model = "jumps"
    ))
    lc_life_expectancy(fc, years = 2020)
  }
  before <- e0(denmark, 1974:2010)
  after <- e0(struck_denmark(2011:2012), 1974:2012)
  expect_near(after$estimate, before$estimate, 0.3)
  expect_near(after$upper, before$upper, 0.6)
})

test_that("shocks are on the paths only as innovations, and sigma does not scale them", {
  fit <- quietly(lee_carter(struck_denmark(c(1980, 1990:1991, 2000)), "male"))
  skew <- function(...) {
    kt <- forecast(fit, 3, 99, nsim = 4000, seed = 1, kt_model = "jumps", ...)$kt[3, ]
    (kt$upper - kt$estimate) / (kt$estimate - kt$lower)
  }
  expect_gt(skew(), 2)
  expect_gt(skew(sigma_bound = "narrow"), skew())
  expect_near(skew(uncertainty = "drift"), 1, 0.15)
})

test_that("shocks are found among uneven years, and never lower mortality", {
  withr::local_seed(1)
  years <- c(seq(1900, 1960, 5), 1961:1990)
  kt <- cumsum(stats::rnorm(43, -c(0, diff(years)), sqrt(c(0, diff(years)))))
  found <- function(size) {
    fit <- walk_fit(years, kt + size * years %in% c(1915, 1940))
    quietly(forecast(fit, 1, seed = 1, kt_model = "jumps"))
  }
  expect_equal(shock_years(found(30)$kt_shocks), c(1915, 1940))
  expect_near(100 * found(30)$kt_parameters$size, 30, 4)
  expect_true(all(found(-30)$kt_parameters$size > 0))
})

test_that("a shock in a lesser index alone is named as that", {
  withr::local_seed(1)
  trend <- outer(rep(0.1, 10), cumsum(stats::rnorm(30, -1, 0.5)))
  tilt <- outer(seq(-0.01, 0.03, length.out = 10), stats::rnorm(30, 0, 0.1) + c(rep(0, 29), 4))
  frame <- simulated_frame(-4 + trend + tilt, 60:69, 1981:2010, exact = TRUE)
  fit <- quietly(lee_carter(frame, components = 2))
  expect_message(fc <- forecast(fit, 2, seed = 1, kt_model = "jumps"), "last value of component 2")
  expect_output(print(fc), "only in lesser indices")
})

test_that("a series without shocks gets the walk seen through noise, and a message", {
  fit <- danish_fit(years = 1980:2012)
  expect_message(fc <- forecast(fit, 5, seed = 1, kt_model = "jumps"), "No passing shock")
  expect_identical(fc$kt, forecast(fit, 5, seed = 1, kt_model = "state_space")$kt)
  expect_output(print(fc), "none found")
})

test_that("France's wars are found, and the pandemic leaves US men's forecast alone", {
  france <- quietly(lee_carter(course_data("france.rda"), "male", 0:100, 1900:2006))
  fc <- forecast(france, 5, seed = 1, kt_model = "jumps")
  expect_equal(shock_years(fc$kt_shocks), c(1914:1919, 1940:1945))
  us <- utils::read.csv(shared_path("data", "panel", "USA.csv.gz"))
  e0 <- vapply(2019:2021, FUN.VALUE = 0, function(last) {
    fit <- quietly(lee_carter(us, "male", years = 1950:last))
    fc <- quietly(forecast(fit, 31, nsim = 100, seed = 1, kt_model = "jumps"))
    lc_life_expectancy(fc, years = 2050)$estimate[1L]
  })
  expect_near(e0, e0[1L], 0.2)
})
