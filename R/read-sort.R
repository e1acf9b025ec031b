# Sorting cells, and refusing repeated ones and surfaces that are too large.

sort_cells <- function(cells, source = "the data") {
  if (is_sorted_surface(cells)) {
    return(cells)
  }
  check_surface_size(cells)
  key <- cell_key(cells)
  if (!is.unsorted(key, strictly = TRUE)) {
    return(cells)
  }
  rows <- order(key, method = "radix")
  drop_repeated_cells(take_cells(cells, rows), key[rows], source)
}

# Whether the cells are one population's full surface in order, and within the limits.
is_sorted_surface <- function(cells) {
  axes <- core_value(rs_sorted_axes(cells$Age, cells$Year))
  !is.null(axes) && length(axes$ages) <= limits$ages && length(axes$years) <= limits$years &&
    all(axes$ages == round(axes$ages)) && is_one_population(cells)
}

check_surface_size <- function(cells) {
  ages <- first_seen(cells$Age)$values
  if (any(ages != round(ages))) {
    lc_abort(
      sprintf("Ages must be whole numbers, not %s.", ages[ages != round(ages)][1L]),
      "Give the lower bound of each age group, not its middle."
    )
  }
  sizes <- c(ages = length(ages), years = length(first_seen(cells$Year)$values))
  for (side in names(sizes)) {
    if (sizes[[side]] > limits[[side]]) {
      lc_abort(
        sprintf(
          "The data have %s different %s; the limit is %s.",
          big_number(sizes[[side]]), side, big_number(limits[[side]])
        ),
        sprintf("Check that the column holds %s, and group or select them.", side)
      )
    }
  }
}

# `cells` are in the order of `key`.
drop_repeated_cells <- function(cells, key, source) {
  again <- which(key[-1L] == key[-length(key)]) + 1L
  if (length(again) == 0L) {
    return(cells)
  }
  for (name in setdiff(names(cells), c(key_names(cells), "Year", "Age", "OpenInterval"))) {
    x <- cells[[name]]
    differs <- again[which(x[again] != x[again - 1L] | is.na(x[again]) != is.na(x[again - 1L]))]
    if (length(differs) > 0L) abort_conflict(cells, name, differs[1L], source)
  }
  note_data("Dropped ", counted(length(again), "duplicate row"), ".")
  take_cells(cells, -again)
}

# The error keeps its `problem`, so that with_conflicts_explained() can give a better remedy.
abort_conflict <- function(cells, name, i, source) {
  problem <- sprintf(
    "There are conflicting duplicate rows in %s for %s, with %s of %s and %s.",
    source, describe_cell(cells, i), tolower(name), cells[[name]][i - 1L], cells[[name]][i]
  )
  remedy <- paste(
    "Keep one row for each year, age and population. If another column tells the rows apart,",
    "name it in `by`. If two age labels were read alike, give lc_read() the `ages`."
  )
  rlang::abort(
    bullets(problem, remedy),
    class = c("leecarter_conflict", "leecarter_error"), call = user_call(), problem = problem
  )
}
