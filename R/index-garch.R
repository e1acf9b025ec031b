# A random walk with drift whose steps have GARCH(1,1) variances.

#' @export
index_series.lc_garch <- function(model, index, years, options) { # nolint: object_name.
  check_consecutive(years, "A GARCH model of an index")
  # Five years for each parameter.
  check_enough_years(years, 20L, "garch")
  if (is_straight(index, years)) {
    return(index_series(index_model("rwd"), index, years, options))
  }
  found <- core_value(rs_garch(years, index))
  recursion <- found[c("omega", "alpha", "beta")]
  c(trend_series(found, options$h, length(years) - 5, "random walk with GARCH(1,1) steps"), list(
    addition = c(recursion, kind = "garch", first = found$sigma^2), parameters = recursion
  ))
}
