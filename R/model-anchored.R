#' Fit the anchored model
#'
#' The model that we recommend for real forecasts. A population's own past says less about its
#' future than does the progress of other countries, so this model follows theirs. It needs only one
#' life table, forecasts women and men together, leaves pandemics out of its trend, and has bands
#' that allow for everything (`uncertainty = "all"`).
#'
#' While mortality is high, each year's change in log rates is the one usual at that life
#' expectancy. The population's own pace counts at first, and an excess from AIDS or war fades.
#' Between life expectancies of 68 and 80, or sooner if it is near a reference of low-mortality
#' countries, this hands over to
#' \deqn{\log m_{x,t} = R_{x,t} + G_{x,t} + c_{t-x} + u_x}
#'
#' * The reference \eqn{R} moves at its recent pace, which fades to a long-run pace that the sexes
#'   share. Cohorts that have improved faster than their neighbours go on doing so for a while.
#' * The gap \eqn{G} is smooth in age. A Kalman filter estimates its level and fading slope from the
#'   last 30 years. It closes by about 2% a year in childhood and old age, and hardly in between.
#' * \eqn{c} and \eqn{u} are small effects of cohorts and ages.
#'
#' From age 30 the forecast rises with age, and men's rates stay above women's, or pass them within
#' 50 years.
#'
#' @section It assumes progress:
#' Prefer [lc_adaptive()] where you expect a gap to last or grow: for a country that moves apart
#' from the others, as Russia did after 1965; for a social group or a portfolio; and for data that
#' end before 1959. Or give a `reference` that the population does follow, such as its nation. That
#' is followed at any level of mortality: a lag closes by 2% a year, and a lead by 1%.
#'
#' One cause of death, or other rates that no country has, keep their gap to the reference. Ages
#' that span under 30 years show no level of mortality, and converge on it. Both can get a warning.
#'
#' @section Sources:
#' The default reference pools Austria, Belgium, Canada, Denmark, France, Iceland, Italy, Japan,
#' Norway, Spain, Sweden, the United Kingdom and the USA from 1950 to 2022, each counting for at
#' most five million people of a sex. It is never read beyond the fit's last year, and leaves out
#' its own shocks. It is fitted to the Human Mortality Database (Max Planck Institute for
#' Demographic Research, University of California Berkeley, and INED).
#'
#' The usual changes are fitted to 75 countries in the United Nations' World Population Prospects
#' 2024 (CC BY 3.0 IGO), from 1950 to 2020, whatever the fit's years. Please credit both.
#'
#' @section The parameters and the bands:
#' `$ax`, `$bx` and `$kt` only summarise the past, as in [lc_adaptive()]. In a forecast \eqn{k}
#' moves by the sum of the changes above, and `$drift` is its first year's. Giving `drift`, `since`
#' or any `kt_model` to [forecast()][forecast.leecarter_fit] replaces that overall pace, and keeps
#' each age's share of the gains.
#'
#' The bands' sizes come from backtests. They are wider at ages whose gap is large, has moved much,
#' or has a short past. The index carries two fifths of their variance, and the rest is as in
#' `uncertainty = "residuals"`. They do not allow for future shocks.
#'
#' @inheritParams lc_adaptive
#' @param reference `NULL` for the default, or mortality data in any form that `data` may have.
#'   Several regions are pooled over the years that they share. It needs ten years up to the data's
#'   last, and the data's sexes and range of ages, but may group its ages differently.
#' @return A [fit][leecarter_fit], with the years `$shocks` that had no weight. Data with women
#'   and men give a fit of both, with `Sex` among its keys.
#' @references
#' The model is this package's own, and has no paper. It builds on:
#'
#' Li, N. and Lee, R. (2005). Coherent mortality forecasts for a group of populations: an extension
#' of the Lee-Carter method. *Demography*, 42, 575-594.
#' @family models
#' @examples
#' fit <- lc_anchored(denmark)
#' fc <- forecast(fit, h = 40, seed = 1)
#' lc_life_expectancy(fc, years = 2050)
#' plot(fc)
#' @export
lc_anchored <- function(data, sex = NULL, ages = NULL, years = NULL, open_age = NULL,
                        reference = NULL, region = NULL, age_groups = NULL, shocks = NULL,
                        by = NULL) {
  request <- model_request("lc_anchored")
  fit_populations(request, together = "Sex", fewest_years = 1L, function(input) {
    input <- without_shocks(input, shocks, fewest_years = 1L)
    spec <- list(
      model = "anchored", reference = reference_for(input, reference),
      transition = if (is.null(reference)) usual_transition, weights = input$weights,
      one_cause = length(single_causes(input$data)) > 0L
    )
    input$notes <- c(input$notes, unknown_sex_note(input, spec$reference))
    estimated <- core_value(rs_fit(spec, unname(input$surfaces)))
    spec$about <- describe_course(estimated, !is.null(reference))
    fit <- new_fit(
      input, spec, "anchored", "Anchored model", list(uncertainty = "all"), names(input$surfaces),
      estimated
    )
    warn_if_no_country(fit)
    fit$shocks <- input$shocks
    fit
  })
}

# Women and men follow different references, and so get different forecasts from the same data.
unknown_sex_note <- function(input, reference) {
  if (anyNA(input$data$Sex) && !identical(reference$female, reference$male)) {
    paste(
      "The data do not state their sex, so they follow the reference of both sexes together.",
      "If they are of women or men, give `sex`."
    )
  }
}

describe_course <- function(estimated, own_reference) {
  if (own_reference) {
    "converges on the given reference"
  } else if (estimated$taken_as == "no_country") {
    "keeps its gap to low-mortality countries"
  } else if (is.null(estimated$outlook[[1L]]$course)) {
    "converges on low-mortality countries"
  } else {
    "improves as is usual at its level of mortality, then with low-mortality countries"
  }
}

warn_if_no_country <- function(fit) {
  remedy <- "Give a `reference` that they do follow, or use `lc_adaptive()`, which needs none."
  if (fit$taken_as == "no_country") {
    lc_warn(paste(
      "These rates are of one cause of death, or else unlike those of any country.",
      "They are forecast to keep their gap to all causes in low-mortality countries."
    ), remedy)
  } else if (fit$taken_as == "few_ages") {
    lc_warn(paste(
      "These rates are high, but their ages are too few to show a country's level of mortality.",
      "They are forecast to converge on low-mortality countries, which may be too hopeful."
    ), c("For a country, fit ages that span 30 years or more.", remedy))
  }
}

# The log rates of the last year, with a column for each sex.
anchored_levels <- function(fit) {
  last <- period_indices(fit)[length(fit$years), ]
  matrix(fit$ax + fit$bx * rep(last, each = length(fit$ages)), ncol = length(last))
}

# The index has the tails of Student's t on this many degrees of freedom, which with those of the
# departures gave backtests their nominal coverage.
anchored_df <- 14

# Backtests' errors in life expectancy have a correlation of 0.8 between the sexes. Their departures
# are drawn apart, so their indices need more.
anchored_sex_correlation <- 0.95

# These stand in for the sexes' past shocks, of which only the correlation is used.
anchored_shocks <- chol(diag(1 - anchored_sex_correlation, 2L) + anchored_sex_correlation)

# As bx sums to 1, each index moves by the sum of the changes over age.
#' @export
index_models.leecarter_anchored <- function(fit, options) { # nolint: object_name, object_length.
  if (chose_kt_model(options)) {
    return(NextMethod())
  }
  changes <- core_value(rs_anchored_changes(fit, anchored_levels(fit), options$h))
  lapply(seq_along(changes), function(i) {
    sigma <- fit$kt_sigma[i]
    given <- list(
      sigma = sigma, sigma_exact = sigma, sigma_ml = sigma, span = fit$kt_span, df = anchored_df,
      sigma_re = 1 / sqrt(2 * anchored_df), shocks = anchored_shocks[, i, drop = FALSE]
    )
    index_model(
      "rwd",
      given = given, change = colSums(changes[[i]]), label = "random walk about the model's path",
      response = cumsum(fit$kt_fade^seq_len(options$h))
    )
  })
}

# The past's bx would make each age's band depend on which other ages were fitted.
#' @export
forecast_loadings.leecarter_anchored <- function(member) { # nolint: object_name, object_length.
  as.matrix(core_value(rs_anchored_loadings(member$outlook[[member$population]]$error_steps)))
}

#' @export
forecast_offset.leecarter_anchored <- function(member, # nolint: object_name, object_length.
                                               start, h, imposed) {
  asked <- list(sex = member$population, start = start, years = h, imposed = imposed)
  core_value(rs_anchored_offset(member, anchored_levels(member), asked))
}

#' @export
forecast_departures.leecarter_anchored <- function(member, # nolint: object_name, object_length.
                                                   estimate) {
  i <- member$population
  core_value(rs_anchored_departures(
    fit_surface(member), anchored_levels(member)[, i], member$outlook[[i]]$error_steps,
    member$kt_fade
  ))
}

#' @export
check_forecast.leecarter_anchored <- function(fit, options) { # nolint: object_name, object_length.
  if (options$rotate) {
    abort_combination("`rotate`", "`lc_anchored()`", "the model changes its own age pattern")
  }
  if (chose_kt_model(options) && length(fit$years) < 2L) {
    abort_combination("`kt_model`", "a fit to one year", "its index has no past to extrapolate")
  }
  if (options$ml && !chose_kt_model(options)) {
    lc_inform("`sigma = \"ml\"` was not used: without `kt_model`, this model sets its own sigma.")
  }
  if (identical(options$kt_model, "jumps") && length(fit$shocks) > 0L) {
    lc_inform(sprintf(
      "The index passes over %s. For jumps like those, fit with `shocks = FALSE`.",
      enumerate_runs(fit$shocks)
    ))
  }
}

#' @export
why_draw_deaths.leecarter_anchored <- function(fit) { # nolint: object_name, object_length.
  "resampling residuals would erase the recent trends that this model follows"
}

#' @export
better_call.leecarter_anchored <- function(fit) { # nolint: object_name, object_length.
  "This model assumes progress like other countries'. `lc_adaptive()` follows the data alone."
}
