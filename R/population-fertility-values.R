#' What a fertility fit holds
#'
#' The usual verbs, for the result of [lee_fertility()]. Fitted values are \eqn{a_x + b_x k_t},
#' which can fall just below zero where births are rare; forecasts never do. A residual is observed
#' less fitted. The model is fitted by least squares and has no likelihood, so `logLik()` refuses
#' it, and `deviance()` is the residual sum of squares.
#'
#' @param object,x A fit from [lee_fertility()]. `coef()`, `fitted()` and `residuals()` also take a
#'   forecast, and answer for the fit that it was made from.
#' @param type A string: `"rate"`, or `"births"` if the data have exposures.
#' @param row.names,optional Not used.
#' @param ... For `update()`, the arguments of [lee_fertility()] to change. Otherwise not used.
#' @return
#' * `coef()`: a list of `ax`, `bx` and `kt`.
#' * `fitted()` and `residuals()`: an age-by-year matrix.
#' * `tidy()`: a row for each parameter, with `term`, `component`, `Age`, `Year` and `estimate`.
#' * `glance()`: one row, with `model`, `explained`, `npar`, `nobs` and the residuals' `RMSE`.
#' * `augment()` and `as.data.frame()`: the data, with the rates `.fitted` and `.resid`.
#' * `summary()`: a list whose `years` is a frame of the observed and fitted TFR and mean age of
#'   mothers.
#' * `update()`: a new fit.
#' @examples
#' # An invented schedule: births become fewer and later.
#' fertility <- expand.grid(Age = 15:49, Year = 1974:2012)
#' tfr <- with(fertility, 1.7 + 0.6 * exp((1974 - Year) / 10) + 0.05 * sin(Year / 2))
#' fertility$Fertility <- with(fertility, tfr * dnorm(Age, 27 + (Year - 1974) / 20, 5))
#'
#' fit <- lee_fertility(fertility)
#' summary(fit)
#' rbind(glance(fit), glance(update(fit, components = 2)))
#' @export
fitted.leecarter_fertility_fit <- function(object, type = c("rate", "births"), ...) {
  check_no_dots(...)
  object <- check_format(object)
  on_fertility_scale(fitted_fertility(object), object, type)
}

#' @rdname fitted.leecarter_fertility_fit
#' @export
residuals.leecarter_fertility_fit <- function(object, type = c("rate", "births"), ...) {
  check_no_dots(...)
  object <- check_format(object)
  on_fertility_scale(observed_fertility(object) - fitted_fertility(object), object, type)
}

fitted_fertility <- function(fit) {
  unname(fit$ax + tcrossprod(as.matrix(fit$bx), as.matrix(fit$kt)))
}

observed_fertility <- function(fit) {
  cell_matrix(fit$data, "Fertility", fit$ages, fit$years)
}

on_fertility_scale <- function(rates, fit, type) {
  if (check_choice(type, c("rate", "births"), "type") == "births") {
    if (all(is.na(fit$data$Exposures))) {
      lc_abort(
        "`type = \"births\"` needs exposures, and the data have only rates.",
        "Use `type = \"rate\"`."
      )
    }
    rates <- rates * cell_matrix(fit$data, "Exposures", fit$ages, fit$years)
  }
  by_age_and_year(rates, fit$ages, fit$years)
}

#' @rdname fitted.leecarter_fertility_fit
#' @export
coef.leecarter_fertility_fit <- function(object, ...) {
  check_no_dots(...)
  unclass(check_format(object))[c("ax", "bx", "kt")]
}

#' @export
nobs.leecarter_fertility_fit <- function(object, ...) {
  length(object$ages) * length(object$years)
}

#' @export
deviance.leecarter_fertility_fit <- function(object, ...) {
  sum(residuals(object, ...)^2)
}

#' @export
logLik.leecarter_fertility <- function(object, ...) {
  lc_abort(
    "The fertility model is fitted by least squares, and has no likelihood.",
    "Compare fits by `glance()`, and forecasts by `accuracy()`."
  )
}

#' @export
confint.leecarter_fertility <- function(object, parm, level, ...) {
  lc_abort(
    "The fertility model has no confidence intervals for its parameters.",
    "For a forecast's prediction intervals, use `lc_tfr()` or `as.data.frame()`."
  )
}

#' @rdname fitted.leecarter_fertility_fit
#' @export
tidy.leecarter_fertility_fit <- function(x, ...) {
  values <- coef(x, ...)
  bind_frames(Map(names(values), values, f = function(term, value) {
    new_frame(list(
      term = term,
      component = if (is.matrix(value)) rep(colnames(value), each = nrow(value)) else NA_character_,
      Age = if (term == "kt") NA_real_ else x$ages, Year = if (term == "kt") x$years else NA_real_,
      estimate = as.vector(value)
    ))
  }))
}

#' @rdname fitted.leecarter_fertility_fit
#' @export
glance.leecarter_fertility_fit <- function(x, ...) {
  check_no_dots(...)
  ages <- length(x$ages)
  components <- NCOL(x$kt)
  new_frame(list(
    model = describe_fertility_model(x), explained = x$explained,
    npar = ages + components * (ages + length(x$years) - 1 - components), nobs = nobs(x),
    RMSE = sqrt(deviance(x) / nobs(x))
  ))
}

#' @rdname fitted.leecarter_fertility_fit
#' @export
augment.leecarter_fertility_fit <- function(x, ...) {
  check_no_dots(...)
  data <- x$data
  data$.fitted <- fitted(x)[cbind(match(data$Age, x$ages), match(data$Year, x$years))]
  data$.resid <- data$Fertility - data$.fitted
  data
}

#' @rdname fitted.leecarter_fertility_fit
#' @export
as.data.frame.leecarter_fertility_fit <- function(x, row.names = NULL, # nolint: object_name.
                                                  optional = FALSE, ...) {
  augment(x)
}

#' @rdname fitted.leecarter_fertility_fit
#' @export
update.leecarter_fertility_fit <- function(object, ...) {
  changes <- named_changes(...)
  unknown <- setdiff(names(changes), names(formals(lee_fertility)))
  do.call(check_no_dots, as.list(stats::setNames(nm = unknown)))
  call_with("lee_fertility", changed_arguments(check_format(object)$arguments, changes))
}

#' @rdname fitted.leecarter_fertility_fit
#' @export
print.leecarter_fertility_fit <- function(x, ...) {
  cat(fertility_fit_lines(check_format(x)), sep = "\n")
  invisible(x)
}

fertility_fit_lines <- function(fit) {
  tfr <- total_fertility(observed_fertility(fit), fit)
  ends <- c(1L, length(tfr))
  c(
    describe_fertility_model(fit),
    field_line("Data", describe_fertility_data(fit)),
    field_line("Method", "least squares on rates (SVD)"),
    field_line("Explained", sprintf("%.1f%% of the variation over time", 100 * fit$explained)),
    field_line("TFR", enumerate(sprintf("%.2f in %s", tfr[ends], fit$years[ends])))
  )
}

#' @rdname fitted.leecarter_fertility_fit
#' @export
summary.leecarter_fertility_fit <- function(object, ...) {
  check_no_dots(...)
  object <- check_format(object)
  observed <- observed_fertility(object)
  fitted <- fitted_fertility(object)
  years <- new_frame(list(
    Year = object$years,
    tfr = total_fertility(observed, object), fitted_tfr = total_fertility(fitted, object),
    mean_age = mothers_mean_age(observed, object),
    fitted_mean_age = mothers_mean_age(fitted, object)
  ))
  table_summary(fertility_fit_lines(object), "The TFR, and the mean age of mothers", years)
}

mothers_mean_age <- function(rates, grid) {
  total_fertility(rates * (grid$ages + grid$widths / 2), grid) / total_fertility(rates, grid)
}
