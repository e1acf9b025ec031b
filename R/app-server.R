# The app's behaviour. The controls become R calls, which are both run and shown, so the code on
# screen is the code that made the plots.

explore_server <- function(start) {
  function(input, output, session) {
    upload <- shiny::reactive({
      if (is.null(input$files)) {
        list(value = start)
      } else {
        attempt(read_upload(input$files, input$value))
      }
    })
    dataset <- shiny::reactive(shiny::req(upload()$value))
    output$selection <- shiny::renderUI(selection_controls(dataset()$frame))
    calls <- shiny::reactive({
      shiny::req(input$years, input$ages)
      explore_calls(dataset()$frame, input)
    })
    fitting <- shiny::reactive({
      calls <- calls()
      attempt(run_calls(calls, dataset()$frame))
    })
    result <- shiny::reactive(shiny::req(fitting()$value))

    output$problem <- shiny::renderText(upload()$error %||% fitting()$error)
    output$notes <- shiny::renderText(c(upload()$notes, fitting()$notes), sep = "\n")
    output$code <- shiny::renderText(explore_code(dataset()$code, calls()), sep = "\n")
    Map(names(explore_plots), explore_plots, f = function(type, of) {
      output[[type]] <- shiny::renderPlot(ggplot2::autoplot(result()[[of]], type), res = 96)
    })
    output$download <- shiny::downloadHandler("forecast.csv", function(file) {
      utils::write.csv(forecast_download(result()$fc), file, row.names = FALSE)
    })
  }
}

# Each plot's type, and what it is a plot of.
explore_plots <- c(
  parameters = "fit", fit = "fit", residuals = "fit", life_expectancy = "fc", rates = "fc",
  kt = "fc"
)

# The `value` of `code` or its `error`, with its messages and warnings as `notes`.
attempt <- function(code) {
  notes <- character()
  keep <- function(restart) {
    function(condition) {
      notes <<- c(notes, plain_message(condition))
      invokeRestart(restart)
    }
  }
  outcome <- tryCatch(
    withCallingHandlers(
      list(value = code),
      message = keep("muffleMessage"), warning = keep("muffleWarning")
    ),
    error = function(error) list(error = plain_message(error))
  )
  c(outcome, list(notes = notes))
}

plain_message <- function(condition) {
  trimws(cli::ansi_strip(conditionMessage(condition)))
}

# Uploads get their own names back, which can say what a file holds.
read_upload <- function(files, value) {
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  names <- make.unique(basename(chartr("\\", "/", files$name)))
  file.copy(files$datapath, file.path(folder, names))
  arguments <- if (value %in% names(value_kinds)) list(value = value)
  list(
    frame = do.call("lc_read", c(list(file.path(folder, names)), arguments)),
    code = deparse1(as.call(c(quote(lc_read), list(names), arguments)))
  )
}

explore_calls <- function(frame, input) {
  inside <- function(values, ends) values[values >= ends[1L] & values <= ends[2L]]
  span <- function(ends) call(":", as.double(ends[1L]), as.double(ends[2L]))
  all_ages <- distinct_numbers(frame$Age)
  ages <- inside(all_ages, input$ages)
  # The top age stands for all who are older, if the data have them all.
  complete <- last_age_rule(list(ages = all_ages, open = any(frame$OpenInterval))) == "open"
  pooled <- complete && length(ages) > 0L && max(ages) < max(all_ages)
  chosen <- function(value, present) if (isTRUE(value %in% present)) value
  model <- explore_models[[check_choice(input$model, names(explore_models), "model")]]
  selection <- list(
    sex = chosen(input$sex, frame$Sex), region = chosen(input$region, frame$Region),
    years = span(input$years), ages = span(input$ages), open_age = if (pooled) max(ages)
  )
  arguments <- c(Filter(Negate(is.null), selection), model[-1L])
  settings <- c(
    list(h = as.double(input$h), seed = 1), if (isTRUE(input$all)) list(uncertainty = "all")
  )
  list(
    fit = as.call(c(as.name(model[[1L]]), quote(mortality), arguments)),
    fc = as.call(c(quote(forecast), quote(fit), settings))
  )
}

run_calls <- function(calls, frame) {
  fit <- eval(calls$fit, list(mortality = frame))
  list(fit = fit, fc = eval(calls$fc, list(fit = fit)))
}

explore_code <- function(data, calls) {
  c(
    "library(leecarter)",
    paste("mortality <-", data),
    paste(names(calls), "<-", vapply(calls, deparse1, "")),
    sprintf("plot(%s, \"%s\")", explore_plots, names(explore_plots))
  )
}

forecast_download <- function(fc) {
  parts <- list(life_expectancy = shown_life_expectancy(fc), rate = as.data.frame(fc))
  to <- partial_end(fc)
  if (!is.null(to)) names(parts)[1L] <- paste0("partial_life_expectancy_to_", to)
  bind_frames(lapply(names(parts), function(name) new_frame(c(measure = name, parts[[name]]))))
}
