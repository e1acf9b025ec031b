#' Read mortality data from files
#'
#' Reads local files of the Human Mortality Database (HMD), statistical offices, spreadsheets and R
#' into the standard frame. It guesses each file's layout, and says how it understood it. What you
#' state is final. See [lc_formats] if a file is not understood.
#'
#' Several files are joined: deaths with exposures, females with males, or one country with
#' another. From an HMD or HFD folder or zip it takes the finest period files that give rates.
#' `value`, `sex`, `year`, `scale`, `skip` and `range` take one value, or one for each file or
#' sheet.
#'
#' @param path Character: one or more files, folders or zip archives.
#' @param value Character: what the numbers are, as in [lc_data()]; or `"births"` or `"fertility"`.
#' @param sex Character: `"female"`, `"male"` or `"total"`. Labels a file that does not state its
#'   sex, and selects from one that does.
#' @param sheet Character or numeric: the sheets of a workbook, or the objects of an R data file.
#'   `NULL` reads all that hold a table.
#' @param columns Heads, labels, positions or list elements, named by their meaning, such as
#'   `c(age = 1, male_deaths = "Nb", female = "2")`; or a name for every column in order, with `NA`
#'   for any to ignore. The meanings, which may repeat, are those of `value`, and `year`, `age`,
#'   `sex`, `region`, `value`, `female`, `male`, `total`, and `sum` for a column to add counts over.
#' @param decimal A string: the decimal mark, `"."` or `","`, where numbers such as `1.234` leave it
#'   open.
#' @param year Numeric or character: the year or period, such as `"2017-2019"`, of a table that has
#'   none; or one for each column of numbers.
#' @param ages Numeric or character: an age for each row or column, or for each different age label
#'   in order, with `NA` for any to leave out. To select ages or years, use [lc_data()].
#' @param scale Numeric: what to multiply the numbers by, in place of the file's unit: `1000` for
#'   thousands, `1e-5` for rates per 100,000. In a table of both, a number above 1 is for the counts
#'   and one below 1 for the rates; or name them, as in `c(exposures = 1000)`. Implausible values
#'   then get a warning, not an error.
#' @param skip A whole number: the lines to pass over at the top.
#' @param dash A string: whether a dash is a `"missing"` value or `"zero"`.
#' @param by Character: the columns that tell populations apart, as in [lc_data()].
#' @param layout A data frame to follow in place of any guess; see [lc_layout()].
#' @param range Character: the only cells to look at, such as `"A5:D108"`; several for several
#'   tables.
#' @param drop Character: the labels of rows, or heads of columns, to leave out.
#'
#' @return The standard frame; see [lc_data()]. Files with no mortality may give another:
#' * Fertility: `Year`, `Age`, `Births`, `Exposures` and `Fertility` (births per woman and year).
#' * Births without the mother's age: `Year`, `Sex` and `Births`.
#' * Populations on 1 January: the standard frame, with the counts in `Population`, and no
#'   exposures in the last year; or, if no two years are successive, only the keys and `Population`.
#' @examples
#' # A table as a German spreadsheet saves it.
#' path <- tempfile(fileext = ".csv")
#' writeLines(c("Alter;2019;2020", "0;0,00310;0,00302", "1+;0,01190;0,01240"), path)
#' lc_read(path, value = "rates", sex = "female")
#'
#' # A file with no header.
#' writeLines(c("2020,0,190,30500", "2020,1,12,31100"), path)
#' lc_read(path, columns = c("Year", "Age", "Deaths", "Exposures"))
#' unlink(path)
#' @export
lc_read <- function(path, value = NULL, sex = NULL, sheet = NULL, columns = NULL, decimal = NULL,
                    year = NULL, ages = NULL, scale = NULL, skip = NULL,
                    dash = c("missing", "zero"), by = NULL, layout = NULL, range = NULL,
                    drop = NULL) {
  if (missing(path)) lc_abort("`path` is missing.", "Give a file, a folder or a zip archive.")
  options <- reading_arguments(
    value, sex, sheet, columns, decimal, year, ages, scale, skip, dash, by, layout, range, drop
  )
  read <- with_notes({
    blocks <- file_blocks(path, options, sheet)
    list(how = describe_blocks(blocks), frame = read_frame(blocks, options, path))
  })
  lc_inform(c(read$value$how, read$notes))
  read$value$frame
}

# The checked arguments of lc_read(), apart from `path`.
reading_arguments <- function(value = NULL, sex = NULL, sheet = NULL, columns = NULL,
                              decimal = NULL, year = NULL, ages = NULL, scale = NULL, skip = NULL,
                              dash = "missing", by = NULL, layout = NULL, range = NULL, drop = NULL,
                              ...) {
  check_no_dots(...)
  options <- list(
    value = unlist(lapply(value, check_value_kind)), sex = unlist(lapply(sex, check_sexes)),
    sheet = check_labels(sheet, "sheet"), columns = check_columns(columns),
    decimal = check_decimal(decimal), year = check_labels(year, "year"),
    ages = check_labels(ages, "ages", gaps = TRUE), scale = check_scale(scale),
    skip = unlist(lapply(skip, check_count, "skip")),
    dash = check_choice(dash, c("missing", "zero"), "dash"), by = check_by(by),
    layout = check_layout(layout), range = check_range(range), drop = check_labels(drop, "drop")
  )
  guiding <- names(which(lengths(options[c("columns", "ages", "skip", "range", "drop")]) > 0L))
  if (!is.null(layout) && length(guiding) > 0L) {
    abort_combination(
      sprintf("`%s`", guiding[1L]), "`layout`", "a layout says all of that itself",
      sprintf("Give `%s` to lc_layout(), which writes it into the layout.", guiding[1L])
    )
  }
  options
}

# The frame of a file's blocks. A refusal shows the layout by which they were read.
read_frame <- function(blocks, options, path) {
  sex <- unique(options$sex)
  read <- function(by) {
    frame <- blocks_frame(blocks, sex)
    resolve_by(by, keys_found(blocks), frame)
    if (is.null(sex)) check_sexes_read(names(options$columns), blocks)
    frame
  }
  tryCatch(
    trusting_scale(
      !is.null(options$scale) || !is.null(options$layout),
      with_conflicts_explained(read, options$by, NULL, function() blocks)
    ),
    leecarter_error = function(error) {
      abort_with_layouts(error, list(attr(blocks, "layout") %||% layout_to_show(path, options)))
    }
  )
}

# The layout of files that were read by a short way, which makes none. R data files have none.
layout_to_show <- function(path, options) {
  readings <- tryCatch(shown_readings(path, options), leecarter_error = function(error) NULL)
  bind_layouts(lapply(readings, `[[`, "layout"))
}

check_sexes_read <- function(meanings, blocks) {
  absent <- intersect(meanings, standard_sexes)
  for (cells in blocks[length(absent) > 0L]) absent <- setdiff(absent, cells$Sex)
  if (length(absent) > 0L) {
    lc_abort(
      sprintf(
        "`columns` names %s, but no numbers of that sex were read.", quoted(tolower(absent[1L]))
      ),
      "Name a column of numbers or a label of the sexes, and say what they are with `value`."
    )
  }
}

check_labels <- function(x, arg, gaps = FALSE) {
  usable <- (is.character(x) || is.numeric(x)) && !all(is.na(x)) && (gaps || !anyNA(x))
  if (!is.null(x) && !usable) abort_argument(arg, "one or more numbers or strings", x)
  x
}

blocks_frame <- function(blocks, sex) {
  kind <- data_kind(blocks)
  if (kind == "fertility") {
    return(fertility_frame(blocks))
  }
  if (kind != "mortality") {
    frame <- if (kind == "births") births_frame(blocks) else population_frame(blocks)
    return(structure(new_frame(select_sexes(as.list(frame), sex)), keys = attr(frame, "keys")))
  }
  cells <- merge_blocks(mortality_blocks(blocks), sex, settle_last_ages)
  cells <- add_total_sex(select_sexes(cells, sex), sex)
  note_projections(cells, attr(blocks, "files"))
  warn_if_implausible(cells)
  frame <- standard_frame(cells)
  if (identical(known_measures(cells), "Exposures")) frame$Population <- cells$Population
  frame
}

# How the files were understood. Of many tables, the first few stand for all.
describe_blocks <- function(blocks) {
  field <- function(name) vapply(blocks, attr, "", name)
  lines <- unique(sprintf("Read %s: %s.", field("source"), field("how")))
  more <- length(lines) - 2L
  if (more > 2L) c(lines[1:2], sprintf("Read %d more tables.", more)) else lines
}

# A revision of the UN's World Population Prospects projects from its own year on.
note_projections <- function(cells, files) {
  names <- grep("wpp20[0-9]{2}", tolower(files), value = TRUE, perl = TRUE)
  revision <- as.double(sub("^.*?wpp(20[0-9]{2}).*", "\\1", names, perl = TRUE))
  first <- min(revision, current_year() + 1)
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

current_year <- function() {
  as.POSIXlt(Sys.Date())$year + 1900
}
