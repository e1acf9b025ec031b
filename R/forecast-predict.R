#' Predict death rates
#'
#' With `newdata` or `years`, `predict()` gives central death rates: the fitted ones in the past,
#' and the central forecast in the future. With neither, `predict()` on a fit is
#' [forecast()][forecast.leecarter_fit], which has prediction intervals too.
#'
#' @param object A [fit][leecarter_fit], its refits from [lc_bootstrap()], or a forecast.
#' @param newdata A data frame with the columns `Year` and `Age`, and `Sex` or `Region` if the fit
#'   has several populations. If you give numbers instead, they are taken as `years`; one small
#'   number is taken as `h`.
#' @param ... For a fit, the arguments of [forecast()][forecast.leecarter_fit].
#' @param years Numeric: the years for which to give the rates of all ages.
#' @param type A string: `"rate"` or `"log_rate"`.
#' @param n.ahead A whole number: the name that other time-series models have for `h`.
#' @return With `newdata`, a number for each of its rows. With `years`, an age-by-year matrix, whose
#'   third dimension is the population if there are several. With neither, a fit gives a forecast,
#'   and a forecast gives the matrix for all its years.
#' @examples
#' fit <- lee_carter(denmark, sex = "female")
#' predict(fit, data.frame(Year = c(2000, 2030), Age = 65))
#' predict(fit, years = 2020:2022)["80", ]
#' predict(fit, h = 10, seed = 1)
#' @export
predict.leecarter_fit <- function(object, newdata = NULL, ..., years = NULL,
                                  type = c("rate", "log_rate"),
                                  n.ahead = NULL) { # nolint: object_name_linter.
  settings <- named_changes(...)
  # No horizon is as large as a calendar year.
  if (is_number(newdata) && newdata <= limits$h) {
    return(predict(object, ..., years = years, n.ahead = newdata))
  }
  settings$h <- settings[["h"]] %||% n.ahead
  if (is.null(newdata) && is.null(years)) {
    if (!missing(type)) {
      lc_abort("`type` needs `newdata` or `years`.", "For the fitted years, use `fitted()`.")
    }
    return(call_with("forecast", c(list(object = object), settings)))
  }
  fit <- check_format(if (inherits(object, "leecarter_bootstrap")) object$fit else object)
  wanted <- wanted_years(newdata, years)
  ahead <- ceiling(max(wanted) - max(fit$years))
  fc <- if (ahead > 0) {
    # One path is the least work for a forecast whose bands are not wanted.
    settings <- utils::modifyList(list(h = ahead, nsim = 1, seed = 0), settings)
    without_band_advice(call_with("forecast", c(list(object = fit), settings)))
  }
  predicted_rates(fit, fc, newdata, wanted, type)
}

#' @rdname predict.leecarter_fit
#' @usage NULL
#' @export
predict.leecarter_bootstrap <- predict.leecarter_fit

#' @rdname predict.leecarter_fit
#' @export
predict.leecarter_forecast <- function(object, newdata = NULL, ..., years = NULL,
                                       type = c("rate", "log_rate")) {
  check_no_dots(...)
  object <- check_format(object)
  if (is.null(newdata)) years <- years %||% object$years
  predicted_rates(object$fit, object, newdata, wanted_years(newdata, years), type)
}

without_band_advice <- function(code) {
  withCallingHandlers(code, leecarter_message = function(said) {
    if (grepl("\\b(bands?|intervals?)\\b", conditionMessage(said))) invokeRestart("muffleMessage")
  })
}

wanted_years <- function(newdata, years) {
  if (is.null(newdata)) {
    return(unique(check_numbers(years, "years")))
  }
  if (!is.null(years)) abort_combination("`newdata`", "`years`", "both choose what to predict")
  unique(check_numbers(if (is.numeric(newdata)) newdata else new_column(newdata, "Year"), "Year"))
}

new_column <- function(newdata, name) {
  at <- if (is.data.frame(newdata)) match(tolower(name), tolower(names(newdata))) else NA
  if (is.na(at)) {
    lc_abort(
      sprintf("`newdata` must be a data frame with the column `%s`.", name),
      "For all the ages of some years, give `years` instead."
    )
  }
  newdata[[at]]
}

predicted_rates <- function(fit, fc, newdata, years, type) {
  type <- check_choice(type, c("rate", "log_rate"), "type")
  future <- years > max(fit$years)
  if (any(future)) fc <- for_years(fc, years[future])
  check_years_reached(years, fit, fc)
  ages <- if (any(future)) fc$ages else fit$ages
  populations <- members(fit)
  rates <- lapply(populations, function(member) {
    rates <- matrix(NA_real_, length(ages), length(years))
    past <- exp(fit_log_rates(member))[, match(years[!future], fit$years)]
    rates[seq_along(fit$ages), !future] <- past
    if (any(future)) {
      central <- forecast_members(fc)[[member$population]]$rates
      rates[, future] <- central[, match(years[future], fc$years)]
    }
    by_age_and_year(if (type == "rate") rates else log(rates), ages, years)
  })
  if (!is.data.frame(newdata)) {
    return(stack_populations(rates, fit$by))
  }
  columns <- match(new_column(newdata, "Year"), years)
  cells <- cbind(new_ages(newdata, ages), columns, new_populations(newdata, fit))
  array(unlist(rates), c(length(ages), length(years), length(rates)))[cells]
}

new_ages <- function(newdata, ages) {
  wanted <- check_numbers(new_column(newdata, "Age"), "newdata$Age")
  if (!all(wanted %in% ages)) {
    lc_abort(
      sprintf("`newdata` has age %s, which the fit lacks.", enumerate_runs(setdiff(wanted, ages))),
      sprintf("Choose from the ages %s.", enumerate_runs(ages))
    )
  }
  match(wanted, ages)
}

# Each row's position among the fit's populations. No row may be of a population that it lacks.
new_populations <- function(newdata, fit) {
  found <- 1L
  for (column in c("Region", "Sex")) {
    fitted <- unique(fit$data[[column]])
    named <- tolower(column) %in% tolower(names(newdata)) && !all(is.na(fitted))
    if (!named && !identical(column, fit$by)) next
    labels <- as.character(new_column(newdata, column))
    at <- match(if (column == "Sex") match_sex(labels) else labels, fitted)
    if (anyNA(at)) {
      lc_abort(
        sprintf("`newdata` has the %s %s.", tolower(column), quoted(labels[is.na(at)][1L])),
        sprintf("Keep the rows of the fit's population: %s.", enumerate(quoted(fitted)))
      )
    }
    found <- pmax(found, at)
  }
  found
}
