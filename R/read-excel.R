# Excel workbooks.

is_workbook <- function(source) {
  starts_with_bytes(source$first_bytes, c(0xd0, 0xcf, 0x11, 0xe0)) ||
    (is_zip(source) && "xl/workbook.xml" %in% zip_members(source)$Name)
}

sheet_sources <- function(source, sheet) {
  check_installed("readxl", "to read Excel workbooks")
  # readxl trusts a file's extension, which may be wrong.
  if (!identical(readxl::format_from_ext(source$path), if (is_zip(source)) "xlsx" else "xls")) {
    source$path <- renamed_workbook(source)
  }
  sheets <- unpacking(readxl::excel_sheets(source$path), source$name)
  parts <- if (is_zip(source)) sheet_parts(source)
  lapply(choose_sheets(sheets, sheet, source$name), function(i) {
    source$sheet <- sheets[i]
    source$part <- parts[i]
    source$optional <- is.null(sheet) && length(sheets) > 1L
    source$name <- sprintf("sheet %s of %s", quoted(sheets[i]), source$name)
    source
  })
}

zip_text <- function(source, member) {
  path <- unpack(unz(source$path, member), source$name, source$scratch, limits$file_bytes)
  on.exit(unlink(path))
  unpacking(rawToChar(read_bytes(path, file.size(path))), source$name)
}

find_all <- function(pattern, text) {
  regmatches(text, gregexpr(pattern, text, perl = TRUE, useBytes = TRUE))[[1L]]
}

# The member of the zip that holds each sheet.
sheet_parts <- function(source) {
  attribute <- function(tags, name) {
    sub(sprintf("(?s).*[\\s:]%s=[\"']([^\"']*).*", name), "\\1", tags, perl = TRUE)
  }
  sheets <- find_all("<(\\w+:)?sheet\\s[^<]*", zip_text(source, "xl/workbook.xml"))
  links <- find_all("<(\\w+:)?Relationship\\s[^<]*", zip_text(source, "xl/_rels/workbook.xml.rels"))
  targets <- attribute(links, "Target")[match(attribute(sheets, "id"), attribute(links, "Id"))]
  sub("^(/?xl/|/)?", "xl/", targets)
}

# readxl allocates the whole rectangle from A1 to the furthest cell, however empty it is.
check_sheet_size <- function(source) {
  xml <- zip_text(source, source$part)
  if (!grepl("\\sr=.([A-Z]{3}|[A-Z]+[0-9]{5})", xml, perl = TRUE, useBytes = TRUE)) {
    return(invisible())
  }
  cells <- find_all("<(\\w+:)?c\\s[^>]*?\\br=.\\K[A-Z]+[0-9]+(?=[^>]*[^/]><[^/])", xml)
  rows <- as.double(sub("[A-Z]+", "", cells, perl = TRUE))
  labels <- sub("[0-9]+", "", cells, perl = TRUE)
  distinct <- unique(labels)
  columns <- vapply(distinct, function(x) sum((utf8ToInt(x) - 64) * 26^(nchar(x):1 - 1)), 0)
  if (max(rows, 0) * max(columns, 0) > max(most_sheet_cells, 10 * length(cells))) {
    far <- unique(cells[c(which.max(rows), match(distinct[which.max(columns)], labels))])
    lc_abort(
      sprintf("The cells of %s reach %s, and nearly all are empty.", source$name, enumerate(far)),
      "Delete the stray cells beyond the table, or copy the table to a new workbook."
    )
  }
}

# For a sheet of which under a tenth is filled.
most_sheet_cells <- 1e7

renamed_workbook <- function(source) {
  dir.create(source$scratch, showWarnings = FALSE)
  path <- tempfile(tmpdir = source$scratch, fileext = if (is_zip(source)) ".xlsx" else ".xls")
  file.copy(source$path, path, copy.mode = FALSE)
  path
}

sheet_grid <- function(source, origin, separator) {
  if (!is.null(source$part)) check_sheet_size(source)
  cells <- unpacking(name = source$name, readxl::read_excel(
    source$path, source$sheet,
    range = readxl::cell_limits(c(1L, 1L), c(NA, NA)), col_names = FALSE, col_types = "text",
    progress = FALSE, .name_repair = "minimal"
  ))
  filled <- !is.na(cells)
  rows <- which(rowSums(filled) > 0L & seq_len(nrow(cells)) > (origin$skip %||% 0L))
  fields <- lapply(cells[colSums(filled) > 0L], function(x) replace(x, is.na(x), "")[rows])
  # Text pasted into a sheet may have stayed in one column.
  grid <- if (length(fields) == 1L) {
    text_grid(replace(character(nrow(cells)), rows, fields[[1L]]), 0L, separator, origin$range)
  } else if (length(rows) > 0L) {
    new_grid(
      lapply(fields, with_yearly_dates), rows, positions = unname(which(colSums(filled) > 0L))
    )
  }
  if (!is.null(grid)) c(grid, likely_decimal = ".")
}

# A date is a count of days, but for its format. Three counts that step by a year are nothing else.
with_yearly_dates <- function(x) {
  at <- grep("^[0-9]{4,5}$", x, useBytes = TRUE)
  days <- as.double(x[at])
  steps <- diff(sort(unique(days)))
  if (length(steps) >= 2L && all(steps %in% 365:366)) {
    x[at] <- format(as.Date(days, origin = "1899-12-30"))
  }
  x
}

# Rows such as "Frequency" and "Series ID" may stand between the heads and the numbers.
without_series_notes <- function(grid) {
  top <- seq_len(min(nrow(grid$cells), 20L))
  about <- top[has_term(label_terms(grid_labels(grid, top, 1L)), "About")]
  if (length(about) < 3L || ncol(grid$cells) < 2L) {
    return(grid)
  }
  units <- has_term(label_terms(grid_labels(grid, about, 2L)), names(c(per_units, count_units)))
  grid_rows(grid, -about[!units])
}
