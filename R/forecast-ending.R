# Where a life table ends: in an open group, after extended rates, or at an age `to`. The rule is
# under "A closed last age" in ?lc_life_table.

# What the user asked for. No rates are needed above the age `reach`. `instead` says how to stop
# the value at an age.
life_ending <- function(close = NULL, close_to = NULL, to = NULL, reach = to %||% Inf,
                        instead = function(end) {
                          sprintf("For the years before age %s, give `to = %s`.", end, end)
                        }) {
  to <- if (!is.null(to) && !identical(to, Inf)) check_number(to, "to", min = 0)
  list(close = close, close_to = close_to, to = to, reach = reach, instead = instead)
}

# The schedule from which to take life tables. It has a `to` if they stop there, and says from
# which age it was `extended` if the user did not ask for that.
end_schedule <- function(schedule, ending) {
  if (!is.null(schedule[["cause"]])) abort_single_cause(schedule$cause)
  closure <- asked_closure(schedule, ending)
  if (!is.null(closure)) {
    schedule <- extend_schedule(schedule, closure)
  } else if (ending$reach > closed_end(schedule)) {
    schedule <- whole_life_schedule(schedule, ending)
  }
  if (!is.null(ending[["to"]])) schedule$to <- check_end(ending[["to"]], schedule)
  schedule
}

abort_single_cause <- function(cause) {
  lc_abort(
    sprintf("%s is a single cause of death, which has no life table of its own.", quoted(cause)),
    c(
      "Add up the causes with `lc_total()`, giving their column as `over`.",
      "For one cause, use `lc_measure(x, \"standardised_rate\", standard = )`."
    )
  )
}

# The closure that `close` and `close_to` ask for, or NULL. `close_to` alone moves the end of a
# forecast's own closure.
asked_closure <- function(schedule, ending) {
  close <- ending[["close"]]
  own <- schedule$member$plan$close
  if (is.null(close) && is.null(ending$close_to)) {
    return(NULL)
  }
  if (!is.null(close) && !is.null(own)) {
    lc_abort(
      "This forecast's rates are already extended, by its own `close`.",
      "Leave `close` out here, or change it in `forecast()`."
    )
  }
  close <- close %||% own$method
  # A forecast may have extended its last age or taken it as open, but a closure needs the truth.
  if (!is.null(close) && !is.null(schedule$member)) {
    schedule[c("ages", "open")] <- schedule$member$plan[c("ages", "open")]
  }
  check_close_arguments(close, ending$close_to, schedule)
}

whole_life_schedule <- function(schedule, ending) {
  rule <- if (is.null(ending[["close"]])) last_age_rule(schedule) else "open"
  if (rule == "partial") abort_whole_life(schedule, ending)
  if (rule == "extend") {
    extended <- extend_schedule(schedule, usual_closure(ending$close_to %||% schedule$close_to))
    return(c(extended, list(extended = closed_end(schedule) - 1)))
  }
  if (schedule$open || is.null(schedule$surface)) {
    return(replace(schedule, "open", TRUE))
  }
  with_surface(schedule, replace(schedule$surface, "open", TRUE))
}

abort_whole_life <- function(schedule, ending) {
  end <- closed_end(schedule)
  can_extend <- length(schedule$ages) >= 3L && max(schedule$ages) >= 50
  lc_abort(
    sprintf(
      "The rates stop at age %s, which is not an open group, so the rest of life is unknown.",
      end - 1
    ),
    c(
      ending$instead(end),
      "For the whole of life, keep the higher ages, or pool those from 85 with `open_age`.",
      if (can_extend) "`close = \"gompertz\"` extends the rates instead, but only as a guess.",
      "If the last age does include all above it, give `close = \"none\"`."
    )
  )
}

check_end <- function(to, schedule) {
  ends <- setdiff(c(schedule$ages, closed_end(schedule)), schedule$ages[1L])
  if (!to %in% ends) {
    last <- max(schedule$ages)
    single <- has_single_ages(schedule$ages)
    lc_abort(
      sprintf("`to` is %s, where no closed age group ends.", to),
      c(
        sprintf("Choose from the ages %s.", enumerate_runs(ends))[length(ends) > 0L],
        "`close = \"kannisto\"` splits the open group."[schedule$open && to > last],
        "`lc_ungroup()` splits the groups of the data into single ages."[!single && to < last],
        "Leave `to` out for the whole of life."
      )
    )
  }
  to
}

extend_schedule <- function(schedule, closure) {
  schedule$closure <- closure
  if (!is.null(schedule$surface)) {
    return(with_surface(schedule, extend_rates(schedule$surface, closure)))
  }
  if (is.null(schedule$member)) {
    return(extend_rates(schedule, closure))
  }
  # The plan knows that a scenario's stress comes after the closure.
  schedule$member$plan$close <- closure
  central <- core_value(rs_central(core_plan(schedule, list(schedule$member$plan))))[[1L]]
  replace(schedule, c("ages", "rates", "open"), list(central$ages, central$rates, TRUE))
}

# The schedule of data, made again from another surface.
with_surface <- function(schedule, surface) {
  changed <- observed_schedule(surface)
  changed$key <- NULL
  replace(schedule, names(changed), changed)
}

# A surface or schedule with rates at the added ages, and no counts. It has the years in which the
# slope of those rates had to be `assumed`.
extend_rates <- function(grid, closure) {
  extended <- c(core_value(rs_extend_rates(grid, closure)), list(open = TRUE))
  grid[c("deaths", "exposures")] <- NULL
  replace(grid, names(extended), extended)
}

# Those years of an ended schedule.
years_of_assumed_slope <- function(schedule) {
  plan <- schedule$member$plan
  if (is.null(plan$close)) {
    return(schedule$assumed %||% schedule$surface$assumed)
  }
  unclosed <- replace(plan, c("close", "stresses"), NULL)
  rates <- core_value(rs_central(without_refits(core_plan(schedule, list(unclosed)))))[[1L]]$rates
  grid <- c(plan[c("ages", "open", "sex")], list(years = schedule$years, rates = rates))
  extend_rates(grid, plan$close)$assumed
}

# A surface at the ages of a forecast's fit, ended as that forecast's `schedule` is.
ended_like <- function(surface, schedule) {
  closure <- schedule$member$plan$close
  if (is.null(closure)) replace(surface, "open", schedule$open) else extend_rates(surface, closure)
}

# Which ages lie before the schedule's end.
counted_ages <- function(schedule) {
  schedule$ages < (schedule[["to"]] %||% Inf)
}

extension_notes <- function(schedules) {
  unique(unlist(lapply(schedules, function(schedule) {
    sprintf(
      "The rates stop at age %s, so life tables extend them to %s+ by Kannisto's curve.",
      schedule$extended, max(schedule$ages)
    )
  })))
}

# The age at which a forecast's life expectancy must stop, or NULL if it is for the whole of life.
partial_end <- function(fc) {
  grid <- forecast_grid(fc)
  if (last_age_rule(grid) == "partial") closed_end(grid)
}

# What a forecast prints, plots and is scored by: the whole of life, or as much as its ages allow.
shown_schedules <- function(fc) {
  lapply(as_schedules(fc), end_schedule, life_ending(to = partial_end(fc)))
}
