# What the user asked of a model. A fit keeps it, so that it can be fitted again.
#
# `$arguments` holds the values that were given, so a later change to a variable changes no refit.
# `$call` is for reading: it has the values of plain settings, and for the rest what was typed.

# The arguments by which every model selects from its data.
selecting_arguments <- c("sex", "ages", "years", "open_age", "region", "age_groups")

# The request to the model function that calls this, which must be the first thing that it does.
# `model` is that function's name, or code that gives it.
model_request <- function(model) {
  inside <- parent.frame()
  typed <- match.call(sys.function(sys.parent()), sys.call(sys.parent()), envir = parent.frame(2L))
  given <- names(typed)[-1L]
  if (!"data" %in% given) {
    lc_abort("`data` is missing.", "Give the mortality data, such as `denmark`.")
  }
  arguments <- shown <- mget(given, inside)
  for (name in given) {
    if (name == "data" || !is_setting(shown[[name]])) shown[[name]] <- as_typed(name, inside)
  }
  head <- if (is.character(model)) as.name(model) else model
  list(call = as.call(c(list(head), shown)), arguments = arguments)
}

is_setting <- function(value) {
  is.null(value) || is.atomic(value)
}

as_typed <- function(name, inside) {
  typed <- do.call(substitute, list(as.name(name), inside))
  if (is.symbol(typed)) {
    return(typed)
  }
  if (holds_no_object(typed)) rlang::zap_srcref(typed) else quote(.not_kept)
}

# do.call() puts whole objects where their expressions would be.
holds_no_object <- function(code) {
  if (is.call(code)) {
    all(vapply(as.list(code), holds_no_object, NA))
  } else {
    is.symbol(code) || is.pairlist(code) || (is.atomic(code) && is.null(dim(code)))
  }
}

# The HMD's longest series has about 90,000 rows. A fit to a small part of a larger frame does not
# hold that frame, or a saved list of one fit for each region would have a copy of it in every fit.
most_unfitted_rows <- 1e5

with_request <- function(fit, request) {
  unfitted <- NROW(request$arguments$data) - length(fit$data$Age)
  if (unfitted > most_unfitted_rows) request$arguments$data <- NULL
  fit[c("call", "arguments")] <- request[c("call", "arguments")]
  fit
}

# Two fits with the same results are equal, however they were asked for.
without_request <- function(fit) {
  fit[c("call", "arguments")] <- NULL
  fit
}

#' @method all.equal leecarter_fit
#' @export
all.equal.leecarter_fit <- function(target, current, ...) {
  if (inherits(current, "leecarter_fit")) current <- without_request(current)
  all.equal.list(without_request(target), current, ...)
}

#' @exportS3Method waldo::compare_proxy
compare_proxy.leecarter_fit <- function(x, path) { # nolint: object_name.
  list(object = without_request(x), path = path)
}
