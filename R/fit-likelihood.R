#' Likelihood and deviance
#'
#' Where the data have counts, these are Poisson measures at the fitted rates, whichever way the
#' model was fitted, so that [AIC()] and [BIC()] compare any models of the same cells:
#' \deqn{\ell = \sum w \, (D \log \mu - \mu - \log \Gamma(D + 1)),}
#' with deaths \eqn{D}, their expectation \eqn{\mu} and cell weights \eqn{w}. Deaths may be
#' fractional. The deviance includes cells with no deaths, which StMoMo leaves out.
#'
#' With rates alone, the errors in log rates are taken as normal with one variance, and the
#' deviance is their sum of squares. A model that leaves no errors then has an `NA` likelihood.
#'
#' @param object A [fit][leecarter_fit].
#' @param ... Not used.
#' @return A number. `nobs()` counts the cells that have data and weight.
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

goodness_of_fit <- function(fit) {
  populations <- members(check_format(fit))
  surfaces <- lapply(populations, fit_surface)
  poisson <- all_have_counts(surfaces)
  errors <- unlist(lapply(populations, member_residuals, if (poisson) "deviance" else "log_rate"))
  weights <- unlist(lapply(populations, cell_weights))
  deaths <- if (poisson) unlist(lapply(surfaces, `[[`, "deaths"), use.names = FALSE)
  goodness <- core_value(rs_goodness(errors, weights, deaths))
  if (!poisson && fit$npar >= goodness$nobs) goodness$loglik <- NA_real_
  c(goodness, list(df = fit$npar + !poisson, poisson = poisson))
}

# The user's weights, and none for clipped cohorts.
cell_weights <- function(member) {
  weights <- member$spec$weights %||% matrix(1, length(member$ages), length(member$years))
  if (has_cohort_term(member)) {
    weights[!outer(-member$ages, member$years, `+`) %in% member$cohorts] <- 0
  }
  weights
}
