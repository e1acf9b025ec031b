# Finding a table's separator and header among the first lines of a file.

# In order of preference; " " stands for any run of spaces and tabs.
separators <- c("\t", ";", "|", ",", " ")

# The fields of one line, without their quotes.
line_fields <- function(line, sep) {
  if (sep == " ") {
    line <- gsub("^[ \t]+|[ \t,;]+$", "", line, perl = TRUE)
    if (!grepl("\"", line, fixed = TRUE)) {
      fields <- strsplit(chartr("\t", " ", line), " ", fixed = TRUE)[[1L]]
      return(fields[nzchar(fields)])
    }
  }
  between <- paste0("\"[^\"]*\"(*SKIP)(*F)|", if (sep == " ") "[ \t]+" else paste0("[", sep, "]"))
  fields <- strsplit(paste0(line, sep), between, perl = TRUE)[[1L]]
  trim_fields(gsub("\"", "", fields, fixed = TRUE))
}

trim_fields <- function(x) {
  gsub("^\\h+|\\h+$", "", x, perl = TRUE)
}

# Numbers, and labels such as 1-4 and 110+.
is_figure <- function(fields) {
  grepl("^[-+<]?[.,]?[0-9][-0-9.,+/' eE\u00a0\u202f\u2013]*$", fields, perl = TRUE)
}

has_content <- function(lines) {
  grepl("[\\p{L}0-9]", lines, perl = TRUE)
}

# A list of `sep`, the `header`'s line (0 if there is none) and the `first` line of data; or NULL.
find_table <- function(lines, columns) {
  filled <- utils::head(which(has_content(utils::head(lines, 1000L))), 100L)
  figures <- lines[filled][grepl("[0-9]", lines[filled], perl = TRUE)]
  seps <- Filter(function(sep) sum(grepl(sep, figures, fixed = TRUE)) > 0L, separators)
  usual <- vapply(seps, function(sep) mean(grepl(sep, figures, fixed = TRUE)) >= 0.5, NA)
  for (finder in list(find_known_header, find_first_figures)) {
    for (sep in c(seps[usual], seps[!usual])) {
      found <- finder(lines[filled], sep, columns)
      if (!is.null(found)) {
        return(list(sep = sep, header = c(0L, filled)[found[1L] + 1L], first = filled[found[2L]]))
      }
    }
  }
  NULL
}

find_known_header <- function(lines, sep, columns) {
  for (i in which(grepl(sep, lines[-length(lines)], fixed = TRUE))) {
    fields <- line_fields(lines[i], sep)
    below <- line_fields(lines[i + 1L], sep)
    if (is_header_of(fields, below, sep, columns)) {
      return(i + 0:1)
    }
    if (sum(is_figure(fields)) > 2L && all(is_data_row(fields), is_data_row(below))) break
  }
  NULL
}

# A title may have a header's words, so the line below must be a row of figures, and no header.
is_header_of <- function(fields, below, sep, columns) {
  fits <- any(is_figure(below)) && (sep != " " || abs(length(below) - length(fields)) <= 1L)
  fits && is_header(fields, columns) && (is_figure(below[1L]) || !is_header(below, columns))
}

is_header <- function(fields, columns) {
  fields <- fields[nzchar(fields)]
  roles <- name_roles(plain_name(fields))
  if (all(c("Year", "Age") %in% roles)) {
    return(!is_figure(fields[1L]))
  }
  named <- any(c("week", tolower(columns)) %in% tolower(fields)) && !any(is_figure(fields))
  if (named) length(fields) > 1L else is_wide_header(fields, roles)
}

is_wide_header <- function(fields, roles) {
  figures <- fields[grepl("[0-9]", fields, perl = TRUE)]
  years <- !is.na(heading_years(figures))
  if (any(years)) {
    return(!any(is_figure(figures[!years])) && (sum(years) > 1L || "Age" %in% roles))
  }
  ages <- heading_ages(figures)
  ages <- ages[!is.na(ages)]
  length(ages) > 1L && all(ages == round(ages)) && (any(c("Year", "Age") %in% roles) ||
    (length(ages) >= length(fields) - 1L && !is.unsorted(ages, strictly = TRUE)))
}

is_data_row <- function(fields) {
  figures <- sum(is_figure(fields))
  figures >= 2L && figures > sum(grepl("[A-Za-z]{3}", fields, perl = TRUE)) - 3L
}

# With no header that is known, the table starts at the first of two like rows of figures, and its
# header is the line above if that has as many fields.
find_first_figures <- function(lines, sep, columns) {
  fields <- lapply(lines, line_fields, sep)
  rows <- vapply(fields, is_data_row, NA)
  n <- lengths(fields)
  first <- which(rows & c(rows[-1L] & n[-1L] == n[-length(n)], TRUE))[1L]
  if (is.na(first)) {
    return(NULL)
  }
  while (first > 1L && rows[first - 1L] && is_figure(fields[[first - 1L]][1L])) first <- first - 1L
  named <- if (first > 1L) sum(nzchar(fields[[first - 1L]])) else 0L
  filled <- sum(nzchar(fields[[first]]))
  c(if (named >= max(2L, filled - 1L) && named <= n[first]) first - 1L else 0L, first)
}
