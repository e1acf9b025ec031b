# A "source" is a plain local file (`path`), with the `file` name that it came under, a `name` for
# messages and its `first_bytes`.

new_source <- function(path, given = path) {
  file <- as_utf8(basename(given))
  source <- list(path = normalizePath(path), given = given, file = file, name = quoted(file))
  size <- file.size(path)
  check_file_size(size, source$name)
  if (is.na(size) || size == 0 || file.access(path, 4L) != 0L) {
    fault <- if (size %in% 0) "is empty" else "cannot be opened"
    lc_abort(sprintf("The file %s %s.", source$name, fault), "Download or save it again.")
  }
  source$first_bytes <- read_bytes(source$path, 4096L)
  source
}

check_file_size <- function(bytes, name) {
  if (isTRUE(bytes > limits$file_bytes)) {
    lc_abort(
      sprintf("The contents of %s exceed the limit of %s MB.", name, limits$file_bytes / 1024^2),
      "Save only the regions, years and columns that you need."
    )
  }
}

read_bytes <- function(path, n) {
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  readBin(connection, "raw", n)
}

starts_with_bytes <- function(bytes, start) {
  length(bytes) >= length(start) && all(bytes[seq_along(start)] == as.raw(start))
}

# The positions of the sheets, or of the objects in an R data file, that `sheet` chooses.
choose_sheets <- function(sheets, sheet, name) {
  found <- match(tolower(sheet), tolower(sheets))
  if (is.numeric(sheet)) found <- ifelse(sheet %in% seq_along(sheets), sheet, found)
  if (anyNA(found)) {
    lc_abort(
      sprintf("There is no sheet %s in %s.", describe_value(sheet[is.na(found)]), name),
      sprintf("Choose one or more with `sheet`: %s.", enumerate(quoted(sheets), most = 20L))
    )
  }
  if (is.null(sheet)) seq_along(sheets) else found
}

# As saveRDS() and save() write it, once it is decompressed.
is_r_data <- function(source) {
  any(startsWith(printable_start(source$first_bytes[1:8]), r_data_starts))
}

r_data_starts <- c(
  outer(c("RDX", "RDA", "RDB", "A\n"), c("2\n", "3\n"), paste0),
  outer(c("X\n", "B\n"), c("\002", "\003"), paste0)
)

# The start of a file as ASCII text without its zero bytes.
printable_start <- function(bytes) {
  bytes <- as.raw(bytes[seq_len(min(length(bytes), 4096L))])
  bytes[bytes > as.raw(127L)] <- charToRaw("?")
  rawToChar(bytes[bytes != as.raw(0L)])
}
