#' Extend death rates to the oldest ages
#'
#' Replaces the rates at old ages, where data are thin or end in a wide open group, by a curve
#' fitted to each year on its own. New groups are as wide as the last closed one.
#'
#' * `"coale-guo"`, for five-year groups. With \eqn{k = \log(m_{80} / m_{75})}, the log rate rises
#'   by \eqn{k - R}, \eqn{k - 2R} and so on from one group to the next, where \eqn{R} makes
#'   \eqn{m_{105} = m_{75} + 0.66}. If the data end at 80+, `"gompertz"` first gives \eqn{m_{80}}.
#' * `"coale-kisker"`, for single ages. From age 80 the yearly growth of the log rate falls
#'   linearly, so that \eqn{m_{110}} is 1 for males, 0.8 for females and 0.9 for both. The starting
#'   level and growth come from a line through ages 76 to 84.
#' * `"kannisto"`. The logit of the rate is linear in age, fitted to ages from 80 by Poisson
#'   likelihood. It replaces the rates from the first of those ages with at most 100 deaths, and
#'   from 95 at the latest.
#' * `"gompertz"`. The log rate continues the line through the last 20 years of closed ages. It
#'   replaces only the open group.
#'
#' Where the data have counts, the exposure of a group that is split is shared out as in a
#' stationary population, and deaths at the replaced ages are the new rates times the exposures.
#' They are not observations, so prefer a fit that is not adjusted to deaths, such as
#' [lee_miller()].
#'
#' @param data Mortality data in any form that [lc_data()] takes.
#' @param method A string: one of the four above.
#' @param to A whole number: the age at which the new open group starts.
#' @param ... Arguments of [lc_data()], such as `sex` and `years`.
#' @return The standard frame of [lc_data()].
#' @examples
#' grouped <- lc_data(denmark, sex = "female", age_groups = c(0, 1, seq(5, 85, 5)))
#' tail(lc_close(grouped, "coale-guo"), 8)
#'
#' tail(lc_close(denmark, "kannisto", sex = "male"))
#' @export
lc_close <- function(data, method, to = 110, ...) {
  if (missing(method)) method <- NULL
  data <- lc_data(data, ...)
  closed <- lapply(frame_populations(data), function(population) {
    frame <- population$data
    frame <- take_rows(frame, frame$Year %in% frame$Year[!is.na(frame$Rates)])
    if (nrow(frame) == 0L) {
      lc_abort("The data have no death rates to extend.", "Give rates, or deaths and exposures.")
    }
    surface <- as_surface(frame)
    surface_frame(close_surface(surface, check_close(method, to, surface$ages, "method")), frame)
  })
  closed <- bind_frames(closed)
  empty <- setdiff(data$Year, closed$Year)
  lc_inform(c(
    sprintf("Extended the rates to %s+ by the %s method.", to, quoted(method)),
    if (length(empty) > 0L) sprintf("Dropped %s: no data.", enumerate_runs(empty))
  ))
  closed
}

check_close <- function(method, to, ages, arg) {
  method <- check_choice(method, c("coale-guo", "coale-kisker", "kannisto", "gompertz"), arg)
  last <- max(ages)
  to <- check_count(to, "to", min = last, max = max(130, last))
  width <- if (length(ages) > 1L) last - ages[length(ages) - 1L] else 1
  if ((to - last) %% width != 0) {
    lc_abort(
      sprintf("Groups of %s years from age %s do not end at %s.", width, last, to),
      "Choose another `to`, or other age groups."
    )
  }
  list(method = method, to = to)
}

close_surface <- function(surface, close) {
  closed <- core_value(rs_close(surface, close))
  c(closed, surface[c("years", "sex")], list(open = TRUE))
}
