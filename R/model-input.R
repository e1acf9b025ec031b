# From what the user gave a model to the surfaces that it fits.

# A list of the standard frame `data`, its `surfaces`, and `notes` on what was done to it.
# There is one surface, or one for each value of the column `by`, which may be `optional`.
model_input <- function(data, sex, ages, years, open_age, region, age_groups, by = NULL,
                        fewest_years = 2L, optional = FALSE) {
  if (missing(data)) lc_abort("`data` is missing.", "Give the mortality data, such as `denmark`.")
  prepared <- prepare_data(data, sex, ages, years, open_age, region, age_groups)
  input <- list(data = prepared$frame, notes = prepared$notes, by = by, warn_of_shocks = TRUE)
  if (identical(by, "Sex") && is.null(sex)) input <- drop_total(input)
  if (optional && is_one_label(input$data[[by]])) input["by"] <- list(NULL)
  check_one_population(input$data, input$by)
  input <- with_surfaces(input)
  if (is.null(ages) && is.null(open_age)) input <- pool_thin_top(input)
  if (any(vapply(input$surfaces, `[[`, 0, "missing") > 0)) input <- drop_empty(input)
  check_extent(input$surfaces[[1L]], fewest_years)
  note_partial_counts(input)
}

# The input of one sex, or of women and men.
sexes_input <- function(data, sex, ages, years, open_age, region, age_groups) {
  input <- model_input(data, sex, ages, years, open_age, region, age_groups, "Sex", optional = TRUE)
  if (!is.null(input$by) && !identical(names(input$surfaces), c("Female", "Male"))) {
    check_one_population(input$data, NULL)
  }
  input
}

with_surfaces <- function(input, data = input$data, note = NULL) {
  input$data <- data
  input$notes <- c(input$notes, note)
  input$surfaces <- if (is.null(input$by)) {
    list(as_surface(data))
  } else {
    rows <- rows_by_label(data[[input$by]])
    grid <- lapply(data[c("Age", "Year")], distinct_numbers)
    lapply(rows, function(rows) as_surface(take_rows(data, rows), grid$Age, grid$Year))
  }
  input
}

drop_total <- function(input) {
  if (all(standard_sexes %in% input$data$Sex)) {
    input$data <- take_rows(input$data, input$data$Sex != "Total")
    input$notes <- c(input$notes, "Left out the total of the two sexes.")
  }
  input
}

# The frame is sorted, so a column varies if its ends differ.
check_one_population <- function(frame, by) {
  for (column in c("Region", "Sex")) {
    values <- .subset2(frame, column)
    varies <- if (is.null(by)) {
      !identical(values[1L], values[length(values)])
    } else {
      !is_one_label(values)
    }
    if (varies && !identical(column, by)) {
      choices <- if (column == "Sex") tolower(unique(values)) else unique(values)
      lc_abort(
        sprintf("The data have more than one %s.", tolower(column)),
        sprintf("Choose `%s` from %s.", tolower(column), enumerate(quoted(choices), most = 20L))
      )
    }
    if (!varies && identical(column, by)) {
      lc_abort(
        sprintf("`by` is \"%s\", but the data do not have more than one %s.", by, tolower(by)),
        "Give data on several populations, or use `lee_carter()` for one."
      )
    }
  }
}

pool_thin_top <- function(input) {
  thin <- function(surface) {
    rates <- surface$rates[surface$ages > 100, ]
    # A year with no data at all says nothing about the oldest ages.
    any((is.na(rates) | rates == 0) & rep(years_with_data(surface), each = sum(surface$ages > 100)))
  }
  ages <- input$surfaces[[1L]]$ages
  if (ages[length(ages)] <= 100 || !100 %in% ages[-1L] || !any(vapply(input$surfaces, thin, NA))) {
    return(input)
  }
  note <- "Pooled ages 100 and over, where some cells are empty; `open_age` sets another age."
  with_surfaces(input, prepare_data(input$data, open_age = 100)$frame, note)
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
  if (!is.null(input$by)) check_same_ages(input)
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
  ages <- lapply(split(input$data$Age, coded_labels(input$data[[input$by]])), distinct_numbers)
  odd <- setdiff(unlist(ages), Reduce(intersect, ages))
  if (length(odd) > 0L) {
    lc_abort(
      sprintf("Only some of the populations have age %s.", enumerate_runs(odd)),
      "Give them the same ages with `open_age` or `age_groups`."
    )
  }
}

check_extent <- function(surface, fewest_years) {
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
  if (length(surface$ages) < 2L) {
    lc_abort(sprintf("The data have only age %s.", surface$ages), "Give at least two `ages`.")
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
