# A plan holds all that the core needs to forecast one population, as plain numbers. A forecast
# stores its plans, so every result taken from it follows the same paths.

# `refits` are bootstrap replicates of `fit`, and `series` its indices' models.
forecast_plans <- function(fit, refits, series, options, seed) {
  options$arima <- lapply(series, `[[`, "arima")
  refits <- utils::head(refits, options$nsim)
  central <- project(fit, options, series)
  replicates <- each_step(length(refits), "Projecting refits", function(i) {
    fit[names(refits[[i]])] <- refits[[i]]
    project(fit, options)
  })
  shared <- c(
    list(ages = fit$ages, open = fit$open, seed = seed, nsim = options$nsim),
    options[c("rotate", "close")], sigma_error(series, options)
  )
  populations <- members(fit)
  Map(populations, seq_along(populations), f = function(member, i) {
    observed <- observed_jump_off(member, options)
    note_jump_off(member, observed, options)
    scenarios <- lapply(c(list(central), replicates), scenario, i, observed)
    c(shared, list(
      sex = member$data$Sex[1L], population = i - 1L, central = scenarios[[1L]],
      replicates = scenarios[-1L], residuals = residual_plan(member, options)
    ))
  })
}

# A fit with the forecasts of its indices.
project <- function(fit, options, series = index_series(fit, options)) {
  list(
    fit = fit, centre = series_matrix(series, "centre"),
    process = series_process(series, options$uncertainty),
    cohorts = if (!is.null(fit$gc)) project_cohorts(fit, options)
  )
}

project_cohorts <- function(fit, options) {
  last_year <- max(fit$years)
  steps <- last_year + options$h - fit$ages[1L] - max(fit$cohorts)
  model <- list(order = c(1, 1, 0), constant = FALSE, trend = TRUE)
  series <- arima_series(fit$gc, model, steps)
  index <- c(fit$gc, series$centre)
  born <- seq(last_year - max(fit$ages), last_year + options$h - fit$ages[1L])
  index <- unname(index[pmax(born - fit$cohorts[1L] + 1, 1)])
  list(
    loading = fit$b0x, centre = index[-1L],
    process = series_process(list(series), options$uncertainty),
    at_jump_off = fit$b0x * index[rev(seq_along(fit$ages))]
  )
}

# Population `i`'s rates as a function of the projected indices. `observed` log rates, where they
# are not NA, replace the fitted ones at the jump-off.
scenario <- function(projection, i, observed) {
  fit <- member_parameters(projection$fit, i)
  loadings <- as.matrix(fit$bx)
  origin <- as.matrix(fit$kt)[length(fit$years), ]
  base <- if (is.matrix(fit$ax) && ncol(fit$ax) > 1L) {
    fit$ax + loadings * rep(origin, each = nrow(loadings))
  } else {
    as.vector(fit$ax) + loadings %*% origin
  }
  gap <- observed - log(rowSums(exp(base))) - (projection$cohorts$at_jump_off %||% 0)
  base <- base + replace(gap, is.na(gap), 0)
  c(
    list(base = unname(base), loadings = unname(loadings), origin = unname(origin)),
    list(offset = if (fit$spec$model == "adaptive") adaptive_offset(fit, base, projection)),
    projection[c("centre", "process", "cohorts")]
  )
}

# The last year's log rates where a forecast starts from them, and NA where it starts from the
# fitted ones.
observed_jump_off <- function(member, options) {
  if (options$jump_off == "fitted") {
    return(rep(NA_real_, length(member$ages)))
  }
  rates <- fit_surface(member)$rates[, length(member$years)]
  log(replace(rates, rates == 0, NA))
}

jump_off_log_rates <- function(member, options) {
  observed <- observed_jump_off(member, options)
  ifelse(is.na(observed), fit_log_rates(member)[, length(member$years)], observed)
}

note_jump_off <- function(member, observed, options) {
  if (options$jump_off == "observed" && anyNA(observed)) {
    lc_inform(sprintf(
      "Started from the fitted rate at age %s, where %s has no deaths.",
      enumerate_runs(member$ages[is.na(observed)]), max(member$years)
    ))
  }
}

# How sigma varies from path to path.
sigma_error <- function(series, options) {
  first <- series[[1L]]
  if (!"sigma" %in% options$uncertainty) {
    list(sigma_error = "none", sigma_scale = sigma_scale(options$sigma_bound, first$shown[4L]))
  } else if (is.null(options$sigma_sd)) {
    list(sigma_error = "chi_squared", sigma_scale = 1, df = first$df)
  } else {
    spread <- options$sigma_sd / max(first$sigma, 1e-300)
    list(sigma_error = "normal", sigma_scale = 1, sigma_spread = spread)
  }
}

sigma_scale <- function(bound, sigma_re) {
  margin <- stats::qnorm(0.975) * sigma_re
  switch(bound, estimate = 1, wide = 1 + margin, narrow = max(1 - margin, 0))
}
