# Stores a fit, forecasts and a bootstrap of every model in the present format, with results that
# they must always give. Run it with a release's own build, and keep the files of earlier formats.

library(leecarter)
source("tests/testthat/helper-stored.R")

data <- list(
  groups = lc_data(denmark, years = 2003:2012, age_groups = c(0, 1, seq(5, 85, 5))),
  older = lc_data(denmark, "male", 60:72, 2003:2012, open_age = 72),
  long = lc_data(denmark, "male", 68:72, open_age = 72)
)
case <- function(call, ...) {
  fit <- eval(call, data)
  case <- list(call = call, arguments = list(...), fit = fit)
  case$bootstrap <- lc_bootstrap(fit, 3, seed = 1)
  case$forecast <- seeded_forecast(fit, case$arguments, 1)
  case$bootstrap_forecast <- seeded_forecast(case$bootstrap, case$arguments, 1)
  c(case, list(results = stored_results(case)))
}
cases <- list(
  svd = case(quote(lee_carter(older))),
  rotated = case(quote(lee_carter(groups, "female")), rotate = TRUE, close = "coale-guo"),
  kannisto = case(quote(lee_carter(groups, "male")), close = "kannisto", uncertainty = "all"),
  wls = case(quote(lee_carter(older, method = "wls")), sigma_bound = "wide", sigma = "ml"),
  poisson = case(quote(lee_carter(older, method = "poisson")), jump_off = "observed"),
  two = case(quote(lee_carter(older, components = 2)), uncertainty = "sigma"),
  smooth = case(quote(lee_carter(older, smooth = TRUE)), kt_model = c(1, 1, 0)),
  rates = case(quote(lee_carter(older[c("Year", "Age", "OpenInterval", "Rates")])), drift = -0.2),
  lee_miller = case(quote(lee_miller(older)), uncertainty = "all"),
  bms = case(quote(booth_maindonald_smith(older, min_period = 5)), sigma_sd = 0.1),
  cohort = case(quote(renshaw_haberman(older, cohort_trend = "none"))),
  no_linear = case(quote(renshaw_haberman(older, cohort_trend = "no_linear")), stabilise = FALSE),
  hyndman_ullah = case(quote(hyndman_ullah(older, components = 2))),
  camarda_basellini = case(quote(camarda_basellini(groups, "male")), jump_off = "observed"),
  li_lee = case(quote(li_lee(groups))),
  li_lee_all = case(quote(li_lee(groups)), uncertainty = "all", jump_off = "observed"),
  adaptive = case(quote(lc_adaptive(older))),
  adaptive_index = case(quote(lc_adaptive(groups, "male")), uncertainty = "innovations"),
  borrow = case(
    quote(lc_borrow(groups, lee_carter(groups, "female"), sex = "male", years = 2012))
  ),
  random_walk = case(quote(lc_baseline(older, "random_walk"))),
  arima = case(quote(lc_baseline(older, "arima", ages = 68:72))),
  glm = case(quote(lc_baseline(older, "glm"))),
  gompertz = case(quote(lc_baseline(older, "gompertz"))),
  m7 = case(quote(cairns_blake_dowd(older, model = "M7")), gc_model = c(1, 0, 0)),
  apc = case(quote(age_period_cohort(older)), stream = 1),
  logit = case(quote(lee_carter(older, link = "logit")), jump_off = "observed"),
  anchored = case(quote(lc_anchored(groups))),
  state_space = case(quote(lee_carter(long)), kt_model = "state_space"),
  jumps = case(quote(lee_carter(long)), kt_model = "jumps"),
  garch = case(quote(lee_carter(long)), kt_model = "garch")
)
file <- sprintf("tests/testthat/fixtures/release-%d.rds", cases$svd$fit$format)
saveRDS(list(data = data, cases = cases), file, compress = "xz")
