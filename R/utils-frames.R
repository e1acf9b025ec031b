# Plain data frames, built without the cost of data.frame().

# Columns of length one are repeated, and NULL ones dropped.
new_frame <- function(columns) {
  columns <- columns[!vapply(columns, is.null, NA)]
  n <- if (any(lengths(columns) == 0L)) 0L else max(lengths(columns))
  structure(lapply(columns, rep_len, n), class = "data.frame", row.names = .set_row_names(n))
}

take_cells <- function(cells, rows) {
  if (is.logical(rows)) rows <- which(rows)
  lapply(cells, `[`, rows)
}

take_rows <- function(frame, rows) {
  new_frame(take_cells(frame, rows))
}

# A column that some frames lack is NA in their rows.
bind_frames <- function(frames) {
  columns <- unique(unlist(lapply(frames, names)))
  new_frame(lapply(stats::setNames(nm = columns), function(name) {
    parts <- lapply(frames, function(frame) frame[[name]] %||% rep(NA, length(frame[[1L]])))
    unlist(parts, use.names = FALSE)
  }))
}

# The frames that `f` makes of each population, each led by the columns of its `$key`.
by_population <- function(populations, f) {
  with_keys(populations, lapply(populations, f))
}

with_keys <- function(populations, frames) {
  bind_frames(Map(function(one, frame) new_frame(c(one[["key"]], frame)), populations, frames))
}

# The cells of age-by-year matrices as rows.
long_frame <- function(ages, years, ...) {
  keys <- list(Year = rep(years, each = length(ages)), Age = rep(ages, length(years)))
  new_frame(c(keys, lapply(list(...), as.vector)))
}

# One population's array as it is, or several along a last dimension.
stack_populations <- function(arrays, by) {
  if (is.null(by)) {
    return(arrays[[1L]])
  }
  labels <- c(dimnames(arrays[[1L]]), stats::setNames(list(names(arrays)), by))
  array(unlist(arrays, use.names = FALSE), c(dim(arrays[[1L]]), length(arrays)), labels)
}

by_age_and_year <- function(values, ages, years) {
  dimnames(values) <- list(Age = as.character(ages), Year = as.character(years))
  values
}
