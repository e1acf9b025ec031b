# Excel workbooks.

check_sheet <- function(sheet) {
  usable <- (is.character(sheet) || is.numeric(sheet)) && length(sheet) > 0L && !anyNA(sheet)
  if (!is.null(sheet) && !usable) abort_argument("sheet", "names or numbers of sheets", sheet)
}

is_workbook <- function(source) {
  starts_with_bytes(source$magic, c(0xd0, 0xcf, 0x11, 0xe0)) ||
    (is_zip(source) && "xl/workbook.xml" %in% zip_members(source)$Name)
}

sheet_sources <- function(source, sheet) {
  check_installed("readxl", "to read Excel workbooks")
  if (is_zip(source)) check_file_size(sum(zip_members(source)$Length), source$name)
  # readxl trusts a file's extension, which may be wrong.
  if (!identical(readxl::format_from_ext(source$path), if (is_zip(source)) "xlsx" else "xls")) {
    source$path <- renamed_workbook(source)
  }
  sheets <- unpacking(readxl::excel_sheets(source$path), source$name)
  lapply(sheets[choose_sheets(sheets, sheet, source$name)], function(sheet) {
    source$sheet <- sheet
    source$name <- sprintf("sheet %s of %s", quoted(sheet), source$name)
    source
  })
}

renamed_workbook <- function(source) {
  dir.create(source$scratch, showWarnings = FALSE)
  path <- tempfile(tmpdir = source$scratch, fileext = if (is_zip(source)) ".xlsx" else ".xls")
  file.copy(source$path, path, copy.mode = FALSE)
  path
}

choose_sheets <- function(sheets, sheet, name) {
  if (is.null(sheet) && length(sheets) == 1L) {
    return(1L)
  }
  found <- if (is.character(sheet)) {
    match(tolower(sheet), tolower(sheets))
  } else {
    match(sheet, seq_along(sheets))
  }
  if (length(found) == 0L || anyNA(found)) {
    fault <- "several sheets"
    if (anyNA(found)) fault <- paste("no sheet", describe_value(sheet[is.na(found)]))
    lc_abort(
      sprintf("The workbook %s has %s.", name, fault),
      sprintf("Choose one or more with `sheet`: %s.", enumerate(quoted(sheets), most = 20L))
    )
  }
  found
}

# A sheet is read as the lines of a tab-separated file, so that both follow the same rules.
read_sheet <- function(source, options) {
  cells <- unpacking(name = source$name, readxl::read_excel(
    source$path, source$sheet,
    range = readxl::cell_limits(c(1L, 1L), c(NA, NA)), col_names = FALSE, col_types = "text",
    progress = FALSE, .name_repair = "minimal"
  ))
  text <- lapply(cells, function(x) gsub("[\t\r\n\"]", " ", replace(x, is.na(x), "")))
  parsed <- parse_lines(do.call(paste, c(unname(text), sep = "\t")), source$name, options)
  parsed$likely_decimal <- "."
  parsed$unit <- "row"
  parsed
}
