#' Explore forecasts in a Shiny app
#'
#' Choose a sex, years, ages and a model, and see its parameters, its fit year by year, its
#' residuals and its forecast. The app also compares two models, tests them on the last years of the
#' data, saves the forecast as CSV, and shows the R code for what is on screen.
#'
#' Your own files add up, so deaths can be uploaded first and exposures after. They stay on the
#' machine that runs the app, and are deleted when its page closes. Years that a file marks as
#' projections are left out until you move the slider to them.
#'
#' The other arguments of [lc_read()], of each model and of [forecast()][forecast.leecarter_fit]
#' have a control each. Type numbers, ranges such as `2020:2022`, or words, with commas between
#' them. What you type is never run as code.
#'
#' @param data Mortality data to start with, in any form that [lc_data()] takes.
#' @return A Shiny app, which runs when it is printed.
#' @examplesIf requireNamespace("shiny", quietly = TRUE)
#' app <- lc_explore(denmark)
#' if (interactive()) app
#' @export
lc_explore <- function(data = leecarter::denmark) {
  check_installed("shiny", "for the app")
  code <- if (missing(data)) quote(denmark) else substitute(data)
  if (!holds_no_object(code) || nchar(deparse1(code)) > 200L) code <- quote(my_data)
  said <- character()
  frame <- withCallingHandlers(lc_data(data), message = function(note) {
    said <<- c(said, plain_message(note))
  })
  start <- list(frame = frame, code = code, last_observed = last_observed(said))
  shiny::shinyApp(explore_page(), explore_server(start), onStart = function() {
    previous <- options(shiny.maxRequestSize = limits$file_bytes)
    shiny::onStop(function() options(previous))
  })
}
