# Turning what tables hold into deaths, exposures and death rates.

death_measures <- c("Deaths", "Rates", "qx", "px", "lx")
dated_populations <- c("January", "December")

# "mortality", "fertility", "births" (with no ages) or "population" (with no two successive years).
data_kind <- function(blocks) {
  held <- held_measures(blocks)
  if (any(held %in% death_measures)) {
    return("mortality")
  }
  if (any(held %in% c("Births", "Fertility"))) {
    return(if (is.null(blocks[[1L]]$Age)) "births" else "fertility")
  }
  if (!isTRUE(held %in% dated_populations)) {
    return("mortality")
  }
  years <- unlist(lapply(blocks, function(cells) distinct_numbers(cells$Year)))
  if (any((years + 1) %in% years)) "mortality" else "population"
}

# Blocks with no measures but deaths, exposures and rates.
mortality_blocks <- function(blocks) {
  if (data_kind(blocks) %in% c("fertility", "births")) {
    lc_abort(
      "The data are of births or fertility, and hold no death rates.",
      "Give mortality data, or use `lee_fertility()` for fertility."
    )
  }
  blocks <- with_exposures(lapply(blocks_with(blocks, "Age"), function(cells) {
    structure(finish_block(cells, attr(cells, "source")), source = attr(cells, "source"))
  }))
  blocks_with(blocks, number_meanings)
}

finish_block <- function(cells, name) {
  check_not_cohorts(cells, list(name = name))
  if (!is.null(cells$Side) && !any(dated_populations %in% names(cells))) {
    lc_abort(
      sprintf("In %s, years such as 1975- and 1975+ mark population counts.", name),
      "Give `value = \"population\"`."
    )
  }
  if (!is.null(cells$px)) cells$qx <- dying_probabilities(cells, name)
  if (all(is.na(cells$qx)) && !is.null(cells$lx)) cells$qx <- NULL
  if (identical(death_measures[death_measures %in% names(cells)], "lx")) {
    cells <- survivor_probabilities(cells, name)
  }
  if (!is.null(cells$qx)) {
    counted <- !is.null(cells$Deaths) && any(c("Exposures", "Population") %in% names(cells))
    rated <- counted || !is.null(cells$Rates)
    cells <- if (rated) mark_closing_age(cells) else probability_rates(cells, name)
  }
  kept <- c(key_columns(cells), cell_measures, "Population", dated_populations)
  cells <- cells[names(cells) %in% kept]
  with_stand_in_exposures(cells)
}

# Deaths and rates give the true exposure, so a population only fills in where they do not, or where
# it gives a rate of which the table has only the first digit or two.
with_stand_in_exposures <- function(cells) {
  if (all(dated_populations %in% names(cells))) {
    note_data("Exposures are approximate: the mean of each year's first and last populations.")
    cells$Exposures <- (cells$January + cells$December) / 2
    return(cells[!names(cells) %in% dated_populations])
  }
  rated <- !is.null(cells$Deaths) && !is.null(cells$Rates)
  populations <- c("Population", if (rated) dated_populations)
  name <- populations[populations %in% names(cells)][1L]
  if (is.na(name)) {
    return(cells)
  }
  cells$Exposures <- cells[[name]]
  cells[[name]] <- NULL
  exact <- if (rated) cells$Deaths / cells$Rates else NA
  rows <- which(is.finite(exact) & exact > 0)
  # Rates that are several times off are on another scale.
  if (isTRUE(abs(log(stats::median(exact[rows] / cells$Exposures[rows], na.rm = TRUE))) < log(5))) {
    error <- rounding_error(cells$Rates)
    agrees <- abs(cells$Deaths / cells$Exposures - cells$Rates) <= error
    # The error is half a unit of the last place, so these rates are under 100 such units.
    rough <- cells$Rates < 200 * error
    rows <- setdiff(rows, which(agrees & rough))
    cells$Exposures[rows] <- exact[rows]
    note_data("Exposures are deaths divided by rates or, where that is too rough, the population.")
  } else {
    note_data(
      "Took the population as the exposure, as that of mid-year is. If it is undated and of ",
      "1 January, give `value = \"population\"`."
    )
  }
  cells
}

# The 1 January counts of all the blocks as cells of `Population`, or NULL. The count of 31 December
# is that of the next day.
january_cells <- function(blocks) {
  parts <- lapply(blocks, function(cells) {
    name <- intersect(dated_populations, names(cells))[1L]
    if (!is.na(name)) {
      cells$Year <- cells$Year + (name == "December")
      c(cells[key_columns(cells)], list(Population = cells[[name]]))
    }
  })
  cells <- if (any(lengths(parts) > 0L)) bind_cells(parts[lengths(parts) > 0L])
  if (!is.null(cells$Side) && all(cells$Side < 0L)) {
    note_data("Took the counts marked \"-\", which are of the territory before it changed.")
    cells$Side <- NULL
  }
  cells
}

# The blocks with their dated populations averaged into one block of exposures, which keeps each
# year's first `Population`, also of a last year that has no exposures.
# Where a territory changed, "1975-" ends 1974 and "1975+" starts 1975.
with_exposures <- function(blocks) {
  dated <- vapply(blocks, function(cells) any(dated_populations %in% names(cells)), NA)
  if (!any(dated)) {
    return(blocks)
  }
  cells <- january_cells(blocks)
  name <- block_sources(blocks[dated])
  side <- cell_column(cells, "Side", 0L)
  cells$Side <- NULL
  starts <- sort_cells(take_cells(cells, side >= 0L), name)
  ends <- if (any(side != 0L)) sort_cells(take_cells(cells, side <= 0L), name) else starts
  ends$Year <- ends$Year - 1
  end <- match_cells(starts, ends)
  if (all(is.na(end))) {
    lc_abort(
      sprintf("Exposures need populations of consecutive years, which %s lacks.", name),
      "To take the populations themselves as exposures, give `value = \"exposures\"` for them."
    )
  }
  starts$Exposures <- (starts$Population + ends$Population[end]) / 2
  note_data(
    "Exposures are approximate: the mean of the populations on successive 1 Januaries. ",
    "If these are of mid-year, give `value = \"exposures\"`."
  )
  rest <- lapply(blocks, function(cells) replace(cells, dated_populations, NULL))
  c(rest, list(structure(starts, source = name, approximate = TRUE)))
}
