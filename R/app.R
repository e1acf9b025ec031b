#' Explore forecasts in a Shiny app
#'
#' Choose a sex, years, ages, a model and a horizon, and see the parameters, the fit and the fan
#' charts follow. The app also reads your own files, saves the forecast as CSV, and shows the R code
#' for what is on screen. The highest age chosen is pooled with all above it.
#'
#' @param data Mortality data to start with, in any form that [lc_data()] takes.
#' @return A Shiny app, which runs when it is printed.
#' @examplesIf requireNamespace("shiny", quietly = TRUE)
#' app <- lc_explore(denmark)
#' if (interactive()) app
#' @export
lc_explore <- function(data = leecarter::denmark) {
  check_installed("shiny", "for the app")
  code <- if (missing(data)) "denmark" else deparse1(substitute(data))
  start <- list(frame = lc_data(data), code = if (nchar(code) <= 200L) code else "my_data")
  shiny::shinyApp(explore_page(), explore_server(start), onStart = function() {
    previous <- options(shiny.maxRequestSize = limits$file_bytes)
    shiny::onStop(function() options(previous))
  })
}

# Each model's function, and any arguments that make it that model.
explore_models <- list(
  "Lee-Carter" = list("lee_carter"),
  "Lee-Carter, Poisson" = list("lee_carter", method = "poisson"),
  "Lee-Carter, smooth" = list("lee_carter", smooth = TRUE),
  "Lee-Miller" = list("lee_miller"),
  "Booth-Maindonald-Smith" = list("booth_maindonald_smith"),
  "Renshaw-Haberman" = list("renshaw_haberman"),
  "Hyndman-Ullah" = list("hyndman_ullah"),
  "Camarda-Basellini" = list("camarda_basellini"),
  "Adaptive" = list("lc_adaptive")
)

explore_page <- function() {
  plots <- function(title, ...) {
    shiny::tabPanel(title, lapply(c(...), shiny::plotOutput, height = "380px"))
  }
  kinds <- c("As the file says" = "auto", stats::setNames(nm = names(value_kinds)))
  shiny::fluidPage(
    title = "leecarter",
    shiny::tags$style("#problem { color: #a94442; } #notes { color: #666; }"),
    shiny::tags$style("#problem, #notes { white-space: pre-wrap; margin-bottom: 8px; }"),
    shiny::h3("Lee-Carter mortality forecasts"),
    shiny::sidebarLayout(
      shiny::sidebarPanel(
        width = 3,
        shiny::uiOutput("selection"),
        shiny::selectInput("model", "Model", names(explore_models), selectize = FALSE),
        shiny::sliderInput("h", "Years ahead", 1, 100, 50),
        shiny::checkboxInput("all", "Bands allow for residuals too"),
        shiny::fileInput("files", "Your own files", multiple = TRUE),
        shiny::selectInput("value", "The files' numbers are", kinds, selectize = FALSE),
        shiny::downloadButton("download", "Forecast as CSV")
      ),
      shiny::mainPanel(
        width = 9,
        shiny::textOutput("problem"),
        shiny::textOutput("notes"),
        shiny::tabsetPanel(
          id = "tab",
          plots("Forecast", "life_expectancy", "rates", "kt"),
          plots("Parameters", "parameters"),
          plots("Fit", "fit", "residuals"),
          shiny::tabPanel("R code", shiny::verbatimTextOutput("code"))
        )
      )
    )
  )
}

# The controls that depend on the data.
selection_controls <- function(frame) {
  known <- frame[!is.na(frame$Rates), ]
  if (nrow(known) == 0L) known <- frame
  years <- c(floor(min(known$Year)), ceiling(max(known$Year)))
  ages <- range(known$Age)
  choose <- function(id, label, values) {
    values <- unique(values[!is.na(values)])
    if (length(values) > 0L) shiny::selectInput(id, label, values, selectize = FALSE)
  }
  span <- function(id, label, ends, chosen) {
    shiny::sliderInput(id, label, ends[1L], ends[2L], chosen, step = 1, sep = "")
  }
  shiny::tagList(
    choose("region", "Region", frame$Region),
    choose("sex", "Sex", frame$Sex),
    span("years", "Years", years, c(max(years[1L], if (years[2L] > 1980) 1950), years[2L])),
    span("ages", "Ages", ages, c(ages[1L], min(ages[2L], 100)))
  )
}
