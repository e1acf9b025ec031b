#' Score a fertility forecast or a projection against what happened
#'
#' Compares it with observed data in the years that they share.
#'
#' @param object A [fertility forecast][forecast.leecarter_fertility_fit], or the result of
#'   [lc_project()].
#' @param data The later fertility or populations, in any form that [lee_fertility()] or
#'   [lc_project()] takes.
#' @param measure Character. For fertility, any of `"rate"` and `"tfr"`. For a projection, any of
#'   `"total"`, `"old_age_ratio"` and `"population"`, which is the count at each age.
#' @param ... Not used.
#' @return A data frame with a row for each measure and level, and the
#'   [usual scores][accuracy.leecarter_forecast].
#' @examples
#' # An invented schedule: births become fewer and later.
#' fertility <- expand.grid(Age = 15:49, Year = 1974:2012)
#' tfr <- with(fertility, 1.7 + 0.6 * exp((1974 - Year) / 10) + 0.05 * sin(Year / 2))
#' fertility$Fertility <- with(fertility, tfr * dnorm(Age, 27 + (Year - 1974) / 20, 5))
#'
#' accuracy(forecast(lee_fertility(fertility, years = 1974:2000), h = 12, seed = 1), fertility)
#' @export
accuracy.leecarter_fertility_forecast <- function(object, data, measure = c("rate", "tfr"), ...) {
  check_no_dots(...)
  fc <- check_format(object)
  if (missing(data)) {
    lc_abort("`data` is missing.", "Give the observed fertility for the forecast years.")
  }
  measure <- check_choices(measure, c("rate", "tfr"), "measure")
  observed <- later_fertility(fc, data, "data")
  bind_frames(lapply(measure, function(name) {
    if (name == "rate") {
      score_bands(name, fertility_bands(fc, observed$years), observed$rates)
    } else {
      score_bands(name, lc_tfr(fc, observed$years), total_fertility(observed$rates, observed))
    }
  }))
}

# The surface of `data` at a forecast's ages, in those of its years that it has.
later_fertility <- function(fc, data, arg) {
  frame <- fertility_data(data, arg)
  frame <- take_rows(frame, frame$Year %in% fc$years & !is.na(frame$Fertility))
  if (nrow(frame) == 0L) {
    lc_abort(
      sprintf("`%s` has no rates in the forecast's years, %s.", arg, enumerate_runs(fc$years)),
      "Fit the model to earlier `years`, and keep the later ones to compare with."
    )
  }
  frame <- take_rows(frame, frame$Age >= fc$ages[1L] & frame$Age < fc$ages[1L] + sum(fc$fit$widths))
  odd <- c(setdiff(fc$ages, frame$Age), setdiff(frame$Age, fc$ages))
  if (length(odd) > 0L) {
    lc_abort(
      sprintf("`%s` and the forecast do not both have age %s.", arg, enumerate_runs(odd)),
      "Give data with the forecast's age groups."
    )
  }
  fertility_surface(frame)
}

#' @rdname accuracy.leecarter_fertility_forecast
#' @export
accuracy.leecarter_projection <- function(object, data,
                                          measure = c("total", "old_age_ratio", "population"),
                                          ...) {
  check_no_dots(...)
  x <- check_format(object)
  if (missing(data)) lc_abort("`data` is missing.", "Give the populations of later years.")
  measure <- check_choices(measure, c("total", "old_age_ratio", "population"), "measure")
  observed <- later_population(x, data, "data")
  bind_frames(lapply(measure, function(name) {
    score_bands(name, years_of(x[[name]], observed$years), observed[[name]])
  }))
}

# What `data` has of a projection's stocks, in the later `years` that they share.
later_population <- function(x, data, arg) {
  frame <- one_region(prepare_population(data), arg)
  years <- intersect(x$years + 1, frame$Year)
  if (length(years) == 0L) {
    lc_abort(
      sprintf("`%s` has no counts in the projected years, %s.", arg, enumerate_runs(x$years + 1)),
      "Project from an earlier year, and keep the later ones to compare with."
    )
  }
  counts <- lapply(x$sexes, function(sex) pooled_counts(frame, "Population", sex, x$ages, years))
  c(list(years = years, population = do.call(rbind, counts)), stock_totals(x, Reduce(`+`, counts)))
}

# A row of scores for each level. `observed` has a value for each row of one level's `bands`.
score_bands <- function(measure, bands, observed) {
  bind_frames(lapply(unique(bands$level), function(level) {
    one <- take_cells(bands, bands$level == level)
    one$observed <- as.vector(observed)
    one$limits <- rbind(one$lower, one$upper)
    score_pairs(stats::setNames(list(one), measure), level)
  }))
}
