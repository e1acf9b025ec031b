# Life expectancies and annuities of schedules, with bands for those of a forecast.

life_values <- function(x, age, type, years, payments, ending, ...) {
  type <- check_choice(type, c("period", "cohort"), "type")
  schedules <- lapply(as_schedules(x, ...), end_schedule, ending)
  fc <- if (inherits(x, "leecarter_forecast")) x
  values <- by_population(schedules, function(schedule) {
    target <- life_target(schedule, age, type, payments)
    if (type == "period") {
      return(period_values(schedule, target, years, fc))
    }
    values <- bind_frames(lapply(target$at, cohort_values, with_past(schedule), target, years, fc))
    take_rows(values, order(values$Year))
  })
  note_schedules(schedules, if (type == "period") years)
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

period_values <- function(schedule, target, years, fc = NULL) {
  wanted <- schedule$years[year_positions(years, schedule$years)]
  keys <- long_frame(schedule$ages[target$at], schedule$years)
  estimate <- core_value(rs_period_values(target, schedule$rates, target$at))
  values <- if (is.null(fc)) {
    new_frame(c(keys, list(estimate = as.vector(estimate))))
  } else {
    band_frame(fc, schedule$member$plan, target, keys, estimate)
  }
  if (is.null(years)) values else take_rows(values, values$Year %in% wanted)
}

# By default, period life expectancy at the first age.
life_target <- function(schedule, age = NULL, type = "period", payments = list(interest = 0)) {
  at <- age_positions(age, schedule$ages)
  to <- schedule[["to"]]
  if (any(schedule$ages[at] >= to)) {
    lc_abort(sprintf("`age` must be below `to`, which is %s.", to), "Lower `age`, or raise `to`.")
  }
  c(list(kind = type, at = at, to = to), payments, schedule[c("ages", "sex")])
}

observed_life_expectancy <- function(schedule, age = NULL) {
  period_values(schedule, life_target(schedule, age), NULL)
}

# Each year's value belongs to the cohort that reaches the last age in it.
cohort_values <- function(at, schedule, target, years, fc) {
  check_cohorts_exist(schedule, "`type = \"cohort\"`")
  age <- schedule$ages[at]
  counted <- counted_ages(schedule)
  schedule$ages <- schedule$ages[counted]
  span <- max(schedule$ages) - age
  if (is.null(years)) {
    first <- c(fc$years, schedule$years)[1L]
    check_cohort_years(schedule, first - age, first + span)
  } else {
    years <- check_numbers(years, "years")
    for (year in rev(sort(years))) check_cohort_years(schedule, year - age, year + 0:span)
  }
  calendar <- seq(schedule$years[1L], max(schedule$years))
  rates <- schedule$rates[counted, match(calendar, schedule$years), drop = FALSE]
  target$at <- at
  values <- new_frame(list(
    Year = calendar - span, Age = age, estimate = core_value(rs_cohort_values(target, rates, at))
  ))
  if (!is.null(fc)) {
    values <- cohort_bands(values, calendar < fc$years[1L], rates, schedule, target, fc, years)
  }
  take_rows(values, if (is.null(years)) !is.na(values$estimate) else values$Year %in% years)
}

# Cohorts that ended in the observed years are certain, and given only on request.
cohort_bands <- function(values, past, rates, schedule, target, fc, years) {
  target$past <- rates[, past, drop = FALSE]
  future <- take_rows(values, !past)
  bands <- band_frame(fc, schedule$member$plan, target, future[c("Year", "Age")], future$estimate)
  known <- take_rows(values, rep(which(past & values$Year %in% years), each = length(fc$level)))
  known <- new_frame(c(known[c("Year", "Age")], list(
    level = fc$level, estimate = known$estimate, lower = known$estimate, upper = known$estimate
  )))
  bind_frames(list(known, bands))
}
