# From what the user gave a model to the surfaces that it fits.

# What a model's `arguments` select: the standard frame `data`, the keys that it is fitted `by`,
# those of them that are fitted `together`, and `notes` on what was done to it. `together` is TRUE
# for all of them.
selected_data <- function(arguments, together = NULL) {
  given <- function(name) arguments[[name]]
  prepared <- prepare_data(
    given("data"), given("sex"), given("ages"), given("years"), given("open_age"), given("region"),
    given("age_groups"), by = given("by")
  )
  selected <- list(data = prepared$frame, notes = prepared$notes)
  # Most calls are of one population, and have no keys to settle.
  if (isTRUE(together) || !is.null(prepared$by) || !is_one_population(prepared$frame)) {
    by <- union(fitted_keys(prepared), keys_from_groups(prepared$frame, given("data")))
    selected <- with_fitted_keys(selected, by, together, arguments)
  }
  if (is.null(given("ages")) && is.null(given("open_age"))) selected <- pool_thin_top(selected)
  selected
}

with_fitted_keys <- function(selected, by, together, arguments) {
  if (isTRUE(together) && is.null(arguments[["by"]])) by <- default_joint_keys(selected$data, by)
  if ("Sex" %in% c(by, together) && is.null(arguments[["sex"]])) selected <- drop_total(selected)
  selected$together <- if (isTRUE(together)) by else sexes_together(selected$data, together)
  keys <- key_names(selected$data)
  if (length(c(by, selected$together)) > 0L) selected$by <- keys[keys %in% c(by, selected$together)]
  check_keys_chosen(selected$data, selected$by)
  if (isTRUE(together)) check_several_populations(selected$data, by)
  selected
}

# The keys that `by` names. Any further keys that the data were read with need no naming again.
fitted_keys <- function(prepared) {
  union(prepared$by, varying_keys(prepared$frame, further_keys(prepared$frame)))
}

# The groups of a dplyr frame supply the keys that vary, without which the call would be refused.
keys_from_groups <- function(frame, data) {
  groups <- grouped_by(data)
  if (!is.null(groups)) {
    varying <- varying_keys(frame)
    varying[varying %in% c(groups, standard_names(groups))]
  }
}

# A joint model takes the sexes, unless the data have one sex and keys of their own.
default_joint_keys <- function(frame, by) {
  if (length(by) == 0L || !is_one_label(frame$Sex)) union(by, "Sex") else by
}

# "Sex", if the model takes the sexes `together` and the data have women and men alone.
sexes_together <- function(frame, together) {
  if (identical(together, "Sex") && setequal(first_seen(frame$Sex)$values, c("Female", "Male"))) {
    "Sex"
  }
}

drop_total <- function(selected) {
  if (all(standard_sexes %in% first_seen(selected$data$Sex)$values)) {
    selected$data <- take_rows(selected$data, selected$data$Sex != "Total")
    selected$notes <- c(selected$notes, "Left out the total of the two sexes.")
  }
  selected
}

# Every key that varies must be one that the model is fitted by.
check_keys_chosen <- function(frame, by) {
  varying <- varying_keys(frame, setdiff(key_names(frame), by))
  if (length(varying) > 0L) {
    key <- tolower(varying[1L])
    values <- unique(frame[[varying[1L]]])
    choices <- enumerate(quoted(if (key == "sex") tolower(values) else values), most = 20L)
    lc_abort(sprintf("The data have more than one %s.", key), c(
      sprintf("Choose `%s` from %s.", key, choices),
      sprintf("Or fit them all, with `by = %s`.", as_code(c(by, varying)))
    ))
  }
}

check_several_populations <- function(frame, by) {
  if (length(population_rows(frame, by)) < 2L) {
    lc_abort(
      sprintf(
        "`by` is %s, but the data do not have more than one %s.", as_code(by),
        enumerate(tolower(by), "or")
      ),
      "Give data on several populations, or use `lee_carter()` for one."
    )
  }
}

# The keys of `selected` data whose populations are not taken together.
keys_apart <- function(selected) {
  selected$by[!selected$by %in% selected$together]
}

# `f(own)` for the `selected` data of each of those populations. The notes on them all come first.
each_apart <- function(selected, task, f) {
  lc_inform(selected$notes)
  populations <- population_rows(selected$data, keys_apart(selected))
  each_population(populations, task = task, function(rows) {
    f(list(data = take_rows(selected$data, rows), notes = character(), by = selected$together))
  })
}

# What one fit is made from: the `selected` data with their `surfaces`. There is one surface, or one
# for each of the populations that are fitted together.
model_input <- function(selected, fewest_years = 2L, fewest_ages = 2L) {
  input <- list(data = selected$data, notes = selected$notes, by = selected$by)
  input <- with_surfaces(c(input, list(warn_of_shocks = TRUE)))
  if (any(vapply(input$surfaces, `[[`, 0, "missing") > 0)) input <- drop_empty(input)
  check_extent(input$surfaces[[1L]], fewest_years, fewest_ages)
  note_partial_counts(input)
}

with_surfaces <- function(input, data = input$data, note = NULL) {
  input$data <- data
  input$notes <- c(input$notes, note)
  input$surfaces <- population_surfaces(data, input$by)
  input
}

# A surface for each population, all with the same ages and years.
population_surfaces <- function(data, by) {
  if (is.null(by)) {
    return(list(as_surface(data)))
  }
  grid <- lapply(data[c("Age", "Year")], distinct_numbers)
  lapply(population_rows(data, by), function(rows) as_surface(data, grid$Age, grid$Year, rows))
}

pool_thin_top <- function(selected) {
  thin <- function(surface) {
    rates <- surface$rates[surface$ages > 100, ]
    # A year with no data at all says nothing about the oldest ages.
    any((is.na(rates) | rates == 0) & rep(years_with_data(surface), each = sum(surface$ages > 100)))
  }
  ages <- selected$data$Age
  poolable <- !all_between(ages, 0, 100) && min(ages) < 100 && 100 %in% ages
  if (poolable && any(vapply(population_surfaces(selected$data, selected$by), thin, NA))) {
    note <- "Pooled ages 100 and over, where some cells are empty; `open_age` sets another age."
    selected$data <- prepare_data(selected$data, open_age = 100, by = selected$by)$frame
    selected$notes <- c(selected$notes, note)
  }
  selected
}

years_with_data <- function(surface) {
  colSums(!is.na(surface$rates)) > 0
}

# Drops years with no data, and top ages with none in any year.
drop_empty <- function(input) {
  first <- input$surfaces[[1L]]
  years <- Reduce(`&`, lapply(input$surfaces, years_with_data))
  seen <- Reduce(`&`, lapply(input$surfaces, function(s) rowSums(!is.na(s$rates)) > 0))
  if (!any(years) || !any(seen)) {
    lc_abort(
      paste0("The data have no usable cells", if (!is.null(input$by)) " in common", "."),
      "A cell needs a death rate, or deaths and a positive exposure."
    )
  }
  if (!is.null(input$by) && !all(seen)) check_same_ages(input)
  ages <- seq_along(seen) <= max(which(seen))
  if (!all(years, ages)) {
    kept <- input$data$Year %in% first$years[years] & input$data$Age %in% first$ages[ages]
    input <- with_surfaces(input, take_rows(input$data, kept), c(
      if (!all(years)) sprintf("Dropped %s: no data.", enumerate_runs(first$years[!years])),
      if (!all(ages)) sprintf("Dropped age %s: no data.", enumerate_runs(first$ages[!ages]))
    ))
  }
  missing <- sum(vapply(input$surfaces, `[[`, 0, "missing"))
  if (missing > 0) {
    input$notes <- c(input$notes, sprintf("Left out %s.", counted(missing, "missing cell")))
  }
  input
}

check_same_ages <- function(input) {
  rows <- population_rows(input$data, input$by)
  ages <- lapply(rows, function(own) distinct_numbers(input$data$Age[own]))
  odd <- setdiff(unlist(ages), Reduce(intersect, ages))
  if (length(odd) > 0L) {
    lc_abort(
      sprintf("Only some of the populations have age %s.", enumerate_runs(odd)),
      "Give them the same ages with `open_age` or `age_groups`."
    )
  }
}

check_extent <- function(surface, fewest_years, fewest_ages) {
  years <- surface$years
  if (length(years) < fewest_years) {
    lc_abort(
      sprintf(
        "The data have only %s (%s), and this model needs at least %d.",
        counted(length(years), "year"), enumerate_runs(years), fewest_years
      ),
      "Add years, or take the trend from a similar population with `lc_borrow()`."
    )
  }
  if (length(surface$ages) < fewest_ages) {
    lc_abort(
      sprintf("The data have only age %s.", surface$ages),
      "Give at least two `ages`, or model one age with `lc_baseline()`."
    )
  }
  if (!has_single_ages(surface$ages)) check_no_gap(surface$ages)
}

check_no_gap <- function(ages) {
  widths <- diff(ages)
  gap <- which(widths[-1L] > 1 & widths[-length(widths)] == 1 & c(widths[-(1:2)], 0) == 1)
  if (length(gap) > 0L) {
    ends <- ages[gap[1L] + 1:2]
    lc_abort(
      sprintf("The single ages jump from %s to %s.", ends[1L], ends[2L]),
      "A life table needs every age in its range. Choose `ages` without a gap."
    )
  }
}

note_partial_counts <- function(input) {
  if (!has_counts(input$surfaces[[1L]]) && any(input$data$Exposures > 0, na.rm = TRUE)) {
    input$notes <- c(input$notes, "Used the rates alone, since only some cells have counts.")
  }
  input
}

require_counts <- function(input, what) {
  if (!all_have_counts(input$surfaces)) {
    lc_abort(
      sprintf("%s needs deaths and exposures, and the data have only rates.", what),
      "Add deaths or exposures, or use `lee_miller()`, which works on rates alone."
    )
  }
}
