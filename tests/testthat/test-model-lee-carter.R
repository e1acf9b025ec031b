test_that("the SVD fit is base R's on random surfaces, even with a small gap", {
  withr::local_seed(1)
  for (i in 1:20) {
    log_rates <- matrix(stats::rnorm(15 * 12, -5, 0.2), 15)
    fit <- lee_carter(simulated_frame(log_rates, 51:65, 2001:2012, exact = TRUE), adjust = "none")
    first <- svd(log_rates - rowMeans(log_rates), 1, 1)
    expect_near(outer(fit$bx, fit$kt), first$d[1] * tcrossprod(first$u, first$v), 1e-9)
    expect_near(c(sum(fit$bx), sum(fit$kt)), c(1, 0), 1e-9)
  }
})

test_that("each second stage meets its own condition, zeros included", {
  observed <- matrix(lc_data(denmark, "male")$Deaths, 100)
  expect_near(colSums(fitted(danish_fit(), "deaths")), colSums(observed), 1e-6)
  by_age <- danish_fit(adjust = "age_deaths")
  expect_near(colSums(by_age$bx * residuals(by_age, "deaths")), 0, 1e-6)
  expect_near(
    lc_life_expectancy(danish_fit(adjust = "e0"))$estimate,
    lc_life_expectancy(denmark, sex = "male")$estimate, 1e-8
  )
})

test_that("a second stage with no solution warns and keeps the first stage", {
  log_rates <- -4 + outer(c(2, -1), c(-1, 0.23, 0.77))
  log_rates[, 2] <- log_rates[, 2] - 0.6
  frame <- simulated_frame(log_rates, 60:61, 2001:2003, exact = TRUE)
  expect_warning(fit <- lee_carter(frame), "no solution in 2002", class = "leecarter_warning")
  expect_equal(fit$kt[2], lee_carter(frame, adjust = "none")$kt[2])
})

test_that("each rule for zeros does what it says", {
  withr::local_seed(1)
  frame <- known_frame(known_model())
  cell <- which(frame$Age == 50 & frame$Year == 1990)
  with_deaths <- function(deaths, ...) {
    frame$Deaths[cell] <- deaths
    coef(quietly(lee_carter(frame, adjust = "none", ...)))
  }
  expect_equal(with_deaths(0), with_deaths(1))
  between <- mean(frame$Deaths[cell + c(-40, 40)])
  expect_equal(with_deaths(0, zeros = "interpolate"), with_deaths(between))
  expect_equal(with_deaths(0, zeros = "missing"), with_deaths(NA))
  expect_refusal(with_deaths(0, zeros = "error"), "age 50 in 1990")
  expect_message(lee_carter(rates_only(denmark), "female"), "Interpolated")
  small <- known_frame(known_model(), exposure = 200)
  expect_message(lee_carter(small, adjust = "none"), "poisson")
})

test_that("a cell of weight zero is a missing cell", {
  men <- lc_data(denmark, "male", 40:90)
  weights <- matrix(1, 51, 39)
  weights[7] <- 0
  for (method in c("poisson", "wls")) {
    weighted <- lee_carter(men, method = method, weights = weights)
    gap <- quietly(lee_carter(men[-7, ], method = method))
    expect_equal(coef(weighted), coef(gap), tolerance = 1e-7)
    expect_equal(logLik(weighted), logLik(gap))
  }
})

test_that("the Poisson fit's residuals and likelihood are those of a GLM with its kt", {
  fit <- danish_fit(ages = 0:12, method = "poisson")
  data <- transform(fit$data, kt = rep(fit$kt, each = 13))
  glm <- stats::glm(Deaths ~ factor(Age) * kt, stats::poisson, data, offset = log(Exposures))
  expect_near(residuals(fit, "deviance"), residuals(glm, "deviance"), 1e-6)
  expect_near(residuals(fit, "pearson"), residuals(glm, "pearson"), 1e-6)
  expect_near(c(logLik(fit), deviance(fit)), c(logLik(glm), deviance(glm)), 1e-6)
})

test_that("an age whose only deaths are in the first year has no finite Poisson fit, and says so", {
  withr::local_seed(1)
  model <- known_model()
  frame <- known_frame(model)
  frame$Deaths[frame$Age == 50] <- 2 * (model$kt == max(model$kt))
  expect_warning(fit <- lee_carter(frame, method = "poisson"), "did not converge.*pool ages")
  expect_false(glance(fit)$converged)
})

test_that("several components are the leading singular vectors", {
  fit <- danish_fit(ages = 40:90, components = 3)
  centred <- log(matrix(fit$data$Rates, 51)) - fit$ax
  parts <- svd(centred, 3, 3)
  expect_near(tcrossprod(fit$bx, fit$kt), parts$u %*% (parts$d[1:3] * t(parts$v)), 1e-9)
  expect_near(colSums(fit$bx), 1, 1e-9)
  expect_near(fit$explained, sum(parts$d[1:3]^2) / sum(parts$d^2), 1e-12)
})

test_that("smoothing runs from the Poisson fit to a straight bx, and removes the jags", {
  roughness <- function(fit) sum(diff(fit$bx, differences = 2)^2)
  plain <- danish_fit(method = "poisson")
  expect_equal(coef(danish_fit(smooth = 0)), coef(plain), tolerance = 1e-7)
  expect_lt(roughness(danish_fit(smooth = 1e20)), 1e-15)
  smooth <- danish_fit(smooth = TRUE)
  expect_lt(roughness(smooth), roughness(plain) / 100)
  expect_lt(BIC(smooth), BIC(plain))
})

test_that("the smooth fit solves its penalised equations", {
  fit <- danish_fit(smooth = 1e7)
  penalty <- crossprod(diff(diag(100), differences = 2)) %*% fit$bx
  # Under sum b = 1, what is left of the gradient is the same at every age.
  gradient <- residuals(fit, "deaths") %*% fit$kt - 1e7 * penalty
  expect_lt(stats::sd(gradient), 1e-3)
})

test_that("smoothing recovers a smooth bx better than the Poisson fit does", {
  withr::local_seed(1)
  model <- known_model()
  frame <- known_frame(model, exposure = 2e4)
  error <- function(...) sqrt(mean((lee_carter(frame, ...)$bx - model$bx)^2))
  expect_lt(error(smooth = TRUE), 0.6 * error(method = "poisson"))
})

test_that("combinations that make no sense are refused", {
  expect_refusal(danish_fit(method = "svd", smooth = TRUE), "`smooth` cannot be combined")
  expect_refusal(danish_fit(smooth = TRUE, components = 2), "`smooth` cannot be combined")
  expect_refusal(danish_fit(components = 2, adjust = "e0"), "`adjust` cannot be combined")
  expect_refusal(danish_fit(weights = matrix(1, 100, 39)), "`weights` cannot be combined")
  expect_refusal(danish_fit(method = "poisson", zeros = "one"), "`zeros` cannot be combined")
  expect_refusal(danish_fit(method = "poisson", weights = matrix(1, 39, 100)), "100 ages by 39")
  expect_refusal(danish_fit(components = 39), "at most 38")
  expect_refusal(danish_fit(smooth = -1), "`smooth` must be")
  for (options in list(list(method = "poisson"), list(method = "wls"), list(adjust = "deaths"))) {
    expect_refusal(do.call(lee_carter, c(list(rates_only(denmark), "male"), options)), "only rates")
  }
  no_deaths <- transform(denmark, Deaths = Deaths * (Age != 7))
  expect_refusal(lee_carter(no_deaths, "male", method = "poisson"), "Age 7 has too few")
})

test_that("the core refuses a method that it does not know", {
  fit <- danish_fit()
  spec <- replace(fit$spec, "method", "svds")
  expect_refusal(core_value(rs_fit(spec, list(fit_surface(fit)))), "no method `svds`")
})
