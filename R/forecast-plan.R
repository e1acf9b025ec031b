# The plan of a forecast holds all that the core needs, as plain numbers, so that every result
# taken from it follows the same paths. It is stored in two parts: the `motion` of the indices,
# which all populations share, and the `plans` by which each population's rates follow them.

# Li, Lee and Gerland (2013): the life expectancies between which bx turns, and the adult ages.
rotation_constants <- list(between = c(80, 102), adults = c(15, 65))

# `refits` are bootstrap replicates of `fit`, and `series` its period indices' models.
forecast_plan <- function(fit, refits, series, options, seed, populations = members(fit)) {
  cohorts <- cohort_series(fit, options)
  options$settled <- lapply(series, `[[`, "settled")
  options$settled_cohorts <- lapply(cohorts, `[[`, "settled")
  if (length(refits) > options$nsim) refits <- refits[seq_len(options$nsim)]
  central <- index_motion(fit, options, series, cohorts)
  motion <- list(
    central = central, replicates = refit_motions(fit, refits, central, options), seed = seed,
    stream = options$stream, nsim = options$nsim, first_step = first_step(fit)
  )
  plan <- list(
    motion = c(motion, sigma_error(series, options)),
    plans = population_plans(fit, populations, refits, series, motion, options)
  )
  plan$keys <- fit$keys
  c(if (length(cohorts) > 0L) list(gc_model = unique(vapply(cohorts, `[[`, "", "label"))), plan)
}

# What the core takes: the motion, and the populations wanted. If those are only some, it is spared
# the indices of the others.
core_plan <- function(fc, plans = fc$plans) {
  plan <- c(fc$motion, core_populations(plans))
  followed <- unlist(lapply(plan$populations, `[[`, "indices"), use.names = FALSE)
  used <- which(seq_along(plan$central$origin) %in% followed)
  some <- length(used) > 0L && length(used) < length(plan$central$origin)
  is_linear <- function(motion) motion$process$kind == "linear"
  if (some && all(vapply(c(list(plan$central), plan$replicates), is_linear, NA))) {
    plan$central <- motion_of_indices(plan$central, used)
    plan$replicates <- lapply(plan$replicates, motion_of_indices, used)
    plan$populations <- lapply(plan$populations, function(one) {
      replace(one, "indices", list(match(one$indices, used)))
    })
  }
  plan
}

# For a central forecast, which spares the core from reading the refits.
without_refits <- function(plan) {
  plan$replicates <- NULL
  plan$populations <- lapply(plan$populations, replace, "replicates", NULL)
  plan
}

with_refit <- function(fit, refit) {
  if (!is.null(fit[["fits"]])) fit$fits <- Map(with_refit, fit$fits, refit$refits)
  fit[names(refit)] <- refit
  fit
}

population_plans <- function(fit, populations, refits, series, motion, options) {
  parts <- separate_parts(fit)
  columns <- part_columns(fit)
  owners <- rep(seq_along(parts), vapply(parts, population_count, 0L))
  motions <- c(list(motion$central), motion$replicates)
  each_population(populations, task = "Planning", function(member) {
    part <- owners[member$position]
    if (!is.null(fit[["fits"]])) {
      refits <- lapply(refits, function(refit) refit$refits[[part]])
      options$shock_years <- own_shock_years(series[columns[[part]]], parts[[part]], options)
    }
    indices <- columns[[part]][own_indices(member, member$population)]
    population_plan(member, refits, motions, options, indices, cohort = part)
  })
}

# `motions` are those of the fit and of each refit. The population follows the period `indices` and
# the `cohort` index at these positions.
population_plan <- function(member, refits, motions, options, indices, cohort) {
  observed <- observed_jump_off(member, options)
  note_jump_off(member, observed, options)
  cohorts <- lapply(motions, function(one) one$cohorts$at_jump_off[, cohort])
  responses <- core_value(rs_responses(member, c(list(member), refits), observed, cohorts))
  completed <- function(fit, i) {
    response <- responses[[i]]
    imposed <- imposed_change(motions[[i]], indices, options)
    response$offset <- forecast_offset(fit, response$base, options$h, imposed)
    response$loadings <- forecast_loadings(fit) %||% response$loadings
    response
  }
  central <- completed(member, 1L)
  # Most models add nothing, and their refits are then left as they are.
  for (i in seq_along(if (!identical(central, responses[[1L]])) refits)) {
    responses[[i + 1L]] <- completed(with_refit(member, refits[[i]]), i + 1L)
  }
  plan <- list(
    ages = member$ages, open = member$open, sex = member$data$Sex[1L],
    population = member$position - 1L, indices = indices,
    combine = member$structure$combine, link = member$structure$link,
    central = central, replicates = responses[-1L],
    rotation = if (options$rotate) rotation_constants, residuals = residual_plan(member, options),
    close = options$close
  )
  plan$cohort <- if (has_cohort_term(member)) cohort
  plan$key <- member[["key"]]
  plan
}

imposed_change <- function(motion, indices, options) {
  if (!is.null(options$drift) || chose_kt_model(options)) {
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
