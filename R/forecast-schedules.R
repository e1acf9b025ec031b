# The rates that measures are computed from.
#
# A schedule is one population's `rates` by `ages` and `years`, with its `sex`, `region` and `key`,
# and whether its last age is `open`. That of data also has their `surface`, that surface as it was
# `observed` before any extension, and its `number` among the populations. That of a forecast has
# the `member` it comes from, the `motion` of its indices, the years that lie `ahead`, and the
# `earliest` year observed in any of its populations. That of a single `cause` of death names it.

as_schedules <- function(x, ...) {
  if (missing(x)) abort_no_rates()
  UseMethod("as_schedules")
}

abort_no_rates <- function() {
  lc_abort("`x` is missing.", "Give mortality data, a fit or a forecast.")
}

#' @export
as_schedules.default <- function(x, ...) {
  data_schedules(x, ...)
}

#' @export
as_schedules.leecarter_bootstrap <- function(x, ...) {
  as_schedules(x$fit, ...)
}

#' @export
as_schedules.leecarter_fit <- function(x, ...) {
  populations <- members(check_format(x))
  schedules <- lapply(populations, function(member) {
    rates <- fitted_rates(member)
    new_schedule(member, rates, member$data$Sex[1L], member[["key"]], member$data[["Region"]][1L])
  })
  chosen_schedules(with_causes(schedules, populations), ...)
}

#' @export
as_schedules.leecarter_forecast <- function(x, ...) {
  x <- unclass(check_format(x))
  populations <- forecast_members(x)
  grid <- forecast_grid(x)
  shared <- list(
    motion = x$motion, ahead = grid$years, close_to = x$options$close_to, earliest = x$fit$years[1L]
  )
  schedules <- lapply(populations, function(member) {
    region <- .subset2(member$fit$data, "Region")[1L]
    schedule <- new_schedule(grid, member$rates, member$plan$sex, member$key, region)
    c(schedule, list(member = member), shared)
  })
  chosen_schedules(with_causes(schedules, lapply(populations, `[[`, "fit")), ...)
}

# The `ages` and `years` of a forecast's rates, and whether the last age is `open`.
forecast_grid <- function(fc) {
  open <- fc$fit$open || !is.null(fc$plans[[1L]]$close) || isTRUE(fc$options$taken_as_open)
  list(ages = fc$ages, years = fc$years, open = open)
}

# The `schedules`, each with any single cause of death that its population's `$data` are of.
with_causes <- function(schedules, populations) {
  key <- cause_key(populations[[1L]]$data)
  if (is.null(key)) {
    return(schedules)
  }
  labels <- vapply(populations, function(one) one$data[[key]][1L], "")
  for (i in which(!is_total(labels))) schedules[[i]]$cause <- labels[[i]]
  schedules
}

# Whether any population of a fit or forecast is a single cause of death, and so has no life table.
has_causes <- function(x) {
  fits <- x[["members"]] %||% list(if (inherits(x, "leecarter_fit")) x else x$fit)
  any(vapply(fits, function(fit) length(single_causes(fit$data)) > 0L, NA))
}

# The populations of a fit or forecast that the user chose, as they would choose those of data.
chosen_schedules <- function(schedules, sex = NULL, ..., region = NULL) {
  if (is.null(c(sex, region)) && ...length() == 0L) {
    return(schedules)
  }
  fixed <- intersect(...names(), c("ages", "open_age", "age_groups", "by"))
  if (length(fixed) > 0L) {
    lc_abort(
      sprintf("`%s` applies to data, and a fit or forecast keeps its own.", fixed[1L]),
      "Give it to the model instead."
    )
  }
  check_no_dots(...)
  sex <- check_sexes(sex)
  if (!is.null(region)) {
    regions <- unlist(lapply(schedules, `[[`, "region"))
    schedules <- select_regions(list(Region = regions, schedules = schedules), region)$schedules
  }
  if (is.null(sex)) schedules else schedules_of_sex(schedules, sex)
}

schedules_of_sex <- function(schedules, sex) {
  present <- vapply(schedules, `[[`, "", "sex")
  if (anyNA(present)) {
    lc_abort(
      "`sex` was given, but the model was fitted to data that name no sex.",
      "Give `sex` to the model, or leave it out here."
    )
  }
  if (!all(sex %in% present)) {
    lc_abort(
      sprintf("The model was not fitted to the sex %s.", quoted(setdiff(sex, present)[1L])),
      c(
        sprintf("Choose `sex` from %s.", enumerate(quoted(unique(present)))),
        if (all(c("Female", "Male") %in% present)) "`lc_total()` takes a forecast's sexes together."
      )
    )
  }
  schedules[present %in% sex]
}

new_schedule <- function(grid, rates, sex, key = NULL, region = grid$region) {
  c(grid[c("ages", "years", "open")], list(rates = rates, sex = sex, key = key, region = region))
}

data_schedules <- function(x, sex = NULL, ages = NULL, open_age = NULL, region = NULL,
                           age_groups = NULL, ..., by = NULL) {
  check_no_dots(...)
  prepared <- prepare_data(x, sex, ages, NULL, open_age, region, age_groups, by = by)
  lc_inform(prepared$notes)
  populations <- frame_populations(prepared$frame)
  schedules <- Map(populations, seq_along(populations), f = function(population, number) {
    surface <- c(as_surface(population$data), list(region = population$data[["Region"]][1L]))
    surface <- with_stated_zeros(surface, population$data)
    c(observed_schedule(surface, population$key), list(observed = surface, number = number))
  })
  with_causes(schedules, populations)
}

# Deaths and rates give no exposure where both are 0, so a surface has such a cell as missing. A fit
# cannot use it, but a life table needs only the rate.
with_stated_zeros <- function(surface, frame) {
  zero <- which(frame$Rates == 0 & is.na(frame$Exposures))
  cells <- cbind(match(frame$Age[zero], surface$ages), match(frame$Year[zero], surface$years))
  surface$rates[cells] <- 0
  surface
}

# Years with no data are dropped. `opened` marks those whose open group had to start earlier.
observed_schedule <- function(surface, key = NULL) {
  usable <- if (surface$open) core_value(rs_usable_rates(surface)) else surface["rates"]
  kept <- years_with_data(surface)
  if (!any(kept)) {
    lc_abort("The data have no death rates.", "A life table needs rates, or deaths and exposures.")
  }
  schedule <- new_schedule(surface, usable$rates[, kept, drop = FALSE], surface$sex, key)
  schedule$years <- surface$years[kept]
  c(schedule, list(opened = !is.na(usable$opened[kept]), surface = surface))
}

# An open group lives 1 / m years, which holds only if its ages are mixed as in the life table. For
# Icelandic men in 2020, 70+ adds three years to life expectancy at birth, and 65+ adds six.
warn_of_early_open_group <- function(schedule, reach) {
  last <- max(schedule$ages)
  open <- schedule$member$fit$open %||% schedule$open
  whole_life <- open && is.null(schedule[["to"]]) && reach > last
  if (whole_life && last >= 50 && last < 75 && last - schedule$ages[1L] >= 10) {
    lc_warn(
      sprintf("The open group starts at %s, so whole-life values may be years out.", last),
      "Keep the ages up to 85 at least, or stop the value before it with `to` or `term`.",
      class = "leecarter_open_group"
    )
  }
}

# Says how rates were extended, and which of the years used had to be closed early or have gaps.
note_schedules <- function(schedules, years, reach = Inf) {
  flagged <- function(flag) {
    found <- unlist(lapply(schedules, function(schedule) schedule$years[flag(schedule)]))
    if (is.null(years)) found else intersect(found, years)
  }
  warn_of_early_open_group(schedules[[1L]], reach)
  assumed <- unlist(lapply(schedules, years_of_assumed_slope))
  warn_of_assumed_slope(if (is.null(years)) assumed else intersect(assumed, years))
  opened <- flagged(function(schedule) schedule$opened)
  lc_inform(c(
    extension_notes(schedules),
    sprintf(
      "In %s the highest ages have no deaths, so the life table's open group starts earlier.",
      enumerate_runs(opened)
    )[length(opened) > 0L]
  ))
  note_gaps(flagged(function(schedule) is.na(colSums(schedule$rates))))
}

note_gaps <- function(years) {
  if (length(years) > 0L) {
    lc_inform(sprintf(
      "In %s some rates are missing, so the values that need them are NA.", enumerate_runs(years)
    ))
  }
}

# What a forecast's population went through: its observed rates, at the forecast's ages.
past_schedule <- function(schedule) {
  UseMethod("past_schedule", schedule$member$fit)
}

#' @export
past_schedule.default <- function(schedule) {
  member <- schedule$member
  # Other cells of weight 0 may be errors, but the years of a shock were lived through.
  surface <- fit_surface(member$fit, all_cells = length(member$fit$shocks) > 0L)
  gaps <- is.na(surface$rates)
  if (any(gaps)) {
    surface$rates[gaps] <- fitted_rates(member$fit)[gaps]
    surface[c("deaths", "exposures")] <- NULL
  }
  observed_schedule(ended_like(surface, schedule))
}

# The rates from which a forecast's `schedule` starts.
jump_off_schedule <- function(fc, schedule) {
  fit <- schedule$member$fit
  surface <- list(
    ages = fit$ages, years = max(fit$years), open = fit$open, sex = schedule$sex,
    rates = jump_off_rates(fit, fc$options)
  )
  ended_like(surface, schedule)
}

# Those rates, for one population of a fit, or a total of them, which holds its own.
jump_off_rates <- function(member, options) {
  if (inherits(member, "leecarter_total_member")) {
    return(member$jump_off)
  }
  as.matrix(exp(jump_off_log_rates(member, options)))
}

# A forecast's schedule with the observed years before it. Any other is returned as it is. The
# middles of periods fall between a forecast's years, so `cohorts` cannot be followed through them.
with_past <- function(schedule, cohorts = FALSE) {
  if (is.null(schedule$member) || !is.null(schedule$indices)) {
    return(schedule)
  }
  past <- past_schedule(schedule)
  if (cohorts && any((schedule$years[1L] - past$years) %% 1 != 0)) {
    return(replace(schedule, "earliest", NULL))
  }
  schedule$years <- c(past$years, schedule$years)
  schedule$rates <- cbind(past$rates, schedule$rates)
  schedule
}

# The positions of `years`, or of all years if it is NULL.
year_positions <- function(years, present) {
  if (is.null(years)) {
    return(seq_along(present))
  }
  years <- check_numbers(years, "years")
  match(choose_values(years, present, range(present), "years"), present)
}
