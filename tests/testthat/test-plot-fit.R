test_that("the parameter plot shows ax, bx and kt, and plot() draws what autoplot() returns", {
  fit <- danish_fit()
  expect_equal(ggplot2::layer_data(ggplot2::autoplot(fit))$y, unlist(coef(fit), use.names = FALSE))
  file <- withr::local_tempfile(fileext = ".png")
  withr::with_png(file, expect_s3_class(plot(fit, "fit", years = 1990), "ggplot"))
  expect_gt(file.size(file), 5000)
  expect_refusal(plot(fit, "period"), "`type`")
})

test_that("the period plot marks the chosen year", {
  plot <- ggplot2::autoplot(
    quietly(booth_maindonald_smith(denmark, "male", min_period = 10)), "period"
  )
  expect_equal(ggplot2::layer_data(plot, 2)$y, min(ggplot2::layer_data(plot, 1)$y))
  expect_drawn(plot)
})

test_that("one term is drawn alone, with its own axis titles", {
  fit <- danish_fit(method = "poisson", ages = 60:89)
  for (term in c("ax", "bx", "kt")) {
    plot <- ggplot2::autoplot(fit, term, main = "Mine")
    expect_equal(ggplot2::layer_data(plot)$y, unname(fit[[term]]))
    axis <- if (term == "kt") "Year" else "Age"
    expect_equal(c(plot$labels$title, plot$labels$x, plot$labels$y), c("Mine", axis, term))
  }
  refits <- lc_bootstrap(fit, 5, seed = 1)
  expect_equal(
    ggplot2::layer_data(ggplot2::autoplot(refits, "bx"))$ymin, unname(confint(refits, "bx")[, 1])
  )
  expect_refusal(plot(fit, "gc"), "has no gc")
})
