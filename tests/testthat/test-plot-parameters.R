panel_titles <- function(...) levels(ggplot2::autoplot(...)$data$panel)

test_that("given age terms are left out, and estimated ones stand above their indices", {
  expect_equal(
    panel_titles(cairns_blake_dowd(denmark, "male", 60:89, model = "M8", xc = 110)),
    c("kt by year: level", "kt by year: slope", "gc by year of birth")
  )
  expect_equal(
    panel_titles(danish_fit(components = 2)),
    c("bx by age: 1", "bx by age: 2", "ax by age", "kt by year: 1", "kt by year: 2")
  )
})

test_that("many terms are cut to eight panels, with a caption, and any can be chosen", {
  fit <- danish_fit(components = 20)
  expect_length(panel_titles(fit), 7)
  expect_match(ggplot2::autoplot(fit)$labels$caption, "3 of 20 period terms")
  last <- ggplot2::autoplot(fit, components = 20)
  expect_equal(last$data$estimate, unname(c(fit$ax, fit$bx[, 20], fit$kt[, 20])))
  expect_refusal(plot(fit, components = 21), "among the 20 columns")
})
