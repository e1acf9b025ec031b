# The tables of a text file.

text_tables <- function(source, origin) {
  lines <- decode_lines(read_bytes(source$path, file.size(source$path)), source$name)
  grid <- text_grid(lines, origin$skip %||% 0L)
  # In a comma-separated file "1.234" is a decimal, but a quoted "1,234" may be either.
  point <- identical(grid$sep, ",") && !any(grepl("^[0-9]+,[0-9]{3}$", grid$labels, perl = TRUE))
  lapply(find_tables(grid, origin), c, if (point) list(likely_decimal = "."))
}

# The short way, for a file in UTF-8 with decimal points and nothing but rows below a header of one
# row: fread() takes it as it stands. NULL for any other file.
tidy_table <- function(source, origin) {
  lines <- if (!identical(origin$decimal, ",")) first_lines(source$path)
  grid <- if (length(lines) > 0L) text_grid(lines, origin$skip %||% 0L)
  extent <- if (!is.null(grid)) find_extent(grid)
  if (length(extent$header) != 1L || !has_tidy_start(grid, extent)) {
    return(NULL)
  }
  top <- grid$lines[extent$header]
  columns <- read_delimited(
    file = source$path, sep = grid$sep, skip = top - 1L, header = TRUE, na.strings = "."
  )
  columns <- lapply(columns, function(x) if (is.character(x)) coded_labels(x) else x)
  heads <- grid_labels(grid, extent$header, seq_len(grid$counts[extent$header]))
  if (identical(names(columns), drop(heads)) && has_tidy_columns(columns)) {
    list(
      columns = unname(columns), heads = heads, title = row_text(grid, seq_len(extent$header - 1L)),
      lines = top + seq_along(columns[[1L]]), decimal = "."
    )
  }
}

# The rows start at once, with a number such as 0.5 or 12.25, whose point is no thousands mark.
has_tidy_start <- function(grid, extent) {
  fields <- grid_labels(grid, extent$body)
  length(extent$sections) == 0L && !extent$more &&
    any(grepl("^(0[.][0-9]+|[0-9]+[.]([0-9]{1,2}|[0-9]{4,}))$", fields, perl = TRUE)) &&
    !any(grepl("^[0-9.]+,[0-9]", fields, perl = TRUE))
}

has_tidy_columns <- function(columns) {
  labels <- as.character(unlist(lapply(columns, levels), use.names = FALSE))
  length(columns[[1L]]) > 0L && !anyNA(columns[[1L]]) && all(validUTF8(labels)) && all(
    vapply(columns, function(x) is.factor(x) || !is.object(x), NA), !labels %in% names(columns),
    !grepl("^$|^#|^\\h|\\h$|[\r\n\"]", labels, perl = TRUE)
  )
}

# A file's first few lines, if they are UTF-8 with line feeds.
first_lines <- function(path) {
  bytes <- read_bytes(path, 4096L)
  text <- if (!any(bytes == as.raw(0L))) rawToChar(bytes) else ""
  if (!nzchar(text) || !validUTF8(text) || grepl("\r[^\n]", text, perl = TRUE, useBytes = TRUE)) {
    return(character())
  }
  lines <- split_lines(text)
  Encoding(lines) <- "UTF-8"
  lines[seq_len(min(length(lines) - 1L, 10L))]
}

# NULL where fread() has anything to say about the input, since it then guesses or drops rows.
read_delimited <- function(...) {
  clean <- TRUE
  table <- tryCatch(
    withCallingHandlers(
      data.table::fread(
        ...,
        dec = ".", data.table = FALSE, check.names = FALSE, integer64 = "double", nThread = 1L,
        logical01 = FALSE, keepLeadingZeros = FALSE, encoding = "UTF-8", showProgress = FALSE,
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
