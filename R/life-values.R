# Life expectancies and contracts of schedules, with bands for those of a forecast.

life_values <- function(x, age, type, years, payments, ending, ...) {
  type <- check_choice(type, c("period", "cohort"), "type")
  if (!missing(x)) x <- for_years(x, years)
  schedules <- lapply(as_schedules(x, ...), end_schedule, ending)
  fc <- if (inherits(x, "leecarter_forecast")) x
  targets <- lapply(schedules, life_target, age, type, payments)
  values <- if (type == "period") {
    past_and_future_values(schedules, targets, years, fc)
  } else {
    cohort_values(lapply(schedules, with_past), targets, years, fc)
  }
  note_schedules(schedules, if (type == "period") years, ending$reach)
  values <- with_keys(schedules, values)
  if (!is.null(payments$contract)) {
    # A quantile between two infinite paths is not a number.
    lost <- is.na(values$upper) & !is.na(values$lower)
    check_finite_value(c(values$estimate, values$upper, values$value, Inf[any(lost)]))
  }
  values
}

age_positions <- function(age, ages) {
  if (is.null(age)) {
    return(1L)
  }
  at <- match(unique(check_numbers(age, "age")), ages)
  if (anyNA(at)) {
    lc_abort(
      sprintf("`age` asks for %s, where no age group starts.", enumerate_runs(setdiff(age, ages))),
      sprintf("Choose from the ages %s to %s: %s.", ages[1L], max(ages), enumerate_runs(ages))
    )
  }
  at
}

period_request <- function(schedule, target, years) {
  wanted <- year_positions(years, schedule$years)
  estimate <- rs_period_values(target, schedule$rates[, wanted, drop = FALSE], target$at)
  keys <- long_frame(schedule$ages[target$at], schedule$years[wanted])
  band_request(schedule$member$plan, target, keys, core_value(estimate))
}

# A frame for each of the `schedules` and its target. Those of the forecast `fc` have bands.
period_values <- function(schedules, targets, years, fc = NULL) {
  requests <- Map(period_request, schedules, targets, list(years))
  if (!is.null(fc)) {
    return(spread_frames(fc, requests, year_positions(years, fc$years)))
  }
  lapply(requests, function(one) new_frame(c(one$keys, list(estimate = as.vector(one$estimate)))))
}

# As `period_values()`. A forecast's past years have their observed values, which are certain.
past_and_future_values <- function(schedules, targets, years, fc) {
  check_within_horizon(fc, years)
  if (is.null(fc) || !any(years <= max(fc$fit$years))) {
    return(period_values(schedules, targets, years, fc))
  }
  whole <- lapply(schedules, with_past)
  years <- whole[[1L]]$years[year_positions(years, whole[[1L]]$years)]
  ahead <- years %in% fc$years
  observed <- if (!all(ahead)) period_values(whole, targets, years[!ahead])
  past <- if (!all(ahead)) lapply(observed, certain_frame, fc = fc)
  future <- if (any(ahead)) period_values(schedules, targets, years[ahead], fc)
  lapply(seq_along(schedules), function(i) bind_frames(c(past[i], future[i])))
}

# By default, period life expectancy at the first age.
life_target <- function(schedule, age = NULL, type = "period", payments = NULL) {
  at <- age_positions(age, schedule$ages)
  to <- schedule[["to"]]
  if (any(schedule$ages[at] >= to)) {
    lc_abort(sprintf("`age` must be below `to`, which is %s.", to), "Lower `age`, or raise `to`.")
  }
  c(list(kind = type, at = at, to = to), payments, schedule[c("ages", "open", "sex")])
}

observed_life_expectancy <- function(schedule, age = NULL) {
  period_values(list(schedule), list(life_target(schedule, age)), NULL)[[1L]]
}

# As `period_values()`, for schedules that begin with the observed years.
cohort_values <- function(schedules, targets, years, fc) {
  by_age <- lapply(seq_along(targets[[1L]]$at), function(i) {
    cohorts <- Map(schedules, targets, f = function(schedule, target) {
      central_cohorts(schedule, replace(target, "at", target$at[i]), years, fc)
    })
    if (is.null(fc)) lapply(cohorts, `[[`, "values") else cohort_bands(cohorts, fc, years)
  })
  lapply(seq_along(schedules), function(i) {
    values <- bind_frames(lapply(by_age, `[[`, i))
    wanted <- which(if (is.null(years)) !is.na(values$estimate) else values$Year %in% years)
    take_rows(values, wanted[order(values$Year[wanted])])
  })
}

# The `values` of those who reach one age. That of each `calendar` year belongs to the cohort that
# reaches the last age, or the last year of its contract, in it.
central_cohorts <- function(schedule, target, years, fc) {
  check_cohorts_exist(schedule, "`type = \"cohort\"`")
  age <- schedule$ages[target$at]
  span <- min(max(schedule$ages[counted_ages(schedule)]) - age, contract_years(target$contract) - 1)
  if (is.null(years)) {
    first <- c(fc$years, schedule$years)[1L]
    check_cohort_years(schedule, first - age, first + span)
  } else {
    years <- check_numbers(years, "years")
    for (year in rev(sort(years))) check_cohort_years(schedule, year - age, year + 0:span)
  }
  calendar <- seq(schedule$years[1L], max(schedule$years))
  rates <- schedule$rates[, match(calendar, schedule$years), drop = FALSE]
  estimate <- core_value(rs_cohort_values(target, rates, target$at))
  target$past <- rates[, calendar < fc$years[1L], drop = FALSE]
  list(
    values = new_frame(list(Year = calendar - span, Age = age, estimate = estimate)),
    calendar = calendar, target = target, plan = schedule$member$plan
  )
}

# Cohorts that ended in the observed years are certain, and given only on request.
cohort_bands <- function(cohorts, fc, years) {
  first <- cohorts[[1L]]
  past <- first$calendar < fc$years[1L]
  future <- !past & (is.null(years) | first$values$Year %in% years)
  requests <- lapply(cohorts, function(one) {
    values <- take_rows(one$values, future)
    band_request(one$plan, one$target, values[c("Year", "Age")], values$estimate)
  })
  bands <- spread_frames(fc, requests, match(first$calendar[future], fc$years))
  certain <- which(past & first$values$Year %in% years)
  Map(cohorts, bands, f = function(one, bands) {
    bind_frames(list(certain_frame(fc, take_rows(one$values, certain)), bands))
  })
}

# Band frames, or the paths themselves where `lc_paths()` has marked the forecast.
spread_frames <- function(fc, requests, years) {
  if (isTRUE(fc$each_path)) path_frames(fc, requests, years) else band_frames(fc, requests, years)
}

# The same for values that do not vary.
certain_frame <- function(fc, known) {
  each_path <- isTRUE(fc$each_path)
  n <- if (each_path) fc$options$nsim else length(fc$level)
  known <- lapply(known, rep, each = n)
  estimate <- known$estimate
  new_frame(c(known[c("Year", "Age")], if (each_path) {
    list(Path = seq_len(n), estimate = estimate, value = estimate)
  } else {
    list(level = fc$level, estimate = estimate, lower = estimate, upper = estimate)
  }))
}
