# The app's controls as R calls. They are both run and shown, so the code on screen is the code that
# made the plots.

# Each model's function, and any arguments that make it that model, in the groups of the menu.
explore_menu <- list(
  "Recommended for forecasts" = list("Anchored" = list("lc_anchored")),
  "Lee-Carter and its variants" = list(
    "Lee-Carter" = list("lee_carter"),
    "Lee-Carter, Poisson" = list("lee_carter", method = "poisson"),
    "Lee-Carter, smooth" = list("lee_carter", smooth = TRUE),
    "Lee-Miller" = list("lee_miller"),
    "Booth-Maindonald-Smith" = list("booth_maindonald_smith"),
    "Renshaw-Haberman" = list("renshaw_haberman"),
    "Hyndman-Ullah" = list("hyndman_ullah"),
    "Camarda-Basellini" = list("camarda_basellini"),
    "Li-Lee, for both sexes" = list("li_lee"),
    "Adaptive" = list("lc_adaptive"),
    "Borrowing from Denmark" = list("lc_borrow")
  ),
  "For adult or old ages" = list(
    "Cairns-Blake-Dowd" = list("cairns_blake_dowd"),
    "Age-period-cohort" = list("age_period_cohort"),
    "Plat" = list("plat")
  ),
  "Baselines" = list(
    "Random walk for each age" = list("lc_baseline", method = "random_walk"),
    "ARIMA for each age" = list("lc_baseline", method = "arima"),
    "Straight line for each age" = list("lc_baseline", method = "glm"),
    "Gompertz, for adult ages" = list("lc_baseline", method = "gompertz")
  )
)

explore_models <- do.call(c, unname(explore_menu))

both_sexes <- "Female and male"

# The arguments that choose the population, the years and the ages.
explore_selection <- function(frame, input) {
  span <- function(ends) call(":", as.double(ends[1L]), as.double(ends[2L]))
  all_ages <- distinct_numbers(frame$Age)
  ages <- all_ages[all_ages >= input$ages[1L] & all_ages <= input$ages[2L]]
  # The top age stands for all who are older, if the data have them all.
  complete <- last_age_rule(list(ages = all_ages, open = any(frame$OpenInterval))) == "open"
  pooled <- complete && !isFALSE(input$pool) && length(ages) > 0L && max(ages) < max(all_ages)
  chosen <- function(value, present) if (isTRUE(value %in% present)) value
  Filter(Negate(is.null), list(
    sex = chosen(input$sex, frame$Sex), region = chosen(input$region, frame$Region),
    years = span(input$years), ages = span(input$ages), open_age = if (pooled) max(ages)
  ))
}

# The call that fits the model called `name` to the data `mortality`.
fit_call <- function(name, selection, input, frame) {
  model <- explore_models[[check_choice(name, names(explore_models), "model")]]
  options <- option_values(model_options(name), input)
  if (model[[1L]] == "li_lee") selection[[tolower(options[["by"]] %||% "Sex")]] <- NULL
  if (model[[1L]] == "lc_borrow") options$from <- donor_call(selection, options, frame)
  as.call(c(as.name(model[[1L]]), quote(mortality), selection, model[-1L], options))
}

# Denmark's fit at the ages of the data.
donor_call <- function(selection, options, frame) {
  ends <- range(eval(selection$ages))
  ages <- distinct_numbers(frame$Age)
  ages <- ages[ages >= ends[1L] & ages <= ends[2L]]
  oldest <- max(leecarter::denmark$Age)
  if (max(ages) > oldest) {
    lc_abort(sprintf("Denmark's ages end at %s.", oldest), "Lower the last age to match.")
  }
  groups <- options$age_groups %||% if (!has_single_ages(ages)) as.call(c(quote(c), as.list(ages)))
  open <- !is.null(selection$open_age) || any(frame$OpenInterval[frame$Age == max(ages)])
  arguments <- list(
    sex = selection$sex %||% "Total", ages = call(":", ages[1L], max(ages)),
    open_age = if (open) max(ages), age_groups = groups
  )
  as.call(c(quote(lee_carter), quote(denmark), Filter(Negate(is.null), arguments)))
}

forecast_settings_of <- function(input) {
  settings <- c(list(seed = 1), if (isTRUE(input$all)) list(uncertainty = "all"))
  utils::modifyList(settings, option_values(forecast_controls(), input))
}

forecast_call <- function(fit, input, h = input$h) {
  as.call(c(quote(forecast), fit, list(h = as.double(h)), forecast_settings_of(input)))
}

# Calls that cut the data at `origin`, forecast from there by each of the `fits`, which are calls,
# and score them from that and from two later years.
backtest_calls <- function(fits, origin, input) {
  years <- fits[[1L]]$years
  origin <- as.double(origin)
  h <- years[[3L]] - origin
  models <- lapply(fits, function(fit) {
    fit[[2L]] <- quote(past)
    fit$years <- NULL
    call("function", formals(function(past) NULL), fit)
  })
  observed <- call("lc_data", quote(mortality), years = years)
  if (is_one_label(vapply(fits, function(fit) fit$region %||% "", ""))) {
    observed$region <- fits[[1L]]$region
  }
  origins <- as.call(c(quote(c), as.list(unique(origin + (0:2 * h) %/% 4))))
  of_model <- call(
    "function", formals(function(model) NULL), forecast_call(quote(model(past)), input, h)
  )
  list(
    models = as.call(c(quote(list), models)), observed = observed,
    past = call("lc_data", quote(observed), years = call(":", years[[2L]], origin)),
    earlier = call("lapply", quote(models), of_model),
    backtest = as.call(c(
      quote(lc_backtest), quote(observed), quote(models),
      list(origins = origins, h = h, measure = c("log_rate", "e0")), forecast_settings_of(input)
    ))
  )
}

# Each step's plots, as calls on the objects that it makes.
plot_calls <- function(year = NULL) {
  list(
    fit = list(
      parameters = quote(plot(fit, "parameters")),
      fit = call("plot", quote(fit), "fit", years = year),
      by_age = quote(lc_plot_data(fit$data, "age")),
      surface = quote(lc_plot_data(fit$data, "surface")),
      residuals = quote(plot(fit, "residuals")), scatter = quote(plot(fit, "scatter"))
    ),
    fc = list(
      life_expectancy = quote(plot(fc)), profile = quote(plot(fc, "profile")),
      rates = quote(plot(fc, "rates")), kt = quote(plot(fc, "kt"))
    ),
    both = list(
      both_life = quote(lc_plot_forecasts(both)),
      both_profile = quote(lc_plot_forecasts(both, type = "profile"))
    ),
    backtest = list(
      against_later = quote(lc_plot_forecasts(earlier, observed = observed)),
      by_horizon = quote(plot(backtest))
    )
  )
}
