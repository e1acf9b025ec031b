test_that("the refits of a random walk move as each would alone", {
  refits <- lc_bootstrap(danish_fit(method = "poisson"), 4, seed = 1)
  settings <- list(
    list(), list(drift = -1), list(sigma = 2), list(sigma = "ml"), list(uncertainty = "all"),
    list(uncertainty = "drift"), list(uncertainty = "innovations"), list(sigma_sd = 0.2)
  )
  for (setting in settings) {
    fc <- quietly(do.call(forecast, c(list(refits, h = 3, nsim = 50, seed = 1), setting)))
    alone <- lapply(refits$refits, function(one) index_motion(with_refit(fc$fit, one), fc$options))
    expect_equal(fc$motion$replicates, alone)
  }
})
