test_that("a fan starts where the past ends and draws the forecast's own bands", {
  fit <- quietly(lee_miller(denmark, "male"))
  fc <- forecast(fit, 20, seed = 1)
  layers <- ggplot2::ggplot_build(ggplot2::autoplot(fc))$data
  observed <- lc_life_expectancy(denmark, sex = "male")$estimate
  expect_equal(layers[[3]]$y, observed)
  expect_equal(layers[[2]]$y[1], observed[39])
  expect_equal(max(layers[[1]]$ymax), max(lc_life_expectancy(fc)$upper))
  for (type in c("kt", "rates", "e0")) expect_drawn(ggplot2::autoplot(fc, type, age = c(0, 65)))
  expect_refusal(plot(fc, "rates", age = 150), "`age`")
})

test_that("the three bounds are those of sigma_bound", {
  fit <- quietly(lee_miller(denmark, "male", years = c(1974, 1990, 2012)))
  upper <- function(bound) max(quietly(forecast(fit, seed = 1, sigma_bound = bound))$kt$upper[100])
  plot <- ggplot2::autoplot(quietly(forecast(fit, seed = 1)), "kt", bounds = TRUE)
  edges <- ggplot2::layer_data(plot, 2)
  expect_equal(edges$y[edges$x == 2062], unname(sapply(c("wide", "estimate", "narrow"), upper)))
  expect_drawn(plot)
})

test_that("forecasts without bands, and those of many indices, are drawn", {
  expect_drawn(ggplot2::autoplot(quietly(forecast(danish_fit(years = c(1974, 2012))))))
  expect_drawn(ggplot2::autoplot(forecast(lc_baseline(denmark, "glm", "male"), nsim = 0)))
})
