# The reference of the anchored model: its `years`, and spline coefficients of the log rates of each
# sex, `female` and `male`, with a column for each year. data-raw/reference.R makes the default.

# What a fit to `input` may know of the user's `reference`, or of the default.
reference_for <- function(input, reference) {
  last <- max(input$surfaces[[1L]]$years)
  if (!is.null(reference)) {
    return(fit_reference(reference_frame(reference, input, last)))
  }
  known <- default_reference$years <= last
  check_reference_years(default_reference$years, last)
  list(
    years = default_reference$years[known], female = default_reference$female[, known],
    male = default_reference$male[, known]
  )
}

# The standard frame of the sexes and years that `input` can follow.
reference_frame <- function(reference, input, last) {
  frame <- tryCatch(prepare_data(reference)$frame, leecarter_error = function(error) {
    lc_abort(c("`reference` could not be read as mortality data.", conditionMessage(error)))
  })
  frame <- take_rows(frame, frame$Sex %in% reference_sexes(unique(frame$Sex), input))
  shared <- Reduce(intersect, lapply(split_populations(frame), function(cells) {
    cells$Year[!is.na(cells$Rates)]
  }))
  check_reference_years(shared, last)
  frame <- take_rows(frame, frame$Year %in% shared[shared <= last])
  # The model's ages end at 100+, and regions can be pooled only up to the lowest last age.
  tops <- vapply(split_populations(frame), function(cells) max(cells$Age), 0)
  top <- max(frame$Age[frame$Age <= min(tops, 100)])
  if (any(tops > top)) frame <- prepare_data(frame, open_age = top)$frame
  check_reference_ages(frame, input$surfaces[[1L]]$ages)
  frame
}

# Women and men if it has both, since they share a pace; else the one that matches the data.
reference_sexes <- function(available, input) {
  wanted <- unique(input$data$Sex)
  if (all(c("Female", "Male") %in% available)) {
    return(c("Female", "Male"))
  }
  if (length(wanted) == 1L && wanted %in% available) {
    return(wanted)
  }
  if (length(wanted) == 1L && length(available) == 1L && anyNA(c(wanted, available))) {
    return(available)
  }
  describe <- function(sexes) if (anyNA(sexes)) "no stated sex" else population_label(NA, sexes)
  lc_abort(
    sprintf("The data are of %s, but `reference` is of %s.", describe(wanted), describe(available)),
    "Give a reference with women and men, or choose a `sex` that it has."
  )
}

check_reference_years <- function(years, last) {
  known <- years[years <= last]
  if (length(known) == 0L || diff(range(known)) < 9) {
    lc_abort(
      sprintf(
        "The reference must span ten years by %s, where the data end, but it has %s.", last,
        if (length(years) == 0L) "none that its populations share" else enumerate_runs(years)
      ),
      "Give a longer or earlier `reference`, or use `lc_adaptive()`, which needs none."
    )
  }
}

# An open group may stand in for the data's ages above it, if it starts in old age.
check_reference_ages <- function(frame, ages) {
  own <- lapply(split_populations(frame), function(cells) distinct_numbers(cells$Age))
  if (length(unique(own)) > 1L) {
    lc_abort(
      "The populations in `reference` have different ages.",
      "Give them the same ages with `lc_data(age_groups = )`."
    )
  }
  own <- own[[1L]]
  if (own[1L] > ages[1L] || max(own) < min(max(ages), 80)) {
    lc_abort(
      sprintf(
        "`reference` has ages %s-%s, which do not cover the data's %s-%s.",
        own[1L], max(own), ages[1L], max(ages)
      ),
      "Fit fewer `ages`, or give a reference with more."
    )
  }
}

# With one sex in `frame`, it stands for both.
fit_reference <- function(frame) {
  members <- lapply(unname(split_populations(frame)), as_surface)
  sexes <- vapply(members, `[[`, "", "sex")
  schedules <- lapply(unique(sexes), function(sex) {
    core_value(rs_reference(members[sexes %in% sex]))
  })
  list(years = members[[1L]]$years, female = schedules[[1L]], male = schedules[[length(schedules)]])
}
