#' Fitted mortality models
#'
#' Every model returns a plain list of class `leecarter_fit`, which can be stored with [saveRDS()].
#'
#' @section Fields:
#' \describe{
#'   \item{`ax`, `bx`, `kt`}{Numeric vectors named by age or year. With several components, `bx`
#'     and `kt` are matrices with a column for each.}
#'   \item{`ages`, `years`}{Numeric: those that were fitted. `open` says whether the last age
#'     includes all above it.}
#'   \item{`explained`}{The share of the variation about each age's level that the model explains,
#'     before any second stage: of the sum of squares in a least-squares fit, and of the deviance
#'     in a Poisson fit.}
#'   \item{`converged`, `iterations`}{Whether the optimum was reached, and in how many steps.}
#'   \item{`npar`}{The number of free parameters.}
#'   \item{`data`}{The standard frame that was fitted.}
#'   \item{`notes`}{Character: what was done to the data.}
#'   \item{`format`}{The version of this layout.}
#' }
#' A model's own help page lists any further fields.
#'
#' @seealso [fitted()][fitted.leecarter_fit], [summary()][summary.leecarter_fit],
#'   [tidy()][tidy.leecarter_fit], [logLik()][logLik.leecarter_fit], [plot()][plot.leecarter_fit],
#'   [forecast()][forecast.leecarter_fit].
#' @examples
#' fit <- lee_carter(denmark, sex = "female")
#' head(fit$bx)
#' fit$notes
#' @name leecarter_fit
NULL

# The layout of stored fits and forecasts; docs/architecture.md lists its versions.
format_version <- 1L

# Fits `spec` in the core. `defaults` override those of forecast(), and `components` names the
# columns of bx and kt.
new_fit <- function(input, spec, model, label, defaults = list(), components = NULL) {
  core <- core_value(rs_fit(spec, unname(input$surfaces)))
  surface <- input$surfaces[[1L]]
  fit <- c(
    label_parameters(core, surface, components, names(input$surfaces)),
    list(
      converged = core$status == "converged", ages = surface$ages, years = surface$years,
      open = surface$open, model = model, label = label, spec = spec, defaults = defaults,
      by = input$by, data = input$data, notes = input$notes, format = format_version
    )
  )
  # Later refits keep the penalty that the data chose.
  fit$spec$penalty <- core$penalty
  class(fit) <- c(paste0("leecarter_", model), "leecarter_fit")
  lc_inform(fit$notes)
  warn_if_unfinished(fit)
  fit
}

label_parameters <- function(core, surface, components, populations) {
  ages <- as.character(surface$ages)
  components <- components %||% seq_len(ncol(core$bx))
  core$ax <- label_rows(core$ax, ages, populations %||% components)
  core$bx <- label_rows(core$bx, ages, components)
  core$kt <- label_rows(core$kt, as.character(surface$years), components)
  if (!is.null(core$gc)) {
    names(core$gc) <- core$cohorts
    names(core$b0x) <- ages
  }
  core
}

label_rows <- function(values, rows, columns) {
  if (ncol(values) == 1L) {
    attributes(values) <- list(names = rows)
  } else {
    dimnames(values) <- list(rows, columns)
  }
  values
}

warn_if_unfinished <- function(fit) {
  if (length(fit$unadjusted_years) > 0L) {
    lc_warn(
      sprintf(
        "The second stage has no solution in %s, where kt keeps its first-stage value.",
        enumerate_runs(fit$unadjusted_years)
      ),
      "This happens where bx changes sign. Try another `adjust`, or a longer period."
    )
  }
  if (!fit$converged) {
    remedy <- if (identical(fit$spec$cohort_trend, "free")) {
      "Set `cohort_trend = \"no_linear\"`, Hunt and Villegas's constraint of no linear trend in gc."
    } else {
      "Try a simpler model, or pool ages that have few deaths with `age_groups` or `open_age`."
    }
    lc_warn(paste0("The fit did not converge: ", failure_reason(fit), "."), remedy)
  }
}

failure_reason <- function(fit) {
  if (fit$status == "unbounded") {
    paste(
      "the likelihood keeps rising as parameters grow, so its maximum is at infinity",
      "or too far out to be of use"
    )
  } else {
    sprintf("the estimates were still moving after %d steps", fit$iterations)
  }
}

check_fit <- function(x, arg) {
  if (missing(x)) lc_abort(sprintf("`%s` is missing.", arg), "Give a fit from `lee_carter()`.")
  if (!inherits(x, "leecarter_fit")) abort_argument(arg, "a fit, such as `lee_carter()` gives", x)
  check_format(x)
}

check_format <- function(x) {
  if (!is_number(x$format) || x$format > format_version) {
    lc_abort("This object was made by a later version of leecarter.", "Update the package.")
  }
  x
}

# A fit's populations, each as a fit of its own with the `key` that names it. They keep all the
# indices, so that one seed moves them together.
members <- function(fit) {
  if (is.null(fit$by)) {
    return(list(fit))
  }
  populations <- unique(fit$data[[fit$by]])
  lapply(stats::setNames(seq_along(populations), populations), function(i) {
    member <- member_parameters(fit, i)
    member$data <- take_rows(fit$data, fit$data[[fit$by]] == populations[i])
    member$key <- stats::setNames(list(populations[i]), fit$by)
    member["by"] <- list(NULL)
    member
  })
}

member_parameters <- function(fit, i) {
  if (!is.null(fit$by)) {
    fit$ax <- fit$ax[, i]
    fit$bx[, -c(1L, i + 1L)] <- 0
  }
  fit
}

fit_surface <- function(member) {
  as_surface(member$data, member$ages, member$years)
}

fit_log_rates <- function(member) {
  core_value(rs_log_rates(member, member$ages, member$years))
}

# Whether each age has an index of its own.
is_age_by_age <- function(fit) {
  fit$spec$model %in% c("series", "lines")
}
