#' Find the years of passing mortality shocks
#'
#' Gives each year a weight: 0 in a pandemic, a war or another passing shock, and otherwise 1.
#' [lc_anchored()] and [lc_adaptive()] use these weights. The other models take every year as it is,
#' and say so when their data end in or just after a shock.
#'
#' Ages 15-44 and 45-89 each have an index \eqn{y_t}: the log of their deaths over those expected at
#' the period's mean rates. With \eqn{\hat y_t} the line through the last eight ordinary years, a
#' shock begins where either index leaps, so that
#' \deqn{y_t - \hat y_t > 4 s,}
#' and goes on until the excess has fallen back, to under \eqn{1.5 s}. Here \eqn{s} is the usual
#' size of the index's yearly changes, and at least 5% for the young and 1.8% for the old, plus
#' counting noise. An ordinary influenza winter is thus no shock. An excess above 50% needs only
#' \eqn{3 s}, and one in the known pandemics of 1918-1920 and 2020-2022 only \eqn{2 s}.
#'
#' A rise that is still there after seven years, after a known pandemic, or after four years when
#' the data end, is a lasting change. Its years have weight 1, unless they are well above the level
#' that lasted. A period or census counts for the years since the one before. A rise in the last
#' three years is taken as a shock. The first three time points, and falls, always have weight 1.
#'
#' @param data,sex,ages,years,open_age,region,age_groups,by Mortality data, and what to take from
#'   them, as in [lee_carter()]. `sex`, `region` and `by` are character, and the others numeric.
#'   Women and men are taken together, unless `by` names the sex.
#' @return A data frame of any keys, `Year` and `weight`.
#' @examples
#' struck <- denmark[c("Year", "Age", "Sex", "Deaths", "Exposures")]
#' struck$Deaths <- struck$Deaths * ifelse(struck$Year == 2010, 1.2, 1)
#' tail(lc_shocks(struck))
#' @export
lc_shocks <- function(data, sex = NULL, ages = NULL, years = NULL, open_age = NULL, region = NULL,
                      age_groups = NULL, by = NULL) {
  arguments <- model_request("lc_shocks")$arguments
  each_sex <- is.character(by) && "Sex" %in% standard_names(by)
  selected <- selected_data(arguments, together = if (!each_sex) "Sex")
  apart <- keys_apart(selected)
  weights_of <- function(own) {
    input <- model_input(own)
    lc_inform(input$notes)
    weights <- list(Year = input$surfaces[[1L]]$years, weight = shock_weights(input$surfaces))
    new_frame(c(take_cells(.subset(own$data, apart), 1L), weights))
  }
  if (length(apart) == 0L) {
    return(weights_of(selected))
  }
  bind_frames(each_apart(selected, "Finding shocks", weights_of))
}

shock_weights <- function(surfaces) {
  core_value(rs_shocks(unname(surfaces)))
}

# `input` with no weight in the years of `shocks`, which stay among the fit's years. NULL has them
# found in the data.
without_shocks <- function(input, shocks, fewest_years) {
  surface <- input$surfaces[[1L]]
  struck <- if (is.null(shocks)) {
    shock_weights(input$surfaces) == 0
  } else {
    surface$years %in% check_shocks(shocks, surface$years, fewest_years)
  }
  if (is.null(shocks)) warn_of_untested_years(surface$years)
  input$shocks <- surface$years[struck]
  input$warn_of_shocks <- FALSE
  if (any(struck)) {
    input$weights <- matrix(as.double(!struck), length(surface$ages), length(struck), byrow = TRUE)
    input$surfaces <- lapply(input$surfaces, without_unweighted, input$weights)
    input$notes <- c(input$notes, sprintf(
      "Gave no weight to %s, as a passing shock; `shocks = FALSE` keeps every year.",
      enumerate_runs(input$shocks)
    ))
  }
  input
}

# The search for shocks measures from the first three years, so it cannot find one in them.
warn_of_untested_years <- function(years) {
  untested <- years[seq_along(years) <= 3L & years %in% 2020:2022]
  if (length(untested) > 0L) {
    lc_warn(
      sprintf(
        "The data start too late to tell if the pandemic struck in %s, so it counts as trend.",
        enumerate_runs(untested)
      ),
      "Start by 2017, or name its years in `shocks`; `shocks = FALSE` keeps every year."
    )
  }
}

check_shocks <- function(shocks, years, fewest_years) {
  if (isFALSE(shocks)) {
    return(numeric())
  }
  if (!is.numeric(shocks) || anyNA(shocks)) {
    abort_argument("shocks", "NULL, FALSE or the years of shocks", shocks)
  }
  if (sum(!years %in% shocks) < fewest_years) {
    lc_abort(
      sprintf("`shocks` leaves fewer than the %d years that this model needs.", fewest_years),
      "Name fewer years in `shocks`, or fit more."
    )
  }
  if (length(shocks) > 0L && !any(shocks %in% years)) {
    lc_inform(sprintf(
      "`shocks` names none of the fitted years, %s, so every year counts.", enumerate_runs(years)
    ))
  }
  shocks
}

# A shock this few years before the end still bends an index's drift and its jump-off.
shock_reach <- 2

# Tells the user of a model that takes every year as it is that its last years are a shock.
note_final_shock <- function(surfaces) {
  years <- surfaces[[1L]]$years
  struck <- shock_weights(surfaces) == 0
  last <- years[length(years)]
  late <- struck & years >= last - shock_reach
  if (!any(late)) {
    return(invisible())
  }
  before <- max(years[!struck & years < years[late][1L]])
  lc_inform(c(
    sprintf(
      "The data end %s a mortality shock (%s), which this model carries into its forecasts.",
      if (late[length(late)]) "in" else "just after", enumerate_runs(years[struck & years > before])
    ),
    sprintf(
      "Leave it out with `%s`, or use `lc_anchored()`, which leaves it out by itself.",
      call_with_years(years[years <= before | !struck])
    )
  ))
}

# The user's call as text, with other `years`; or only that argument, where the call cannot be
# shown.
call_with_years <- function(years) {
  ends <- consecutive_runs(years)
  runs <- Map(ends$first, ends$last, f = function(first, last) {
    if (last > first) call(":", first, last) else first
  })
  value <- if (length(runs) == 1L) runs[[1L]] else as.call(c(quote(c), runs))
  frame <- user_frame()
  typed <- sys.call(frame)
  plain <- function(part) is.language(part) || (is.atomic(part) && length(part) <= 1L)
  shown <- all(vapply(as.list(typed), plain, NA)) && !"..." %in% all.names(typed)
  if (!shown || !"years" %in% names(formals(sys.function(frame)))) {
    return(paste("years =", deparse1(value)))
  }
  typed <- match.call(sys.function(frame), typed)
  typed$years <- value
  names(typed)[names(typed) == "data"] <- ""
  deparse1(typed, backtick = TRUE)
}
