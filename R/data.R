#' Put mortality data in the standard frame
#'
#' Checks mortality data that are already in R, selects from them, and returns the one layout that
#' the rest of the package works with. Every model calls it on its `data`, so it is needed only to
#' look at the result or to prepare data once for several models.
#'
#' Any two of deaths \eqn{D}, exposures \eqn{E} and death rates \eqn{m} give the third, through
#' \eqn{m = D / E}. Where both counts are given, the rates are computed from them and a column of
#' rates is ignored; but a column of rates is preferred to deaths divided by a population count.
#' Ages are pooled by adding the counts or, with rates alone, by weighting the rates with the
#' person-years of their life table.
#'
#' A run of consecutive numbers in `ages` or `years`, such as `0:100`, selects whatever groups,
#' periods or census years lie in it, and must not go beyond the ends of the data. Any other
#' numbers must all be in the data.
#'
#' @param x A data frame, a `demogdata` or `StMoMoData` object, an age-by-year matrix, or a list of
#'   matrices or data frames named by what they hold, such as `list(deaths = , exposures = )`. See
#'   [lc_formats].
#' @param sex Character: the sexes to keep, of `"female"`, `"male"` and `"total"`, in any usual
#'   spelling. `"total"` adds up the two sexes if the data have no total. If the data do not state
#'   their sex, this labels them. `NULL` keeps all.
#' @param ages Numeric: the ages to keep. Other ages are dropped, not pooled. `NULL` keeps all.
#' @param years Numeric: the years to keep. `NULL` keeps all.
#' @param open_age A number: this age and all above it are pooled into one open group, whatever
#'   the upper end of `ages`.
#' @param region Character: the regions to keep. `NULL` keeps all.
#' @param age_groups Numeric: the lower bounds of the groups into which ages are pooled, such as
#'   `c(0, 1, seq(5, 95, 5))`, or one number, the width of every group. The last group takes all
#'   remaining ages.
#' @param value A string that says what the numbers are, where `x` does not: `"rates"`, `"qx"`
#'   or `"px"` (probabilities of dying or surviving), `"lx"` (survivors), `"deaths"`, `"exposures"`
#'   or `"population"` (on 1 January).
#' @param scale Numeric: what to multiply the numbers by, as in [lc_read()].
#' @param by Character: the columns that tell populations apart, such as `"Cause"` or
#'   `c("Country", "Education")`. The result keeps them under their own names, and remembers them
#'   for later calls. One name may instead be for what a list's elements, or columns, differ in.
#'   Sexes and regions are kept without it. A dplyr frame's groups serve where its rows
#'   would otherwise conflict.
#'
#' @return The standard frame: a data frame sorted by population, year and age, with the columns
#' \describe{
#'   \item{`Year`}{Double. The calendar year, or the mean of a period's two ends.}
#'   \item{`Age`}{Double. The lower bound of the age group.}
#'   \item{`OpenInterval`}{Logical. Whether the group takes all higher ages too. Where the
#'     data do not say, their last age does, unless it is under 95 and its rate just continues the
#'     ages before it.}
#'   \item{`Sex`}{`"Female"`, `"Male"`, `"Total"`, or `NA` if unknown.}
#'   \item{`Deaths`, `Exposures`, `Rates`}{Double; `NA` if unknown. Exposures are in person-years
#'     and rates per person-year. A cell with no exposure has no rate.}
#'   \item{`Region`, and the columns of `by`}{Character. Present only if the input has them.}
#' }
#' @seealso [lc_read()] for files.
#' @examples
#' women <- lc_data(denmark, sex = "female", years = 2000:2012, open_age = 90)
#' tail(women)
#'
#' head(lc_data(denmark, sex = "total", age_groups = c(0, 1, seq(5, 95, 5))))
#'
#' lc_data(data.frame(year = 2020, age = c("<1", "1 to 4 years", "5+"), mx = c(3, 0.2, 11) / 1000))
#' @export
lc_data <- function(x, sex = NULL, ages = NULL, years = NULL, open_age = NULL, region = NULL,
                    age_groups = NULL, value = NULL, scale = NULL, by = NULL) {
  if (missing(x)) lc_abort("`x` is missing.", "Give the mortality data, such as `denmark`.")
  prepared <- prepare_data(x, sex, ages, years, open_age, region, age_groups, value, scale, by)
  lc_inform(prepared$notes)
  if (is_standard_frame(x) && is.null(scale)) warn_if_implausible(prepared$frame)
  prepared$frame
}

# The standard `frame`, `notes` on what was done to the data, and `by` as the frame names those
# keys. It prints nothing, and takes the arguments of `prepare_in_full()`.
prepare_data <- function(x, ...) {
  force(x)
  frame <- if (is.null(c(...))) faultless_surface(x)
  if (is.null(frame)) {
    return(prepare_in_full(x, ...))
  }
  list(frame = frame, notes = character(), by = NULL)
}

prepare_in_full <- function(x, sex = NULL, ages = NULL, years = NULL, open_age = NULL,
                            region = NULL, age_groups = NULL, value = NULL, scale = NULL,
                            by = NULL) {
  by <- check_by(by)
  sex <- check_sexes(sex)
  if (!is.null(ages)) ages <- check_numbers(ages, "ages")
  if (!is.null(years)) years <- check_numbers(years, "years")
  if (!is.null(open_age)) open_age <- check_number(open_age, "open_age", min = 0)
  if (!is.null(age_groups)) age_groups <- check_numbers(age_groups, "age_groups")
  value <- check_value_kind(value)
  scale <- check_scale(scale)
  if (length(scale) > 1L && is.null(names(scale))) abort_argument("scale", "one number", scale)
  origin <- list(name = "the data", value = value, scale = scale)
  # A standard frame has been checked, and this runs before every fit.
  checked <- is_standard_frame(x)
  read <- function(by) {
    cells <- as_cells(x, c(origin, list(by = by)))
    found <- attr(cells, "by")
    cells <- select_regions(cells, region)
    cells <- select_years(cells, years)
    stated <- !is.null(cells$OpenInterval)
    cells <- select_sexes(settle_last_age(cells), sex)
    by <- resolve_by(by, found, cells)
    cells <- sort_cells(select_ages(cells, ages, open_age))
    cells <- complete_measures(cells, if (checked) accepted_rate else highest_rate)
    if (!checked || !is.null(scale)) warn_if_implausible(cells)
    cells <- add_total_sex(cells, sex)
    cells <- pool_ages(cells, open_age, age_groups, stated)
    if (stated) note_uneven_open_ages(cells)
    list(frame = standard_frame(cells), by = by)
  }
  blocks <- function() object_blocks(x, c(origin, list(by = by)))
  found <- with_notes(
    trusting_scale(!is.null(scale), with_conflicts_explained(read, by, x, blocks))
  )
  list(frame = found$value$frame, notes = found$notes, by = found$value$by)
}

# The standard frame of one population's sorted counts with no gap, about which prepare_in_full()
# has nothing to say; or NULL for any other `x`. Most fits get such a frame.
faultless_surface <- function(x) {
  if (!is_standard_frame(x) || length(x) > length(standard_columns) + ("logRates" %in% names(x))) {
    return(NULL)
  }
  cells <- .subset(x, standard_columns)
  cells$Rates <- core_value(rs_faultless_rates(cells, oldest_age, accepted_rate))
  usable <- !is.null(cells$Rates) && cells$Sex[1L] %in% c(standard_sexes, NA)
  if (usable && is_sorted_surface(cells)) standard_frame(cells)
}

value_kinds <- c(
  rates = "Rates", qx = "qx", deaths = "Deaths", exposures = "Exposures",
  population = "Population", births = "Births", fertility = "Fertility", lx = "lx", px = "px"
)

# The measure that `value` names.
check_value_kind <- function(value) {
  if (is.null(value)) {
    return(NULL)
  }
  if (is.character(value)) value <- tolower(value)
  if (length(value) != 1L) abort_argument("value", "one string", value)
  value_kinds[[check_choice(value, names(value_kinds), "value")]]
}

# The cells of an R object, with the attribute `by` of its blocks. Its tables are checked against
# each other only if it has several.
as_cells <- function(x, origin) {
  if (is.data.frame(x) && is.null(origin$value) && is.null(origin$scale)) {
    columns <- frame_columns(x, origin$name)
    origin$by <- unique.default(c(remembered_keys(x, origin$by), origin$by))
    cells <- standard_cells(columns, origin)
    if (!is.null(cells)) {
      return(with_one_spelling(list(cells))[[1L]])
    }
  }
  read <- with_one_spelling(with_labels_named(object_blocks(x, origin), origin$by))
  blocks <- mortality_blocks(read)
  apart <- length(unique(lapply(blocks, attr, "source"))) > 1L || any_approximate(blocks)
  structure(if (apart) merge_blocks(blocks) else bind_cells(blocks), by = keys_found(read))
}

# Names that say which measure each scale is for become the measures' own.
check_scale <- function(scale) {
  if (is.null(scale)) {
    return(NULL)
  }
  kinds <- value_kinds[tolower(names(scale))]
  if (any(check_numbers(scale, "scale") <= 0) || anyNA(kinds)) {
    wanted <- "positive numbers, unnamed or named by measure as in c(exposures = 1000)"
    abort_argument("scale", wanted, scale)
  }
  stats::setNames(as.double(scale), if (length(kinds) > 0L) unname(kinds))
}
