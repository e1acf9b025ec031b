# The grid of a file or sheet.

# NULL if it has no cells. Its `likely_decimal` is the mark to assume if the numbers leave it open.
source_grid <- function(source, origin, separator = NULL) {
  if (!is.null(source$sheet)) {
    return(sheet_grid(source, origin, separator))
  }
  lines <- decode_lines(read_bytes(source$path, file.size(source$path)), source$name)
  grid <- text_grid(lines, origin$skip %||% 0L, separator, origin$range)
  # In a comma-separated file "1.234" is a decimal, but a quoted "1,234" may be either.
  point <- identical(grid$sep, ",") && !any(grepl("^[0-9]+,[0-9]{3}$", grid$labels, perl = TRUE))
  if (point) grid$likely_decimal <- "."
  grid
}

# The short way, for a file in UTF-8 with plain numbers and nothing but rows below its header:
# fread() takes it as it stands. NULL for any other file.
tidy_grid <- function(source, lines, origin) {
  grid <- text_grid(lines, origin$skip %||% 0L)
  extent <- if (!is.null(grid)) find_extent(grid)
  if (length(extent$header) == 0L || length(extent$sections) > 0L) {
    return(NULL)
  }
  decimal <- origin$decimal %||% tidy_decimal(grid_labels(grid, extent$body))
  top <- grid$lines[max(extent$header)]
  columns <- read_delimited(
    file = source$path, sep = grid$sep, dec = decimal %||% ".", skip = top - 1L, header = TRUE,
    na.strings = ".", keepLeadingZeros = !is.null(origin$by)
  )
  columns <- lapply(columns, function(x) if (is.character(x)) coded_labels(x) else x)
  heads <- grid_labels(grid, extent$header, seq_len(max(grid$counts[extent$header])))
  # Where the first rows show no decimal mark, a later 1.234 may be either.
  sure <- !is.null(decimal) || !any(vapply(columns, is.double, NA))
  # fread() names a column that has no head, as write.csv() leaves that of the row names.
  found <- replace(names(columns), names(columns) == paste0("V", seq_along(columns)), "")
  if (all(sure, identical(found, heads[nrow(heads), ])) && has_tidy_columns(columns)) {
    typed_grid(
      unname(columns), fill_heads(heads, extent$numeric[seq_along(columns)]),
      top - nrow(heads) + 1L,
      title = row_text(grid, seq_len(extent$header[1L] - 1L)), decimal = decimal,
      separator = grid$separator
    )
  }
}

# The mark of a number such as 0.5 or 12,25, which cannot be one of thousands; or NULL.
tidy_decimal <- function(fields) {
  sure <- grepl("^(0[.,][0-9]+|[0-9]+[.,]([0-9]{1,2}|[0-9]{4,}))$", fields, perl = TRUE)
  marks <- unique(gsub("[0-9]", "", fields[sure]))
  if (length(marks) == 1L) marks
}

has_tidy_columns <- function(columns) {
  labels <- as.character(unlist(lapply(columns, levels), use.names = FALSE))
  length(columns) > 0L && length(columns[[1L]]) > 0L && all(validUTF8(labels)) && all(
    !anyNA(columns[[1L]]),
    vapply(columns, function(x) is.factor(x) || !is.object(x), NA), !labels %in% names(columns),
    !grepl("^$|^#|^\\h|\\h$|[\r\n\"]", labels, perl = TRUE)
  )
}

# A file's first few lines, if they are UTF-8 with line feeds.
first_lines <- function(source) {
  line_ends <- grepRaw("\n", source$first_bytes, fixed = TRUE, all = TRUE)
  bytes <- source$first_bytes[seq_len(c(0L, line_ends)[min(length(line_ends), 10L) + 1L])]
  text <- if (!any(bytes == as.raw(0L))) rawToChar(bytes) else ""
  if (!nzchar(text) || !validUTF8(text) || grepl("\r[^\n]", text, perl = TRUE, useBytes = TRUE)) {
    return(character())
  }
  lines <- split_lines(text)
  Encoding(lines) <- "UTF-8"
  lines
}

# NULL where fread() has anything to say about the input, since it then guesses or drops rows.
read_delimited <- function(...) {
  clean <- TRUE
  table <- tryCatch(
    withCallingHandlers(
      data.table::fread(
        ...,
        data.table = FALSE, check.names = FALSE, integer64 = "double", nThread = 1L,
        logical01 = FALSE, encoding = "UTF-8", showProgress = FALSE,
        verbose = FALSE
      ),
      warning = function(w) {
        clean <<- FALSE
        invokeRestart("muffleWarning")
      }
    ),
    error = function(e) NULL
  )
  if (clean && !is.null(table)) as.list(table)
}
