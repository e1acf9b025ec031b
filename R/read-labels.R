# What the readers of labels share. An `origin` describes a table: its `name` for messages, the
# `lines` that its rows stand on, and what the user's arguments say about it.

# Whether the user has given an argument that bears on what a table's cells mean.
guides_reading <- function(origin) {
  guides <- c("value", "columns", "decimal", "year", "ages", "scale", "skip", "drop")
  any(lengths(origin[guides]) > 0L)
}

locate_row <- function(origin, row) {
  if (!is.null(origin$heading)) {
    paste("the column names of", origin$name)
  } else if (is.null(origin$lines)) {
    sprintf("row %d of %s", row, origin$name)
  } else {
    sprintf("%s %d of %s", c(origin$unit, "line")[1L], origin$lines[row], origin$name)
  }
}

abort_label <- function(what, x, row, origin, remedy) {
  shown <- if (is.na(x[row])) "it is missing" else paste("it is", quoted(substr(x[row], 1L, 60L)))
  if (isTRUE(origin$is_file) && is.null(origin$heading) && row <= 10L) {
    remedy <- c(remedy, "If the table starts further down, `skip` ignores the lines above it.")
  }
  lc_abort(sprintf("Cannot read the %s in %s: %s.", what, locate_row(origin, row), shown), remedy)
}

# Says what was done to the data. The enclosing with_notes() collects it.
note_data <- function(...) {
  note <- structure(list(message = paste0(...)), class = c("leecarter_note", "condition"))
  invisible(withRestarts(signalCondition(note), noted = function() NULL))
}

# The value of `code`, whose notes are passed on only if it succeeds.
noted_on_success <- function(code) {
  found <- with_notes(code)
  for (note in found$notes) note_data(note)
  found$value
}

# The `value` of `code`, and its `notes`.
with_notes <- function(code) {
  notes <- character()
  value <- withCallingHandlers(code, leecarter_note = function(note) {
    notes <<- union(notes, note$message)
    invokeRestart("noted")
  })
  list(value = value, notes = notes)
}

# Whether plain numbers are all known and in a range.
all_between <- function(x, lowest, highest) {
  rs_all_between(x, lowest, highest)
}

is_plain_number <- function(x) {
  is.numeric(x) && !is.object(x)
}

is_coded <- function(x) {
  is.factor(x) && all_between(x, 1, Inf)
}

distinct_labels <- function(x) {
  if (is_coded(x)) {
    levels(x)[tabulate(x, nlevels(x)) > 0L]
  } else {
    as.character(if (is.character(x)) first_seen(x)$values else unique(x))
  }
}

label_positions <- function(x, labels) {
  if (is_coded(x)) match(levels(x), labels)[x] else match(as.character(x), labels)
}

last_answers <- new.env()

# The value of `code`, which depends on nothing but `labels`. Guessing a layout and applying it ask
# the same `question` of a column in turn, so the last answer is kept.
answered_once <- function(question, labels, code) {
  if (!identical(last_answers[[question]]["labels"], list(labels = labels))) {
    last_answers[[question]] <- list(labels = labels, answer = code)
  }
  last_answers[[question]]$answer
}

# Labels such as 2.019e+03 or 2019.000, which a program has saved as real numbers, as whole ones.
as_whole_labels <- function(x) {
  real <- grep("^[0-9]+([.][0-9]+)?e[-+]?[0-9]+$|^[0-9]{4}[.]0+$", x, perl = TRUE)
  whole <- real[which(as.double(x[real]) %% 1 == 0)]
  replace(x, whole, big_digits(as.double(x[whole])))
}

is_blank <- function(x) {
  is.na(x) | x == ""
}

has_digits <- function(x) {
  grepl("[0-9]", x, perl = TRUE, useBytes = TRUE)
}

# Each element that is not `given` repeats the last one that is.
fill_forward <- function(x, given = !is_blank(x)) {
  x[pmax(cummax(seq_along(x) * given), 1L)]
}

parse_regions <- function(x, origin, what = "region") {
  x <- as.character(x)
  seen <- if (is_one_label(x)) list(values = x[1L]) else first_seen(x)
  trimmed <- trim_label(with_accents_joined(as_text(seen$values)))
  if (all(is_blank(trimmed))) {
    return(NULL)
  }
  if ("" %in% trimmed) {
    row <- match(match("", trimmed), seen$codes)
    abort_label(what, x, row, origin, sprintf("Name the %s in every row.", what))
  }
  if (identical(trimmed, seen$values) && is_ascii(trimmed)) {
    return(x)
  }
  if (is.null(seen$codes)) rep.int(trimmed, length(x)) else trimmed[seen$codes]
}

trim_label <- function(x) {
  gsub("^[\\h\\v]+|[\\h\\v]+$", "", x, perl = TRUE)
}
