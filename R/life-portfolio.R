#' Value a pension scheme
#'
#' The present value of a closed group's life annuities, at the start of the first forecast year,
#' on the central forecast and on every path. Each member is valued as
#' `lc_annuity(type = "cohort")` would. Members of one sex and age are taken together, so their
#' number hardly affects the time.
#'
#' The spread of the paths is *trend risk*: nobody knows how fast death rates will fall, and a
#' larger scheme does not dilute that. By default each path pays the expected pensions at its own
#' rates. `lifetimes = TRUE` adds the chance in how long each member lives, which matters in a small
#' scheme or one with a few large pensions. The 200 largest pensions then have simulated lifetimes,
#' and the sum of the others is normal with its exact variance.
#'
#' The risk covers all payments until the last member dies, not just those of one year. It leaves
#' out interest rates, and any difference between the members' mortality and the population's, which
#' [lc_scenario()] can set.
#'
#' For a scheme of women and men, forecast both in one model, such as [li_lee()], so that their
#' trends move together.
#'
#' @param fc A [forecast][forecast.leecarter_fit] of single ages, with simulated paths. It must run
#'   until the youngest member reaches its last age.
#' @param members A data frame with a row for each member, and the columns
#'   * `Age`: whole years, from the first age of the forecast's life table to its last;
#'   * `Amount`: the yearly pension, at today's level;
#'   * `Sex` (or `Gender`) or `Region`, if the forecast has several;
#'   * optionally `defer` (or `deferred`, `deferral` or `deferment`):
#'     the whole years until the pension starts.
#' @param timing A string: pensions are `"due"` at the start of each period, or `"immediate"` at its
#'   end.
#' @param lifetimes `TRUE` or `FALSE`: whether `paths` include the chance in individual lifetimes.
#' @inheritParams lc_annuity
#' @return A list of class `leecarter_portfolio`, with
#' \describe{
#'   \item{`estimate`}{The best estimate: the value on the central forecast.}
#'   \item{`paths`}{Numeric: the value on each path.}
#'   \item{`cash_flows`}{A band frame of each `Year`'s expected payments, at the forecast's widest
#'     `level`, with their `present_value`, which adds up to `estimate`. The band is for trend risk
#'     alone, and is `NA` after the forecast's last year, when all are in the open age group.}
#' }
#' @seealso [summary()][summary.leecarter_portfolio] for the value at risk,
#'   [plot()][plot.leecarter_portfolio], and `vignette("pensions")`.
#' @examples
#' fc <- forecast(li_lee(denmark, ages = 50:99), h = 50, nsim = 2000, seed = 1)
#' members <- data.frame(
#'   Age = c(55, 67, 72, 80), Sex = c("F", "M", "F", "M"), Amount = c(8, 20, 14, 11) * 1000,
#'   defer = c(10, 0, 0, 0)
#' )
#' scheme <- lc_portfolio(fc, members, interest = 0.02, frequency = 12)
#' scheme
#' head(scheme$cash_flows)
#' @export
lc_portfolio <- function(fc, members, interest, timing = c("due", "immediate"), frequency = 1,
                         growth = 0, lifetimes = FALSE, close = NULL, close_to = 110) {
  fc <- check_has_paths(check_forecast_object(fc))
  if (missing(members) || missing(interest)) {
    lc_abort("A portfolio needs `members` and `interest`.", "See the example in ?lc_portfolio.")
  }
  timing <- check_choice(timing, c("due", "immediate"), "timing")
  contract <- new_contract(timing, interest, frequency = frequency, growth = growth)
  lifetimes <- check_flag(lifetimes, "lifetimes")
  members <- portfolio_members(members, fc)
  check_cohorts_exist(fc, "A portfolio")
  ending <- life_ending(close, close_to, instead = function(end) NULL)
  schedules <- lapply(as_schedules(fc), end_schedule, ending)
  members$entry <- member_entries(members$age, schedules[[1L]])
  tables <- lapply(schedules, `[`, c("ages", "open", "sex"))
  spec <- list(members = members, contract = contract, tables = tables)
  central <- core_value(rs_portfolio(spec, lapply(schedules, `[[`, "rates")))
  check_finite_value(central$value)
  years <- fc$years[1L] + seq_along(central$payments) - 1
  paths <- portfolio_paths(fc, schedules, spec, min(length(years), length(fc$years)), lifetimes)
  check_finite_value(paths$values)
  lc_inform(extension_notes(schedules))
  portfolio <- list(
    estimate = central$value, paths = paths$values,
    cash_flows = new_frame(list(
      Year = years, level = max(fc$level), estimate = central$payments,
      lower = paths$limits[1L, ][seq_along(years)], upper = paths$limits[2L, ][seq_along(years)],
      present_value = central$discounted
    )),
    members = length(members$amount), pensions = sum(members$amount), contract = contract,
    lifetimes = lifetimes, model = model_and_data(fc$fit), scenario = fc$scenario
  )
  structure(portfolio, class = "leecarter_portfolio")
}

model_and_data <- function(fit) {
  method <- describe_method(fit$spec)
  paste0(fit$label, ": ", describe_data(fit), if (nzchar(method)) "; ", method)
}

# The positions of the members' ages in a schedule that must see them all to its last.
member_entries <- function(age, schedule) {
  ages <- schedule$ages
  entry <- match(age, ages)
  last <- max(ages)
  check_members(
    is.na(entry), "Age", age, sprintf("outside the forecast's ages, %s", enumerate_runs(ages)),
    c(
      if (any(age < ages[1L])) sprintf("Fit the model from age %s.", min(age)),
      if (any(age > last)) {
        sprintf(
          "Give older members the age %s, or extend the rates with %s.", last,
          "`close = \"kannisto\", close_to = 120`"
        )
      }
    )
  )
  needed <- last - min(age) + 1
  if (needed > length(schedule$years)) {
    lc_abort(
      sprintf(
        "The member in row %d is %s, and reaches age %s in %s, but the forecast ends in %s.",
        which.min(age), min(age), last, schedule$years[1L] + needed - 1, max(schedule$years)
      ),
      sprintf("Use a forecast with `h` of at least %s.", needed)
    )
  }
  entry
}

# The portfolio's `values` on every path, and the `limits` of each of the first `years`' payments.
portfolio_paths <- function(fc, schedules, spec, years, lifetimes) {
  spec <- c(spec, list(years = years), fc$motion[c("seed", "stream")])
  targets <- lapply(c("liability", if (lifetimes) "lifetimes"), function(kind) c(spec, kind = kind))
  # Each year has a row of payments, one of the value so far, and any of the lifetimes' part in it.
  rows <- 2L + lifetimes
  probabilities <- 0.5 + c(-1, 1) * max(fc$level) / 200
  found <- list(values = NULL, limits = NULL)
  plan <- core_plan(fc, lapply(schedules, function(schedule) schedule$member$plan))
  simulate_turns(list(plan), targets, seq_len(years), NULL, function(values) {
    payments <- values[seq(1L, nrow(values), by = rows), , drop = FALSE]
    limits <- apply(payments, 1L, stats::quantile, probabilities, names = FALSE)
    found$limits <<- cbind(found$limits, limits)
    found$values <<- colSums(values[nrow(values) - rows + 2:rows, , drop = FALSE])
  })
  found
}
