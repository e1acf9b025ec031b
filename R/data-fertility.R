# The fertility frame: `Year, Age, Births, Exposures, Fertility`, sorted by year and age. The age is
# the mother's, the exposures are women's, and the rates are births per woman and year.

prepare_fertility <- function(x, ages = NULL, years = NULL) {
  force(x)
  if (!is.null(ages)) ages <- check_numbers(ages, "ages")
  if (!is.null(years)) years <- check_numbers(years, "years")
  informed({
    frame <- fertility_frame(input_blocks(x, "Fertility"))
    if (!is_one_label(frame$Region)) {
      lc_abort(
        "The fertility data have more than one region.",
        sprintf("Keep the rows of one `Region`: %s.", enumerate(quoted(unique(frame$Region))))
      )
    }
    if (all(is.na(frame$Fertility))) {
      lc_abort(
        "The data have births, but no exposures to give fertility rates.",
        "Add the women's exposures, as in the HFD's exposRR file, or give rates."
      )
    }
    new_frame(select_ages(select_years(as.list(frame), years), ages, NULL))
  })
}

fertility_frame <- function(blocks) {
  if (data_kind(blocks) == "mortality" && any(held_measures(blocks) %in% death_measures)) {
    abort_not_fertility("The data are of mortality, not fertility.")
  }
  if (data_kind(blocks) != "fertility") abort_other_data(blocks, "fertility by the mother's age")
  blocks <- with_exposures(lapply(with_lone_region(blocks), with_stand_in_exposures))
  parts <- lapply(c("Births", "Fertility", "Exposures"), function(measure) {
    one_series(measure_cells(blocks, measure), measure)
  })
  if (all(lengths(parts[1:2]) == 0L)) abort_no_cells()
  cells <- sort_cells(join_cells(parts[lengths(parts) > 0L]))
  # Women's exposures may cover more ages and years than their births do.
  own <- bind_cells(parts[1:2][lengths(parts[1:2]) > 0L])
  cells <- take_cells(cells, cells$Age %in% own$Age & cells$Year %in% own$Year)
  births <- cell_column(cells, "Births")
  exposures <- cell_column(cells, "Exposures")
  rates <- births / exposures
  rates <- ifelse(is.finite(rates), rates, cell_column(cells, "Fertility"))
  frame <- new_frame(list(
    Year = as.double(cells$Year), Age = as.double(cells$Age),
    Births = ifelse(is.na(births), rates * exposures, births), Exposures = exposures,
    Fertility = rates, Region = cells$Region
  ))
  check_fertility(frame)
  frame
}

# Of exposures, the women's; of births and rates, those of children of both sexes.
one_series <- function(cells, measure) {
  sexes <- unique(cells$Sex)
  if (measure == "Exposures" && length(sexes) > 0L && !any(sexes %in% c("Female", NA))) {
    lc_abort("Fertility needs the exposures of women.", "Give exposures whose sex is female.")
  }
  if (length(sexes) > 1L) {
    sex <- if (measure == "Exposures") "Female" else "Total"
    if (!sex %in% sexes) {
      lc_abort("The births are split by sex, with no total.", "Add up the boys and the girls.")
    }
    cells <- take_cells(cells, cells$Sex %in% sex)
  }
  cells[!names(cells) %in% c("Sex", "OpenInterval")]
}

abort_not_fertility <- function(problem) {
  lc_abort(problem, c(
    "Give births and exposures, or fertility rates, by the mother's age.",
    "For mortality, use a model such as `lee_carter()`."
  ))
}

check_fertility <- function(frame) {
  odd <- which(frame$Fertility > 0 & (frame$Age < 8 | frame$Age > 70))[1L]
  if (!is.na(odd)) {
    abort_not_fertility(sprintf(
      "There is a rate above zero at age %s, so these look like death rates, not fertility.",
      frame$Age[odd]
    ))
  }
  # The highest rates on record, the Hutterites', are about 0.55.
  high <- which(frame$Fertility > 1)[1L]
  if (!is.na(high)) {
    lc_abort(
      sprintf(
        "A fertility rate of %s, at %s, is more than a birth a year for every woman.",
        signif(frame$Fertility[high], 4L), describe_cell(frame, high)
      ),
      "For rates per 1,000 women, give lc_read() `scale = 0.001`, or divide them by 1,000."
    )
  }
}
