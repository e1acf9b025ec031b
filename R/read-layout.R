# A layout says where a file's tables are and what their columns mean. guess_layout() makes one,
# a user may edit it, and apply_layout() follows it. ?lc_layout describes its fields.

layout_fields <- list(
  file = NA_character_, sheet = NA_character_, range = NA_character_, header = 1,
  sep = NA_character_, decimal = NA_character_, column = NA_character_, heading = NA_character_,
  label = NA_character_, meaning = NA_character_, rows = NA_character_, scale = NA_real_,
  year = NA_character_, age = NA_character_, sex = NA_character_, region = NA_character_
)

# The fields that all the rows of one table share.
table_fields <- c("file", "sheet", "range", "header", "sep", "decimal")

# What a column of labels can mean, with its role while the layout is being guessed.
label_meanings <- c(
  year = "Year", age = "Age", sex = "Sex", region = "Region", "region code" = "Code",
  open = "Open", measure = "Measure", sum = "Sum", key = "Key", "age reached" = "Reached"
)

# What a column of numbers can mean, with the name of that measure in cells.
number_meanings <- c(
  deaths = "Deaths", exposures = "Exposures", "initial exposures" = "Initial",
  population = "January", "december population" = "December", "mid-year population" = "Population",
  rates = "Rates", qx = "qx", px = "px", lx = "lx", Lx = "Lx", ex = "ex", births = "Births",
  fertility = "Fertility", value = "Value"
)

meaning_of <- function(x, meanings) {
  names(meanings)[match(x, meanings)]
}

# Rows of a layout. Fields that are not given are empty.
new_layout <- function(...) {
  fields <- layout_fields
  given <- list(...)
  given <- given[!vapply(given, is.null, NA)]
  fields[names(given)] <- given
  as_layout(lapply(fields, rep_len, if (all(lengths(fields) > 0L)) max(lengths(fields)) else 0L))
}

# `fields` are all those of a layout, and equally long.
as_layout <- function(fields) {
  attributes(fields) <- list(
    names = names(fields), class = c("leecarter_layout", "data.frame"),
    row.names = .set_row_names(length(fields$column))
  )
  fields
}

# Any of the `layouts` may be NULL. If all are, so is the result.
bind_layouts <- function(layouts) {
  layouts <- layouts[lengths(layouts) > 0L]
  if (length(layouts) < 2L) {
    return(layouts[1L][[1L]])
  }
  as_layout(lapply(stats::setNames(nm = names(layout_fields)), function(name) {
    unlist(lapply(layouts, .subset2, name), use.names = FALSE)
  }))
}

layout_rows <- function(layout, rows) {
  as_layout(take_cells(layout, rows))
}

# A layout for each table, in the order in which they come.
layout_tables <- function(layout) {
  lapply(unname(rows_by_label(table_places(layout))), layout_rows, layout = layout)
}

# Where each row's table is, as text.
table_places <- function(layout) {
  do.call(paste, .subset(layout, c("file", "sheet", "range")))
}

holds_numbers <- function(layout) {
  is.na(layout$label) & layout$meaning %in% names(number_meanings)
}

# A user's layout, with every field and in the types that new_layout() gives.
check_layout <- function(layout) {
  if (is.null(layout)) {
    return(NULL)
  }
  if (!is.data.frame(layout) || !all(c("column", "meaning") %in% names(layout))) {
    abort_argument("layout", "a data frame with `column` and `meaning`", layout, "See ?lc_layout.")
  }
  unknown <- setdiff(names(layout), names(layout_fields))
  if (length(unknown) > 0L || nrow(layout) == 0L) {
    lc_abort(
      c(sprintf("A layout has no field %s.", enumerate(quoted(unknown))), "`layout` is empty.")[1L],
      sprintf("Give it rows with any of %s.", enumerate(names(layout_fields), most = Inf))
    )
  }
  fields <- lapply(layout, function(x) {
    x <- trim_label(as_text(as.character(x)))
    replace(x, is_blank(x), NA)
  })
  for (name in intersect(c("header", "scale"), names(fields))) {
    fields[[name]] <- check_layout_numbers(fields[[name]], name)
  }
  layout <- do.call(new_layout, fields)
  layout$meaning <- check_meanings(layout$meaning, !is.na(layout$label))
  layout$column <- sub("^([a-z]{1,3})$", "\\U\\1", layout$column, perl = TRUE)
  for (decimal in stats::na.omit(unique(layout$decimal))) check_decimal(decimal)
  for (sep in stats::na.omit(unique(layout$sep))) check_choice(sep, names(separators), "sep")
  with_table_fields_shared(layout)
}

check_layout_numbers <- function(text, name) {
  x <- suppressWarnings(as.double(text))
  usable <- is.finite(x) & if (name == "scale") x > 0 else x >= 0 & x == round(x)
  if (any(!usable & !is.na(text))) {
    wanted <- if (name == "scale") "positive numbers" else "a count of rows"
    abort_argument(paste0("layout$", name), wanted, text[!usable & !is.na(text)][1L])
  }
  x
}

# The meaning of a label is any text. That of a column is from a list, in any case but for Lx.
check_meanings <- function(meaning, of_label) {
  known <- c(names(label_meanings), names(number_meanings))
  loose <- !meaning %in% known & (!of_label | tolower(meaning) %in% c("drop", "keep"))
  meaning[loose] <- tolower(meaning[loose])
  meaning[!of_label & meaning %in% "drop"] <- NA
  bad <- which(!of_label & !meaning %in% c(known, NA))[1L]
  if (!is.na(bad)) {
    lc_abort(
      sprintf("Row %d of `layout` has the unknown meaning %s.", bad, quoted(meaning[bad])),
      sprintf(
        "Use %s; or NA for a column to leave out. A column's sex goes in the field `sex`.",
        enumerate(quoted(known), "or", most = Inf)
      )
    )
  }
  meaning
}

# A row that a user has added, with no range, belongs to the table above it.
with_table_fields_shared <- function(layout) {
  for (name in table_fields) {
    given <- !is.na(layout$range) | !is.na(layout[[name]])
    layout[[name]] <- fill_forward(layout[[name]], given)
  }
  for (table in layout_tables(layout)) {
    varying <- names(Filter(Negate(is_one_label), .subset(table, table_fields)))
    if (length(varying) > 0L) {
      lc_abort(
        sprintf("The rows of one table in `layout` differ in `%s`.", varying[1L]),
        "Give them all the same, as `layout$header <- 2` does."
      )
    }
  }
  layout
}

#' @export
print.leecarter_layout <- function(x, n = 40, ...) {
  if (!all(names(layout_fields) %in% names(x)) || nrow(x) == 0L) {
    return(invisible(print(as.data.frame(x), ...)))
  }
  n <- if (identical(n, Inf)) n else check_count(n, "n", min = 1)
  cat(layout_lines(x, n), sep = "\n")
  invisible(x)
}

# The first `n` rows as text: a line about each table, and then the fields that it uses.
layout_lines <- function(layout, n) {
  shown <- seq_len(min(n, nrow(layout)))
  id <- do.call(paste, unname(.subset(layout, table_fields)))[shown]
  lines <- lapply(rows_by_label(id), function(rows) {
    table <- take_cells(layout, rows)
    used <- !vapply(table, function(x) all(is.na(x)), NA) | names(table) == "meaning"
    about <- lapply(table[used & names(table) %in% table_fields], `[`, 1L)
    about <- lapply(about, function(x) if (is.character(x)) quoted(x) else x)
    fields <- table[used & !names(table) %in% table_fields]
    cells <- Map(layout_column_text, c("", names(fields)), c(list(rows), fields))
    c(paste(names(about), about, collapse = ", "), trimws(do.call(paste, unname(cells)), "right"))
  })
  more <- nrow(layout) - length(shown)
  c(unlist(lines, use.names = FALSE), if (more > 0L) paste("... and", counted(more, "more row")))
}

layout_column_text <- function(name, x) {
  text <- replace(encodeString(as.character(x)), is.na(x), if (name == "meaning") "NA" else "")
  format(c(name, ifelse(nchar(text) > 28L, paste0(substr(text, 1L, 25L), "..."), text)))
}
