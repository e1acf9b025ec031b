# Delimited text to a list of the `table`, its `title`, and the `lines` that its rows stand on.

read_text <- function(source, options) {
  parsed <- read_tidy_text(source, options)
  if (is.null(parsed)) {
    lines <- decode_lines(read_bytes(source$path, file.size(source$path)), source$name)
    parsed <- parse_lines(lines, source$name, options)
  }
  parsed
}

# The short way, for a file in UTF-8 with decimal points and nothing but rows below its header:
# fread() takes it as it stands. NULL for any other file.
read_tidy_text <- function(source, options) {
  lines <- first_lines(source$path)
  found <- if (!identical(options$decimal, ",")) find_table(lines, options$columns)
  if (is.null(found) || found$header == 0L || !shows_decimal_points(lines, found)) {
    return(NULL)
  }
  check_is_table(lines, source$name)
  table <- read_delimited(
    file = source$path, sep = found$sep, skip = found$header - 1L, header = TRUE, na.strings = "."
  )
  table <- lapply(table, function(x) if (is.character(x)) coded_labels(x) else x)
  if (!is_tidy_table(table, line_fields(lines[found$header], found$sep))) {
    return(NULL)
  }
  list(
    table = table, title = lines[seq_len(found$header - 1L)],
    lines = found$header + seq_along(table[[1L]]), decimal = "."
  )
}

# A factor, so that each later look at a column's labels need not find them again.
coded_labels <- function(x) {
  labels <- unique.default(x)
  structure(data.table::chmatch(x, labels), levels = labels, class = "factor")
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

# A number such as 0.5 or 12.25, whose point cannot be a thousands mark.
shows_decimal_points <- function(lines, found) {
  fields <- unlist(lapply(utils::head(lines[-seq_len(found$header)], 3L), line_fields, found$sep))
  any(grepl("^(0[.][0-9]+|[0-9]+[.]([0-9]{1,2}|[0-9]{4,}))$", fields, perl = TRUE)) &&
    !any(grepl("^[0-9.]+,[0-9]", fields, perl = TRUE))
}

is_tidy_table <- function(table, header) {
  if (!identical(names(table), header) || length(table[[1L]]) == 0L || anyNA(table[[1L]])) {
    return(FALSE)
  }
  labels <- as.character(unlist(lapply(table, levels), use.names = FALSE))
  last <- vapply(table, function(x) as.character(x[length(x)]), "")
  all(validUTF8(labels)) && all(
    vapply(table, function(x) is.factor(x) || !is.object(x), NA),
    !grepl("^$|^#|^\\h|\\h$|[\r\n\"]", labels, perl = TRUE), is_data_row(last)
  )
}
