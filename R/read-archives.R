# Zip archives and compressed files. Members are copied under names of our own, so a name in an
# archive never decides where a file is written, and copying stops at the size limit.

is_zip <- function(source) {
  starts_with_bytes(source$first_bytes, c(0x50, 0x4b)) && source$first_bytes[3L] < as.raw(8L)
}

abort_damaged <- function(name) {
  lc_abort(
    sprintf("Cannot unpack %s: it is damaged, cut short or locked with a password.", name),
    "Download or save it again."
  )
}

# Evaluates `code`, whose failure means that the file is damaged.
unpacking <- function(code, name) {
  result <- tryCatch(list(code), error = function(e) NULL, warning = function(w) NULL)
  if (is.null(result)) abort_damaged(name)
  result[[1L]]
}

zip_members <- function(source) {
  unpacking(utils::unzip(source$path, list = TRUE, unzip = "internal"), source$name)
}

zip_sources <- function(source, scratch) {
  members <- zip_members(source)
  start <- gsub("\\s", "", printable_start(read_bytes(source$path, 99L)))
  check_format_known(paste(start, toString(as_utf8(members$Name))), source$name)
  chosen <- choose_files(members$Name, source$name)
  if (anyDuplicated(chosen) > 0L) abort_damaged(source$name)
  sizes <- members$Length[match(chosen, members$Name)]
  check_file_size(sum(sizes), source$name)
  unname(Map(function(member, size) {
    path <- unpack(unz(source$path, member), source$name, scratch, size)
    if (file.size(path) != size) abort_damaged(source$name)
    new_source(path, member)
  }, chosen, sizes))
}

# `room` is what is left of the limit of `whole`, the file, folder or zip that the source came from.
decompress_source <- function(source, scratch, room, whole) {
  gzip <- starts_with_bytes(source$first_bytes, c(0x1f, 0x8b))
  others <- list(charToRaw("BZh"), c(0xfd, 0x37, 0x7a, 0x58, 0x5a))
  if (!gzip && !any(vapply(others, starts_with_bytes, NA, bytes = source$first_bytes))) {
    return(source)
  }
  path <- unpack(gzfile(source$path), source$name, scratch, room)
  check_file_size(file.size(path) + limits$file_bytes - room, whole)
  if (gzip && gzip_size(source$path) > file.size(path)) abort_damaged(source$name)
  new_source(path, source$given)
}

# The size that a gzip file's last four bytes promise. R reads one that is cut short in silence.
gzip_size <- function(path) {
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  seek(connection, max(file.size(path) - 4, 0))
  sum(as.integer(readBin(connection, "raw", 4L)[1:4]) * 256^(0:3))
}

# Copies a connection to a new file, stopping once that is larger than `most` bytes.
unpack <- function(connection, name, scratch, most) {
  on.exit(close(connection))
  unpacking(open(connection, "rb"), name)
  dir.create(scratch, showWarnings = FALSE)
  path <- tempfile(tmpdir = scratch)
  copy <- file(path, "wb")
  on.exit(close(copy), add = TRUE)
  written <- 0
  while (written <= most) {
    chunk <- unpacking(readBin(connection, "raw", 2^20), name)
    if (length(chunk) == 0L) break
    writeBin(chunk, copy)
    written <- written + length(chunk)
  }
  path
}
