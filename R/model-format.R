# Stored objects of earlier releases. docs/architecture.md lists the formats.

format_version <- 3L

# A stored result in the present format. Every verb starts with this.
check_format <- function(x) {
  format <- x$format
  if (!is_number(format) || format > format_version) {
    lc_abort("This object was made by a later version of leecarter.", "Update the package.")
  }
  if (format == 1L) x <- from_format_1(x)
  if (format <= 2L) x <- from_format_2(x)
  if (format < format_version) x$format <- format_version
  if (inherits(x, "leecarter_fit")) check_parameters(x)
  x
}

from_format_2 <- function(x) {
  UseMethod("from_format_2")
}

# A bootstrap or a forecast holds its fit.
#' @export
from_format_2.default <- function(x) {
  if (!is.null(x[["fit"]])) x$fit <- check_format(x$fit)
  x
}

# Format 2 had no table of keys. Its call held the values of plain settings, and only the
# expressions of the other arguments.
#' @export
from_format_2.leecarter_fit <- function(x) { # nolint: object_length.
  x$keys <- key_table(x$data, x$by)
  if (!is.null(x[["call"]])) x$arguments <- Filter(Negate(is.language), as.list(x$call)[-1L])
  x
}

from_format_1 <- function(x) {
  UseMethod("from_format_1")
}

# Format 1 had no `$structure`, and its models were these alone.
#' @export
from_format_1.leecarter_fit <- function(x) { # nolint: object_length.
  model <- x$spec$model
  statics <- NCOL(x$ax)
  periods <- NCOL(x$kt)
  index <- rep(c("none", "period", "cohort"), c(statics, periods, !is.null(x$gc)))
  column <- c(seq_len(statics), seq_len(periods), if (!is.null(x$gc)) 1L)
  own <- if (model == "coherent") c(seq_len(statics), NA, seq_len(statics)) else NA_integer_
  fixed <- (index == "period" & model %in% c("series", "lines", "gompertz")) |
    (index == "cohort" & identical(x$spec$cohort_loading, "constant"))
  parts <- model == "three_component"
  regression <- model %in% c("lines", "gompertz") && has_counts(fit_surface(x))
  poisson <- identical(x$spec$method, "poisson") || model == "adaptive" || regression
  x$structure <- list(
    terms = new_frame(list(
      index = index, column = column, part = if (parts) column else 1L, population = own,
      fixed = fixed
    )),
    combine = if (parts) "sum_exp" else "sum", link = "log",
    family = if (poisson) "poisson" else "gaussian"
  )
  with_settled_last_age(x)
}

# Format 1 called a last age closed whenever the data did not mark it. From 95 it hardly matters.
with_settled_last_age <- function(fit) {
  last <- max(fit$ages)
  if (!fit$open && last < 95 && !continues_younger_ages(split_populations(fit$data)[[1L]], last)) {
    fit$open <- TRUE
    fit$data$OpenInterval <- fit$data$Age == last
  }
  fit
}
