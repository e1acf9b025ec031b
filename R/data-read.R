#' Read mortality data from files
#'
#' Reads files of the Human Mortality Database (HMD), and tables from statistical offices and
#' spreadsheets, into the standard frame. It works out each file's encoding, separator, layout and
#' contents, and stops with the argument to give where a file leaves one of them open. Only local
#' files are read. [lc_formats] lists the accepted forms and the limits.
#'
#' Several files are joined: deaths with exposures, females with males, or one country with
#' another. From an HMD folder or zip it takes the finest period files that give death rates.
#'
#' @param path Character: one or more files, folders or zip archives.
#' @param value Character: what the numbers are, where a file does not say: `"rates"`, `"qx"`
#'   (probabilities of dying), `"deaths"`, `"exposures"` or `"population"` (on 1 January). One
#'   string, or one for each file or sheet.
#' @param sex Character: `"female"`, `"male"` or `"total"`. Labels a file that does not state its
#'   sex, and selects from one that does. One string, or one for each file or sheet.
#' @param sheet Character or numeric: the sheets to read from a workbook that has several.
#' @param columns The meaning of columns that are not recognised. Either a named character or
#'   numeric vector that gives their names or positions, such as `c(year = "Per", deaths = "Nb")`,
#'   or a character vector that names every column in order, such as
#'   `c("Year", "Age", "Female", "Male", "Total")`, with `NA` for any to ignore. The meanings are
#'   `year`, `age`, `sex`, `region`, `deaths`, `exposures`, `rates`, `qx`, `value`, `female`, `male`
#'   and `total`.
#' @param decimal A string: the decimal mark, `"."` or `","`. Needed only if every number in a file
#'   could be read either way, as `1.234` can.
#'
#' @return The standard frame; see [lc_data()].
#' @examples
#' # A table as a German spreadsheet saves it.
#' path <- tempfile(fileext = ".csv")
#' writeLines(c(
#'   "Alter;2019;2020",
#'   "0;0,00310;0,00302",
#'   "1-4;0,00015;0,00014",
#'   "5+;0,01190;0,01240"
#' ), path)
#' lc_read(path, value = "rates", sex = "female")
#'
#' # A file with no header.
#' writeLines(c("2020,0,190,30500", "2020,1,12,31100"), path)
#' lc_read(path, columns = c("Year", "Age", "Deaths", "Exposures"))
#' unlink(path)
#' @export
lc_read <- function(path, value = NULL, sex = NULL, sheet = NULL, columns = NULL, decimal = NULL) {
  if (missing(path)) lc_abort("`path` is missing.", "Give a file, a folder or a zip archive.")
  check_paths(path)
  options <- list(
    value = unlist(lapply(value, check_value_kind)),
    sex = unlist(lapply(sex, check_sexes)),
    columns = check_columns(columns),
    decimal = check_decimal(decimal)
  )
  check_sheet(sheet)
  scratch <- tempfile("leecarter")
  on.exit(unlink(scratch, recursive = TRUE))
  prepared <- frame_with_notes(read_cells(find_sources(path, sheet, scratch), options))
  lc_inform(prepared$notes)
  prepared$frame
}

read_cells <- function(sources, options) {
  n <- length(sources)
  if (!length(options$value) %in% c(0L, 1L, n)) {
    wanted <- sprintf("one string, or one for each file or sheet (%d)", n)
    abort_argument("value", wanted, tolower(options$value))
  }
  tables <- lapply(seq_len(n), function(i) {
    own <- options
    if (length(own$value) > 1L) own$value <- own$value[i]
    if (length(own$sex) > 1L) own$sex <- if (length(own$sex) == n) own$sex[i]
    own$one_of_many <- n > 1L && length(options$value) <= 1L
    read_source(sources[[i]], own)
  })
  cells <- merge_blocks(blocks_by_place(tables))
  sex <- unique(options$sex)
  cells <- add_total_sex(select_sexes(cells, sex), sex)
  note_projections(cells, sources)
  settle_last_age(cells)
}

# One file or sheet, as its `blocks` and the `place` that its title names.
read_source <- function(source, options) {
  parsed <- if (is.null(source$sheet)) read_text(source, options) else read_sheet(source, options)
  origin <- describe_source(source, parsed, options)
  table <- name_columns(parsed$table, options$columns, origin)
  check_not_split(table, origin)
  blocks <- lapply(table_blocks(table, origin), label_block, origin)
  list(blocks = blocks, place = title_place(parsed$title))
}

check_decimal <- function(decimal) {
  if (is.null(decimal)) {
    return(NULL)
  }
  if (length(decimal) != 1L) abort_argument("decimal", "one string", decimal)
  check_choice(decimal, c(".", ","), "decimal")
}

# Titles become regions only where they tell tables apart.
blocks_by_place <- function(tables) {
  places <- unlist(lapply(tables, `[[`, "place"))
  several <- length(unique(tolower(places))) > 1L
  unlist(recursive = FALSE, lapply(tables, function(table) {
    lapply(table$blocks, function(cells) {
      if (several && is.null(cells$Region) && !is.null(table$place)) {
        cells$Region <- rep.int(table$place, length(cells$Year))
      }
      cells
    })
  }))
}

# A revision of the UN's World Population Prospects projects from its own year on.
note_projections <- function(cells, sources) {
  names <- tolower(vapply(sources, `[[`, "", "file"))
  revision <- as.double(regmatches(names, regexpr("(?<=wpp)20[0-9]{2}", names, perl = TRUE)))
  first <- min(revision, as.POSIXlt(Sys.Date())$year + 1901)
  if (max(cells$Year) + 2.5 < first) {
    return(invisible())
  }
  years <- distinct_numbers(cells$Year)
  projected <- years[years + year_span(years)[2L] - max(years) >= first]
  if (length(projected) > 0L) {
    note_data(
      "The figures from ", projected[1L], " on are projections, not observations; ",
      "leave them out of a fit with `years`."
    )
  }
}
