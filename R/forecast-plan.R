# The plan of a forecast holds all that the core needs, as plain numbers, so that every result
# taken from it follows the same paths. It is stored in two parts: the `motion` of the indices,
# which all populations share, and the `plans` by which each population's rates follow them.

# Li, Lee and Gerland (2013): the life expectancies between which bx turns, and the adult ages.
rotation_constants <- list(between = c(80, 102), adults = c(15, 65))

# `refits` are bootstrap replicates of `fit`, and `series` its period indices' models.
forecast_plan <- function(fit, refits, series, options, seed) {
  cohorts <- if (has_cohort_term(fit)) cohort_series(fit, options)
  options$settled <- lapply(series, `[[`, "settled")
  options$settled_cohorts <- cohorts$settled
  refits <- utils::head(refits, options$nsim)
  central <- index_motion(fit, options, series, cohorts)
  motion <- list(
    central = central, replicates = refit_motions(fit, refits, central, options), seed = seed,
    stream = options$stream, nsim = options$nsim, first_step = first_step(fit)
  )
  c(if (!is.null(cohorts)) list(gc_model = cohorts$label), list(
    motion = c(motion, sigma_error(series, options)),
    plans = lapply(members(fit), population_plan, refits, motion, options)
  ))
}

# What the core takes: the motion, and the populations wanted.
core_plan <- function(fc, plans = fc$plans) {
  c(fc$motion, list(populations = unname(plans)))
}

# For a central forecast, which spares the core from reading the refits.
without_refits <- function(plan) {
  plan$replicates <- NULL
  plan$populations <- lapply(plan$populations, replace, "replicates", NULL)
  plan
}

with_refit <- function(fit, refit) {
  fit[names(refit)] <- refit
  fit
}

index_motion <- function(fit, options, series = period_series(fit, options),
                         cohorts = if (has_cohort_term(fit)) cohort_series(fit, options)) {
  kt <- fit$kt
  list(
    origin = as.vector(if (is.matrix(kt)) kt[nrow(kt), ] else kt[[length(kt)]]),
    centre = series_matrix(series, "centre"),
    process = series_process(series, options$uncertainty),
    cohorts = if (!is.null(cohorts)) cohort_motion(fit, cohorts, options)
  )
}

refit_motions <- function(fit, refits, central, options) {
  if (length(refits) == 0L) {
    return(list())
  }
  if (!has_cohort_term(fit) && identical(index_models(fit, options), list(index_model("rwd")))) {
    return(walk_motions(central, vapply(refits, `[[`, fit$years, "kt"), fit$years, options))
  }
  in_batches(length(refits), "Projecting refits", 8L, 0.08, function(positions) {
    lapply(refits[positions], function(refit) index_motion(with_refit(fit, refit), options))
  })
}

# The short way for one plain random walk, whose refits are the columns of `kt`. They are estimated
# together, and differ from the `central` motion in four numbers.
walk_motions <- function(central, kt, years, options) {
  walk <- walk_settings(index_model("rwd"), kt, years, options)
  drift <- rep_len(walk$drift, ncol(kt))
  shocks <- rep_len(walk$used * ("innovations" %in% options$uncertainty), ncol(kt))
  trend <- rep_len(walk$error(walk$used) * ("drift" %in% options$uncertainty), ncol(kt))
  steps <- matrix(seq_len(options$h))
  lapply(seq_len(ncol(kt)), function(i) {
    motion <- central
    motion$origin <- kt[[nrow(kt), i]]
    motion$centre <- motion$origin + drift[i] * steps
    motion$process$shocks[] <- shocks[i]
    motion$process$trend[] <- trend[i]
    motion
  })
}

cohort_motion <- function(fit, series, options) {
  last_year <- max(fit$years)
  born <- seq(last_year - max(fit$ages), last_year + options$h - fit$ages[1L])
  index <- unname(c(fit$gc, series$centre)[pmax(born - fit$cohorts[1L] + 1, 1)])
  list(
    centre = index[-1L], process = series_process(list(series), options$uncertainty),
    at_jump_off = index[rev(seq_along(fit$ages))]
  )
}

population_plan <- function(member, refits, motion, options) {
  observed <- observed_jump_off(member, options)
  note_jump_off(member, observed, options)
  motions <- c(list(motion$central), motion$replicates)
  cohorts <- lapply(motions, function(one) one$cohorts$at_jump_off)
  responses <- core_value(rs_responses(member, c(list(member), refits), observed, cohorts))
  indices <- own_indices(member, member$population)
  offset <- function(fit, i) {
    start <- responses[[i]]$base
    forecast_offset(fit, start, options$h, imposed_change(motions[[i]], indices, options))
  }
  responses[[1L]]$offset <- offset(member, 1L)
  for (i in seq_along(if (!is.null(responses[[1L]]$offset)) refits)) {
    responses[[i + 1L]]$offset <- offset(with_refit(member, refits[[i]]), i + 1L)
  }
  list(
    ages = member$ages, open = member$open, sex = member$data$Sex[1L],
    population = member$population - 1L, indices = indices,
    combine = member$structure$combine, link = member$structure$link,
    central = responses[[1L]], replicates = responses[-1L],
    rotation = if (options$rotate) rotation_constants, residuals = residual_plan(member, options),
    close = options$close
  )
}

imposed_change <- function(motion, indices, options) {
  if (!is.null(options$drift) || !identical(options$kt_model, "rwd")) {
    motion$centre[, indices] - rep(motion$origin[indices], each = options$h)
  }
}

# The last year's log rates where a forecast starts from them, and NA where it starts from the
# fitted ones. The index alone cannot take a passing shock out of them, so in one they are the
# fitted rates plus the residuals of the last calm year.
observed_jump_off <- function(member, options) {
  if (options$jump_off == "fitted") {
    return(rep(NA_real_, length(member$ages)))
  }
  last <- length(member$years)
  calm <- max(which(!member$years %in% options$shock_years))
  rates <- fit_surface(member)$rates[, calm]
  observed <- log(replace(rates, rates == 0, NA))
  if (calm == last) {
    return(observed)
  }
  fitted <- fit_log_rates(member)
  observed + fitted[, last] - fitted[, calm]
}

jump_off_log_rates <- function(member, options) {
  observed <- observed_jump_off(member, options)
  ifelse(is.na(observed), fit_log_rates(member)[, length(member$years)], observed)
}

note_jump_off <- function(member, observed, options) {
  if (options$jump_off == "observed" && anyNA(observed)) {
    lc_inform(sprintf(
      "Started from the fitted rate at age %s, where %s has no deaths%s.",
      enumerate_runs(member$ages[is.na(observed)]), max(setdiff(member$years, options$shock_years)),
      if (is.null(member$spec$weights)) "" else " or no weight"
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
