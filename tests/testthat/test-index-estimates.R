further_models <- c("state_space", "jumps", "garch")

test_that("each model serves several indices, populations, cohorts and bootstraps", {
  data <- struck_denmark(1995:1996)
  data <- data[data$Age %in% 60:89, ]
  two <- quietly(lee_carter(data, "male", components = 2))
  cohort <- quietly(renshaw_haberman(data, "male"))
  objects <- list(two, quietly(li_lee(data)), cohort, quietly(lc_bootstrap(two, 4, seed = 1)))
  for (kt_model in further_models) {
    for (object in objects) {
      fc <- quietly(forecast(object, 5, nsim = 200, seed = 1, kt_model = kt_model))
      expect_bands(lc_life_expectancy(fc, age = 60, to = 90))
      expect_identical(nrow(fc$kt_parameters), NCOL(fc$fit$kt))
    }
    fc <- quietly(forecast(cohort, 5, nsim = 200, seed = 1, gc_model = kt_model))
    expect_bands(lc_life_expectancy(fc, age = 60, to = 90))
  }
})

test_that("estimates do not depend on the index's units or level", {
  index <- quietly(lee_carter(struck_denmark(1995), "male"))$kt
  for (kt_model in further_models) {
    own <- series_of(kt_model, index)
    scaled <- series_of(kt_model, 1e-4 * index + 3)
    expect_equal(1e4 * (scaled$centre - 3), own$centre, tolerance = 1e-3)
    expect_equal(1e4 * scaled$sigma, own$sigma, tolerance = 1e-3)
  }
})

test_that("an index that is a straight line is continued", {
  for (kt_model in further_models) {
    expect_equal(series_of(kt_model, -2 * 1:30, h = 2)$centre, c(-62, -64))
  }
})

test_that("what a model cannot do is refused with a remedy", {
  short <- danish_fit(years = 2007:2012, adjust = "none")
  for (kt_model in further_models) {
    expect_refusal(forecast(short, kt_model = kt_model), "at least \\d+ time points.*rwd")
    expect_refusal(forecast(short, kt_model = kt_model, drift = -1), "only to a random walk")
  }
  for (kt_model in c("jumps", "garch")) {
    expect_refusal(forecast(danish_fit(), nsim = 0, kt_model = kt_model), "no closed-form.*nsim")
  }
})
