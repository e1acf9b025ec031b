#' The Leslie matrix of a projection
#'
#' The matrix \eqn{A} that takes the central population of one 1 January to the next, before
#' migration: \eqn{N' = A N}. Below its diagonal are the shares that survive,
#' \eqn{s_x = L_{x+1} / L_x}, and the open group survives into itself. Its first row has the girls
#' born to a woman of each age and alive at the end of the year,
#' \deqn{A_{0,x} = L_0 (f_x + s_x f_{x+1}) / (2 (1 + r)),}
#' where \eqn{r} is the sex ratio at birth. Were the year's rates to last, the population would in
#' the end be multiplied each year by the matrix's leading eigenvalue.
#'
#' @param projection The result of [lc_project()].
#' @param year A number: one of the years that were projected through. The default is the first.
#' @return A square numeric matrix, with the ages at the start of the year in its columns and those
#'   at the end in its rows. For both sexes it has the women's ages and then the men's, named like
#'   `"Male 0"`, in the order of the projection's `$population`.
#' @references Leslie, P. H. (1945). On the use of matrices in certain population mathematics.
#'   *Biometrika*, 33, 183-212.
#' @examples
#' # Danish women's mortality in 2012, with an invented fertility schedule and population.
#' women <- lc_data(denmark, sex = "female", years = 2012)
#' fertility <- data.frame(Year = 2012, Age = 15:49, Fertility = 1.8 * dnorm(15:49, 30, 5))
#' people <- data.frame(Year = 2013, Age = women$Age, Sex = "Female", Population = women$Exposures)
#'
#' leslie <- lc_leslie(lc_project(people, women, fertility), 2013)
#' leslie[1:3, c(1:2, 30:32)]
#' max(Mod(eigen(leslie)$values))
#' @export
lc_leslie <- function(projection, year = NULL) {
  if (missing(projection)) lc_abort("`projection` is missing.", "Make one with `lc_project()`.")
  if (!inherits(projection, "leecarter_projection")) {
    abort_argument("projection", "the result of `lc_project()`", projection)
  }
  x <- check_format(projection)
  year <- check_projected(check_number(year %||% x$years[1L], "year"), x$years, "year")
  groups <- as.character(x$ages)
  if (length(x$sexes) > 1L) groups <- paste(rep(x$sexes, each = length(groups)), groups)
  leslie <- core_value(rs_leslie(x$central, match(year, x$years)))
  structure(leslie, dimnames = list(To = groups, From = groups))
}

check_projected <- function(years, present, arg) {
  absent <- setdiff(check_numbers(years, arg), present)
  if (length(absent) > 0L) {
    lc_abort(
      sprintf(
        "`%s` asks for %s, but the projection has %s.", arg, enumerate_runs(absent),
        enumerate_runs(present)
      ),
      c("Choose from those.", "Or project with a larger `h`."[max(absent) > max(present)])
    )
  }
  years
}

#' What a projection holds
#'
#' `simulate()` gives the paths behind a projection's bands, for questions that bands do not answer,
#' such as the chance that the population shrinks. On each, `total` is `start` plus births, less
#' deaths, plus migrants. For women alone, only the girls among the births count in that.
#'
#' @param object,x The result of [lc_project()].
#' @param nsim,seed Not used: a projection gives the paths that it was made with.
#' @param years Numeric: the years wanted, of those that were projected through. `NULL` means all.
#' @param by_age `TRUE` or `FALSE`: whether to give the counts by age in place of the totals.
#' @param row.names,optional,... Not used.
#' @return
#' * `simulate()`: a data frame with `Path`, `Year`, the population at its `start`, its `births`,
#'   `deaths` and `migrants`, and the `total` and `old_age_ratio` at its end. With `by_age`, an
#'   array of the counts at the ends of those years, by age, sex, the next `Year` and path.
#' * `as.data.frame()` and `tidy()`: the band frame `$population`.
#' * `summary()`: a list whose `years` is a table of the central projection.
#' @examples
#' # Danish women's mortality, with an invented fertility schedule and population.
#' women <- lc_data(denmark, sex = "female", years = 2012)
#' fertility <- data.frame(Year = 2012, Age = 15:49, Fertility = 1.8 * dnorm(15:49, 30, 5))
#' people <- data.frame(Year = 2013, Age = women$Age, Sex = "Female", Population = women$Exposures)
#' mortality <- forecast(lee_carter(denmark, sex = "female"), h = 30, seed = 1)
#'
#' projection <- lc_project(people, mortality, fertility)
#' summary(projection)
#' paths <- simulate(projection, years = 2042)
#' mean(paths$total < sum(people$Population))
#' @export
simulate.leecarter_projection <- function(object, nsim = NULL, seed = NULL, years = NULL,
                                          by_age = FALSE, ...) {
  check_no_dots(...)
  x <- check_format(object)
  if (!is.null(nsim) || !is.null(seed) || x$nsim == 0L) {
    lc_abort(
      sprintf("This projection can give only its own %s.", counted(x$nsim, "path")),
      "For others, give `lc_project()` forecasts with other seeds, or another `nsim`."
    )
  }
  wanted <- which(x$years %in% check_projected(years %||% x$years, x$years, "years"))
  if (check_flag(by_age, "by_age")) count_paths(x, wanted) else total_paths(x, wanted)
}

# An array of the target's `rows` by the years at the positions `wanted`, by path.
projection_values <- function(x, wanted, by_age) {
  rows <- length(projection_totals) + by_age * length(x$ages) * length(x$sexes)
  most <- limits$path_rows * length(projection_totals)
  if (as.double(rows) * length(wanted) * x$nsim > most) {
    lc_abort(
      sprintf("These paths would hold more than %s numbers.", big_number(most)),
      "Ask for fewer `years`, or project with a lower `nsim`."
    )
  }
  target <- replace(x$plan$target, "by_age", by_age)
  array(simulated_values(x$plan$plans, list(target), wanted), c(rows, length(wanted), x$nsim))
}

total_paths <- function(x, wanted) {
  simulated <- sort(setdiff(c(wanted - 1L, wanted), 0L))
  values <- projection_values(x, simulated, by_age = FALSE)
  totals <- lapply(stats::setNames(seq_along(projection_totals), projection_totals), function(row) {
    as.vector(values[row, match(wanted, simulated), ])
  })
  starts <- rbind(starting_totals(x)$total, matrix(values[1L, , ], length(simulated)))
  new_frame(c(
    list(Path = rep(seq_len(x$nsim), each = length(wanted)), Year = x$years[wanted]),
    list(start = as.vector(starts[match(wanted - 1L, c(0L, simulated)), ])),
    totals[c("births", "deaths", "migrants", "total", "old_age_ratio")]
  ))
}

count_paths <- function(x, wanted) {
  counts <- projection_values(x, wanted, by_age = TRUE)[-seq_along(projection_totals), , ]
  array(
    counts, c(length(x$ages), length(x$sexes), length(wanted), x$nsim),
    list(Age = x$ages, Sex = x$sexes, Year = x$years[wanted] + 1, Path = NULL)
  )
}

#' @rdname simulate.leecarter_projection
#' @export
as.data.frame.leecarter_projection <- function(x, row.names = NULL, # nolint: object_name.
                                               optional = FALSE, ...) {
  check_format(x)$population
}

#' @export
tidy.leecarter_projection <- function(x, ...) {
  check_no_dots(...)
  as.data.frame(x)
}

#' @export
coef.leecarter_projection <- function(object, ...) {
  lc_abort(
    "A projection is not fitted, so it has no parameters, fitted values or residuals.",
    "Ask the forecasts that it was made from, or see `summary()` and `as.data.frame()`."
  )
}

#' @export
fitted.leecarter_projection <- coef.leecarter_projection

#' @export
residuals.leecarter_projection <- coef.leecarter_projection

#' @export
print.leecarter_projection <- function(x, ...) {
  x <- check_format(x)
  table <- band_table(x$total, big_number)
  print(table_summary(projection_lines(x), "Population on 1 January", table), rows = 6L)
  invisible(x)
}

#' @rdname simulate.leecarter_projection
#' @export
summary.leecarter_projection <- function(object, ...) {
  check_no_dots(...)
  x <- check_format(object)
  years <- unique(x$total$Year)
  table <- lapply(x[projection_totals], function(bands) bands$estimate[match(years, bands$Year)])
  counts <- setdiff(projection_totals, "old_age_ratio")
  table[counts] <- lapply(table[counts], round)
  heading <- "The central population on 1 January, and the events of that year"
  table_summary(projection_lines(x), heading, new_frame(c(list(Year = years), table)))
}

projection_lines <- function(x) {
  bands <- if (x$nsim > 0L) counted(x$nsim, "path") else "none"
  c(
    sprintf("Projection from %s to %s: %s", x$years[1L], max(x$years) + 1, describe_people(x)),
    unlist(Map(field_line, names(x$about), x$about), use.names = FALSE),
    field_line("Bands", bands)
  )
}

# "Spain, females, ages 0-100+".
describe_people <- function(x) {
  who <- population_label(x$region, if (length(x$sexes) > 1L) "Total" else x$sexes)
  paste0(who, ", ages ", age_range_label(x$ages, open = TRUE))
}
