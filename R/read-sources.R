# From paths to "sources": each a plain local file (`path`), with the `file` name that it came
# under, a `name` for messages and, in a workbook, a `sheet`. Unpacked files go in `scratch`.

check_paths <- function(path) {
  if (!is.character(path) || length(path) == 0L || anyNA(path)) {
    remedy <- if (is.list(path)) "For data that are already in R, use lc_data()."
    abort_argument("path", "one or more paths", path, remedy)
  }
  remote <- grepl("^[A-Za-z][A-Za-z0-9+]+://", path, perl = TRUE, useBytes = TRUE)
  if (any(remote)) {
    lc_abort(
      sprintf("lc_read() reads local files only, not %s.", quoted(path[remote][1L])),
      "Download the file with a browser, and give its path."
    )
  }
  # Where the locale cannot spell a name, the file system still has it in UTF-8.
  unspelt <- Encoding(path) == "UTF-8" & is.na(iconv(path, "UTF-8", ""))
  path[unspelt] <- vapply(path[unspelt], function(one) rawToChar(charToRaw(one)), "")
  absent <- path[!suppressWarnings(file.exists(path) | dir.exists(path))]
  if (length(absent) > 0L) {
    lc_abort(
      sprintf("There is no file or folder %s.", quoted(substr(absent[1L], 1L, 300L))),
      sprintf("Check `path`; the working directory is %s.", quoted(getwd()))
    )
  }
  path
}

find_sources <- function(path, sheet, scratch) {
  sources <- unlist(recursive = FALSE, lapply(path, function(path) {
    unpack_sources(path_sources(path, scratch), quoted(basename(path)), scratch)
  }))
  repeated <- duplicated(vapply(sources, `[[`, "", "name"))
  if (any(repeated)) {
    sources <- lapply(sources, function(source) replace(source, "name", quoted(source$given)))
  }
  books <- vapply(sources, is_workbook, NA)
  if (!is.null(sheet) && !any(books, vapply(sources, is_r_data, NA))) {
    lc_abort("`sheet` was given, but `path` names no Excel workbook.", "Leave `sheet` out.")
  }
  unlist(recursive = FALSE, Map(function(source, book) {
    if (book) sheet_sources(c(source, scratch = scratch), sheet) else list(source)
  }, sources, books))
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

# The compressed files and workbooks of one folder or zip share one limit.
unpack_sources <- function(sources, name, scratch) {
  unpacked <- 0
  lapply(sources, function(source) {
    plain <- decompress_source(source, scratch, limits$file_bytes - unpacked, name)
    if (plain$path != source$path) unpacked <<- unpacked + file.size(plain$path)
    if (is_zip(plain)) unpacked <<- unpacked + sum(zip_members(plain)$Length)
    check_file_size(unpacked, name)
    plain
  })
}
