#' Likelihood and deviance
#'
#' Where the data have counts, these are Poisson measures at the fitted rates, whichever way the
#' model was fitted, so that [AIC()] and [BIC()] compare any models of the same cells:
#' \deqn{\ell = \sum w \, (D \log \mu - \mu - \log \Gamma(D + 1)),}
#' with deaths \eqn{D}, their expectation \eqn{\mu} and cell weights \eqn{w}. Deaths may be
#' fractional. The deviance includes cells with no deaths, which StMoMo leaves out.
#'
#' A fit with the logit link has the binomial likelihood instead, among the initial exposures
#' \eqn{n}: \eqn{\ell = \sum w \, (D \log q + (n - D) \log(1 - q) + \log C(n, D))}. As in StMoMo,
#' the binomial coefficient \eqn{C} is that of the rounded counts. It cannot be compared with a
#' Poisson likelihood. [lc_compare()] checks that, and that the cells are the same.
#'
#' With rates alone, the errors in log rates are taken as normal with one variance, and the
#' deviance is their sum of squares. A model that leaves no errors then has an `NA` likelihood.
#'
#' @param object A [fit][leecarter_fit].
#' @param ... Not used.
#' @return A number. `nobs()` counts the cells that have data and weight. `weights()` gives the
#'   age-by-year matrix of \eqn{w}, which is 0 for clipped cohorts.
#' @examples
#' one <- lee_carter(denmark, sex = "male", method = "poisson")
#' two <- lee_carter(denmark, sex = "male", method = "poisson", components = 2)
#' deviance(one)
#' BIC(one, two)
#' @export
logLik.leecarter_fit <- function(object, ...) {
  goodness <- goodness_of_fit(object)
  structure(goodness$loglik, df = goodness$df, nobs = goodness$nobs, class = "logLik")
}

#' @rdname logLik.leecarter_fit
#' @export
deviance.leecarter_fit <- function(object, ...) {
  goodness_of_fit(object)$deviance
}

#' @rdname logLik.leecarter_fit
#' @export
nobs.leecarter_fit <- function(object, ...) {
  goodness_of_fit(object)$nobs
}

#' @rdname logLik.leecarter_fit
#' @export
weights.leecarter_fit <- function(object, ...) {
  check_no_dots(...)
  cell_values(object, cell_weights)
}

goodness_of_fit <- function(fit) {
  populations <- members(check_format(fit))
  surfaces <- lapply(populations, fit_surface)
  counts <- all_have_counts(surfaces)
  errors <- unlist(lapply(populations, member_residuals, if (counts) "deviance" else "log_rate"))
  weights <- unlist(lapply(populations, cell_weights))
  cells <- if (counts) bind_frames(Map(death_cells, populations, surfaces))
  goodness <- core_value(rs_goodness(errors, weights, cells$deaths, cells$lives))
  if (!counts && fit$npar >= goodness$nobs) goodness$loglik <- NA_real_
  c(goodness, list(df = fit$npar + !counts))
}

# The user's weights, and none for clipped cohorts.
cell_weights <- function(member) {
  weights <- member$spec$weights %||% matrix(1, length(member$ages), length(member$years))
  if (has_cohort_term(member)) {
    weights[!outer(-member$ages, member$years, `+`) %in% member$cohorts] <- 0
  }
  weights
}
