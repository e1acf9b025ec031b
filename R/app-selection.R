# Which populations, years and ages of the data the user has chosen.

both_sexes <- "Female and male"
all_values <- "All, side by side"
sum_of_causes <- "All, added up"

# For each key of the frame, its `name`, the `id` of its menu, its `values` and that menu's
# `choices`.
key_menus <- function(frame) {
  names <- key_names(frame)
  ids <- ifelse(names %in% c("Region", "Sex"), tolower(names), paste0("key", seq_along(names)))
  menus <- Map(names, ids, f = function(name, id) {
    values <- setdiff(first_seen(frame[[name]])$values, NA)
    several <- if (name != "Sex") {
      can_add <- identical(name, cause_key(frame)) && !any(is_total(values))
      if (length(values) > 1L) c(if (can_add) sum_of_causes, all_values)
    } else if (all(c("Female", "Male") %in% values)) {
      both_sexes
    }
    list(name = name, id = id, values = values, choices = c(values, several))
  })
  Filter(function(menu) length(menu$values) > 0L, menus)
}

# The data as the app holds them: their `frame`, the calls that give it as `code`, a `name`, and
# what the controls need. `notes` are from reading them.
new_dataset <- function(frame, code, name, notes) {
  known <- !is.na(frame$Rates)
  years <- c(floor(min(frame$Year[known])), ceiling(max(frame$Year[known])))
  ages <- range(frame$Age[known])
  last <- last_observed(notes)
  last <- min(years[2L], if (last >= years[1L]) last)
  grid <- list(ages = distinct_numbers(frame$Age), open = any(frame$OpenInterval))
  list(
    frame = frame, code = code, name = name, menus = key_menus(frame), ages = grid$ages,
    ends = list(years = years, ages = ages), has_all_ages = last_age_rule(grid) == "open",
    defaults = list(
      years = c(max(years[1L], if (last > 1980) 1950), last),
      ages = c(ages[1L], min(ages[2L], 100))
    )
  )
}

# The last year that can have been observed, given the `notes` from reading the data.
last_observed <- function(notes) {
  pattern <- "(?<=from )[0-9.]+(?= on are projections)"
  projected <- as.double(regmatches(notes, regexpr(pattern, notes, perl = TRUE)))
  min(ceiling(projected) - 1, current_year())
}

describe_dataset <- function(dataset) {
  frame <- dataset$frame
  grid <- list(
    data = frame, ages = dataset$ages, years = distinct_numbers(frame$Year),
    open = any(frame$OpenInterval)
  )
  sprintf("Data in use: %s (%s).", dataset$name, describe_data(grid))
}

# The `wished` ends of the years or the ages, as far as the data have them. An end that is NA, and
# both ends of a range that the data lack, take the default.
range_within <- function(wished, dataset, what) {
  ends <- dataset$ends[[what]]
  range <- ifelse(is.na(wished), dataset$defaults[[what]], wished)
  range <- c(max(range[1L], ends[1L]), min(range[2L], ends[2L]))
  as.double(if (range[1L] > range[2L]) dataset$defaults[[what]] else range)
}

# What the controls select. `one` has the value chosen of some keys, `by` names the keys whose
# populations are all wanted, and `added` any whose causes are added up. A single cause of death has
# no `life_tables`. Just after an upload, the controls are still those of other data.
explore_selection <- function(dataset, input) {
  chosen <- lapply(dataset$menus, function(menu) {
    c(intersect(input[[menu$id]], menu$choices), menu$choices)[1L]
  })
  is_one <- vapply(dataset$menus, function(menu) chosen[[menu$name]] %in% menu$values, NA)
  is_added <- !is_one & chosen %in% sum_of_causes
  values <- replace(lapply(dataset$menus, `[[`, "values"), is_one, chosen[is_one])[!is_added]
  ages <- range_within(input$ages, dataset, "ages")
  kept <- dataset$ages[dataset$ages >= ages[1L] & dataset$ages <= ages[2L]]
  can_pool <- dataset$has_all_ages && length(kept) > 0L && max(kept) < max(dataset$ages)
  list(
    one = chosen[is_one], by = names(chosen)[!is_one & !is_added], added = names(chosen)[is_added],
    ages = ages, years = range_within(input$years, dataset, "years"),
    open_age = if (can_pool && isTRUE(input$pool)) max(kept),
    life_tables = length(single_causes(values)) == 0L
  )
}

# Draws the controls that depend on the data. What the user has changed in them outlasts the data.
selection_server <- function(input, output, dataset) {
  wishes <- list(years = c(NA, NA), ages = c(NA, NA), keys = list())
  shown <- NULL
  output$selection <- shiny::renderUI({
    data <- dataset()
    if (!is.null(shown)) wishes <<- shiny::isolate(with_changes(wishes, shown, input))
    shown <<- starting_selection(data, wishes, shown$menus)
    selection_controls(data, shown, isTRUE(shiny::isolate(input$pool)))
  })
}

# The `wishes`, with whatever now differs from how the controls were first `shown`.
with_changes <- function(wishes, shown, input) {
  for (what in c("years", "ages")) {
    moved <- which(input[[what]] != shown[[what]])
    if (length(moved) > 0L) wishes[[what]][moved] <- input[[what]][moved]
  }
  for (menu in shown$menus) {
    if (isTRUE(input[[menu$id]] != menu$selected)) wishes$keys[[menu$name]] <- input[[menu$id]]
  }
  wishes
}

# A region or group that the `earlier` menus lacked has just been uploaded, so it comes first.
starting_selection <- function(dataset, wishes, earlier) {
  menus <- lapply(dataset$menus, function(menu) {
    before <- earlier[[menu$name]]$values
    added <- if (menu$name != "Sex" && any(before %in% menu$values)) setdiff(menu$values, before)
    wished <- intersect(wishes$keys[[menu$name]], menu$choices)
    c(menu, selected = c(added, wished, menu$choices)[1L])
  })
  list(
    menus = menus, years = range_within(wishes$years, dataset, "years"),
    ages = range_within(wishes$ages, dataset, "ages")
  )
}

selection_controls <- function(dataset, start, pool) {
  shiny::tagList(
    unname(lapply(start$menus, function(menu) {
      shiny::selectInput(menu$id, menu$name, menu$choices, menu$selected, selectize = FALSE)
    })),
    whole_slider("years", dataset$ends$years, start$years),
    shiny::helpText("For an exact year, click a handle and use the arrow keys."),
    whole_slider("ages", dataset$ends$ages, start$ages),
    if (dataset$has_all_ages) shiny::checkboxInput("pool", control_labels[["pool"]], pool)
  )
}
