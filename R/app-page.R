# The app's page.

explore_style <- "
  .said { white-space: pre-wrap; }
  .said:empty { display: none; }
  .alert { margin-bottom: 10px; padding: 10px 15px; border-left-width: 6px; }
  .alert-warning { color: #5c4400; border-color: #e69f00; }
  .alert-danger { border-color: #a94442; }
  #alerts { position: sticky; top: 0; z-index: 10; }
  #notes { color: #666; margin-bottom: 10px; }
  #code { white-space: pre-wrap; word-break: normal; }
  .tab-pane { padding-top: 12px; }
  .tab-pane > p { color: #555; }
  #files_progress { margin-bottom: 6px; }
  .form-group:has(#files_progress) { margin-bottom: 0; }
  details { margin-bottom: 12px; }
  details label { font-weight: normal; }
  summary { display: list-item; cursor: pointer; font-weight: bold; margin-bottom: 6px; }
  .checkbox span { overflow-wrap: anywhere; }
"

explore_page <- function() {
  alert <- function(id, kind) {
    shiny::tagAppendAttributes(
      shiny::textOutput(id), class = paste0("said alert alert-", kind), role = "alert"
    )
  }
  shiny::fluidPage(
    title = "leecarter", lang = "en",
    shiny::tags$style(shiny::HTML(explore_style)),
    shiny::h3("Lee-Carter mortality forecasts"),
    shiny::sidebarLayout(
      shiny::sidebarPanel(width = 3, explore_controls()),
      shiny::mainPanel(
        width = 9,
        shiny::div(id = "alerts", alert("problem", "danger"), alert("warnings", "warning")),
        shiny::tagAppendAttributes(shiny::textOutput("notes"), class = "said"),
        explore_tabs()
      )
    )
  )
}

model_menu <- function(id, label, selected) {
  groups <- lapply(explore_menu, function(group) as.list(names(group)))
  shiny::selectInput(id, label, groups, selected, selectize = FALSE)
}

explore_controls <- function() {
  folded <- function(id, title, ...) shiny::tags$details(id = id, shiny::tags$summary(title), ...)
  of_models <- lapply(names(explore_models), function(name) {
    shown <- sprintf("input.model === '%s'", name)
    shiny::conditionalPanel(shown, lapply(model_options(name), option_control))
  })
  shiny::tagList(
    shiny::fileInput("files", "Add your own files", multiple = TRUE),
    shiny::uiOutput("uploaded"),
    folded(
      "reading_options", "Reading options",
      shiny::helpText("Give one value for all files, or one for each, with commas between."),
      lapply(reading_options(), option_control)
    ),
    shiny::uiOutput("selection"),
    shiny::checkboxInput("pool", "The last age includes all older people", TRUE),
    model_menu("model", "Model", "Lee-Carter"),
    shiny::helpText("For a real forecast, we recommend the Anchored model."),
    shiny::sliderInput("h", "Years ahead", 1, 100, 50),
    shiny::checkboxInput("all", "Intervals allow for every source of error"),
    folded("model_options", "Model options", of_models),
    folded("forecast_options", "Forecast options", lapply(forecast_controls(), option_control)),
    shiny::downloadButton("download", "Forecast as CSV")
  )
}

explore_tabs <- function() {
  figure <- function(id, height = "380px") shiny::plotOutput(id, height = height)
  shiny::tabsetPanel(
    id = "tab",
    shiny::tabPanel(
      "Fit", figure("parameters", "auto"), shiny::uiOutput("year_slider"), figure("fit")
    ),
    shiny::tabPanel("Data", figure("by_age"), figure("surface")),
    shiny::tabPanel(
      "Residuals",
      shiny::p("Residuals should look like noise. Stripes or patches are what the model misses."),
      figure("residuals"), figure("scatter")
    ),
    shiny::tabPanel("Forecast", lapply(c("life_expectancy", "profile", "rates", "kt"), figure)),
    shiny::tabPanel(
      "Compare", model_menu("other", "Compare with", "Anchored"),
      figure("both_life"), figure("both_profile")
    ),
    shiny::tabPanel(
      "Backtest",
      shiny::p(
        "Your model, and the one chosen under Compare, are fitted without the last years and then",
        "forecast them. The scores are averages over that forecast and two from later years."
      ),
      shiny::uiOutput("origin_slider"), figure("against_later"), shiny::tableOutput("scores"),
      figure("by_horizon")
    ),
    shiny::tabPanel("R code", shiny::verbatimTextOutput("code"))
  )
}

whole_slider <- function(id, label, ends, chosen, ...) {
  shiny::sliderInput(id, label, ends[1L], ends[2L], chosen, step = 1, sep = "", ...)
}

# The controls that depend on the data.
selection_controls <- function(dataset) {
  frame <- dataset$frame
  known <- frame[!is.na(frame$Rates), ]
  years <- c(floor(min(known$Year)), ceiling(max(known$Year)))
  last <- min(years[2L], if (dataset$last_observed >= years[1L]) dataset$last_observed)
  ages <- range(known$Age)
  choose <- function(id, label, values) {
    values <- unique(values[!is.na(values)])
    if (length(values) > 0L) shiny::selectInput(id, label, values, selectize = FALSE)
  }
  shiny::tagList(
    choose("region", "Region", frame$Region),
    choose("sex", "Sex", c(frame$Sex, if (all(c("Female", "Male") %in% frame$Sex)) both_sexes)),
    whole_slider("years", "Years", years, c(max(years[1L], if (last > 1980) 1950), last)),
    whole_slider("ages", "Ages", ages, c(ages[1L], min(ages[2L], 100)))
  )
}
