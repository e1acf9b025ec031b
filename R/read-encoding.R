# From a file's bytes to lines of UTF-8.

decode_lines <- function(bytes, name) {
  wide <- utf16_order(bytes)
  if (!is.null(wide)) bytes <- iconv(list(bytes), wide, "UTF-8", toRaw = TRUE)[[1L]]
  check_format_known(sub("^[?]+", "", printable_start(bytes)), name)
  if (is.null(bytes) || length(grepRaw(as.raw(0L), bytes, fixed = TRUE)) > 0L) {
    abort_format(name, "neither text, an Excel workbook nor R data")
  }
  lines <- split_lines(rawToChar(bytes))
  invalid <- !validUTF8(lines)
  if (any(invalid)) {
    page <- likely_code_page(bytes)
    note_data("Read ", name, " as Windows-", page, " text.")
    # A file in UTF-8 may have had a few lines edited elsewhere.
    rows <- invalid | page != 1252L
    lines[rows] <- iconv(lines[rows], paste0("CP", page), "UTF-8", sub = "?")
  }
  Encoding(lines) <- "UTF-8"
  lines[seq_along(lines) == 1L] <- sub("^(\ufeff|\u00ef\u00bb\u00bf)+", "", lines[1L])
  lines
}

# Western, Central European, Cyrillic, Japanese or Korean: the first under which the file's start
# has the most known words.
likely_code_page <- function(bytes, pages = c(1252L, 1250L, 1251L, 932L, 949L)) {
  start <- rawToChar(utils::head(bytes, 2000L))
  known <- vapply(paste0("CP", pages), function(page) {
    text <- tryCatch(iconv(start, page, "UTF-8", sub = "?"), error = function(e) "")
    words <- strsplit(text, "[ -@\\s]+", perl = TRUE)[[1L]]
    sum(has_term(label_terms(words[nchar(words, "bytes") > 5L]), c(main_measures, key_terms)))
  }, 0)
  pages[which.max(known)]
}

key_terms <- c("Year", "Age", "Sex", "Female", "Male", "All", "Over")

split_lines <- function(text) {
  text <- gsub("\r+\n|\r", "\n", text, perl = TRUE, useBytes = TRUE)
  strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1L]]
}

# By the byte-order mark, or by where the zero bytes of plain letters fall. NULL if not UTF-16.
utf16_order <- function(bytes) {
  zero <- utils::head(bytes, 200L) == as.raw(0L)
  share <- c(mean(zero[c(TRUE, FALSE)]), mean(zero[c(FALSE, TRUE)]))
  if (starts_with_bytes(bytes, c(0xff, 0xfe)) || isTRUE(share[2L] - share[1L] > 0.8)) {
    "UTF-16LE"
  } else if (starts_with_bytes(bytes, c(0xfe, 0xff)) || isTRUE(share[1L] - share[2L] > 0.8)) {
    "UTF-16BE"
  }
}

abort_format <- function(name, what, remedy = "Save the table as CSV.") {
  lc_abort(sprintf("The file %s is %s.", name, what), remedy)
}

# Formats that are not read: how a file starts, what it is, and how to get at its data.
other_formats <- list(
  c(
    "(?m)^\\s*<(!doctype html|html|head|body|table)", "a saved HTML page, such as a login page",
    "Log in with a browser and save the data file itself, or paste the table into a spreadsheet."
  ),
  c("^\\s*<\\?xml", "XML", "Download it as CSV, or save it as CSV from a spreadsheet."),
  c("^\\s*(\\[\\s*)?\\{\\s*(\"|$)", "JSON", "Download the table as CSV."),
  c("^(charset|axis-version)=", "a PC-Axis file", "Download the table as CSV or Excel."),
  c("^%pdf", "a PDF", "Copy the table into a spreadsheet, and save it as CSV."),
  c("^<stata_dta|^[n-s][\\x01\\x02]\\x01", "a Stata file", "Use lc_data(haven::read_dta(path))."),
  c("^\\$fl[23]", "an SPSS file", "Use lc_data(haven::read_sav(path))."),
  c("^.{0,90}sas file", "a SAS file", "Use lc_data(haven::read_sas(path))."),
  c("^par1", "a Parquet file", "Use lc_data(arrow::read_parquet(path))."),
  c("^arrow1", "an Arrow file", "Use lc_data(arrow::read_feather(path))."),
  c("^sqlite format", "an SQLite database", "Export the table as CSV."),
  c("^(7z\\?\\?|rar!)|^.{0,200}ustar", "a 7z, RAR or tar archive", "Unpack it first."),
  c("^pk.*opendocument", "an OpenDocument file", "Save it as xlsx or CSV."),
  c("^pk.*(workbook[.]bin|\\.iwa|word/)", "an xlsb, Numbers or Word file", "Save the table as CSV.")
)

check_format_known <- function(start, name) {
  for (format in other_formats) {
    if (any(grepl(format[1L], start, ignore.case = TRUE, perl = TRUE))) {
      abort_format(name, format[2L], format[3L])
    }
  }
}
