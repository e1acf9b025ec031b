#' Life tables
#'
#' The life tables of observed, fitted or forecast death rates, for single ages or groups, from
#' any first age.
#'
#' In a group of width \eqn{n} and rate \eqn{m}, those who die live \eqn{a} years of it on average,
#' so the probability of dying is
#' \deqn{q = \frac{n m}{1 + (n - a) m},}
#' and never more than 1. The last age is always open, with \eqn{e = 1 / m}.
#'
#' Single ages have \eqn{a = 0.5}. Wider groups have \eqn{a = 0.52 n}, which is 2.6 for five years;
#' as \eqn{a m} rises from 1/2 to 1 this gives way to the \eqn{a} of a constant hazard, so that
#' \eqn{q} stays below 1. Age 0 follows `infant`, ages 1-4 follow Coale and Demeny, and a group such
#' as 0-4 has \eqn{a = 0.7}. An unknown sex counts as both.
#'
#' If a year's highest observed ages have no deaths or no data, its open group starts earlier, and
#' `mx` shows that group's rate at all those ages. In the observed years of a forecast, a missing
#' cell takes its fitted rate.
#'
#' @param x Mortality data in any form that [lc_data()] takes, a [fit][leecarter_fit] (its fitted
#'   rates) or a forecast (its central rates).
#' @param years Numeric: the years wanted. `NULL` means all, and for a forecast its future years.
#' @param cohort Numeric: years of birth, for cohort tables in place of period ones. A cohort's
#'   table starts at the first age at which it is seen. For a forecast it runs from the observed
#'   years into the future. It needs single ages.
#' @param infant A string: the rule for \eqn{a_0}. `"coale-demeny"` is that of the demography
#'   package, and `"andreev-kingkade"` that of the Human Mortality Database.
#' @param radix A positive number: `lx` at the first age.
#' @param ... For data, `sex`, `ages`, `open_age`, `region` and `age_groups`, as in [lc_data()].
#' @return A data frame with `Year`, `Age`, `mx`, `qx`, `ax`, `lx`, `dx`, `Lx`, `Tx` and `ex`.
#'   Several populations add `Sex` or `Region`, and cohort tables add `Cohort`.
#' @seealso [lc_life_expectancy()] for bands.
#' @examples
#' head(lc_life_table(denmark, years = 2012, sex = "female"))
#'
#' fc <- forecast(lee_carter(denmark, sex = "female"), h = 70, seed = 1)
#' head(lc_life_table(fc, cohort = 1980))
#' @export
lc_life_table <- function(x, years = NULL, cohort = NULL,
                          infant = c("coale-demeny", "andreev-kingkade"), radix = 1, ...) {
  infant <- check_infant(infant)
  radix <- check_number(radix, "radix", min = 1)
  if (!is.null(cohort)) cohort <- check_numbers(cohort, "cohort")
  if (!is.null(cohort) && !is.null(years)) {
    abort_combination("`years`", "`cohort`", "a table follows either a year or a cohort")
  }
  schedules <- as_schedules(x, ...)
  table <- by_population(schedules, function(schedule) {
    if (!is.null(years) || !is.null(cohort)) schedule <- with_past(schedule)
    if (is.null(cohort)) {
      used <- year_positions(years, schedule$years)
      keys <- long_frame(schedule$ages, schedule$years[used])
      return(table_frame(keys, schedule$ages, schedule$rates[, used], schedule$sex, infant))
    }
    bind_frames(lapply(cohort, cohort_table, schedule, infant))
  })
  note_schedules(schedules, unique(table$Year))
  table[c("lx", "dx", "Lx", "Tx")] <- table[c("lx", "dx", "Lx", "Tx")] * radix
  table
}

check_infant <- function(infant) {
  check_choice(infant, c("coale-demeny", "andreev-kingkade"), "infant")
}

table_frame <- function(keys, ages, rates, sex, infant) {
  rates <- matrix(rates, length(ages))
  columns <- core_value(rs_life_table(list(ages = ages, sex = sex, infant = infant), rates))
  new_frame(c(keys, list(mx = as.vector(rates)), columns))
}

cohort_table <- function(born, schedule, infant) {
  check_cohorts_exist(schedule, "A cohort life table")
  seen <- born + schedule$ages >= schedule$years[1L]
  if (!any(seen)) {
    lc_abort(
      sprintf("The `cohort` of %s was past the last age before %s.", born, schedule$years[1L]),
      "Choose a later cohort."
    )
  }
  ages <- schedule$ages[seen]
  check_cohort_years(schedule, born, born + ages)
  rates <- schedule$rates[cbind(which(seen), match(born + ages, schedule$years))]
  table <- table_frame(list(Year = born + ages, Age = ages), ages, rates, schedule$sex, infant)
  table$Cohort <- born
  table
}

# `needed` are the years in which those born in `born` pass through the ages wanted.
check_cohort_years <- function(schedule, born, needed) {
  last <- max(needed)
  if (last > max(schedule$years)) {
    problem <- sprintf(
      "Those born in %s reach age %s in %s, but the rates end in %s.",
      born, max(schedule$ages), last, max(schedule$years)
    )
    observed <- max(schedule$member$fit$years %||% schedule$years)
    lc_abort(problem, sprintf("Use a forecast with `h` of at least %s.", last - observed))
  }
  absent <- setdiff(needed, schedule$years)
  if (length(absent) > 0L) {
    lc_abort(
      sprintf(
        "Those born in %s live through %s, which has no rates.", born, enumerate_runs(absent)
      ),
      "Choose another cohort or age, or data with every year."
    )
  }
}
