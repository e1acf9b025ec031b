test_that("lines show the observed rates, with a panel for each sex", {
  expect_silent(plot <- lc_plot_data(denmark, "year", ages = c(0, 65)))
  lines <- ggplot2::layer_data(plot)
  men <- lc_data(denmark, "male")
  expect_equal(10^lines$y[lines$PANEL == 2 & lines$group == 2], men$Rates[men$Age == 65])
  expect_match(plot$labels$subtitle, "ages 0 and 65")
  expect_drawn(lc_plot_data(denmark, years = 2000:2012))
  expect_refusal(lc_plot_data(denmark, ages = 150), "`ages`")
})

test_that("surfaces have a key, and a fit's centred surface is bx times kt", {
  plot <- lc_plot_data(danish_groups(), "surface", main = "Women")
  expect_equal(plot$scales$get_scales("fill")$name, "Death rate")
  expect_equal(sort(unique(ggplot2::layer_data(plot)$ymax)), c(1, seq(5, 90, 5)))
  expect_drawn(plot)
  fit <- danish_fit(adjust = "none")
  cells <- lc_plot_data(fit, "centred")$data
  expect_equal(cells$value[cells$Year == 1995], unname(fit$bx * fit$kt[["1995"]]))
})
