# From paths to "sources": each a plain local file (`path`), with the `file` name that it came
# under, a `name` for messages and, in a workbook, a `sheet`. Unpacked files go in `scratch`.

check_paths <- function(path) {
  if (!is.character(path) || length(path) == 0L || anyNA(path)) {
    remedy <- if (is.list(path)) "For data that are already in R, use lc_data()."
    abort_argument("path", "one or more paths", path, remedy)
  }
  remote <- grepl("^[A-Za-z][A-Za-z0-9+]+://", path, useBytes = TRUE)
  if (any(remote)) {
    lc_abort(
      sprintf("lc_read() reads local files only, not %s.", quoted(path[remote][1L])),
      "Download the file with a browser, and give its path."
    )
  }
  absent <- path[!suppressWarnings(file.exists(path) | dir.exists(path))]
  if (length(absent) > 0L) {
    lc_abort(
      sprintf("There is no file or folder %s.", quoted(substr(absent[1L], 1L, 300L))),
      sprintf("Check `path`; the working directory is %s.", quoted(getwd()))
    )
  }
}

find_sources <- function(path, sheet, scratch) {
  sources <- unlist(lapply(path, path_sources, scratch), recursive = FALSE)
  sources <- lapply(sources, decompress_source, scratch)
  repeated <- duplicated(vapply(sources, `[[`, "", "name"))
  if (any(repeated)) {
    sources <- lapply(sources, function(source) replace(source, "name", quoted(source$given)))
  }
  books <- vapply(sources, is_workbook, NA)
  if (!is.null(sheet) && !any(books)) {
    lc_abort("`sheet` was given, but `path` names no Excel workbook.", "Leave `sheet` out.")
  }
  unlist(recursive = FALSE, Map(function(source, book) {
    if (book) sheet_sources(c(source, scratch = scratch), sheet) else list(source)
  }, sources, books))
}

new_source <- function(path, given = path) {
  file <- as_utf8(basename(given))
  source <- list(path = normalizePath(path), given = given, file = file, name = quoted(file))
  size <- file.size(path)
  check_file_size(size, source$name)
  if (is.na(size) || size == 0 || file.access(path, 4L) != 0L) {
    fault <- if (size %in% 0) "is empty" else "cannot be opened"
    lc_abort(sprintf("The file %s %s.", source$name, fault), "Download or save it again.")
  }
  source$magic <- read_bytes(source$path, 8L)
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

path_sources <- function(path, scratch) {
  if (dir.exists(path)) {
    files <- choose_files(folder_files(path), quoted(path))
    return(lapply(file.path(path, files), new_source))
  }
  source <- new_source(path)
  if (is_zip(source) && !is_workbook(source)) zip_sources(source, scratch) else list(source)
}

# The files of a folder and, if none of them is the HMD's, of the folders up to three levels down.
folder_files <- function(path) {
  level <- list.files(path)
  files <- character()
  for (depth in 0:3) {
    folders <- dir.exists(file.path(path, level))
    files <- c(files, level[!folders])
    if (any(grepl(hmd_file_pattern, tolower(basename(files))))) break
    level <- as.character(unlist(lapply(level[folders], function(folder) {
      file.path(folder, list.files(file.path(path, folder)))
    })))
  }
  files
}
