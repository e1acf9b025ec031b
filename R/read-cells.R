# "Cells" are the standard frame in the making: a bare list of equally long columns. `Year` and
# `Age` are always there; any other column is absent if the input does not give it.

cell_measures <- c("Deaths", "Exposures", "Rates")

# What a table may hold, before it is turned into those.
rate_measures <- c("Rates", "qx", "Fertility")
main_measures <- c("Deaths", "Exposures", "Population", "Births", rate_measures)

# The columns that say which cell a row is about.
key_columns <- function(cells) {
  others <- c("Year", "Side", "Age", "OpenInterval")
  c(key_names(cells), others[others %in% names(cells)])
}

# The blocks that have any of these columns.
blocks_with <- function(blocks, columns) {
  blocks[vapply(blocks, function(cells) any(names(cells) %in% columns), NA)]
}

held_measures <- function(blocks) {
  names <- unique.default(unlist(lapply(blocks, names)))
  names[names %in% number_meanings]
}

standard_frame <- function(cells) {
  columns <- list(
    Year = as.double(cells$Year),
    Age = as.double(cells$Age),
    OpenInterval = cell_column(cells, "OpenInterval", FALSE),
    Sex = cell_column(cells, "Sex", NA_character_),
    Deaths = cell_column(cells, "Deaths"),
    Exposures = cell_column(cells, "Exposures"),
    Rates = cell_column(cells, "Rates")
  )
  keyed_frame(columns, cells)
}

cell_column <- function(cells, name, absent = NA_real_) {
  x <- cells[[name]]
  if (is.null(x)) rep.int(absent, length(cells$Year)) else x
}

bind_cells <- function(parts) {
  if (length(parts) == 1L) {
    return(parts[[1L]])
  }
  columns <- unique(unlist(lapply(parts, names)))
  lapply(stats::setNames(nm = columns), function(name) {
    # A plain NA takes the type of the other parts.
    absent <- switch(name, OpenInterval = FALSE, Side = 0L, NA)
    unlist(lapply(parts, cell_column, name, absent), recursive = FALSE, use.names = FALSE)
  })
}

# Whether every label is the same. Far quicker than unique() where it is so.
is_one_label <- function(x) {
  if (is.null(x) || rs_is_constant(x)) {
    return(TRUE)
  }
  # The core tells apart the same text in two encodings, and takes no two NaN as equal.
  if (is.na(x[1L])) all(is.na(x)) else isTRUE(x[1L] == x[length(x)]) && isTRUE(all(x == x[1L]))
}

# Each value's position among the sorted distinct values, the same in every locale.
dense_rank <- function(x) {
  seen <- first_seen(x)
  if (is.numeric(seen$values) && isFALSE(is.unsorted(seen$values))) {
    return(seen$codes)
  }
  if (is.character(seen$values)) seen$values <- as_text(seen$values)
  match(seq_along(seen$values), order(seen$values, method = "radix"))[seen$codes]
}

# A number for each combination of the named columns, in their sort order. The labels of a further
# key that are all numbers, such as deciles, are sorted as numbers.
cell_key <- function(cells, columns = c(key_names(cells), "Year", "Age")) {
  used <- .subset(cells, columns[columns %in% names(cells)])
  for (name in further_keys(used)) {
    seen <- first_seen(used[[name]])
    numbers <- suppressWarnings(as.double(seen$values))
    if (!anyNA(numbers) && anyDuplicated.default(numbers) == 0L) used[[name]] <- numbers[seen$codes]
  }
  combined_key(used, length(cells[[1L]]))
}

combined_key <- function(columns, n = length(columns[[1L]])) {
  key <- NULL
  for (x in columns) {
    if (rs_is_constant(x)) next
    rank <- dense_rank(x)
    # Doubles hold whole numbers exactly up to 2^53.
    if (!is.null(key) && max(key) > 2^52 / max(rank)) key <- dense_rank(key)
    key <- if (is.null(key)) rank else key * as.double(max(rank)) + rank
  }
  key %||% integer(n)
}

# For each of `cells`, the position of the cell of `table` that has the same `keys`, or NA.
match_cells <- function(cells, table, keys = c(key_names(cells), "Year", "Age")) {
  keys <- intersect(keys, names(cells))
  key <- cell_key(bind_cells(list(cells[keys], table[keys])))
  own <- seq_along(cells$Year)
  match(key[own], key[-own])
}

# The positions that have each key, in the keys' order.
split_by_key <- function(key) {
  rank <- dense_rank(key)
  attributes(rank) <- list(levels = as.character(seq_len(max(rank))), class = "factor")
  unname(split.default(seq_along(key), rank))
}

is_one_population <- function(cells) {
  for (key in .subset(cells, key_names(cells))) {
    if (!is_one_label(key)) {
      return(FALSE)
    }
  }
  TRUE
}

# The cells of each population, in the order of their keys.
split_populations <- function(cells, keys = key_names(cells)) {
  if (is_one_population(cells)) {
    return(list(cells))
  }
  lapply(split_by_key(cell_key(cells, keys)), take_cells, cells = as.list(cells))
}

# "Norway, Male", or "" if the population of row `i` has no labels.
describe_population <- function(cells, i = 1L) {
  who <- vapply(.subset(cells, key_names(cells)), `[`, "", i)
  paste(who[!is.na(who)], collapse = ", ")
}

# "age 40 in 1990 (Male)".
describe_cell <- function(cells, i) {
  who <- describe_population(cells, i)
  paste0("age ", cells$Age[i], " in ", cells$Year[i], if (nzchar(who)) paste0(" (", who, ")"))
}

# The cells of one population as age-by-year matrices: `spread(x)` lays out a column.
cell_grid <- function(cells) {
  ages <- distinct_numbers(cells$Age)
  years <- distinct_numbers(cells$Year)
  index <- match(cells$Age, ages) + (match(cells$Year, years) - 1L) * length(ages)
  spread <- function(x, absent = NA_real_) {
    surface <- matrix(absent, length(ages), length(years))
    surface[index] <- x
    surface
  }
  list(ages = as.double(ages), years = years, index = index, spread = spread)
}

# Ages or years, which are never negative.
distinct_numbers <- function(x) {
  if (is.integer(x)) {
    return(which(tabulate(x + 1L, max(x) + 1L) > 0L) - 1L)
  }
  x <- first_seen(x)$values
  if (is.unsorted(x)) sort.int(x) else x
}

# Cells with different measures, side by side. A repeated cell stays repeated, for sort_cells().
join_cells <- function(parts) {
  keys <- lapply(parts, function(cells) cells[key_columns(cells)])
  cells <- keys[[1L]]
  if (!all(vapply(keys, identical, NA, cells))) {
    part <- rep(seq_along(parts), lengths(lapply(keys, `[[`, "Year")))
    cells <- bind_cells(keys)
    key <- cell_key(cells, setdiff(key_columns(cells), "OpenInterval"))
    key <- cell_key(list(a = key, b = data.table::rowid(key, part)), c("a", "b"))
    first <- !duplicated(key)
    cells <- take_cells(cells, first)
    parts <- Map(take_cells, parts, lapply(split(key, part), match, x = key[first]))
  }
  for (part in parts) cells <- c(cells, part[!names(part) %in% key_columns(part)])
  cells
}
