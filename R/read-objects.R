# Cells from each kind of R object. `value` says what the numbers are, if the object does not.

as_cells <- function(x, value = NULL) {
  origin <- list(name = "the data", value = value)
  if (is.data.frame(x)) {
    frame_cells(x, origin)
  } else if (inherits(x, "demogdata")) {
    demogdata_cells(x)
  } else if (inherits(x, "StMoMoData")) {
    stmomo_cells(x)
  } else if (is.matrix(x)) {
    frame_cells(matrix_table(x, origin$name), origin)
  } else if (is.list(x) && any(vapply(x, is_table, NA))) {
    list_cells(x, value)
  } else {
    lc_abort(
      sprintf("The data must be a data frame, not %s.", describe_value(x)),
      c(
        if (is.character(x)) "To read files, use lc_read().",
        "A demogdata or StMoMoData object, or a list of age-by-year matrices, will do too."
      )
    )
  }
}

# `surfaces` is a named list of age-by-year matrices.
surface_cells <- function(surfaces, ages, years, what) {
  size <- c(length(ages), length(years))
  fits <- vapply(surfaces, function(x) is.numeric(x) && all(c(NROW(x), NCOL(x)) == size), NA)
  if (!all(fits) || any(size == 0L)) {
    lc_abort(
      sprintf("The %s object's matrices do not match its ages and years.", what),
      "Give each a row for every age and a column for every year."
    )
  }
  origin <- list(name = paste("the", what, "object"))
  c(
    list(Year = rep(parse_years(years, origin), each = size[1L])),
    lapply(parse_ages(ages, origin), rep.int, size[2L]),
    lapply(surfaces, as.double)
  )
}

# A series that is not named after a sex is a region.
demogdata_cells <- function(x) {
  if (!identical(x$type, "mortality") || !is.list(x$rate) || length(names(x$rate)) == 0L) {
    lc_abort(
      sprintf("This demogdata object, of type %s, holds no death rates.", describe_value(x$type)),
      "Give one of type \"mortality\"."
    )
  }
  sexes <- match_sex(names(x$rate))
  bind_cells(lapply(seq_along(sexes), function(i) {
    series <- names(x$rate)[i]
    surfaces <- list(Rates = x$rate[[i]])
    surfaces$Exposures <- x$pop[[series]]
    cells <- surface_cells(surfaces, x$age, x$year, "demogdata")
    # demography marks a pooled group with a plus sign.
    if (any(endsWith(as.character(rownames(x$rate[[i]])), "+"))) {
      cells$OpenInterval <- cells$Age == max(cells$Age)
    }
    if (anyNA(sexes)) cells$Region <- rep.int(series, length(cells$Year))
    label_sex(cells, sexes[i])
  }))
}

stmomo_cells <- function(x) {
  cells <- surface_cells(list(Deaths = x$Dxt, Exposures = x$Ext), x$ages, x$years, "StMoMoData")
  if (identical(x$type, "initial")) {
    cells$Exposures <- cells$Exposures - cells$Deaths / 2
    note_data("Turned initial exposures into central ones by taking off half the deaths.")
  }
  label_sex(cells, match_sex(c(x$series, NA)[1L]))
}
