#' Forecast fertility
#'
#' Mortality keeps falling, but the total fertility rate (TFR) cannot: a random walk would take it
#' below zero. Like Lee (1993), this keeps the TFR \eqn{F} between bounds \eqn{L} and \eqn{U}, and
#' lets it return to a long-run level. It forecasts
#' \deqn{g_t = \log((F_t - L) / (U - F_t)).}
#' With \eqn{d_t} the distance of \eqn{g_t} from its long-run value,
#' \deqn{d_t = \rho d_{t-1} + u_t, \qquad u_t = \mu u_{t-1} + \sigma e_t.}
#' \eqn{\rho} follows from `half_life`. The momentum \eqn{\mu}, by which a falling TFR goes on
#' falling for a while, and \eqn{\sigma} are estimated from the fitted years. With fewer than nine
#' years, or gaps between them, \eqn{\mu} is 0. (Lee has an ARMA(1, 1) in place of this AR(2).)
#'
#' Each age's rate moves from the jump-off by \eqn{b_x} times the change in the TFR. A rate that
#' would fall below zero is set to zero, and the others are scaled to keep the TFR. The index of any
#' further component follows the same kind of model, about its last value.
#'
#' @section How much the long-run level decides:
#' Nearly all of the distant forecast. With the default `half_life`, the central forecast has gone
#' about a third of the way to `long_run` after 10 years, three quarters after 30, and nine tenths
#' after 50. The data say little about that level, or about how fast it is approached: both are your
#' assumptions, and the bands do not allow for their being wrong. A difference of 0.2 in it changes
#' the births of 50 years on by about a sixth, since the mothers are by then fewer or more too. Try
#' several values, and say which you used. The default supposes that fertility has settled, so it is
#' too high for a country whose fertility is still falling fast.
#'
#' @param object A fit from [lee_fertility()]. `update()` takes its forecast, and keeps the seed.
#' @param nsim A whole number of simulated paths. The TFR's bands are exact and need none, so with
#'   0 only the rates lack bands.
#' @param jump_off A string: start from the last year's `"observed"` or `"fitted"` rates.
#' @param long_run A number: the TFR to which the forecast returns. `NULL` means the mean over the
#'   last ten years of the data.
#' @param half_life A number of years, in which half of the distance from `long_run` is closed. The
#'   default is a judgement, not an estimate. A longer one gives wider bands far ahead.
#' @param bounds Two numbers, \eqn{L} and \eqn{U}. `NULL` means 0.5 and 4, or half the lowest and
#'   1.25 times the highest TFR of the data and `long_run`, where those lie further out.
#' @param age_pattern A string: a change in the TFR is shared among ages by `"bx"`, or is
#'   `"proportional"` to the rates of the jump-off. `NULL` means `"bx"`, unless the fit's \eqn{b_x}
#'   mostly moves births between ages (\eqn{\sum |b_x| > 2}), which a message then says.
#'   A proportional forecast makes no use of further `components`.
#' @param stream A whole number. Fertility forecasts with the same `seed` draw the same random
#'   numbers, unless their streams differ. They never share any with a forecast of mortality.
#' @param ... For `update()`, the fit's or forecast's arguments to change. Otherwise not used.
#' @inheritParams forecast.leecarter_fit
#' @return A plain list of class `leecarter_fertility_forecast`, with
#' \describe{
#'   \item{`years`, `ages`}{Numeric.}
#'   \item{`rates`}{The central fertility rates: an age-by-year matrix.}
#'   \item{`tfr`, `kt`}{The TFR, and the TFR less the fit's mean, as
#'     [band frames][forecast.leecarter_fit].}
#'   \item{`long_run`, `half_life`, `bounds`, `age_pattern`, `momentum`, `sigma`}{As used.}
#'   \item{`fit`, `seed`, `format`}{What it was made from, and the version of this layout.}
#' }
#' The central forecast is the median of the TFR.
#' @inherit lee_fertility references
#' @seealso [as.data.frame()][as.data.frame.leecarter_fertility_forecast] for bands of the rates,
#'   [plot()][plot.leecarter_fertility_fit], [lc_project()].
#' @examples
#' # An invented schedule: births become fewer and later.
#' fertility <- expand.grid(Age = 15:49, Year = 1974:2012)
#' tfr <- with(fertility, 1.7 + 0.6 * exp((1974 - Year) / 10) + 0.05 * sin(Year / 2))
#' fertility$Fertility <- with(fertility, tfr * dnorm(Age, 27 + (Year - 1974) / 20, 5))
#'
#' fc <- forecast(lee_fertility(fertility), h = 40, seed = 1)
#' fc
#' plot(update(fc, long_run = 2.1))
#' @export
forecast.leecarter_fertility_fit <- function(object, h = 50, level = c(80, 95),
                                             jump_off = c("observed", "fitted"), nsim = 1000,
                                             seed = NULL, long_run = NULL, half_life = 15,
                                             bounds = NULL, age_pattern = NULL, stream = 0, ...) {
  check_no_dots(...)
  fit <- check_format(object)
  options <- list(
    h = check_count(h, "h", min = 1, max = limits$h), level = check_level(level),
    jump_off = check_choice(jump_off, c("observed", "fitted"), "jump_off"),
    nsim = check_count(nsim, "nsim", max = limits$nsim),
    long_run = if (!is.null(long_run)) check_number(long_run, "long_run", 0.01, highest_tfr),
    half_life = check_number(half_life, "half_life", min = 1, max = 1000), bounds = bounds,
    age_pattern = age_pattern, stream = check_count(stream, "stream")
  )
  options$seed <- resolve_seed(if (options$nsim == 0L) seed %||% 0L else seed)
  plan <- fertility_plan(fit, options)
  years <- max(fit$years) + first_step(fit) + seq_len(options$h) - 1
  multiples <- stats::qnorm(c(0.5, band_probabilities(options$level)))
  central <- core_value(rs_central_fertility(plan$motion, plan$schedules, multiples))
  tfr <- as_band_frame(list(Year = years), options$level, central$tfr[1L, ], central$tfr[-1L, ])
  kt <- tfr
  values <- c("estimate", "lower", "upper")
  kt[values] <- tfr[values] - total_fertility(fit$ax, fit)
  fc <- list(
    years = years, ages = fit$ages, rates = by_age_and_year(central$rates, fit$ages, years),
    tfr = tfr, kt = kt, level = options$level, seed = options$seed, options = options, fit = fit,
    format = format_version
  )
  structure(c(fc, plan), class = c("leecarter_fertility_forecast", "leecarter_fertility"))
}

#' @rdname forecast.leecarter_fertility_fit
#' @export
update.leecarter_fertility_forecast <- function(object, ...) {
  fc <- check_format(object)
  changes <- named_changes(...)
  of_fit <- names(changes) %in% names(fc$fit$arguments)
  fit <- fc$fit
  if (any(of_fit)) fit <- call_with(stats::update, c(list(object = fit), changes[of_fit]))
  call_with("forecast", c(list(object = fit), changed_arguments(fc$options, changes[!of_fit])))
}

# Users' streams end below this, so fertility's are never those of a mortality forecast.
first_fertility_stream <- 2^31

# The `motion` of the indices, the `schedules` that turn them into rates, and what was assumed.
fertility_plan <- function(fit, options) {
  rates <- if (options$jump_off == "observed") observed_fertility(fit) else fitted_fertility(fit)
  tfr <- total_fertility(rates, fit)
  long_run <- options$long_run %||% mean(tfr[fit$years > max(fit$years) - 10])
  bounds <- tfr_bounds(options$bounds, tfr, long_run, fit$years)
  to_index <- function(tfr) as.vector(core_value(rs_tfr_index(list(bounds = bounds), tfr)))
  indices <- unname(cbind(to_index(tfr), as.matrix(fit$kt)[, -1L]))
  origin <- indices[length(tfr), ]
  series <- Map(seq_along(origin), c(to_index(long_run), origin[-1L]), f = function(j, level) {
    persistence <- 0.5^(1 / options$half_life)
    found <- core_value(rs_reverting(fit$years, indices[, j], persistence, level, options$h))
    c(found, list(ma = 0, response = numeric(options$h)))
  })
  schedules <- list(
    bounds = bounds, widths = fit$widths, base = rates[, length(tfr)],
    loadings = unname(as.matrix(fit$bx)), origin = origin
  )
  age_pattern <- choose_age_pattern(options$age_pattern, fit)
  if (age_pattern == "proportional") {
    # The other components mostly offset the first, and would be absurd without it.
    schedules$loadings[] <- 0
    schedules$loadings[, 1L] <- schedules$base / tfr[length(tfr)]
  }
  motion <- index_plan(series, origin, options$seed, first_fertility_stream + options$stream)
  motion[c("nsim", "first_step")] <- list(options$nsim, first_step(fit))
  list(
    long_run = long_run, half_life = options$half_life, bounds = bounds, age_pattern = age_pattern,
    momentum = series[[1L]]$momentum, sigma = series[[1L]]$sigma, motion = motion,
    schedules = schedules
  )
}

# A plan for the core that has indices and no populations.
index_plan <- function(series, origin, seed, stream) {
  central <- list(
    origin = origin, centre = series_matrix(series, "centre"),
    process = series_process(series, "innovations")
  )
  list(
    central = central, populations = list(), seed = seed, stream = stream, first_step = 1,
    sigma_error = "none", sigma_scale = 1
  )
}

tfr_bounds <- function(bounds, tfr, long_run, years) {
  if (min(tfr) <= 0) {
    lc_abort(
      sprintf("The TFR is not above zero in %s.", enumerate_runs(years[tfr <= 0])),
      "Leave those years out of the fit, with `years`."
    )
  }
  ends <- range(tfr, long_run)
  if (is.null(bounds)) {
    return(c(min(0.5, ends[1L] / 2), max(4, 1.25 * ends[2L])))
  }
  bounds <- check_numbers(bounds, "bounds")
  if (length(bounds) != 2L || any(bounds < 0 | bounds > highest_tfr)) {
    abort_argument("bounds", paste0("two numbers", describe_range(0, highest_tfr)), bounds)
  }
  if (bounds[1L] >= ends[1L] || bounds[2L] <= ends[2L]) {
    lc_abort(
      sprintf(
        "`bounds` are %s, but the past and long-run TFR run from %.2f to %.2f.",
        enumerate(bounds), ends[1L], ends[2L]
      ),
      "Give a lower and an upper bound outside that range."
    )
  }
  bounds
}

# Beyond this sum of |bx|, a rise of 1 in the TFR would take over half a birth from some ages. In
# backtests on Norway, following such a bx gave up to twice the error in the rates.
most_shifting_bx <- 2

choose_age_pattern <- function(age_pattern, fit) {
  if (!is.null(age_pattern)) {
    return(check_choice(age_pattern, c("bx", "proportional"), "age_pattern"))
  }
  if (total_fertility(abs(fit$bx), fit)[1L] <= most_shifting_bx) {
    return("bx")
  }
  lc_inform(c(
    "This bx mostly moves births between ages, so it cannot share out a change in the TFR.",
    "All ages change in proportion instead. `age_pattern = \"bx\"` follows bx regardless."
  ))
  "proportional"
}
