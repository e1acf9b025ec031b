# The call that made a fit, which `update()` repeats.
#
# It holds the values of the settings, so that it means the same after a loop has moved on. Data,
# fits and functions would make it large, so of those it holds only the expressions.

# The call of the model function that is running, or NULL if a fit is made from within a forecast.
# That function is usually named after the `kind` of fit.
model_call <- function(kind) {
  home <- environment(model_call)
  parents <- sys.parents()
  frame <- sys.nframe()
  while (frame > 0L) {
    model <- sys.function(frame)
    takes_data <- all(c("data", "years") %in% names(formals(model)))
    if (takes_data && identical(topenv(environment(model)), home)) {
      call <- sys.call(frame)
      arguments <- recorded_arguments(model, call, sys.frame(frame), sys.frame(parents[frame]))
      return(as.call(c(list(model_name(model, call[[1L]], kind)), arguments)))
    }
    frame <- if (parents[frame] < frame) parents[frame] else 0L
  }
  NULL
}

recorded_arguments <- function(model, call, inside, caller) {
  arguments <- as.list(match.call(model, call, envir = caller))[-1L]
  for (name in names(arguments)) {
    by_value <- name != "data" && is_setting(inside[[name]])
    arguments[name] <- list(if (by_value) inside[[name]] else as_written(name, inside))
  }
  arguments
}

as_written <- function(name, inside) {
  written <- do.call(substitute, list(as.name(name), inside))
  if (is.symbol(written)) {
    return(written)
  }
  if (holds_no_object(written)) rlang::zap_srcref(written) else quote(.not_kept)
}

is_setting <- function(value) {
  is.null(value) || is.atomic(value)
}

# do.call() puts whole objects where their expressions would be.
holds_no_object <- function(code) {
  if (is.call(code)) {
    all(vapply(as.list(code), holds_no_object, NA))
  } else {
    is.symbol(code) || is.pairlist(code) || (is.atomic(code) && is.null(dim(code)))
  }
}

# Code that gives the function `model` in any later version. `written` is what the user called it.
model_name <- function(model, written, kind = NULL) {
  home <- environment(model_name)
  made <- environment(model)
  if (!identical(made, home)) {
    return(call("lc_model", made$estimate, made$label))
  }
  is_model <- function(name) identical(home[[name]], model, ignore.srcref = FALSE)
  for (name in c(if (is.symbol(written)) as.character(written), kind)) {
    if (is_model(name)) {
      return(as.name(name))
    }
  }
  as.name(Find(is_model, c(getNamespaceExports(home), names(home))))
}

# Two fits with the same results are equal, however their calls were written.
without_call <- function(fit) {
  fit["call"] <- NULL
  fit
}

#' @method all.equal leecarter_fit
#' @export
all.equal.leecarter_fit <- function(target, current, ...) {
  if (inherits(current, "leecarter_fit")) current <- without_call(current)
  all.equal.list(without_call(target), current, ...)
}

#' @exportS3Method waldo::compare_proxy
compare_proxy.leecarter_fit <- function(x, path) { # nolint: object_name.
  list(object = without_call(x), path = path)
}
