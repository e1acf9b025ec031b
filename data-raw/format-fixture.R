# Stores fits and forecasts in the present format, with results that they must always give.
# Run it once when `format_version` changes, and keep the files of earlier formats.

library(leecarter)
small <- lc_data(denmark, years = 2003:2012, open_age = 72)
groups <- lc_data(denmark, years = 2003:2012, age_groups = c(0, 1, seq(5, 85, 5)))
older <- lc_data(small, "male", 60:72)
donor <- lee_carter(groups, "female")
case <- function(fit, ..., from = fit) {
  fc <- forecast(from, h = 3, nsim = 30, seed = 1, ...)
  list(
    fit = fit, fitted = fitted(fit), forecast = fc, life_expectancy = lc_life_expectancy(fc),
    upper = as.data.frame(fc)$upper
  )
}
cases <- list(
  case(donor, from = lc_bootstrap(donor, 3, seed = 1), rotate = TRUE, close = "coale-guo"),
  case(lee_miller(older), uncertainty = "all"),
  case(lee_carter(older, smooth = TRUE), kt_model = c(1, 1, 0)),
  case(booth_maindonald_smith(older, min_period = 5), sigma_sd = 0.1),
  case(renshaw_haberman(older, cohort_trend = "none")),
  case(hyndman_ullah(older, components = 2)),
  case(camarda_basellini(groups, "male")),
  case(li_lee(groups)),
  case(lc_adaptive(older)),
  case(lc_borrow(groups, donor, sex = "male", years = 2012)),
  case(lc_baseline(older, "glm"))
)
saveRDS(cases, sprintf("tests/testthat/fixtures/format-%d.rds", donor$format), compress = "xz")
