#' Fitted mortality models
#'
#' Every model returns a plain list of class `leecarter_fit`, which can be stored with [saveRDS()].
#'
#' @section Fields:
#' \describe{
#'   \item{`ax`, `bx`, `kt`}{Numeric vectors named by age or year. With several components, `bx`
#'     and `kt` are matrices with a column for each.}
#'   \item{`structure`}{How those make up the model: a list of `terms`, how they `combine`
#'     (`"sum"`, or `"sum_exp"` for a sum of exponentials), the `link` (`"log"` or `"logit"`) and
#'     the `family` of the likelihood. `terms` is a data frame with a row for each product of an age
#'     part and an `index` (`"none"`, `"period"` or `"cohort"`). It gives the `column` of `ax`, or
#'     of `bx` and `kt`, that holds the term, the exponential `part` that it is in, the one
#'     `population` that has it (`NA` for all), and whether its age part was `fixed`.}
#'   \item{`ages`, `years`}{Numeric: those that were fitted. `open` says whether the last age
#'     includes all above it.}
#'   \item{`explained`}{The share of the variation about each age's level that the model explains,
#'     before any second stage: of the sum of squares in a least-squares fit, and of the deviance
#'     in a fit by likelihood.}
#'   \item{`converged`, `iterations`}{Whether the optimum was reached, and in how many steps.}
#'   \item{`npar`}{The number of free parameters.}
#'   \item{`data`}{The standard frame that was fitted.}
#'   \item{`notes`}{Character: what was done to the data.}
#'   \item{`call`, `arguments`}{The call, and the values with which
#'     [update()][update.leecarter_fit] repeats it. `all.equal()` ignores them.}
#'   \item{`format`}{The version of this layout.}
#' }
#' A model's own help page lists any further fields.
#'
#' @section Several populations:
#' With `by`, `$keys` is a data frame with a row for each population, and every data frame made from
#' the fit has its columns. Matrices gain a last dimension. `$fits` has each population's own fit,
#' with the model's further fields, and the parameters have columns for each. The populations must
#' share their ages and last year, but may start in different years. A total of the sexes is left
#' out. In a forecast, their indices' shocks are correlated as they were in the past; [li_lee()]
#' also keeps their trends together.
#'
#' @concept region
#' @concept cause of death
#' @concept several populations
#' @seealso [fitted()][fitted.leecarter_fit], [summary()][summary.leecarter_fit],
#'   [tidy()][tidy.leecarter_fit], [logLik()][logLik.leecarter_fit], [plot()][plot.leecarter_fit],
#'   [predict()][predict.leecarter_fit], [confint()][confint.leecarter_fit],
#'   [update()][update.leecarter_fit].
#' @examples
#' fit <- lee_carter(denmark, sex = "female")
#' head(fit$bx)
#' fit$notes
#'
#' lee_carter(denmark, by = "Sex")
#' @name leecarter_fit
NULL

# The one constructor of fits. `model` gives the class, `defaults` override those of forecast(), and
# `components` names the columns of bx and kt. Unless it was `estimated` elsewhere, the core fits
# `spec`.
new_fit <- function(input, spec, model, label, defaults = list(), components = NULL,
                    estimated = core_value(rs_fit(spec, unname(input$surfaces)))) {
  surface <- input$surfaces[[1L]]
  estimated$structure$terms <- new_frame(estimated$structure$terms)
  fit <- c(
    label_parameters(estimated, surface, components, names(input$surfaces)),
    list(
      converged = estimated$status == "converged", ages = surface$ages, years = surface$years,
      open = surface$open, model = model, label = label, spec = spec, defaults = defaults,
      by = input$by, data = input$data, notes = input$notes, format = format_version
    )
  )
  fit$keys <- key_table(input$data, input$by)
  # Later refits keep the penalty that the data chose.
  fit$spec$penalty <- estimated$penalty
  class(fit) <- c(paste0("leecarter_", model), "leecarter_fit")
  check_parameters(fit)
  lc_inform(fit$notes)
  if (isTRUE(input$warn_of_shocks)) note_final_shock(input$surfaces)
  warn_if_unfinished(fit)
  fit
}

# The field of a fit that lists the rows of each of its parameters.
parameter_rows <- c(ax = "ages", bx = "ages", kt = "years", b0x = "ages", gc = "cohorts")

# A fit is a plain list, so its parameters may have been changed since it was made.
check_parameters <- function(fit) {
  fit <- unclass(fit)
  for (view in names(parameter_rows)) {
    values <- fit[[view]]
    wanted <- length(fit[[parameter_rows[[view]]]])
    if (!is.null(values) && (!is.numeric(values) || NROW(values) != wanted)) {
      lc_abort(
        sprintf(
          "The fit's `$%s` must have numbers for each of its %d %s, and is %s.", view, wanted,
          parameter_rows[[view]], describe_value(values)
        ),
        "Fit the model again. `lc_model()` makes a fit from parameters of your own."
      )
    }
  }
}

label_parameters <- function(core, surface, components, populations) {
  ages <- as.character(surface$ages)
  components <- components %||% seq_len(ncol(core$bx))
  if (!is.null(core$ax)) core$ax <- label_rows(core$ax, ages, populations %||% components)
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
    remedy <- fit$spec$if_not_converged %||%
      "Try a simpler model, or pool ages that have few deaths with `age_groups` or `open_age`."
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

describe_data <- function(fit) {
  who <- describe_populations(fit$data)
  years <- if (length(fit$years) > 8L && !any(diff(fit$years) == 1)) {
    sprintf("%d times from %s to %s", length(fit$years), fit$years[1L], max(fit$years))
  } else {
    enumerate_runs(fit$years)
  }
  ages <- paste(if (length(fit$ages) > 1L) "ages" else "age", age_range_label(fit$ages, fit$open))
  paste0(who, if (nzchar(who)) ", ", ages, ", ", years)
}
