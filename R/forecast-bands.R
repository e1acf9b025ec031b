# Bands of any quantity, simulated or in closed form.
#
# A target says what the core records of each path: its `kind` is "indices", "rates", "period" or
# "cohort", and the last two carry a life table and its payments.

# `keys` has a row for each entry of `estimate`, a matrix of the target's quantities by years.
band_frame <- function(fc, plan, target, keys, estimate) {
  level <- fc$level
  n <- length(level)
  probabilities <- 0.5 + c(-rev(level), level) / 200
  limits <- if (fc$banded) {
    t(do.call(rbind, path_quantiles(plan, target, probabilities, length(fc$years))))
  } else {
    matrix(NA_real_, 2L * n, length(estimate))
  }
  estimate <- rep(as.vector(estimate), each = n)
  new_frame(c(lapply(keys, rep, each = n), list(
    level = level, estimate = estimate,
    lower = pmin(as.vector(limits[n:1, ]), estimate),
    upper = pmax(as.vector(limits[n + 1:n, ]), estimate)
  )))
}

# For each year, a matrix of quantities by probabilities.
path_quantiles <- function(plan, target, probabilities, h) {
  if (plan$nsim > 0L) {
    return(simulate_years(plan, target, h, function(running, year) {
      core_value(rs_advance(running, probabilities))
    }))
  }
  check_closed_target(plan, target)
  multiples <- function(p) plan$sigma_scale * stats::qt(p, plan[["df"]] %||% Inf)
  grid <- multiples(stats::ppoints(1000L))
  core_value(rs_closed_form(plan, target, probabilities, multiples(probabilities), grid))
}

simulate_years <- function(plan, target, h, step) {
  running <- core_value(rs_start(plan, target, thread_count()))
  on.exit(rs_finish(running))
  each_step(h, "Simulating years", function(year) step(running, year))
}

abort_no_closed_form <- function(what, more = NULL) {
  lc_abort(
    sprintf("There are no closed-form bands for %s.", what),
    c("Forecast with simulated paths, such as `nsim = 1000`.", more)
  )
}

check_closed_form <- function(options, refits) {
  if (!is.null(refits)) abort_no_closed_form("a bootstrap")
  if (!is.null(options$sigma_sd)) abort_no_closed_form("`sigma_sd`")
  if ("residuals" %in% options$uncertainty) {
    abort_no_closed_form(
      "the uncertainty of residuals", "Or set `uncertainty = c(\"innovations\", \"drift\")`."
    )
  }
}

has_one_index <- function(plan) {
  length(plan$central$origin) == 1L && is.null(plan$central$cohorts)
}

check_closed_target <- function(plan, target) {
  linear <- ncol(plan$central$base) == 1L && is.null(plan$close)
  if (target$kind == "cohort") {
    abort_no_closed_form("a cohort, whose rates span many years")
  } else if (target$kind == "period" && !has_one_index(plan)) {
    abort_no_closed_form("the life tables of a model with several indices")
  } else if (target$kind == "rates" && !linear && !has_one_index(plan)) {
    abort_no_closed_form("rates that are not log-linear in several indices")
  }
}

index_bands <- function(fc) {
  plan <- fc$plans[[1L]]
  components <- colnames(fc$fit$kt)
  keys <- list(Year = rep(fc$years, each = NCOL(fc$fit$kt)))
  keys$Component <- rep(components, length(fc$years))
  frame <- band_frame(fc, plan, list(kind = "indices"), keys, t(plan$central$centre))
  with_population_of(frame, frame$Component, fc$fit)
}

# Adds the `by` column, which is NA for the common factor.
with_population_of <- function(frame, component, fit) {
  if (!is.null(fit$by)) frame[[fit$by]] <- colnames(fit$ax)[match(component, colnames(fit$ax))]
  frame
}

rate_bands <- function(fc, member) {
  band_frame(fc, member$plan, list(kind = "rates"), long_frame(fc$ages, fc$years), member$rates)
}
