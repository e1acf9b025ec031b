# Errors, warnings and notes, as the app shows them.

# Shows what was said by the reader, the fit, the forecast, and the step of the open tab.
explore_alerts <- function(input, output, read, steps) {
  outcomes <- shiny::reactive({
    shown <- union(c("fit", "fc"), names(step_titles)[step_titles %in% input$tab])
    c(list(read()), if (is.null(read()$error)) lapply(steps[shown], function(step) step()))
  })
  said <- function(kind) unique(unlist(lapply(outcomes(), `[[`, kind)))
  output$problem <- shiny::renderText(sep = "\n", {
    c(said("error"), directions(said("error"), reading = !is.null(read()$error)))
  })
  output$warnings <- shiny::renderText(sprintf("Warning: %s", said("warnings")), sep = "\n")
  output$notes <- shiny::renderText(said("notes"), sep = "\n")
  # These are hidden while they are empty.
  for (id in c("problem", "warnings", "notes")) {
    shiny::outputOptions(output, id, suspendWhenHidden = FALSE)
  }
}

# Where to find the controls of the arguments that `errors` name.
directions <- function(errors, reading) {
  panels <- if (reading) {
    list("Reading options" = reading_options())
  } else {
    of_models <- do.call(c, lapply(names(explore_models), model_options))
    list("Model options" = of_models, "Forecast options" = forecast_controls())
  }
  text <- paste(errors, collapse = " ")
  named <- regmatches(text, gregexpr("(?<=`)[a-z_]+", text, perl = TRUE))[[1L]]
  unlist(Map(names(panels), panels, f = function(title, options) {
    found <- intersect(named, vapply(options, `[[`, "", "name"))
    sprintf("Set %s under %s, on the left.", enumerate(sprintf("`%s`", found), "or"), title)
  }))
}

# The `value` of `code` or its `error`, with its `warnings`, and its messages as `notes`.
attempt <- function(code) {
  said <- list(notes = character(), warnings = character())
  keep <- function(kind, restart) {
    function(condition) {
      if (!inherits(condition, "cliMessage")) {
        said[[kind]] <<- c(said[[kind]], plain_message(condition))
      }
      tryInvokeRestart(restart)
    }
  }
  outcome <- tryCatch(
    withCallingHandlers(
      list(value = code),
      message = keep("notes", "muffleMessage"), warning = keep("warnings", "muffleWarning")
    ),
    error = function(error) {
      # Shiny waits for a control by signalling an error.
      if (inherits(error, "shiny.silent.error")) stop(error)
      list(error = plain_message(error))
    }
  )
  c(outcome, said)
}

plain_message <- function(condition) {
  trimws(cli::ansi_strip(conditionMessage(condition)))
}
