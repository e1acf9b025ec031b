# Plain data frames, built without the cost of data.frame().

# Columns of length one are repeated, and NULL ones dropped.
new_frame <- function(columns) {
  columns <- unclass(columns)
  sizes <- lengths(columns, use.names = FALSE)
  if (any(sizes == 0L)) {
    kept <- !vapply(columns, is.null, NA)
    columns <- columns[kept]
    sizes <- sizes[kept]
  }
  n <- if (any(sizes == 0L)) 0L else max(sizes)
  for (i in seq_along(columns)) {
    ready <- sizes[[i]] == n && is.null(attributes(columns[[i]]))
    if (!ready) columns[[i]] <- rep_len(columns[[i]], n)
  }
  attributes(columns) <- list(
    names = names(columns), class = "data.frame", row.names = .set_row_names(n)
  )
  columns
}

# The distinct `values` of a column in the order in which they come, and each row's position among
# them, `codes`. This is several times as quick as unique() and match().
first_seen <- function(x) {
  seen <- rs_first_seen(if (is.logical(x)) as.integer(x) else x)
  values <- as.vector(x[seen$first])
  # The core tells apart the same text in two encodings, and 0 from -0.
  if (anyDuplicated.default(values) > 0L) {
    distinct <- unique.default(values)
    return(list(values = distinct, codes = match(values, distinct)[seen$codes]))
  }
  list(values = values, codes = seen$codes)
}

# A factor whose levels are in the order in which they come, and may include NA.
coded_labels <- function(x) {
  seen <- first_seen(as.character(x))
  attributes(seen$codes) <- list(levels = seen$values, class = "factor")
  seen$codes
}

# The rows of each label.
rows_by_label <- function(x) {
  split.default(seq_along(x), coded_labels(x))
}

take_cells <- function(cells, rows) {
  if (is.logical(rows)) rows <- which(rows)
  lapply(unclass(cells), `[`, rows)
}

# A standard frame goes on remembering its keys.
take_rows <- function(frame, rows) {
  taken <- new_frame(take_cells(frame, rows))
  attr(taken, "keys") <- attr(frame, "keys")
  taken
}

# A column that some frames lack is NA in their rows.
bind_frames <- function(frames) {
  frames <- lapply(frames, unclass)
  columns <- unique(unlist(lapply(frames, names)))
  new_frame(lapply(stats::setNames(nm = columns), function(name) {
    parts <- lapply(frames, function(frame) frame[[name]] %||% rep(NA, length(frame[[1L]])))
    unlist(parts, use.names = FALSE)
  }))
}

# The cells of age-by-year matrices as rows.
long_frame <- function(ages, years, ...) {
  keys <- list(Year = rep(years, each = length(ages)), Age = rep(ages, length(years)))
  new_frame(c(keys, lapply(list(...), as.vector)))
}

by_age_and_year <- function(values, ages, years) {
  dimnames(values) <- list(Age = as.character(ages), Year = as.character(years))
  values
}
