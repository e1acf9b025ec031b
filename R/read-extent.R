# Finding the tables in a grid. The draft of a table has the `columns` of its body and their
# `places`, a matrix of `heads` with a row for each row of its header, the lowest of them as the
# file has them in `headings`, the lines of its `title` and of the `footer` below it, and the
# `lines` that its rows stand on.

find_tables <- function(grid, origin) {
  tables <- list()
  while (!is.null(grid)) {
    extent <- find_extent(grid)
    if (is.null(extent)) break
    table <- cut_table(grid, extent, origin)
    if (length(tables) > 0L) table$title <- inherit_title(tables[[length(tables)]], table$title)
    tables <- c(tables, list(table))
    grid <- if (extent$more) grid_rows(grid, -seq_len(max(extent$body)))
  }
  tables
}

# A later block keeps the title of the one before it, but for a measure that it names itself.
inherit_title <- function(previous, own) {
  names_measure <- function(lines) !is.na(term_measures(label_terms(lines)))
  c(previous$title[!names_measure(previous$title) | !any(names_measure(own))], own)
}

# The first table's rows: its `header`, its `body`, and the `sections` that head groups of rows,
# some with `totals`. `numeric` marks its columns of numbers; `more` is whether a header follows.
find_extent <- function(grid) {
  filled <- !cells_of_type(grid, "")
  found <- find_number_rows(grid, filled)
  rows <- without_titles(grid, found$rows)
  while (length(rows) > 1L && is_heading(grid, rows)) rows <- rows[-1L]
  if (length(rows) == 0L) {
    return(NULL)
  }
  rows <- setdiff(with_empty_rows(grid, rows, filled, found$numeric), setdiff(found$rows, rows))
  header <- find_header(grid, rows[1L], filled, found$numeric)
  header <- c(header, corner_row(grid, max(header, 0L) + 1L, rows[1L]))
  again <- repeated_header(grid, header, rows)
  rows <- rows[rows < min(again, Inf)]
  between <- seq.int(if (length(header) > 0L) max(header) + 1L else rows[1L], max(rows))
  totals <- sex_totals(grid, rows)
  sections <- sort(c(setdiff(between, rows), totals))
  list(
    header = header, body = setdiff(rows, sections), sections = sections, totals = totals,
    numeric = found$numeric, more = length(again) > 0L
  )
}

# The `rows` that have numbers where most rows do, which is in the `numeric` columns.
find_number_rows <- function(grid, filled) {
  value <- cells_of_type(grid, c("number", "missing"))
  text <- cells_of_type(grid, "text")
  size <- rowSums(filled)
  first <- cbind(seq_along(size), max.col(filled, "first"))
  rows <- rowSums(value) > value[first] | (max(size) == 1L & value[first])
  usual <- rows
  if (!is.null(grid$counts) && any(rows)) {
    weight <- rowsum(rowSums(value)[rows], grid$counts[rows])
    usual <- rows & grid$counts == rownames(weight)[which.max(weight)]
  }
  numeric <- colSums(value & usual) > colSums(text & usual)
  in_numeric <- function(x) drop(x %*% numeric)
  rows <- rows & in_numeric(value) > 0 & in_numeric(filled & !text) >= in_numeric(text) &
    (usual | rowSums(text) < size / 2)
  # Above and below the table, "Updated:" beside a date is a remark.
  lead <- grid$labels[grid$cells[first]]
  sparse <- size < 0.6 * stats::median(size[rows]) | endsWith(lead, ":")
  solid <- which(rows & !(sparse & !has_digits(lead)))
  rows <- which(rows)
  list(rows = rows[rows >= min(solid, Inf) & rows <= max(solid, 0)], numeric = numeric)
}

# A title that ends in a number can look like a row, but it comes before the names of the keys.
without_titles <- function(grid, rows) {
  if (length(rows) < 2L || grid$types[grid$cells[rows[1L], 1L]] != "text") {
    return(rows)
  }
  near <- seq.int(rows[1L], min(rows[1L] + 5L, max(rows) - 1L))
  labels <- grid_labels(grid, near, seq_len(min(ncol(grid$cells), 5L)))
  named <- near[rowSums(matrix(names_key(as.vector(labels)), length(near))) > 0L][1L]
  if (!isTRUE(sum(rows < named) == 1L)) {
    return(rows)
  }
  # A label such as "expectation of life at age x" names a key too, but in a row like the first.
  if (named %in% rows && are_alike(grid, rows[1L], named)) rows else rows[-1L]
}

# Whether two rows of several cells differ in the type of one cell at most.
are_alike <- function(grid, first, second) {
  types <- matrix(grid$types[grid$cells[c(first, second), ]], 2L)
  sum(types[1L, ] != "") > 3L && sum(types[1L, ] != types[2L, ]) <= 1L
}

# Whether the numbers in the first of `rows` are years or ages that head their columns.
is_heading <- function(grid, rows) {
  labels <- drop(grid_labels(grid, rows[1L]))
  type <- grid$types[grid$cells[rows[1L], ]]
  numbers <- labels[type == "number"]
  if (length(numbers) == 0L) {
    return(!any(has_digits(labels)) && sum(type == "text") > 1L)
  }
  years <- !is.na(heading_years(numbers))
  if (!all(years) && !all(numbers %in% 0:130)) {
    return(is_other_calendar(labels, type))
  }
  if (any(names_key(labels[type == "text"]))) {
    return(TRUE)
  }
  if (all(years)) is_year_heading(grid, rows, labels, type) else is_age_heading(labels, type)
}

# Years of another calendar, such as 2562 and 2563, after a word that is no age or total.
is_other_calendar <- function(labels, type) {
  years <- labels[-1L][type[-1L] != ""]
  worded <- type[1L] == "text" && !has_digits(labels[1L])
  if (!worded || length(years) < 2L || !all(grepl("^[0-9]{4}$", years))) {
    return(FALSE)
  }
  ages <- age_bounds(labels[1L])
  is.na(ages$lower) && !ages$summary && all(diff(as.double(years)) == 1)
}

names_key <- function(labels) {
  terms <- label_terms(labels)
  has_term(terms, c("Year", "Age", "Sex", "Region"), exact = TRUE) & !has_digits(labels) &
    !has_term(terms, c("All", "Both", "Female", "Male", "Unknown", "Under", "Over"))
}

# The name of the rows' labels may have a `row` of its own, below the other heads.
corner_row <- function(grid, row, first) {
  if (row > 1L && row < first && names_key(row_text(grid, row))) row
}

is_year_heading <- function(grid, rows, labels, type) {
  column <- match("number", type)
  below <- grid_labels(grid, utils::head(rows[-1L], 20L), column)
  corner <- labels[seq_len(column - 1L)]
  steps <- diff(heading_years(labels[type == "number"]))
  labelled <- !all(is.na(age_bounds(corner)$lower)) && !isTRUE(all(abs(steps) == 1, steps[1L] != 0))
  !"missing" %in% type && !labelled &&
    (anyNA(heading_years(below)) || identical(unique(corner), ""))
}

is_age_heading <- function(labels, type) {
  ages <- age_bounds(labels[type != ""])$lower
  steps <- diff(ages[!is.na(ages)])
  regular <- all(steps %in% c(1, 4, 5, 10, 20) | steps == -diff(range(ages, 0, na.rm = TRUE)))
  all(is.na(heading_years(labels))) && regular && !"missing" %in% type &&
    length(steps) >= if (type[1L] == "" && ages[1L] %in% 0) 1L else 4L
}

# Adds the rows that have a label like those of `rows`, such as an age, but no numbers.
with_empty_rows <- function(grid, rows, filled, numeric) {
  others <- setdiff(seq_len(nrow(filled)), rows)
  last <- max.col(filled[others, , drop = FALSE], "last")
  cell <- grid$cells[cbind(others, last)]
  shape <- function(x) gsub("[0-9]{1,3}[+]?", "0", gsub("[0-9]{4}", "Y", grid$labels[x]))
  like <- last < max(which(numeric)) & has_digits(grid$labels[cell])
  for (j in unique(last[like])) {
    here <- like & last == j
    like[here] <- shape(cell[here]) %in% shape(unique(grid$cells[rows, j]))
  }
  all <- sort(c(rows, others[like]))
  run <- cumsum(c(TRUE, diff(all) > 1L))
  all[run >= run[match(rows[1L], all)] & run <= run[match(max(rows), all)]]
}

# The header ends with the nearest row above `first` that has more than a label at its start.
find_header <- function(grid, first, filled, numeric) {
  start <- which.max(colSums(filled[first:nrow(filled), , drop = FALSE]) > 0L)
  above <- filled[seq_len(first - 1L), , drop = FALSE]
  spans <- rowSums(above[, -seq_len(start), drop = FALSE]) > 0L | ncol(filled) == 1L
  if (grid$sep == " " && !is.null(grid$counts)) {
    near <- which(seq_along(spans) >= first - 2L & abs(grid$counts - grid$counts[first])[
      seq_along(spans)
    ] <= 1L)
    return(utils::tail(near[spans[near]], 1L))
  }
  with_upper_heads(grid, utils::tail(which(spans), 1L), spans, start, numeric)
}

with_upper_heads <- function(grid, header, spans, start, numeric) {
  while (length(header) > 0L) {
    # The head of the first column may run over a few rows of its own, between the others.
    row <- utils::tail(which(spans[seq_len(header[1L] - 1L)]), 1L)
    if (length(row) == 0L || row < header[1L] - 4L) break
    needed <- has_repeated_heads(grid, header, numeric)
    if (!needed && !(row == header[1L] - 1L && extends_header(grid, header, start, numeric))) break
    header <- seq.int(row, max(header))
  }
  header
}

# The heads above the `numeric` columns. One in an upper row spans the columns to its right.
number_heads <- function(grid, header, numeric) {
  heads <- grid_labels(grid, header, which(numeric))
  for (i in seq_along(header)[-length(header)]) heads[i, ] <- fill_forward(heads[i, ])
  heads
}

has_repeated_heads <- function(grid, header, numeric) {
  heads <- number_heads(grid, header, numeric)
  anyDuplicated(heads[, colSums(heads != "") > 0L, drop = FALSE], MARGIN = 2L) > 0L
}

# A title can have several cells too. The row above belongs to the header if it heads columns that
# have no head, or if it adjoins the header and leads it.
extends_header <- function(grid, header, start, numeric) {
  row <- header[1L] - 1L
  headed <- colSums(number_heads(grid, header, numeric) != "") > 0L
  (!utils::tail(headed, 1L) && all(grid_labels(grid, row, which(numeric)[!headed]) != "")) ||
    (diff(grid$lines[row + 0:1]) == 1L && leads_header(grid_labels(grid, row + 0:1), start))
}

# The upper of two `rows` leaves the corner empty, or names keys over a row of symbols or units.
leads_header <- function(rows, start) {
  keys <- rowSums(matrix(names_key(as.vector(rows)), 2L))
  rows[1L, start] == "" ||
    (!any(has_digits(rows[2L, ])) && keys[1L] + (rows[2L, start] == "") > max(keys[2L], 1L))
}

repeated_header <- function(grid, header, rows) {
  if (length(header) == 0L) {
    return(integer())
  }
  cells <- grid$cells[max(header), ]
  columns <- which(grid$types[cells] != "")
  later <- seq.int(rows[1L], max(rows))[-1L]
  same <- function(j) grid$cells[later, j] == cells[j]
  named <- same(columns[1L]) & grid$types[cells[columns[1L]]] == "text"
  for (j in if (length(columns) > 2L) columns[-1L] else columns) later <- later[same(j)]
  c(seq.int(rows[1L], max(rows))[-1L][named], later)
}

# Among ages, the row that totals a sex also heads its block.
sex_totals <- function(grid, rows) {
  cells <- grid$cells[rows, which.max(grid$types[grid$cells[rows[1L], ]] != "")]
  words <- !has_digits(grid$labels)[cells] & nzchar(grid$labels)[cells]
  if (!words[1L] || sum(has_digits(grid$labels)[cells]) <= sum(words)) {
    return(integer())
  }
  sexes <- match_sex(grid$labels[cells[words]])
  if (any(sexes %in% c("Female", "Male"))) rows[words][!is.na(sexes)] else integer()
}
