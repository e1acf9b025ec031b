test_that("forecasts are drawn together, labelled by what differs", {
  men <- forecast(danish_fit(), 5, nsim = 0)
  women <- quietly(forecast(lee_carter(denmark, "female"), 5, nsim = 0))
  plot <- lc_plot_forecasts(men, women)
  expect_equal(unique(plot$data$group), c("Males", "Females"))
  expected <- rbind(lc_life_expectancy(men), lc_life_expectancy(women))
  expect_equal(plot$data$upper[plot$data$x > 2012], expected$upper[expected$level == 95])
  expect_equal(ggplot2::autoplot(men, women)$data, plot$data)
  named <- lc_plot_forecasts(list(a = men, b = women), type = "profile", level = NA)
  expect_equal(named$data$estimate[named$data$group == "b"], unname(women$rates[, "2017"]))
  expect_drawn(named)
})

test_that("a past that the forecasts share is drawn once, in its population's panel", {
  both <- quietly(forecast(li_lee(denmark), 5, nsim = 20, seed = 1))
  past <- ggplot2::layer_data(lc_plot_forecasts(forecast(danish_fit(), 5, nsim = 0), both), 3)
  expect_equal(past$y[past$PANEL == 1], lc_life_expectancy(denmark, sex = "male")$estimate)
})

test_that("what cannot be compared is refused", {
  fc <- forecast(danish_fit(), 5, nsim = 0)
  expect_refusal(lc_plot_forecasts(fc, fc$fit), "`forecast\\(\\)`")
  young <- forecast(danish_fit(ages = 0:60), 5, nsim = 0)
  expect_refusal(lc_plot_forecasts(fc, young), "same `ages`")
  expect_refusal(plot(fc, fc, "kt"), "lc_plot_forecasts")
})

test_that("the intervals of many forecasts are lines, which do not hide each other", {
  forecasts <- lapply(1974:1977, function(from) forecast(danish_fit(years = from:2012), nsim = 0))
  geoms <- function(plot) vapply(plot$layers, function(layer) class(layer$geom)[1L], "")
  expect_true("GeomRibbon" %in% geoms(lc_plot_forecasts(forecasts[1:3])))
  plot <- lc_plot_forecasts(forecasts)
  expect_false("GeomRibbon" %in% geoms(plot))
  expect_setequal(ggplot2::layer_data(plot, 2L)$y, plot$data$upper)
})
