# Later data, lined up with a forecast so that the same measure can be taken of both.

# The data as a frame, with the keys of the forecast's populations.
later_frame <- function(fc, data, arg) {
  UseMethod("later_frame")
}

# One population's part of that frame, at the forecast's ages and in its years.
aligned_surface <- function(fc, frame, member, arg) {
  UseMethod("aligned_surface")
}

# That surface, as a schedule from which a measure can be taken as it is from the forecast's.
comparable_schedule <- function(surface, schedule) {
  UseMethod("comparable_schedule", schedule$member$fit)
}

# The keys by which later data must be read: the fit's own, where the data have them.
later_keys <- function(fc, data) {
  keys <- intersect(further_keys(fc$fit$data), c(names(fc$keys), names(data)))
  if (length(keys) > 0L) keys
}

#' @export
later_frame.default <- function(fc, data, arg) { # nolint: object_name.
  prepare_data(data, by = later_keys(fc, data))$frame
}

#' @export
later_frame.leecarter_fertility <- function(fc, data, arg) { # nolint: object_name, object_length.
  fertility_data(data, arg, union("Region", later_keys(fc, data)))
}

# The name under which `later_surfaces()` has a population of a forecast.
member_label <- function(member) {
  paste(c("Population", key_labels(member$fit[["key"]])), collapse = " ")
}

# An aligned surface for each of the forecast's populations.
later_surfaces <- function(fc, frame, arg) {
  populations <- forecast_members(fc)
  apart <- function(key) !is_one_label(frame[[key]]) || key %in% names(fc$keys)
  keys <- Filter(apart, setdiff(key_names(frame), "Sex"))
  if (!all(keys %in% names(populations[[1L]]$fit$data))) abort_several_observed(arg)
  rows <- if (length(keys) > 0L) population_rows(frame, keys)
  lacking <- setdiff(names(fc$keys), c("Sex", keys))
  if (length(lacking) > 0L && !is_one_label(fc$keys[[lacking[1L]]])) {
    lc_abort(
      sprintf("`%s` has no column `%s`, which the forecast has as a key.", arg, lacking[1L]),
      "Give the data of each population."
    )
  }
  surfaces <- each_population(populations, task = "Comparing", function(member) {
    if (!is.null(rows)) {
      frame <- take_rows(frame, observed_rows(rows, key_labels(full_key(member$fit)[keys]), arg))
    }
    aligned_surface(fc, frame, member, arg)
  })
  stats::setNames(surfaces, vapply(populations, member_label, ""))
}

observed_rows <- function(rows, label, arg) {
  rows[[label]] %||% lc_abort(
    sprintf("`%s` has no rows of %s.", arg, quoted(label)),
    sprintf("Add them, or forecast only those that it has: %s.", enumerate(quoted(names(rows))))
  )
}

abort_several_observed <- function(arg) {
  lc_abort(
    sprintf("`%s` has several populations, and the forecast does not say which is its own.", arg),
    "Keep the rows of one, or add them up with `lc_total()`."
  )
}

check_shared_years <- function(frame, measure, fc, arg) {
  if (!any(frame$Year %in% fc$years & !is.na(frame[[measure]]))) {
    lc_abort(
      sprintf("`%s` has no rates in the forecast's years, %s.", arg, enumerate_runs(fc$years)),
      "Fit the model to earlier `years`, and keep the later ones to compare with."
    )
  }
}

#' @export
aligned_surface.default <- function(fc, frame, member, arg) { # nolint: object_name.
  frame <- of_same_sex(frame, member$fit$data$Sex[1L], arg)
  rows <- which(frame$Year >= fc$years[1L] & frame$Year <= max(fc$years))
  frame <- take_rows(frame, rows[frame$Year[rows] %in% fc$years & frame$Age[rows] >= fc$ages[1L]])
  check_shared_years(frame, "Rates", fc, arg)
  closed <- !is.null(fc$options[["close"]])
  ages <- if (closed) fc$ages[fc$ages <= max(frame$Age)] else fc$ages
  wanted <- unique.default(c(ages, member$fit$ages))
  absent <- wanted[!wanted %in% frame$Age]
  if (length(absent) > 0L) {
    lc_abort(
      sprintf("`%s` has no age group that starts at %s.", arg, enumerate_runs(absent)),
      "Give data whose ages are the forecast's, or finer."
    )
  }
  reach <- max(frame$Age)
  if (!member$fit$open && !closed) frame <- take_rows(frame, frame$Age < closed_end(member$fit))
  if (!all(frame$Age %in% ages)) frame <- prepare_data(frame, age_groups = ages)$frame
  surface <- as_surface(frame)
  if (!closed) warn_of_unlike_ends(surface, member$fit, reach)
  surface
}

of_same_sex <- function(frame, sex, arg) {
  if (identical(frame$Sex[1L], sex) && is_one_label(frame$Sex)) {
    return(frame)
  }
  if (!is.na(sex)) {
    own <- frame$Sex %in% sex
    frame <- if (any(own)) take_rows(frame, own) else prepare_data(frame, sex)$frame
  }
  if (!is_one_label(frame$Sex)) abort_several_observed(arg)
  frame
}

# From 99, a closed age is taken as open anyway. `reach` is the last age in the data.
warn_of_unlike_ends <- function(surface, fit, reach) {
  if (surface$open != fit$open && reach < 99) {
    lc_warn(
      sprintf(
        "The last age group is open in %s only, so the two cannot be compared there.",
        if (fit$open) "the forecast" else "`data`"
      ),
      "Give `data` with all its ages, and no `open_age`."
    )
  }
}

#' @export
aligned_surface.leecarter_fertility <- function(fc, frame, # nolint: object_name, object_length.
                                                member, arg) {
  check_shared_years(frame, "Fertility", fc, arg)
  within <- frame$Age >= fc$ages[1L] & frame$Age < fc$ages[1L] + sum(fc$fit$widths)
  frame <- take_rows(frame, within & frame$Year %in% fc$years & !is.na(frame$Fertility))
  odd <- c(setdiff(fc$ages, frame$Age), setdiff(frame$Age, fc$ages))
  if (length(odd) > 0L) {
    lc_abort(
      sprintf("`%s` and the forecast do not both have age %s.", arg, enumerate_runs(odd)),
      "Give data with the forecast's age groups."
    )
  }
  fertility_surface(frame)
}

# Observed rates whose last age is closed end as the forecast's `schedule` does.
#' @export
comparable_schedule.default <- function(surface, schedule) { # nolint: object_name.
  if (last_age_rule(surface) == "open") {
    surface$open <- TRUE
  } else {
    surface <- ended_like(surface, schedule)
  }
  observed_schedule(surface)
}

#' @export
comparable_schedule.leecarter_fertility <- function(surface, # nolint: object_name, object_length.
                                                    schedule) {
  surface
}

# A function from a forecast's schedule to the later one among `surfaces` that `measure` reads.
later_source <- function(surfaces, measure) {
  function(schedule) {
    surface <- surfaces[[member_label(schedule$member)]]
    if (!is_rates_measure(measure)) {
      return(comparable_schedule(surface, schedule))
    }
    # An observed open group cannot be compared with one of the ages that closing split it into.
    if (isTRUE(surface[["open"]]) && max(surface$ages) < max(schedule$ages)) {
      surface$rates[length(surface$ages), ] <- NA
    }
    surface
  }
}

# The request for a measure of other rates, which `source(schedule)` gives in place of a forecast's.
substituted_request <- function(schedule, measure, source) {
  substituted <- function(schedule) {
    other <- source(schedule)
    other[["to"]] <- schedule[["to"]]
    if (!is.null(schedule[["minus"]])) other$minus <- substituted(schedule[["minus"]])
    other
  }
  measure_request(substituted(schedule), measure, measure$age, NULL)
}
