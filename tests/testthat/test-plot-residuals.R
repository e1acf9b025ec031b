test_that("the scatter plot shows each fitted cell by age, year and cohort, with the means", {
  fit <- cairns_blake_dowd(denmark, "male", 60:89, model = "M6")
  plot <- ggplot2::autoplot(fit, "scatter")
  kept <- weights(fit) > 0
  residuals <- residuals(fit, "deviance")[kept]
  born <- outer(-fit$ages, fit$years, `+`)[kept]
  points <- ggplot2::layer_data(plot, 1)
  expect_equal(points$y, rep(residuals, 3))
  expect_equal(points$x[points$PANEL == 3], born)
  means <- ggplot2::layer_data(plot, 3)
  expect_equal(means$y[means$PANEL == 3], as.vector(tapply(residuals, born, mean)))
  expect_drawn(plot)
  expect_drawn(ggplot2::autoplot(quietly(li_lee(rates_only(denmark))), "scatter"))
})
