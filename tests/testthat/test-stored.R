# Fixtures that commit 24c152b wrote; see data-raw/format-fixture.R.
release <- readRDS(test_path("fixtures", "release-1.rds"))

# Short series and three refits get advice that is not at issue here.
silently <- function(code) {
  suppressWarnings(quietly(code), classes = "leecarter_warning")
}

for (name in names(release$cases)) {
  test_that(paste("the released results hold for stored and for new objects:", name), {
    skip_if_not_installed("forecast")
    case <- release$cases[[name]]
    found <- silently(stored_results(case))
    for (part in names(case$results)) {
      expect_equal(found[[part]], case$results[[part]], tolerance = 1e-7, label = part)
    }
    fit <- silently(eval(case$call, release$data))
    expect_equal(silently(fit_results(fit)), case$results$fit, tolerance = 1e-7)
    expect_equal(class(fit), class(case$fit))
    expect_equal(setdiff(names(case$fit), names(fit)), character())
    fc <- silently(seeded_forecast(fit, case$arguments, 1))
    expect_equal(setdiff(names(case$forecast), names(fc)), character())
    for (stored in case[c("fit", "forecast", "bootstrap")]) expect_output(silently(print(stored)))
  })
}

test_that("objects stored in format 1 give the results that they gave then", {
  stored <- readRDS(test_path("fixtures", "format-1.rds"))
  for (case in stored) {
    expect_equal(fitted(case$fit), case$fitted)
    expect_output(print(summary(case$fit)), "drift")
    expect_equal(lc_life_expectancy(case$forecast), case$life_expectancy)
    expect_equal(as.data.frame(case$forecast)$upper, case$upper)
    expect_bands(quietly(forecast(case$fit, h = 2, nsim = 20, seed = 1))$kt)
  }
})
