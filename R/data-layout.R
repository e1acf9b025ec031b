#' See and correct how a file is read
#'
#' `lc_layout()` gives the reader's guess at a file as a data frame, even if the file cannot be read
#' yet. Edit it, or write one with only the fields that you need, and give it to [lc_read()], which
#' follows it and guesses nothing. A layout of one file can be used for others like it.
#'
#' @inheritParams lc_read
#' @param ... Other arguments of [lc_read()], which the guess obeys.
#' @return A data frame of class `leecarter_layout`, with a row for each column of each table.
#' \describe{
#'   \item{`file`, `sheet`, `range`, `header`}{Where the table is, as in `"A5:D108"` or `"A5:D"`,
#'     and how many of its first rows are headings. A text file's rows are its lines.}
#'   \item{`sep`, `decimal`}{The separator (`","`, `";"`, `"|"`, `"tab"`, `"space"`, or `"spaces"`
#'     for two or more) and the decimal mark.}
#'   \item{`column`, `heading`}{The column's letter and head. `"A.2"` is the second of the labels
#'     that A packs between commas, and `"A-B"` a period's two ends. `"rows 5, 107"` or
#'     `"cells A5, A107"` head the rows below them, and are not read as numbers.}
#'   \item{`meaning`}{`NA` leaves the column out. Labels are `"year"`, `"age"`, `"age reached"`
#'     (during the year), `"open"`, `"sex"`, `"region"`, `"region code"`, `"key"` (as in `by`, named
#'     by its `heading`), `"sum"` (counts are added over it) or `"measure"`. Numbers are `"deaths"`,
#'     `"exposures"`, `"initial exposures"`, `"population"` (1 January), `"mid-year population"`,
#'     `"december population"`, `"rates"`, `"qx"`, `"px"`, `"lx"`, `"Lx"`, `"ex"`, `"births"`,
#'     `"fertility"`, or `"value"` until they are known.}
#'   \item{`label`}{Makes the row one about a label of that column. Its `meaning` is then the text
#'     to read instead, such as `"male"` or `"85+"`; or `"drop"` or `"keep"`, for its rows.}
#'   \item{`rows`}{Reads the numbers only where the `"measure"` column has this label.}
#'   \item{`scale`, `year`, `age`, `sex`, `region`}{What a column's numbers are multiplied by, and
#'     what holds for all of them. A row with no `column` may list the rows' years or ages, as in
#'     `"0; 1; 5+"`.}
#' }
#' @examples
#' path <- tempfile(fileext = ".csv")
#' writeLines(c("Umri;Ke;Me", "0;31,2;38,5", "1-4;2,4;2,7", "5+;9,1;10,3"), path)
#' layout <- lc_layout(path, year = 2020)
#' layout$meaning <- c("age", "rates", "rates")
#' layout$sex <- c(NA, "female", "male")
#' layout$scale <- c(NA, 0.001, 0.001)
#' layout
#' lc_read(path, layout = layout)
#' unlink(path)
#' @export
lc_layout <- function(path, ...) {
  if (missing(path)) lc_abort("`path` is missing.", "Give a file, a folder or a zip archive.")
  options <- reading_arguments(...)
  if (!is.null(options$layout)) {
    lc_abort("lc_layout() makes a layout, and takes none.", "Give `layout` to lc_read().")
  }
  readings <- shown_readings(path, options)
  layout <- bind_layouts(lapply(readings, `[[`, "layout"))
  errors <- Filter(length, lapply(readings, `[[`, "error"))
  if (is.null(layout)) stop(errors[[1L]])
  if (length(errors) == 0L) {
    check_words_matched(readings, options)
  } else {
    lc_inform(paste("The guess needs checking.", conditionMessage(errors[[1L]])))
  }
  layout
}
