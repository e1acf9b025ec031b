# The lines of an untidy file to a table of text: titles, empty rows and footnotes are set aside,
# and every remaining line must have the header's number of fields.

parse_lines <- function(lines, name, options) {
  # Text saved as one column has each whole line in quotes.
  whole <- grepl("^\"[^\"]*\"$", lines, perl = TRUE)
  if (sum(whole) > length(lines) / 2) lines[whole] <- gsub("\"", "", lines[whole], fixed = TRUE)
  found <- find_table(lines, options$columns)
  if (is.null(found) || is.na(found$first)) {
    lc_abort(
      sprintf("Cannot find a table of numbers in %s.", name),
      "It needs a header and rows of years, ages and numbers; see ?lc_formats."
    )
  }
  sep <- found$sep
  top <- if (found$header > 0L) found$header else found$first
  header <- line_fields(lines[top], sep)
  if (found$header > 0L) header <- header[seq_len(max(which(nzchar(header))))]
  rows <- body_rows(lines, found, length(header), name)
  body <- lines[rows]
  if (sep == " ") body <- trim_fields(gsub("\t", " ", sub("[,;]+$", "", body), fixed = TRUE))
  if (found$header > 0L && has_row_names(body, sep, length(header))) header <- c("", header)
  table <- split_fields(body, sep, length(header), list(name = name, lines = rows))
  names(table) <- if (found$header > 0L) header
  list(
    table = table, title = lines[seq_len(top - 1L)], lines = rows,
    likely_decimal = if (sep == ",") point_unless_quoted(body)
  )
}

# In a comma-separated file "1.234" is a decimal, but a quoted "1,234" may be either.
point_unless_quoted <- function(body) {
  if (!any(grepl("\"[0-9]+,[0-9]{3}\"", body, perl = TRUE))) "."
}

body_rows <- function(lines, found, width, name) {
  rows <- seq.int(found$first, length(lines))
  rows <- rows[has_content(lines[rows]) & !startsWith(lines[rows], "# ")]
  n <- length(rows)
  while (n > 1L && is_footnote(line_fields(lines[rows[n]], found$sep), width)) n <- n - 1L
  if (n < length(rows)) {
    note_data("Ignored the text below the table in ", name, ", from line ", rows[n + 1L], ".")
  }
  rows[seq_len(n)]
}

is_footnote <- function(fields, width) {
  filled <- fields[nzchar(fields)]
  figures <- is_figure(filled) | tolower(filled) %in% missing_marks
  if (all(figures)) {
    return(FALSE)
  }
  if (length(fields) != width || length(filled) > 3L && !any(figures[c(1:2, length(filled))])) {
    return(sum(figures) <= length(filled) / 2)
  }
  sum(figures) < 2L && !figures[1L] && is.na(age_bounds(filled[1L])$lower)
}

count_fields <- function(lines, sep) {
  bare <- gsub("\"[^\"]*\"", "x", lines, perl = TRUE)
  if (sep == " ") bare <- gsub(" +", " ", bare, perl = TRUE)
  nchar(bare, "bytes") - nchar(gsub(sep, "", bare, fixed = TRUE), "bytes") + 1L
}

# write.table() gives row names no heading. Unlike years beside a split number, they never repeat.
has_row_names <- function(body, sep, width) {
  top <- lapply(utils::head(body, 300L), line_fields, sep)
  extra <- vapply(top, `[`, "", width + 1L)
  all(lengths(top) == width + 1L) && any(nzchar(extra)) && length(top) > 1L &&
    anyDuplicated(vapply(top, `[`, "", 1L)) == 0L
}

split_fields <- function(body, sep, width, origin) {
  counts <- count_fields(body, sep)
  long <- which(counts > width & sep != " ")
  for (extra in unique(counts[long] - width)) {
    rows <- long[counts[long] - width == extra]
    body[rows] <- sub(sprintf("([%s] *(\"\")?){%d}$", sep, extra), "", body[rows], perl = TRUE)
  }
  counts[long] <- count_fields(body[long], sep)
  if (any(counts != width)) abort_field_count(which(counts != width)[1L], counts, width, origin)
  # By way of a file, because fread() would translate text to the locale's encoding.
  path <- tempfile("leecarter")
  on.exit(unlink(path))
  writeLines(body, path, useBytes = TRUE)
  table <- read_delimited(
    file = path, sep = sep, header = FALSE, colClasses = "character", na.strings = NULL, skip = 0L
  )
  if (length(table) != width || length(table[[1L]]) != length(body)) {
    row <- c(which(nchar(gsub("[^\"]", "", body)) %% 2L == 1L), 1L)[1L]
    lc_abort(
      sprintf("Cannot split the rows into columns, from %s.", locate_row(origin, row)),
      "Look for a quotation mark that is not closed, or a line break inside a field."
    )
  }
  lapply(table, function(x) trim_fields(gsub("\"\"", "\"", x, fixed = TRUE)))
}

abort_field_count <- function(row, counts, width, origin) {
  lc_abort(
    sprintf(
      "The table has %s, but %s has %d.",
      counted(width, "column"), locate_row(origin, row), counts[row]
    ),
    if (counts[row] > width) {
      "Look for columns split in mid-number, at a decimal comma or a thousands mark."
    } else {
      "Look for a missing value, a note among the rows, or a download that was cut short."
    }
  )
}

# Fixed-width text cut at the wrong places leaves parts of two numbers in one field.
check_not_split <- function(table, origin) {
  for (x in Filter(Negate(is.numeric), table)) {
    labels <- distinct_labels(x)
    spaced <- labels[grepl("^[0-9][0-9.+]*( +[0-9][0-9.+]*)+$", labels, perl = TRUE)]
    split <- spaced[!grepl("^[0-9]{1,3}( [0-9]{3})+([.][0-9]+)?$", spaced, perl = TRUE)]
    if (length(split) > 0L) {
      lc_abort(
        sprintf(
          "The columns are split in mid-number: %s has %s in one field.",
          locate_row(origin, match(split[1L], x)), quoted(split[1L])
        ),
        "Read the original text file, as it was before a spreadsheet divided it."
      )
    }
  }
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
