# The numbers in the plots of a forecast.
#
# A chart is a list of its `title`, its axis titles `x` and `y`, and frames: the `future` bands, the
# `past`, any later `observed` values, and any `paths`. Each frame has `x`, `estimate`, and the
# `panel`, `group` (colour) and `population` of its rows.

chart_frames <- c("future", "past", "observed", "paths")

# The ends of a 95% interval from this many paths have an error of 2% of their distance from the
# centre, which is about the width of a line.
smooth_paths <- 5000L

# What the user asked to see, checked.
chart_view <- function(type, age, years, observed, paths, level) {
  type <- check_choice(type, c("life_expectancy", "e0", "kt", "gc", "rates", "profile"), "type")
  if (!is.null(years) && type != "profile") {
    lc_abort(
      "`years` chooses the years of a \"profile\" plot, and the other types show every year.",
      "Add `type = \"profile\"`, or forecast with another `h`."
    )
  }
  if (!is.null(observed) && type %in% c("kt", "gc")) {
    abort_combination(
      "`observed`", sprintf("`type = \"%s\"`", type), "the index is estimated, and never observed",
      "Plot `\"life_expectancy\"`, `\"rates\"` or `\"profile\"`."
    )
  }
  list(
    type = type, age = age, years = if (!is.null(years)) check_numbers(years, "years"),
    observed = if (!is.null(observed)) prepare_data(observed)$frame,
    paths = check_count(paths, "paths", max = 1000), level = if (!is.null(level)) check_level(level)
  )
}

forecast_chart <- function(fc, view) {
  fc$level <- view$level %||% fc$level
  if (view$paths > 0L && !fc$banded) {
    lc_abort("Simulation needs sigma, which two time points cannot give.", "Give `sigma` a number.")
  }
  switch(view$type,
    kt = index_chart(with_smooth_bands(fc, "indices"), view),
    gc = cohort_index_chart(with_smooth_bands(fc, "indices"), view),
    rates = rate_chart(with_smooth_bands(fc, "rates"), view),
    profile = profile_chart(with_smooth_bands(fc, "rates"), view),
    life_expectancy_chart(with_smooth_bands(fc, "period"), view)
  )
}

# A copy of the forecast whose bands of one `kind` of target have no visible simulation noise.
with_smooth_bands <- function(fc, kind) {
  if (!fc$options$nsim_given) {
    lacking <- c(
      no_closed_options(fc$options, fc$motion$replicates),
      no_closed_form(fc, list(plan = fc$plans[[1L]], target = list(kind = kind)))
    )
    fc$options$nsim <- fc$motion$nsim <- if (is.null(lacking)) 0L else smooth_paths
  }
  fc
}

# The first `n` paths of a target in each population, or of the indices if there are no `plans`.
# `keys` names the rows of one year, and the result has those that are `kept`.
first_paths <- function(fc, n, targets, keys, plans = fc$plans, kept = TRUE,
                        years = seq_along(fc$years)) {
  if (n == 0L) {
    return(NULL)
  }
  fc$motion$nsim <- n
  targets <- Map(function(target, i) c(target, population = i), targets, seq_along(targets))
  values <- simulated_values(list(core_plan(fc, plans)), targets, years)
  rows <- which(rep_len(kept, nrow(keys)))
  wanted <- rows + rep(nrow(keys) * (seq_along(years) - 1L), each = length(rows))
  new_frame(c(take_rows(keys, rows), list(
    Year = rep(fc$years[years], each = length(rows)), Path = rep(seq_len(n), each = length(wanted)),
    estimate = as.vector(values[wanted, ])
  )))
}

# A chart by year. The future and the paths are joined to the values at which they `start`.
year_chart <- function(fc, panel, frames, start = frames$past, from = max(fc$fit$years)) {
  force(start)
  label <- function(frame) {
    population <- if (is.null(frame$Component)) population_column(frame, fc$fit) else ""
    labels <- list(x = frame$Year, panel = panel(frame), group = population)
    chart_frame(frame, c(labels, list(population = population)))
  }
  frames <- lapply(Filter(Negate(is.null), frames), label)
  start <- label(take_rows(start, start$Year == from))
  if (fc$banded) start$lower <- start$upper <- start$estimate
  joined <- function(frame, each) bind_frames(list(merge(start, unique(frame[each])), frame))
  frames$future <- joined(frames$future, "level")
  if (!is.null(frames$paths)) frames$paths <- joined(frames$paths, "Path")
  c(frames, list(x = "Year"))
}

chart_frame <- function(frame, labels) {
  values <- intersect(c("level", "Path", "estimate", "lower", "upper"), names(frame))
  new_frame(c(labels, frame[values]))
}

index_chart <- function(fc, view) {
  fit <- fc$fit
  kt <- as.matrix(fit$kt)
  names <- colnames(kt) %||% "kt"
  shown <- if (ncol(kt) > 9L) names[sample_positions(names, 6L)] else names
  as_stored <- fc$options$nsim_given && is.null(view$level)
  frames <- list(
    future = if (as_stored) fc$kt else index_bands(fc),
    past = new_frame(list(
      Year = fit$years, Component = rep(names, each = nrow(kt)), estimate = as.vector(kt)
    )),
    paths = first_paths(
      fc, view$paths, list(list(kind = "indices", rows = ncol(kt))),
      new_frame(list(Component = names)), list()
    )
  )
  if (ncol(kt) == 1L) frames$future$Component <- names
  frames <- lapply(frames, function(frame) frame[frame$Component %in% shown, ])
  panel <- function(frame) {
    if (ncol(kt) == 1L) "" else paste(if (is_age_by_age(fit)) "Age" else "kt:", frame$Component)
  }
  title <- paste("Forecast of the mortality", if (ncol(kt) > 1L) "indices" else "index")
  c(year_chart(fc, panel, frames), list(title = title, y = "kt"))
}

cohort_index_chart <- function(fc, view) {
  fit <- fc$fit
  if (!has_cohort_term(fit)) {
    lc_abort("This model has no cohort index.", "Plot its period index with `type = \"kt\"`.")
  }
  if (view$paths > 0L) {
    abort_combination("`paths`", "`type = \"gc\"`", "the cohort index has only intervals")
  }
  past <- new_frame(list(Year = fit$cohorts, estimate = fit$gc))
  frames <- list(future = cohort_index_bands(fc), past = past)
  chart <- year_chart(fc, function(frame) "", frames, from = max(fit$cohorts))
  chart[c("title", "x", "y")] <- list("Forecast of the cohort index", "Year of birth", "gc")
  chart
}

rate_chart <- function(fc, view) {
  at <- if (is.null(view$age)) default_ages(fc$ages) else age_positions(view$age, fc$ages)
  ages <- fc$ages[at]
  schedules <- as_schedules(fc)
  frames <- list(
    future = with_keys(schedules, rate_bands(fc)), past = past_rates(fc),
    observed = later_rates(fc, view$observed), paths = rate_paths_frame(fc, view$paths, ages),
    start = by_population(schedules, function(schedule) {
      long_frame(fc$ages, max(fc$fit$years), estimate = jump_off_schedule(fc, schedule)$rates)
    })
  )
  frames <- lapply(frames, function(frame) frame[frame$Age %in% ages, ])
  panel <- function(frame) paste("Age", frame$Age)
  chart <- year_chart(fc, panel, frames[chart_frames], frames$start)
  c(chart, list(title = "Forecast of death rates", y = rate_title, log = TRUE))
}

default_ages <- function(ages) {
  usual <- match(c(0, 25, 65, 85), ages)
  if (anyNA(usual)) sample_positions(ages, 4L) else usual
}

rate_paths_frame <- function(fc, n, ages, years = seq_along(fc$years)) {
  keys <- by_population(forecast_members(fc), function(member) list(Age = fc$ages))
  targets <- rep(list(rates_target(fc)), length(fc$plans))
  first_paths(fc, n, targets, keys, kept = keys$Age %in% ages, years = years)
}

# Rates of zero have no place on a log scale.
rates_above_zero <- function(ages, years, rates) {
  long_frame(ages, years, estimate = replace(rates, rates == 0, NA))
}

past_rates <- function(fc) {
  by_population(as_schedules(fc), function(schedule) {
    past <- past_schedule(schedule)
    rates_above_zero(fc$ages, past$years, past$rates)
  })
}

# `f(surface, schedule)` of each population's later data, or NULL if there are none.
later_values <- function(fc, observed, schedules, f) {
  if (is.null(observed)) {
    return(NULL)
  }
  fc <- for_years(fc, observed$Year)
  if (!any(observed$Year %in% fc$years)) {
    lc_abort(
      sprintf("`observed` has none of the forecast's years, %s.", enumerate_runs(fc$years)),
      "Fit the model to earlier `years`, and keep the later ones to compare with."
    )
  }
  by_population(schedules, function(schedule) {
    f(aligned_surface(observed, fc, schedule$member), schedule)
  })
}

later_rates <- function(fc, observed) {
  later_values(fc, observed, as_schedules(fc), function(surface, schedule) {
    rates_above_zero(surface$ages, surface$years, comparable_rates(surface, fc$ages))
  })
}

profile_chart <- function(fc, view) {
  seen <- bind_frames(list(past_rates(fc), later_rates(fc, view$observed)))
  last <- if (is.null(view$observed)) max(fc$years) else max(seen$Year)
  years <- sort(unique(view$years %||% c(max(fc$fit$years), last)))
  fc <- for_years(fc, years)
  check_profile_years(years, fc)
  ages <- if (is.null(view$age)) fc$ages else fc$ages[age_positions(view$age, fc$ages)]
  future <- which(fc$years %in% years)
  frames <- list(
    future = with_keys(as_schedules(fc), rate_bands(fc, future)),
    observed = seen[seen$Year %in% years, ], paths = rate_paths_frame(fc, view$paths, ages, future)
  )
  frames <- lapply(Filter(NROW, frames), function(frame) {
    frame <- frame[frame$Age %in% ages, ]
    population <- population_column(frame, fc$fit)
    chart_frame(frame, list(
      x = frame$Age, panel = population, group = as.character(frame$Year), population = population
    ))
  })
  c(frames, list(
    title = "Forecast of death rates by age", x = "Age", y = rate_title, log = TRUE,
    groups = as.character(years), fixed = TRUE
  ))
}

check_profile_years <- function(years, fc) {
  check_years_reached(years, fc$fit, fc)
  if (max(years) <= max(fc$fit$years)) {
    lc_abort(
      "`years` has no year of the forecast.",
      sprintf("Add one of %s, or plot the past with `lc_plot_data()`.", enumerate_runs(fc$years))
    )
  }
}

life_expectancy_chart <- function(fc, view) {
  age <- view$age %||% fc$ages[1L]
  schedules <- shown_schedules(fc)
  to <- schedules[[1L]][["to"]]
  values <- function(rates_of) {
    by_population(schedules, function(schedule) {
      observed_life_expectancy(c(rates_of(schedule), list(to = to)), age)
    })
  }
  targets <- lapply(schedules, life_target, age)
  frames <- list(
    future = shown_life_expectancy(fc, age), past = values(past_schedule),
    observed = later_values(fc, view$observed, schedules, function(surface, schedule) {
      observed_life_expectancy(comparable_schedule(surface, schedule), age)
    }),
    paths = first_paths(
      fc, view$paths, targets, by_population(schedules, function(one) list(Age = unique(age))),
      lapply(schedules, function(schedule) schedule$member$plan)
    )
  )
  panel <- function(frame) if (length(age) > 1L) capitalised(age_phrase(frame$Age, to)) else ""
  measure <- paste(c(if (!is.null(to)) "partial", "life expectancy"), collapse = " ")
  chart <- year_chart(fc, panel, frames, values(function(schedule) jump_off_schedule(fc, schedule)))
  c(chart, list(
    title = paste0("Forecast of ", measure, if (length(age) == 1L) paste("", age_phrase(age, to))),
    y = paste(capitalised(measure), "(years)"), caption = extension_notes(schedules)
  ))
}
