# Following a layout. Nothing here looks at a title or a heading to learn what a column is, and
# nothing knows the arguments of lc_read(): all that counts is in the layout.

# The "blocks" of the one table that `layout` describes. A block is one population's cells, or those
# of several that share columns, with the measures as the table gives them. `origin` has only the
# table's `name`, `is_file` and `unit`, for messages, and `dash`.
apply_layout <- function(grid, layout, origin) {
  origin <- origin[intersect(c("name", "is_file", "unit", "dash"), names(origin))]
  # The fields of a bare list are quicker to get at than those of a data frame.
  layout <- unclass(layout)
  series <- take_cells(layout, holds_numbers(layout))
  check_layout_complete(layout, series, origin)
  body <- layout_body(grid, layout, origin)
  keys <- row_keys(body$labels, body$origin)
  numbers <- series_numbers(grid, body, series)
  series <- c(series, series_keys(series, origin))
  if (!is.null(series$Age)) keys$OpenInterval <- NULL
  further <- layout$heading[layout$meaning %in% "key" & is.na(layout$label)]
  lapply(split_by_key(paste(series$Sex, series$region)), function(i) {
    cells <- series_cells(take_cells(series, i), numbers[i], keys, "sum" %in% layout$meaning)
    if ("age reached" %in% layout$meaning) cells <- with_completed_ages(cells, origin$name)
    structure(cells, source = origin$name, by = stats::setNames(further, further))
  })
}

check_layout_complete <- function(layout, series, origin) {
  roles <- take_cells(layout, is.na(layout$label))
  if (length(series$meaning) == 0L || "value" %in% series$meaning) {
    lc_abort(
      sprintf("The layout does not say what the numbers of %s are.", origin$name),
      "Give their columns a `meaning`, such as \"deaths\" or \"rates\"."
    )
  }
  for (key in c("year", "age", "sex")) check_key_given(key, roles, series, origin)
  rates <- number_meanings[series$meaning] %in% c(rate_measures, life_table_measures)
  if ("sum" %in% roles$meaning && any(rates)) {
    lc_abort(
      sprintf("The %s in %s cannot be added up.", series$meaning[rates][1L], origin$name),
      "Sum only counts. Name the column in `by`, or `drop` all but one of its labels."
    )
  }
}

# A key comes either from one column, or from the layout for every series. The sex may be unknown,
# and births need no ages.
check_key_given <- function(key, roles, series, origin) {
  down <- sub(" reached", "", roles$meaning, fixed = TRUE) %in% key &
    !(is.na(roles$column) & is.na(roles[[key]]))
  across <- !is.na(series[[key]])
  needed <- key == "year" || (key == "age" && !all(series$meaning == "births"))
  fault <- if (sum(down) + any(across) > 1L) {
    "in more than one place"
  } else if (needed && !any(down) && !all(across)) {
    if (any(across)) "for only some of its numbers" else "nowhere"
  }
  if (!is.null(fault)) {
    lc_abort(
      sprintf("The layout of %s gives the %s %s.", origin$name, key, fault),
      sprintf(
        "Either give one column the `meaning` \"%s\", or give each column of numbers its `%s`.",
        key, key
      )
    )
  }
}

# The `rows` of the grid that a layout reads, their `origin`, and their `labels`: a column for each
# row of the layout that gives one a meaning, named after its role or its key.
layout_body <- function(grid, layout, origin) {
  bounds <- range_bounds(layout$range[1L])
  ends <- bounds$rows
  if (is.na(layout$range[1L])) ends[1L] <- grid$lines[1L]
  ends[1L] <- ends[1L] + first_known(c(layout$header, 1))
  rows <- which(is_within(grid$lines, ends))
  headings <- heading_lines(layout$column[is_heading_place(layout$column)])
  if (length(headings) > 0L) rows <- rows[!grid$lines[rows] %in% headings]
  rows <- without_empty_rows(grid, rows, bounds$columns)
  roles <- take_cells(layout, is.na(layout$label) & layout$meaning %in% names(label_meanings))
  places <- unique(c(roles$column, layout$column[!is.na(layout$label)]))
  places <- places[!is.na(places)]
  columns <- lapply(stats::setNames(nm = places), function(place) {
    x <- placed_column(grid, rows, place, origin)
    marks <- place %in% roles$column[roles$meaning == "open"]
    if (isTRUE(origin$is_file) && !marks) with_blanks_filled(x) else x
  })
  found <- with_labels_replaced(columns, take_cells(layout, !is.na(layout$label)))
  if (!is.null(found$kept)) rows <- rows[found$kept]
  if (length(rows) == 0L) {
    lc_abort(
      sprintf("The layout leaves no rows of %s to read.", origin$name),
      "Check its `range` and `header`, and the labels to drop or keep."
    )
  }
  origin$lines <- grid$lines[rows]
  if (!isTRUE(origin$is_file)) origin$unit <- "row"
  labels <- role_labels(roles, found$columns, length(rows), origin)
  list(rows = rows, origin = origin, labels = labels)
}

# A row may have cells only beside the range, whose first and last `columns` are given.
without_empty_rows <- function(grid, rows, columns) {
  inside <- is_within(grid$positions, columns)
  if (all(inside)) {
    return(rows)
  }
  rows[rowSums(grid_labels(grid, rows, which(inside)) != "") > 0L]
}

# In a file, a label may stand in the first row of its group only.
with_blanks_filled <- function(x) {
  if ("" %in% levels(x)) fill_forward(x, x != "") else x
}

# The `columns` with each label of `rules` replaced by its meaning, and cut to the rows that are
# `kept`, which is NULL for all.
with_labels_replaced <- function(columns, rules) {
  kept <- NULL
  for (place in intersect(rules$column, names(columns))) {
    own <- take_cells(rules, rules$column %in% place & !is.na(rules$meaning))
    labels <- distinct_labels(columns[[place]])
    at <- label_positions(columns[[place]], labels)
    meaning <- own$meaning[match(trim_label(labels), own$label)]
    wanted <- if ("keep" %in% own$meaning) meaning %in% "keep" else !meaning %in% "drop"
    if (!all(wanted)) kept <- (kept %||% TRUE) & wanted[at]
    replaced <- !meaning %in% c(NA, "keep", "drop")
    if (any(replaced)) columns[[place]] <- coded_labels(ifelse(replaced, meaning, labels)[at])
  }
  list(columns = if (is.null(kept)) columns else take_cells(columns, kept), kept = kept)
}

# Years or ages that are in no column are listed in the layout, and repeat down the `n` rows.
role_labels <- function(roles, columns, n, origin) {
  role <- unname(label_meanings[roles$meaning])
  role[role == "Reached"] <- "Age"
  listed <- ifelse(role == "Year", roles$year, roles$age)
  labels <- lapply(seq_along(role), function(i) {
    if (!is.na(roles$column[i])) {
      return(columns[[roles$column[i]]])
    }
    values <- if (!is.na(listed[i])) trimws(strsplit(listed[i], ";", fixed = TRUE)[[1L]])
    if (n %% max(length(values), 1L) != 0L) {
      lc_abort(
        sprintf("The layout lists %d labels for %d rows of %s.", length(values), n, origin$name),
        "List one for each row, with semicolons between them."
      )
    }
    if (length(values) > 0L) coded_labels(rep_len(values, n))
  })
  key <- role == "Key"
  names <- ifelse(is.na(roles$heading), roles$column, roles$heading)
  if (any(key)) check_by(names[key])
  role[key] <- ifelse(names %in% c("Region", "Sex"), names, paste0(key_prefix, names))[key]
  stats::setNames(labels, role)[lengths(labels) > 0L]
}

# The keys of each row, from columns of labels that are named after their roles.
row_keys <- function(labels, origin) {
  of <- function(role) unname(labels[names(labels) == role])
  keys <- c(
    if ("Year" %in% names(labels)) parse_years(labels[["Year"]], origin),
    if ("Age" %in% names(labels)) parse_ages(labels[["Age"]], origin)
  )
  keys <- as.list(keys)
  for (x in of("Open")) keys$OpenInterval <- (keys$OpenInterval %||% FALSE) | open_marks(x)
  if ("Sex" %in% names(labels)) keys$Sex <- parse_sexes(labels[["Sex"]], origin)
  regions <- NULL
  for (x in of("Region")) regions <- join_regions(regions, parse_regions(x, origin))
  for (codes in of("Code")) regions <- with_region_codes(regions, codes)
  keys$Region <- regions
  for (key in names(labels)[startsWith(as.character(names(labels)), key_prefix)]) {
    keys[[key]] <- parse_key_labels(labels[[key]], origin, key)
  }
  keys
}

# A column of its own may mark the open group, and so may a plus sign among the groups' widths.
open_marks <- function(x) {
  rows_labelled(x, function(labels) {
    marks <- if ("+" %in% labels) "+" else c("TRUE", "T", "YES", "WAHR", "VRAI", "1")
    toupper(trimws(labels)) %in% marks
  })
}

# Places that share a name gain their codes.
with_region_codes <- function(regions, codes) {
  codes <- as.character(codes)
  named <- regions[!duplicated(codes)]
  shared <- which(regions %in% named[duplicated(named)])
  if (length(shared) > 0L) regions[shared] <- paste0(regions[shared], " (", codes[shared], ")")
  regions
}

# The label of each row, in a table whose rows say what their numbers are; or NULL.
measure_labels <- function(columns, origin) {
  if (length(columns) == 0L) {
    return(NULL)
  }
  columns <- lapply(unname(columns), as.character)
  blank <- which(is_blank(columns[[1L]]))[1L]
  if (!is.na(blank)) {
    abort_label("measure", columns[[1L]], blank, origin, "Name the measure in every row.")
  }
  coded_labels(do.call(paste, columns))
}
