#' @rdname summary.leecarter_fit
#' @export
print.leecarter_fit <- function(x, ...) {
  cat(fit_lines(check_format(x)), sep = "\n")
  invisible(x)
}

fit_lines <- function(fit) {
  c(
    fit$label,
    field_line("Data", describe_data(fit)),
    field_line("Method", describe_method(fit$spec)),
    field_line("Holding", fit$constraints),
    field_line("Explained", sprintf("%.1f%% of the variation over time", 100 * fit$explained)),
    if (!fit$converged) field_line("Warning", paste("did not converge;", failure_reason(fit))),
    field_line("Note", fit$notes)
  )
}

field_line <- function(name, text) {
  unlist(lapply(text, function(text) {
    strwrap(text, getOption("width") - 12L, initial = sprintf("  %-11s", paste0(name, ":")),
      prefix = strrep(" ", 13L)
    )
  }))
}

describe_method <- function(spec) {
  binomial <- identical(spec$link, "logit")
  first <- c(
    svd = "least squares on log rates (SVD)", wls = "weighted least squares on log rates",
    poisson = if (binomial) "binomial likelihood, on logit q" else "Poisson likelihood"
  )[spec$method]
  second <- c(
    deaths = "kt adjusted to total deaths", e0 = "kt adjusted to life expectancy",
    age_deaths = "kt adjusted to deaths by age"
  )[spec$adjust]
  parts <- c(
    first, second, spec$about,
    if (isTRUE(spec$components > 1L)) counted(spec$components, "component"),
    if (!is.null(spec$penalty)) sprintf("bx smoothed with penalty %.3g", spec$penalty)
  )
  paste(parts[!is.na(parts)], collapse = "; ")
}
