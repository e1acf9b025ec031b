# What a table's numbers are, and turning populations and probabilities into standard measures.

# The measure in columns that do not name one. An origin's `kind` is what its title says, and its
# `hint` what its name suggests.
unnamed_measure <- function(numbers, keys, origin, by_sex) {
  check_unscaled(c(origin$title, plain_label(names(numbers))), origin)
  if (!is.null(origin$kind)) {
    check_value_agrees(origin$kind, origin)
    return(origin$kind)
  }
  if (!is.null(origin$value) && !(isTRUE(origin$one_of_many) && !is.null(origin$hint))) {
    return(origin$value)
  }
  kind <- suggested_measure(numbers, keys, origin, by_sex)
  if (is.null(kind)) {
    lc_abort(
      sprintf("Nothing in %s says whether its numbers are rates, qx or counts.", origin$name),
      paste0(
        "Say which with `value` in ", if (isTRUE(origin$is_file)) "lc_read()" else "lc_data()",
        ": \"rates\", \"qx\" (probabilities of dying), \"deaths\" or \"exposures\"."
      )
    )
  }
  kind
}

check_unscaled <- function(text, origin) {
  scale <- "\\bper (1[0, .]*000\\b|thousand|mille|cent)|(\\bin |\\()(thousands|1[, .]?000s?\\b)"
  at <- regexpr(scale, text, perl = TRUE)
  if (any(at > 0L)) {
    lc_abort(
      sprintf(
        "The numbers in %s are said to be %s.",
        origin$name, quoted(sub("(", "in ", regmatches(text, at)[1L], fixed = TRUE))
      ),
      "Rescale them to persons, or to deaths per person-year, and correct the heading."
    )
  }
}

# A name is believed unless the numbers belie it. A data frame with a column for each sex is an
# HMD table, and the HMD publishes no qx in that layout, so small numbers in one are rates.
suggested_measure <- function(numbers, keys, origin, by_sex) {
  young <- unlist(lapply(numbers, `[`, keys$Age < 85), use.names = FALSE)
  small <- isTRUE(mean(young < 1, na.rm = TRUE) > 0.99) && any(young != round(young), na.rm = TRUE)
  if (!is.null(origin$hint)) {
    if (small && !origin$hint %in% c("Rates", "qx")) {
      return(NULL)
    }
    note_data("Took ", origin$name, " to hold ", tolower(origin$hint), ", from its name.")
    return(origin$hint)
  }
  closed <- all(numbers[[1L]][keys$Age == max(keys$Age)] %in% 1)
  if (all(by_sex, small, !closed, !isTRUE(origin$is_file))) {
    note_data("Took the numbers as death rates; if they are not, set `value` in lc_data().")
    "Rates"
  }
}

# Leaves a block with no measures but deaths, exposures and rates.
finish_block <- function(cells, origin) {
  check_not_cohorts(cells, origin)
  if (!is.null(cells$Population)) {
    return(population_exposures(cells, origin))
  }
  if (!is.null(cells$Side)) {
    lc_abort(
      sprintf("In %s, years such as 1975- and 1975+ mark population counts.", origin$name),
      "Give `value = \"population\"`."
    )
  }
  if (!is.null(cells$MidYear)) cells <- mid_year_exposures(cells)
  if (!is.null(cells$qx)) cells <- probability_rates(cells, origin)
  cells
}

# Deaths and rates give the true exposure, so a population only fills in where they do not.
mid_year_exposures <- function(cells) {
  cells$Exposures <- cells$MidYear
  cells$MidYear <- NULL
  if (is.null(cells$Deaths) || is.null(cells$Rates)) {
    note_data("Took the population as the exposure.")
    return(cells)
  }
  exact <- cells$Deaths / cells$Rates
  rows <- which(is.finite(exact) & exact > 0 & abs(exact / cells$Exposures - 1) < 0.9)
  cells$Exposures[rows] <- exact[rows]
  note_data("Took deaths over rates as the exposure, or else the population.")
  cells
}

# Where a territory changed, "1975-" ends the year 1974 and "1975+" starts the year 1975.
population_exposures <- function(cells, origin) {
  side <- cell_column(cells, "Side", 0L)
  cells$Side <- NULL
  starts <- sort_cells(take_cells(cells, side >= 0L), origin$name)
  ends <- sort_cells(take_cells(cells, side <= 0L), origin$name)
  ends$Year <- ends$Year - 1
  key <- cell_key(bind_cells(list(starts, ends)))
  first <- seq_along(starts$Year)
  end <- match(key[first], key[-first])
  if (all(is.na(end))) {
    lc_abort(
      sprintf("Exposures need populations of consecutive years, which %s lacks.", origin$name),
      "If these are mid-year populations, give `value = \"exposures\"`."
    )
  }
  starts$Exposures <- (starts$Population + ends$Population[end]) / 2
  starts$Population <- NULL
  note_data("Exposures are approximate: the mean of the populations on successive 1 Januaries.")
  structure(take_cells(starts, !is.na(end)), approximate = TRUE)
}

check_value_agrees <- function(kinds, origin) {
  same <- function(kind) sub("Population", "Exposures", kind)
  stated <- !is.null(origin$value) && !isTRUE(origin$one_of_many)
  if (stated && !same(origin$value) %in% same(kinds)) {
    lc_abort(
      sprintf(
        "`value` is %s, but %s says that it holds %s.",
        quoted(tolower(origin$value)), origin$name, enumerate(tolower(unique(kinds)))
      ),
      "Leave `value` out, or rename what is wrongly named; lc_read() takes `columns`."
    )
  }
}
