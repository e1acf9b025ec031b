by_svd <- function(surface) {
  log_rates <- log(surface$rates)
  ax <- rowMeans(log_rates)
  first <- svd(log_rates - ax, 1, 1)
  list(ax = ax, bx = first$u / sum(first$u), kt = first$d[1] * first$v * sum(first$u))
}

test_that("a student's SVD gives the package's fit, forecast, bootstrap and backtest", {
  models <- list(
    own = function(data) lc_model(by_svd)(data, "male"),
    ours = function(data) lee_carter(data, "male", adjust = "none")
  )
  results <- lapply(models, function(model) {
    fit <- quietly(model(denmark))
    expect_warning(refits <- lc_bootstrap(fit, 5, seed = 1), class = "leecarter_biased_bootstrap")
    scores <- lc_backtest(denmark, list(model = model), 2000, 3, nsim = 50, seed = 1)
    list(
      coef(fit), fit$structure, glance(fit)[-1], tidy(refits), scores,
      lc_life_expectancy(forecast(refits, h = 5, nsim = 50, seed = 1))
    )
  })
  expect_equal(results$own, results$ours)
})

test_that("an estimator may give several products, and may see rates alone", {
  two <- lc_model(label = "100% {mine}", function(surface) {
    expect_null(surface$deaths)
    log_rates <- log(surface$rates)
    found <- svd(log_rates - rowMeans(log_rates), 2, 2)
    list(ax = rowMeans(log_rates), bx = found$u, kt = found$v %*% diag(found$d[1:2]))
  })
  fit <- two(rates_only(denmark), "male", 60:99)
  expect_equal(fitted(fit), fitted(lee_carter(rates_only(denmark), "male", 60:99, components = 2)))
  expect_output(print(fit), "100% {mine}", fixed = TRUE)
})

test_that("an estimator's mistakes are named", {
  fitting <- function(estimate) lc_model(estimate)(denmark, "male", 60:99)
  changed <- function(...) fitting(function(surface) utils::modifyList(by_svd(surface), list(...)))
  expect_refusal(lc_model("svd"), "`estimate` must be a function")
  expect_refusal(lc_model(by_svd, 1), "`label`")
  expect_refusal(fitting(function(surface) stop("oops")), "Your estimator stopped: oops")
  expect_refusal(changed(kt = NULL), "names `ax`, `bx` and `kt`")
  expect_refusal(changed(kt = 1:5), "`kt` must have 1 number for each of the 39 years")
  expect_refusal(changed(bx = matrix(1, 40, 2)), "`kt` must have 2 numbers")
  expect_refusal(changed(ax = rep(NaN, 40)), "`ax` has missing or infinite")
})

test_that("an estimator that fails on some resampled data loses only those refits", {
  calls <- 0
  fit <- lc_model(function(surface) {
    calls <<- calls + 1
    if (calls == 3) stop("singular") else by_svd(surface)
  })(denmark, "male", 60:90)
  expect_warning(lc_bootstrap(fit, 4, seed = 1), "1 of 4 refits failed.*singular")
})
