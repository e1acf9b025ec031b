# The blocks of several files, sheets and tables.

# `options` are the checked arguments of lc_read(). The blocks have the attribute `files`.
file_blocks <- function(path, options, sheet = NULL) {
  path <- check_paths(path)
  scratch <- tempfile("leecarter")
  on.exit(unlink(scratch, recursive = TRUE))
  sources <- find_sources(path, sheet, scratch)
  tags <- source_tags(sources)
  parts <- lapply(seq_along(sources), function(i) {
    one <- sources[[i]]
    origin <- c(source_origin(one, options, i, length(sources)), tags[i])
    if (is_r_data(one)) list(saved_blocks(one, origin, sheet)) else source_parts(one, origin)
  })
  books <- vapply(sources, `[[`, "", "given")
  for (book in setdiff(books, books[lengths(parts) > 0L])) explain_no_table(parts[books == book])
  skipped <- vapply(sources[lengths(parts) == 0L], `[[`, "", "sheet")
  if (length(skipped) > 0L) note_data("Found no table to read in ", enumerate(quoted(skipped)), ".")
  by_file <- split(parts, factor(books, unique(books)))
  blocks <- lapply(by_file, function(parts) {
    parts <- unlist(parts, recursive = FALSE)
    blocks_by_name(parts, vapply(parts, function(part) attr(part, "label") %||% "", ""))
  })
  blocks <- blocks_by_place(unlist(blocks, recursive = FALSE, use.names = FALSE))
  structure(blocks, files = vapply(sources, `[[`, "", "file"))
}

# Each source's `tags`: the names of its sheet and its file, without any version such as v2
# or quarter such as K1, whose letter would pass for a sex.
source_tags <- function(sources) {
  files <- vapply(sources, `[[`, "", "file")
  ends <- paste0("(?i)", extension_pattern, "|(?<![a-z])[kvw][0-9]{1,2}(?![0-9])")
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
  for (name in c("value", "sex", "year", "skip", if (is.null(names(options$scale))) "scale")) {
    if (length(options[[name]]) == n) origin[[name]] <- options[[name]][i]
  }
  if (length(origin$sex) > 1L) origin$sex <- NULL
  if (!is.null(source$sheet)) origin$unit <- "row"
  origin
}

# The blocks of each table in a file or sheet. A sheet that nobody asked for may have none.
source_parts <- function(source, origin) {
  if (isTRUE(source$optional)) {
    source$optional <- FALSE
    return(tryCatch(
      noted_on_success(source_parts(source, origin)),
      leecarter_no_table = function(error) structure(list(), error = error),
      leecarter_error = function(error) {
        lc_abort(conditionMessage(error), "Or choose other sheets with `sheet`.")
      }
    ))
  }
  # Whatever is wrong with a file, the long way can mend it or say where it is.
  quick <- if (is.null(source$sheet)) {
    tryCatch(noted_on_success(short_way(source, origin)), leecarter_error = function(error) NULL)
  }
  if (length(quick) > 0L) {
    return(list(quick))
  }
  tables <- if (is.null(source$sheet)) text_tables(source, origin) else sheet_tables(source, origin)
  if (length(tables) == 0L) {
    lc_abort(
      sprintf("Cannot find a table of numbers in %s.", origin$name),
      "It needs a header and rows of years, ages and numbers; see ?lc_formats.",
      class = "leecarter_no_table"
    )
  }
  lapply(tables, table_part, origin, if (length(tables) == 1L) source$sheet)
}

short_way <- function(source, origin) {
  lines <- first_lines(source$path)
  blocks <- hmd_blocks(source, lines, origin)
  tidy <- if (is.null(blocks)) tidy_table(source, lines, origin)
  if (is.null(tidy)) blocks else table_part(tidy, origin)
}

# The `label` tells a table from others in its file, if nothing else does.
table_part <- function(table, origin, label = NULL) {
  origin$lines <- table$lines
  origin$decimal <- origin$decimal %||% table[["decimal"]]
  origin$likely_decimal <- table$likely_decimal
  structure(table_blocks(table, origin), label = label %||% utils::tail(c("", table$title), 1L))
}

# Of a workbook's errors, the one about a sheet's columns says most.
explain_no_table <- function(parts) {
  errors <- lapply(parts, attr, "error")
  stop(errors[[which.max(nchar(vapply(errors, conditionMessage, "")))]])
}

# The objects go into an environment of their own, never the user's workspace.
saved_blocks <- function(source, origin, sheet) {
  if (!starts_with_bytes(source$magic, charToRaw("RD"))) {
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

# HMD titles become regions only where they tell tables apart.
blocks_by_place <- function(blocks) {
  places <- unlist(lapply(blocks, attr, "place"))
  if (length(unique(tolower(places))) < 2L) {
    return(blocks)
  }
  lapply(blocks, function(cells) {
    if (is.null(cells$Region)) cells$Region <- rep(attr(cells, "place"), length(cells$Year))
    cells
  })
}
