#' Fit or forecast again with other arguments
#'
#' `update()` repeats the call that made a fit, a bootstrap or a forecast, with the changes that you
#' give. An argument set to `NULL` goes back to its default. A bootstrap or a forecast keeps its
#' seed, and takes the arguments of its model too.
#'
#' A fit holds only the cells that it used. For other sexes, ages or years, `update()` looks for the
#' data under the name that they had. If they are gone or have changed, give `data`.
#'
#' @param object A [fit][leecarter_fit], its refits from [lc_bootstrap()], or a
#'   [forecast][forecast.leecarter_fit].
#' @param ... Named arguments of the model, of `lc_bootstrap()` or of `forecast()`.
#' @return An object of the same kind.
#' @examples
#' fit <- lee_carter(denmark, sex = "female", years = 1990:2012)
#' update(fit, method = "poisson")
#' update(fit, sex = "male", years = NULL)
#'
#' fc <- forecast(fit, h = 10, seed = 1)
#' update(fc, h = 30, jump_off = "observed")
#' @export
update.leecarter_fit <- function(object, ...) {
  updated_fit(check_format(object), named_changes(...), parent.frame())
}

#' @rdname update.leecarter_fit
#' @export
update.leecarter_bootstrap <- function(object, ...) {
  object <- check_format(object)
  changes <- named_changes(...)
  own <- names(changes) %in% c("n", "type", "seed")
  fit <- if (all(own)) object$fit else updated_fit(object$fit, changes[!own], parent.frame())
  settings <- changed_arguments(unclass(object)[c("n", "type", "seed")], changes[own])
  call_with("lc_bootstrap", c(list(fit = fit), settings))
}

named_changes <- function(...) {
  changes <- list(...)
  if (!all(nzchar(rlang::names2(changes)))) {
    lc_abort("These arguments must be given by name.", "For example `ages = 50:89` or `h = 20`.")
  }
  changes
}

# A NULL goes back to the default, but `period` has none, and there it means no terms.
changed_arguments <- function(arguments, changes) {
  arguments[names(changes)] <- changes
  arguments[!vapply(arguments, is.null, NA) | names(arguments) == "period"]
}

# As do.call(), but a traceback shows the arguments' names, and not pages of their values.
call_with <- function(name, arguments) {
  symbols <- lapply(stats::setNames(nm = names(arguments)), as.name)
  callee <- if (is.character(name)) as.name(name) else name
  eval(as.call(c(list(callee), symbols)), arguments, environment(call_with))
}

selecting_arguments <- c("sex", "ages", "years", "open_age", "region", "age_groups")

# `caller` is where to look for the data, and for other objects that the call only names.
updated_fit <- function(fit, changes, caller) {
  call <- fit[["call"]]
  if (is.null(call)) {
    lc_abort(
      "This fit does not hold its call: it was stored by version 0.1.0, or refitted by a forecast.",
      "Call its model again with the new arguments. The data that it used are in its `$data`."
    )
  }
  unknown <- setdiff(names(changes), names(formals(eval(call[[1L]]))))
  do.call(check_no_dots, as.list(stats::setNames(nm = unknown)))
  kept <- as.list(call)[-1L]
  kept <- kept[setdiff(names(kept), names(changes))]
  written <- Filter(is.language, kept)
  for (name in setdiff(names(written), "data")) {
    kept[[name]] <- found_again(written[[name]], caller) %||% abort_not_found(name)
  }
  if (!"data" %in% names(changes)) kept <- with_data_again(kept, fit, changes, caller)
  new <- call_with(call[[1L]], changed_arguments(kept, changes))
  recorded <- lapply(changes, function(value) if (is_setting(value)) value else quote(.not_kept))
  new$call <- as.call(c(list(call[[1L]]), changed_arguments(as.list(call)[-1L], recorded)))
  new
}

found_again <- function(code, caller) {
  tryCatch(suppressMessages(eval(code, caller)), error = function(error) NULL)
}

abort_not_found <- function(name) {
  lc_abort(
    sprintf("The `%s` that this fit was made from has changed, or no longer exists.", name),
    sprintf("Give it again, as in `update(fit, %s = , ...)`.", name)
  )
}

# The `arguments` with the original data if they are still there, and otherwise with the fit's own.
with_data_again <- function(arguments, fit, changes, caller) {
  data <- found_again(arguments$data, caller)
  if (!is.null(data) && holds_fitted_cells(data, fit)) {
    arguments$data <- data
    return(arguments)
  }
  selected <- changes[intersect(names(changes), selecting_arguments)]
  present <- list(years = fit$years, ages = fit$ages, open_age = fit$ages, age_groups = fit$ages)
  within <- function(value, name) !is.null(value) && all(value %in% present[[name]])
  if (!all(unlist(Map(within, selected, names(selected))))) abort_not_found("data")
  arguments$data <- fit$data
  arguments[setdiff(names(arguments), selecting_arguments)]
}

holds_fitted_cells <- function(data, fit) {
  selection <- as.list(fit$call)[intersect(selecting_arguments, names(fit$call))]
  frame <- tryCatch(
    suppressWarnings(call_with("prepare_data", c(list(x = data), selection))$frame),
    error = function(error) NULL
  )
  # A model may have pooled the highest ages itself.
  own <- take_rows(fit$data, !fit$data$OpenInterval)
  cell <- function(frame) paste(frame$Region, frame$Sex, frame$Year, frame$Age)
  found <- match(cell(own), cell(frame))
  measures <- c("Rates", "Exposures")
  !anyNA(found) && isTRUE(all.equal(take_rows(frame[measures], found), own[measures]))
}
