# A random walk with drift seen through noise, on which the models with jumps and with GARCH
# variances also build.

#' @export
index_series.lc_state_space <- function(model, index, years, # nolint: object_name, object_length.
                                        options) {
  # Three parameters, and as many degrees of freedom again.
  check_enough_years(years, 7L, "state_space")
  if (is_straight(index, years)) {
    return(index_series(index_model("rwd"), index, years, options))
  }
  found <- core_value(rs_state_space(years, index))
  series <- trend_series(found, options$h, length(years) - 3, "random walk seen through noise")
  c(series, list(parameters = found["noise"]))
}

check_enough_years <- function(years, fewest, name) {
  if (length(years) < fewest) {
    lc_abort(
      sprintf(
        "The \"%s\" model of an index needs at least %d time points, and there are %d.", name,
        fewest, length(years)
      ),
      "Fit more years, or use \"rwd\"."
    )
  }
}

# Whether an index is a line to within rounding, which leaves these models nothing to estimate.
is_straight <- function(index, years) {
  estimate_walk(years, index)$sigma <= 1e-10 * max(abs(index))
}

# The series of a walk that the core has `found` beneath an index.
#
# Once its Kalman filter has settled, a walk seen through noise is an ARIMA(0,1,1) model. That holds
# the level's error as far as no further data could reduce it, and the rest is the `start_se`.
trend_series <- function(found, h, df, label) {
  step <- found$sigma^2
  ahead <- (step + sqrt(step^2 + 4 * step * found$noise^2)) / 2
  total <- ahead + found$noise^2
  list(
    centre = found$level + found$drift * seq_len(h), ar = 1, ma = ahead / total - 1,
    sigma = sqrt(total), start_se = sqrt(max(found$level_se^2 - (ahead - step), 0)),
    drift_se = found$drift_se, response = seq_len(h) + found$level_per_drift,
    shocks = found$shocks, df = df, label = label,
    shown = c(found$drift, found$sigma, found$drift_se, 1 / sqrt(2 * df))
  )
}

# Speaks when a hundred years of the walk's steps add up to less than one year's noise.
note_fixed_trend <- function(series) {
  noise <- series$parameters[["noise"]] %||% 0
  if (10 * series$shown[2L] < noise) {
    lc_inform(c(
      "The index was estimated as a straight line plus noise, so its bands hardly widen.",
      "That is seldom true far ahead. Fit more years, or use `kt_model = \"rwd\"`."
    ))
  }
}
