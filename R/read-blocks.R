# The blocks of several files, sheets and tables. Each table gives a "reading": its `layout`, its
# `blocks`, and what the guess has found `about` it.

# `options` are the checked arguments of lc_read(). The blocks have the attributes `files` and
# `layout`, which lacks the tables that needed none.
file_blocks <- function(path, options, sheet = NULL) {
  readings <- file_readings(path, options, sheet)
  check_words_matched(readings, options)
  note_unused_year(readings, options)
  blocks <- unlist(lapply(readings, `[[`, "blocks"), recursive = FALSE, use.names = FALSE)
  structure(
    with_one_spelling(with_labels_named(blocks, options$by)),
    files = attr(readings, "files"), layout = bind_layouts(lapply(readings, `[[`, "layout"))
  )
}

# With `options$showing`, a table that cannot be read still gives its layout, and its `error`.
file_readings <- function(path, options, sheet) {
  path <- check_paths(path)
  scratch <- tempfile("leecarter")
  on.exit(unlink(scratch, recursive = TRUE))
  sources <- find_sources(path, sheet, scratch)
  files <- vapply(sources, `[[`, "", "file")
  books <- vapply(sources, `[[`, "", "given")
  ids <- if (anyDuplicated(files[!duplicated(books)]) > 0L) books else files
  tags <- source_tags(sources)
  layouts <- source_layouts(options$layout, ids, sources)
  by_source <- lapply(seq_along(sources), function(i) {
    origin <- c(source_origin(sources[[i]], options, i, length(sources)), tags[i])
    origin$layout <- layouts[[i]]
    lapply(source_readings(sources[[i]], origin, sheet), from_source, ids[i], sources[[i]]$sheet)
  })
  readings <- lapply(rows_by_label(books), function(i) {
    book_readings(by_source[i], sources[i], options)
  })
  readings <- unlist(readings, recursive = FALSE, use.names = FALSE)
  structure(with_places_as_regions(readings), files = files)
}

# The readings by the long way and in silence, for their layouts.
shown_readings <- function(path, options) {
  with_notes(file_readings(path, c(options, showing = TRUE), options$sheet))$value
}

from_source <- function(reading, file, sheet) {
  if (!is.null(reading$layout)) {
    reading$layout$file <- file
    reading$layout$sheet <- sheet %||% NA_character_
  }
  reading
}

# Each source's `tags`: the names of its sheet and its file, without any version such as v2
# or quarter such as K1, whose letter would pass for a sex.
source_tags <- function(sources) {
  files <- vapply(sources, `[[`, "", "file")
  ends <- paste0("(?i)", extension_pattern, "|(?<![a-z])[kvw][0-9]{1,2}(?![0-9])")
  # The HFD runs a country's code into the measure.
  files <- sub("^[A-Z_]+(?=births|expos|asfr)", "", files, perl = TRUE)
  files <- spell_out_letters(gsub(ends, "", files, perl = TRUE))
  sheets <- spell_out_letters(vapply(sources, function(one) one$sheet %||% NA_character_, ""))
  tags <- Map(function(sheet, file) c(sheet = sheet[!is.na(sheet)], file = file), sheets, files)
  stats::setNames(tags, rep("tags", length(tags)))
}

# Arguments that have a value for each of the `n` sources are shared out.
source_origin <- function(source, options, i, n) {
  if (!length(options$value) %in% c(0L, 1L, n)) {
    wanted <- sprintf("one string, or one for each file or sheet (%d)", n)
    abort_argument("value", wanted, tolower(options$value))
  }
  origin <- c(options, name = source$name, is_file = TRUE)
  origin$one_of_many <- isTRUE(options$one_of_many) || (n > 1L && length(options$value) <= 1L)
  shared <- c("value", "sex", "year", "skip", "range", if (is.null(names(options$scale))) "scale")
  for (name in shared) {
    if (length(options[[name]]) == n) origin[[name]] <- options[[name]][i]
  }
  if (length(origin$sex) > 1L) origin$sex <- NULL
  if (!is.null(source$sheet)) origin$unit <- "row"
  origin
}

# The readings of a file or sheet: by the user's layout, by a short way, or by a guess.
source_readings <- function(source, origin, sheet) {
  if (is_r_data(source)) {
    check_has_cells(origin)
    return(list(list(blocks = saved_blocks(source, origin, sheet))))
  }
  if (!is.null(origin$layout)) {
    return(stated_readings(source, origin))
  }
  # Whatever is wrong with a file, the long way can mend it or say where it is.
  quick <- if (is.null(c(source$sheet, origin$range, origin$showing))) {
    tryCatch(noted_on_success(short_way(source, origin)), leecarter_error = function(error) NULL)
  }
  if (length(quick) > 0L) {
    return(quick)
  }
  found <- with_notes(with_objections(guessed_readings(source_grid(source, origin), origin)))
  readings <- found$value$value
  error <- found$value$error
  if (is.null(error)) {
    for (note in found$notes) note_data(note)
    return(readings)
  }
  lapply(readings %||% list(list()), function(reading) list(layout = reading$layout, error = error))
}

check_has_cells <- function(origin) {
  if (!is.null(c(origin$layout, origin$range, origin$showing))) {
    lc_abort(
      sprintf("%s holds R objects, which have no layout and no range of cells.", origin$name),
      "Say what their columns or elements mean with `columns` in lc_read()."
    )
  }
}

short_way <- function(source, origin) {
  lines <- first_lines(source)
  blocks <- hmd_blocks(source, lines, origin)
  if (!is.null(blocks)) {
    return(list(list(blocks = blocks, about = list(place = title_place(lines[1L])))))
  }
  grid <- tidy_grid(source, lines, origin)
  if (!is.null(grid)) standard_readings(grid, origin) %||% guessed_readings(grid, origin)
}

guessed_readings <- function(grid, origin) {
  lapply(guess_layout(grid, origin), function(guess) {
    about <- guess$about
    blocks <- if (!is.null(about)) object_to(apply_layout(grid, guess$layout, origin))
    blocks <- lapply(blocks, structure, how = about$how, by = about$by, apart = about$apart)
    c(guess, list(blocks = blocks))
  })
}

# The readings of one file, from those of each of its sheets. A sheet that nobody asked for may
# have no table. Of a workbook's errors, the one about a sheet's columns says most.
book_readings <- function(by_sheet, sources, options) {
  errors <- lapply(by_sheet, function(readings) readings[1L][[1L]]$error)
  optional <- vapply(sources, function(source) isTRUE(source$optional), NA)
  empty <- optional & vapply(errors, inherits, NA, "leecarter_no_table")
  if (any(empty) && !all(empty)) {
    sheets <- vapply(sources[empty], `[[`, "", "sheet")
    note_data("Found no table to read in ", enumerate(quoted(sheets)), ".")
    by_sheet[empty] <- errors[empty] <- list(NULL)
  }
  failed <- which(lengths(errors) > 0L)
  if (all(empty)) failed <- which.max(nchar(vapply(errors, conditionMessage, "")))
  if (length(failed) > 0L && !isTRUE(options$showing)) {
    i <- failed[1L]
    remedy <- if (optional[i] && !empty[i]) "Or choose other sheets with `sheet`."
    abort_with_layouts(errors[[i]], lapply(by_sheet[[i]], `[[`, "layout"), remedy)
  }
  readings <- unlist(by_sheet, recursive = FALSE)
  if (length(readings) < 2L || !is.null(options$layout)) {
    return(readings)
  }
  with_labels_as_regions(readings, unlist(Map(table_labels, by_sheet, sources)))
}

# What each of a sheet's tables is called: the sheet's name, or the last line of its own title.
table_labels <- function(readings, source) {
  titles <- vapply(readings, function(reading) utils::tail(c("", reading$about$title), 1L), "")
  if (length(readings) == 1L) source$sheet %||% titles else titles
}

# Raises `error` again, followed by what the file was taken to be.
abort_with_layouts <- function(error, layouts, remedy = NULL) {
  layout <- bind_layouts(layouts)
  if (!is.null(layout)) {
    remedy <- c(
      remedy, paste(c("The layout that was tried:", layout_lines(layout, 8L)), collapse = "\n    "),
      "Or correct `layout <- lc_layout(path)`, and give `lc_read(path, layout = layout)`."
    )
  }
  rlang::abort(
    bullets(conditionMessage(error), remedy),
    class = grep("^leecarter_", class(error), value = TRUE), call = user_call(), layout = layout
  )
}

# What the user gives for several tables must serve one of them at least.
check_words_matched <- function(readings, options) {
  if (is.null(c(options$drop, options$columns))) {
    return(invisible())
  }
  matched <- plain_label(unlist(lapply(readings, function(reading) {
    c(reading$about$matched, lapply(reading$blocks, attr, "matched"))
  })))
  absent <- function(words) enumerate(quoted(words[!plain_label(words) %in% matched]))
  if (length(absent(options$drop)) > 0L) {
    lc_abort(
      sprintf("`drop` names %s, not a column or label of the data.", absent(options$drop)),
      "Write it as the file does; `lc_layout(path)` lists the columns."
    )
  }
  if (!is.null(names(options$columns)) && length(absent(options$columns)) > 0L) {
    note_data("Did not use ", absent(options$columns), " in `columns`: no table has it.")
  }
}

# A single guessed table says so itself.
note_unused_year <- function(readings, options) {
  supplied <- unlist(lapply(readings, function(reading) reading$about$supplied))
  alone <- length(readings) == 1L && !is.null(readings[[1L]]$layout)
  if (!is.null(options$year) && !alone && !"year" %in% supplied && is.null(options$layout)) {
    note_data("Did not use `year`: every table has years of its own. lc_data() selects them.")
  }
}

# The objects go into an environment of their own, never the user's workspace.
saved_blocks <- function(source, origin, sheet) {
  if (!starts_with_bytes(source$first_bytes, charToRaw("RD"))) {
    return(object_blocks(unpacking(readRDS(source$path), source$name), origin))
  }
  holder <- new.env(parent = emptyenv())
  names <- unpacking(load(source$path, holder), source$name)
  # These would run code as they are fetched.
  live <- rlang::env_binding_are_lazy(holder, names) | rlang::env_binding_are_active(holder, names)
  names <- names[!live]
  objects <- mget(names[choose_sheets(names, sheet, source$name)], holder)
  if (length(objects) == 1L) {
    origin$tags <- c(element = names(objects), origin$tags)
    return(object_blocks(objects[[1L]], origin))
  }
  tryCatch(object_blocks(objects, origin), leecarter_error = function(error) {
    choices <- enumerate(quoted(names(objects)), most = 20L)
    lc_abort(conditionMessage(error), sprintf("Or choose objects with `sheet`: %s.", choices))
  })
}
