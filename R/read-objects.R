# Blocks from each kind of R object.

object_blocks <- function(x, origin) {
  origin$by <- union(remembered_keys(x, origin$by), origin$by)
  if (is.matrix(x) || is.data.frame(x)) {
    grid <- if (is.matrix(x)) matrix_grid(x, origin) else frame_grid(x, origin)
    reading <- guessed_readings(grid, origin)[[1L]]
    lapply(reading$blocks, structure, matched = reading$about$matched)
  } else if (inherits(x, "demogdata")) {
    lapply(demogdata_blocks(x, origin), structure, source = origin$name, how = "a demogdata object")
  } else if (inherits(x, "StMoMoData")) {
    list(structure(stmomo_cells(x, origin), source = origin$name, how = "a StMoMoData object"))
  } else if (inherits(x, c("leecarter_fertility", "leecarter_projection"))) {
    lc_abort(
      sprintf("This is %s, not mortality data or a model of them.", describe_value(x)),
      "See ?lee_fertility and ?lc_project for what can be done with it."
    )
  } else if (any(startsWith(class(x), "leecarter_"))) {
    lc_abort(
      sprintf("This takes mortality data, not an object of class %s.", quoted(class(x)[1L])),
      "A fit's data are in its `$data`. `as.data.frame()` gives the table of any other result."
    )
  } else if (holds_tables(x)) {
    list_blocks(x, origin)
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

holds_tables <- function(x, depth = 3L) {
  is.matrix(x) || is.data.frame(x) ||
    (is.list(x) && depth > 0L && any(vapply(x, holds_tables, NA, depth - 1L)))
}

frame_columns <- function(x, name) {
  columns <- unclass(x)
  if (length(columns) == 0L || length(columns[[1L]]) == 0L) {
    lc_abort(
      sprintf("There are no usable cells: %s has no rows.", sub("the data", "the table", name)),
      "Check how the rows were selected."
    )
  }
  attributes(columns) <- list(names = as_text(names(columns) %||% character(length(columns))))
  columns
}

frame_grid <- function(x, origin) {
  columns <- frame_columns(x, origin$name)
  if (.row_names_info(x) > 0L && !any(c("Age", "Year") %in% names(columns))) {
    columns <- c(list(attr(x, "row.names")), columns)
  }
  columns <- columns[vapply(columns, function(x) is.atomic(x) && NCOL(x) == 1L, NA)]
  if (length(columns) == 0L) abort_columns("plain columns", list(lowest = character()), origin)
  columns_grid(columns, names(columns))
}

# Undoes what R's readers do to the names "1-4", "110+" and "".
columns_grid <- function(columns, heads) {
  heads <- as_text(heads)
  heads <- sub("^X([0-9]+)[.]$", "\\1+", sub("^X([0-9]+)[.]([0-9]+)$", "\\1-\\2", heads))
  heads <- sub("^X(?=[0-9])", "", heads, perl = TRUE)
  heads[is.na(heads) | grepl("^([.]{3}|V|Unnamed: )[0-9]+$", heads)] <- ""
  columns <- lapply(unname(columns), function(x) {
    if (is.numeric(x)) {
      return(x)
    }
    x <- coded_labels(x)
    attr(x, "levels") <- as_text(levels(x))
    x
  })
  typed_grid(columns, matrix(heads, 1L))
}

# A list's `ages` and `years` stand in for a matrix's missing row and column names.
matrix_grid <- function(x, origin) {
  down <- rownames(x) %||% origin$row_names
  across <- as.character(colnames(x) %||% origin$column_names)
  columns <- lapply(seq_len(ncol(x)), function(j) unname(x[, j]))
  if (all(colSums(label_terms(across)[, c("Year", "Age"), drop = FALSE] < among_known) > 0L)) {
    return(columns_grid(columns, across))
  }
  if (length(down) != nrow(x) || length(across) != ncol(x) || length(x) == 0L) {
    lc_abort(
      sprintf("The matrix in %s does not say which ages and years it holds.", origin$name),
      "Give it ages as row names and years as column names, with dimnames()."
    )
  }
  corner <- if (anyNA(heading_years(across))) "Year" else "Age"
  columns_grid(c(list(down), columns), c(corner, across))
}

# Each element is named after its measure, its sex, its year or its region.
list_blocks <- function(x, origin) {
  labels <- names(x) %||% character(length(x))
  stated <- names(origin$columns)[match(plain_label(labels), plain_label(origin$columns))]
  words <- if (is.null(stated)) labels else ifelse(is.na(stated), labels, stated)
  terms <- label_terms(words)
  element <- function(key) x[which(terms[, key] < among_known)[1L]][[1L]]
  measures <- c(main_measures, intersect(stated, c("lx", "px")))
  kinds <- c(dx = "Deaths", Ex = "Exposures", stats::setNames(nm = measures))
  kinds <- kinds[term_measures(terms)]
  kinds[!has_term(terms, measure_terms, exact = TRUE)] <- NA
  origin$row_names <- element("Age")
  origin$column_names <- element("Year")
  origin$sex <- if (is.character(element("Sex"))) check_sexes(element("Sex"))[1L] else origin$sex
  origin$one_of_many <- TRUE
  at <- which(vapply(x, holds_tables, NA))
  # Beside the measures that the user names, an element that says nothing is not wanted.
  idle <- at[any(stated %in% column_measures) & is.na(kinds[at]) & is.na(term_sexes(terms)[at])]
  if (length(idle) > 0L) note_data("Did not use ", enumerate(quoted(labels[idle])), " in the list.")
  at <- setdiff(at, idle)
  parts <- lapply(at, function(i) {
    own <- origin
    own$name <- paste("element", if (nzchar(labels[i])) quoted(labels[i]) else i, "of the list")
    own$tags <- c(element = words[i], origin$tags)
    if (!is.na(kinds[i])) own$kind <- unname(kinds[i])
    blocks <- lapply(object_blocks(x[[i]], own), function(cells) {
      structure(cells, matched = c(attr(cells, "matched"), labels[!is.na(stated)]))
    })
    list(blocks = blocks)
  })
  parts <- with_labels_as_regions(parts, labels[at])
  unlist(lapply(parts, `[[`, "blocks"), recursive = FALSE, use.names = FALSE)
}

# `surfaces` is a named list of age-by-year matrices.
surface_cells <- function(surfaces, ages, years, what, origin) {
  size <- c(length(ages), length(years))
  fits <- vapply(surfaces, function(x) is.numeric(x) && all(c(NROW(x), NCOL(x)) == size), NA)
  if (!all(fits) || any(size == 0L)) {
    lc_abort(
      sprintf("The %s object's matrices do not match its ages and years.", what),
      "Give each a row for every age and a column for every year."
    )
  }
  surfaces <- lapply(surfaces, as.double)
  if (!is.null(origin$scale)) {
    scale <- given_scales(names(surfaces), origin)
    surfaces <- Map(rescale, surfaces, replace(scale, is.na(scale), 1))
  }
  origin <- list(name = paste("the", what, "object"))
  ages <- parse_ages(ages, origin)
  c(
    list(Year = rep(parse_years(years, origin)$Year, each = size[1L])),
    lapply(ages[names(ages) != "Upper"], rep.int, size[2L]), surfaces
  )
}

# A series that is not named after a sex is a region. Fertility rates are per 1,000 women.
demogdata_blocks <- function(x, origin) {
  measure <- c(mortality = "Rates", fertility = "Fertility")[c(x$type, "")[1L]]
  if (is.na(measure) || !is.list(x$rate) || length(names(x$rate)) == 0L) {
    lc_abort(
      sprintf("This demogdata object, of type %s, holds no death rates.", describe_value(x$type)),
      "Give one of type \"mortality\"."
    )
  }
  sexes <- standard_labels(names(x$rate))
  lapply(seq_along(sexes), function(i) {
    series <- names(x$rate)[i]
    surfaces <- stats::setNames(x$rate[i], measure)
    surfaces$Exposures <- x$pop[[series]]
    ages <- demogdata_ages(x$age, rownames(x$rate[[i]]))
    cells <- surface_cells(surfaces, ages, x$year, "demogdata", origin)
    if (any(cells$Fertility > 1, na.rm = TRUE)) cells$Fertility <- cells$Fertility / 1000
    # demography marks a pooled group with a plus sign.
    if (any(endsWith(as.character(rownames(x$rate[[i]])), "+"))) {
      cells$OpenInterval <- cells$Age == max(cells$Age)
    }
    if (anyNA(sexes)) cells$Region <- rep.int(series, length(cells$Year))
    label_sex(cells, sexes[i])
  })
}

# The `age` of a demogdata object may hold the middles of its groups, which the row names bound.
demogdata_ages <- function(ages, labels) {
  if (!is.numeric(ages)) {
    return(ages)
  }
  bounds <- if (length(labels) == length(ages)) age_bounds(labels)
  within <- ages >= bounds$lower & (ages <= bounds$upper | is.na(bounds$upper))
  labelled <- any(bounds$upper > bounds$lower, na.rm = TRUE) && isTRUE(all(within))
  if (labelled) bounds$lower else group_starts(ages)
}

initial_exposure_note <- "Turned initial exposures into central ones by taking off half the deaths."

with_central_exposures <- function(cells) {
  if (is.null(cells$Deaths)) {
    note_data("These exposures are initial, but are taken as central: their table has no deaths.")
  } else {
    cells$Exposures <- cells$Exposures - cells$Deaths / 2
    note_data(initial_exposure_note)
  }
  cells
}

stmomo_cells <- function(x, origin) {
  surfaces <- list(Deaths = x$Dxt, Exposures = x$Ext)
  cells <- surface_cells(surfaces, x$ages, x$years, "StMoMoData", origin)
  if (identical(x$type, "initial")) cells <- with_central_exposures(cells)
  label_sex(cells, standard_labels(as.character(c(x$series, NA)[1L])))
}
