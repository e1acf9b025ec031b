# Keeps a cohort model's slow trends from being extrapolated into absurdity; see ?renshaw_haberman.

# The fit to forecast in place of `fit`, or NULL if it will do.
steadier_fit <- function(fit) {
  if (is.null(fit$gc) || fit$spec$cohort_trend == "none") {
    return(NULL)
  }
  spec <- utils::modifyList(fit$spec, list(cohort_loading = "constant", cohort_trend = "none"))
  steady <- cohort_fit(list(data = fit$data, surfaces = list(fit_surface(fit))), spec)
  reason <- if (fit$converged) disagreement(fit, steady) else "the fit did not converge"
  if (is.null(reason)) {
    return(NULL)
  }
  steady$notes <- fit$notes
  steady$stabilised <- paste0("with `cohort_trend = \"none\"`, because ", reason)
  lc_inform(c(
    paste0("Forecast a refit ", steady$stabilised, "."),
    "`stabilise = FALSE` forecasts the fit as it is; see ?renshaw_haberman."
  ))
  steady
}

disagreement <- function(fit, steady) {
  own <- distant_schedule(fit)
  other <- distant_schedule(steady)
  years <- abs(own$years_lived - other$years_lived)
  factor <- max(own$rates / other$rates, other$rates / own$rates)
  if (!isTRUE(years <= 3 && factor <= 4)) {
    sprintf(
      "slow trends in gc would move rates by a factor of up to %s within 50 years",
      format(signif(factor, 2L))
    )
  }
}

# The central rates 50 years on, and the years lived at the ages that the data cover.
distant_schedule <- function(fit) {
  options <- forecast_options(fit, h = 50, nsim = 0)
  plan <- forecast_plans(fit, NULL, index_series(fit, options), options, 0L)[[1L]]
  rates <- core_value(rs_central(plan))$rates[, 50L]
  lived <- table_frame(list(), fit$ages, rates, plan$sex, "coale-demeny")$Lx
  list(rates = rates, years_lived = sum(if (fit$open) lived else lived[-length(lived)]))
}
