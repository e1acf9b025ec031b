# The app's behaviour.

explore_server <- function(start) {
  function(input, output, session) {
    read <- uploaded_data(input, output, session, start)
    dataset <- shiny::reactive(shiny::req(read()$value))
    output$selection <- shiny::renderUI(selection_controls(dataset()))
    calls <- explore_calls(input, dataset)
    steps <- explore_steps(calls, dataset)
    explore_alerts(input, output, read, steps)

    fitted_years <- shiny::reactive(shiny::req(steps$fit()$value)$fit$years)
    year <- shiny::reactive({
      years <- fitted_years()
      years[which.min(abs(years - input[["year"]] %||% years[1L]))]
    })
    explore_sliders(input, output, fitted_years)
    explore_figures(output, steps, year)
    output$scores <- shiny::renderTable(
      backtest_table(shiny::req(steps$backtest()$value)$backtest), digits = 3L
    )
    # The code leaves out a comparison or a backtest that was never looked at.
    seen <- shiny::reactiveVal(c("Fit", "Forecast"))
    shiny::observeEvent(input$tab, seen(union(seen(), input$tab)))
    output$code <- shiny::renderText(sep = "\n", {
      objects <- lapply(calls[step_titles[names(calls)] %in% seen()], function(of_step) of_step())
      explore_code(dataset()$code, objects, plot_calls(year()))
    })
    output$download <- shiny::downloadHandler("forecast.csv", function(file) {
      frame <- forecast_download(shiny::req(steps$fc()$value)$fc)
      data.table::fwrite(frame, file, dec = ".")
    })
  }
}

# For each step, its calls under the names of the objects that they make.
explore_calls <- function(input, dataset) {
  of_model <- function(name) {
    shiny::req(input$years, input$ages)
    fit_call(name, explore_selection(dataset()$frame, input), input, dataset()$frame)
  }
  two_fits <- shiny::reactive({
    lapply(stats::setNames(nm = unique(c(input$model, input$other))), of_model)
  })
  list(
    fit = shiny::reactive(list(fit = of_model(input$model))),
    fc = shiny::reactive(list(fc = forecast_call(quote(fit), input))),
    both = shiny::reactive({
      others <- lapply(two_fits()[-1L], forecast_call, input)
      list(both = as.call(c(quote(list), stats::setNames(c(quote(fc)), input$model), others)))
    }),
    backtest = shiny::reactive({
      years <- input$years
      inside <- isTRUE(input$origin >= years[1L] && input$origin < years[2L])
      backtest_calls(two_fits(), if (inside) input$origin else default_origin(years), input)
    })
  )
}

# A quarter of the years, and at most 15, are kept back.
default_origin <- function(years) {
  years[2L] - max(min(diff(years) %/% 4, 15), 1)
}

# For each step, the outcome of running its calls after those of the step that it needs. Its `value`
# holds all the objects made so far.
explore_steps <- function(calls, dataset) {
  step <- function(own, before) {
    shiny::reactive({
      objects <- before()$value
      if (!is.null(objects)) attempt(run_calls(own(), objects))
    })
  }
  data <- function() list(value = list(mortality = dataset()$frame, denmark = leecarter::denmark))
  fit <- step(calls$fit, data)
  fc <- step(calls$fc, fit)
  list(fit = fit, fc = fc, both = step(calls$both, fc), backtest = step(calls$backtest, fit))
}

run_calls <- function(calls, objects) {
  for (name in names(calls)) objects[[name]] <- eval(calls[[name]], objects, topenv())
  objects
}

explore_sliders <- function(input, output, fitted_years) {
  output$year_slider <- shiny::renderUI({
    ends <- c(floor(min(fitted_years())), ceiling(max(fitted_years())))
    year <- min(max(shiny::isolate(input[["year"]]), ends[1L]), ends[2L])
    whole_slider(
      "year", "Year shown", ends, year,
      width = "100%", animate = shiny::animationOptions(interval = 900)
    )
  })
  output$origin_slider <- shiny::renderUI({
    years <- shiny::req(input$years)
    shiny::req(diff(years) > 0)
    whole_slider("origin", "Last year fitted", years - 0:1, default_origin(years), width = "100%")
  })
}

explore_figures <- function(output, steps, year) {
  plots <- plot_calls()
  of_step <- rep(names(plots), lengths(plots))
  Map(unlist(lapply(plots, names)), of_step, f = function(id, step) {
    figure <- shiny::reactive({
      objects <- shiny::req(steps[[step]]()$value)
      # Only one plot follows the year slider.
      call <- plot_calls(if (id == "fit") year())[[step]][[id]]
      drawn <- attempt(eval(call, c(objects, plot = ggplot2::autoplot), topenv()))
      shiny::validate(shiny::need(is.null(drawn$error), drawn$error))
      if (id == "fit") drawn$value + steady_rates(objects$fit) else drawn$value
    })
    two_rows <- function() if (nlevels(figure()$data$panel) > 3L) 500L else 320L
    height <- if (id == "parameters") two_rows else "auto"
    output[[id]] <- shiny::renderPlot(figure(), height = height, res = 110)
  })
}

# One axis for all years, so that the fall in mortality shows as the slider moves.
steady_rates <- function(fit) {
  rates <- c(fit$data$Rates[fit$data$Rates > 0], fitted(fit, "rate"))
  ggplot2::coord_cartesian(ylim = range(rates, na.rm = TRUE))
}

backtest_table <- function(backtest) {
  scores <- summary(backtest)
  scores <- scores[scores$level %in% max(scores$level, 0, na.rm = TRUE), ]
  columns <- list(
    scores$model, c(log_rate = "Log death rates", e0 = "Life expectancy")[scores$measure],
    scores$ME, scores$MAE, sprintf("%.0f%%", scores$ECP)
  )
  inside <- sprintf("Inside the %s%% interval", scores$level[1L])
  titles <- c("Model", "Forecast of", "Mean error", "Mean absolute error", inside)
  new_frame(stats::setNames(columns, titles))
}

forecast_download <- function(fc) {
  parts <- list(life_expectancy = shown_life_expectancy(fc), rate = as.data.frame(fc))
  to <- partial_end(fc)
  if (!is.null(to)) names(parts)[1L] <- paste0("partial_life_expectancy_to_", to)
  bind_frames(lapply(names(parts), function(name) new_frame(c(measure = name, parts[[name]]))))
}
