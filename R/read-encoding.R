# From a file's bytes to lines of UTF-8.

decode_lines <- function(bytes, name) {
  wide <- utf16_order(bytes)
  if (!is.null(wide)) {
    bytes <- iconv(list(bytes), wide, "UTF-8", toRaw = TRUE)[[1L]]
    if (is.null(bytes)) abort_not_text(name)
  }
  if (length(grepRaw(as.raw(0L), bytes, fixed = TRUE)) > 0L) abort_not_text(name)
  text <- rawToChar(bytes)
  if (!validUTF8(text)) {
    note_data("Read ", name, " as Windows-1252 text.")
    text <- iconv(text, "CP1252", "UTF-8", sub = "?")
  }
  lines <- split_lines(text)
  Encoding(lines) <- "UTF-8"
  lines[seq_along(lines) == 1L] <- sub("^(\ufeff|\u00ef\u00bb\u00bf)+", "", lines[1L])
  check_is_table(lines, name)
  lines
}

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

abort_not_text <- function(name) {
  lc_abort(
    sprintf("The file %s is neither text nor an Excel workbook.", name),
    "Save the table as CSV. Open an R data file with load() or readRDS(), and use lc_data()."
  )
}

check_is_table <- function(lines, name) {
  top <- substr(utils::head(lines, 50L), 1L, 500L)
  if (any(grepl("^\\s*<(!doctype html|html|head|body|\\?xml)", top, ignore.case = TRUE))) {
    lc_abort(
      sprintf("The file %s is a saved HTML page, such as a login page, not data.", name),
      "Log in with a browser, open the data file itself, and save that."
    )
  }
  if (isTRUE(startsWith(top[1L], "%PDF"))) abort_not_text(name)
}
