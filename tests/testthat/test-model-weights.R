weighted_results <- function(model, data, weights) {
  fit <- quietly(model(data, weights = weights))
  bands <- function(object) {
    fc <- forecast(object, 42, nsim = 40, seed = 1, jump_off = "observed", uncertainty = "all")
    list(as.data.frame(fc), lc_annuity(fc, 65, 0.02, "cohort", years = 2005))
  }
  refits <- lapply(c("poisson", "residual"), function(type) lc_bootstrap(fit, 3, type, seed = 1))
  quietly(list(coef(fit), logLik(fit), lapply(c(list(fit), refits), bands)))
}

weighted_models <- list(
  poisson = function(data, ...) lee_carter(data, method = "poisson", ...),
  wls = function(data, ...) lee_carter(data, method = "wls", ...),
  cohort = function(data, ...) renshaw_haberman(data, cohort_trend = "none", ...)
)

test_that("cells of weight 0 change nothing, whatever they hold", {
  data <- quietly(lc_data(denmark, "male", 60:95, 1993:2012, open_age = 95))
  left_out <- data$Year >= 2010 & data$Age %in% 68:75
  changed <- transform(data, Deaths = ifelse(left_out, 3 * Deaths, Deaths))
  weights <- matrix(!left_out, 36)
  for (model in weighted_models) {
    expected <- weighted_results(model, data, weights)
    expect_identical(weighted_results(model, changed, weights), expected)
  }
})

test_that("a year of zero weights is the same as leaving the year out", {
  data <- quietly(lc_data(denmark, "male", 60:95, 1993:2012, open_age = 95))
  for (model in weighted_models) {
    for (year in c(2000, 2012)) {
      expect_message(fit <- model(data, weights = matrix(data$Year != year, 36)), "every weight")
      without <- quietly(model(data[data$Year != year, ]))
      expect_equal(coef(fit), coef(without))
      bands <- function(fit) {
        quietly(as.data.frame(forecast(fit, 3, nsim = 40, seed = 1, uncertainty = "all")))
      }
      expect_equal(bands(fit), bands(without))
    }
  }
})

test_that("an age without weight, or too few years with it, is refused for that reason", {
  data <- lc_data(denmark, "male", 60:69)
  fitting <- function(kept) lee_carter(data, method = "poisson", weights = matrix(kept, 10))
  expect_refusal(fitting(data$Age != 63), "Every weight at age 63 is 0")
  expect_refusal(fitting(data$Year == 2000), "fewer than the 2 years")
})

test_that("the weight of one age is not taken for that of its group", {
  weights <- matrix(1, 40L, 39L, dimnames = list(60:99, 1974:2012))
  fitting <- function(...) {
    quietly(lee_carter(denmark, "male", ..., method = "poisson", weights = weights))
  }
  expect_refusal(fitting(60:89, age_groups = 5), "6 ages by 39 years")
  expect_refusal(fitting(60:99, open_age = 90), "31 ages by 39 years")
  expect_equal(fitting(60:89)$ages, 60:89)
})
