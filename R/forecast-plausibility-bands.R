# The rules of ?lc_plausibility that read the band of life expectancy. forecast-diagnose.R has their
# limits.

# A few paths screen the bands, and the forecast's own then confirm what these find. So few can miss
# a heavy tail or misjudge a width. So their interval is wider than the rules', their highest age is
# `years` lower, and their narrowest band is a `factor` wider.
screening <- list(paths = 100L, level = 99, margin = list(years = 10, factor = 1.5))
most_checked_paths <- 10000L

# The populations, of which those that are `doubtful(population)` on a few paths have the `$band`
# that the user would get.
with_doubtful_bands <- function(fc, populations, doubtful) {
  suspects <- seq_along(populations)
  if (can_screen(fc)) {
    few <- with_path_count(fc, screening_paths(fc))
    screened <- with_life_bands(few, populations, screening$level, screening$margin)
    suspects <- which(vapply(screened, doubtful, NA))
  }
  if (length(suspects) > 0L) {
    own <- with_checked_paths(fc, life_request(populations[[1L]]))
    no_margin <- list(years = 0, factor = 1)
    level <- min(max(fc$level), 95)
    populations[suspects] <- with_life_bands(own, populations[suspects], level, no_margin)
  }
  populations
}

# Every refit of a bootstrap gets a path.
screening_paths <- function(fc) {
  max(screening$paths, length(fc$motion$replicates))
}

# A few paths would miss the tails of a sigma that is estimated from a few years.
can_screen <- function(fc) {
  (fc$options$nsim == 0L || fc$options$nsim > screening_paths(fc)) && !prefers_closed_form(fc)
}

with_path_count <- function(fc, nsim) {
  fc$motion$nsim <- fc$options$nsim <- nsim
  fc
}

# The forecast with no more paths than a check needs, and with some if it has no bands without.
with_checked_paths <- function(fc, request) {
  lacks_paths <- band_method(request, fc) == "no paths"
  if (lacks_paths || fc$options$nsim > most_checked_paths) {
    with_path_count(fc, most_checked_paths)
  } else {
    fc
  }
}

# Each population with the `band` of its life expectancy in the last year, or the hundredth.
with_life_bands <- function(fc, populations, level, margin) {
  step <- year_within(fc, 100L)
  limits <- band_limits(fc, lapply(populations, life_request), 0.5 + -1:1 * level / 200, step)
  Map(populations, limits, f = function(population, values) {
    band <- list(
      lower = values[1L], middle = values[2L], upper = values[3L], step = step, level = level,
      margin = margin
    )
    c(population, list(band = band))
  })
}

# The request for one year's life expectancy at the first age. Its estimate is not read.
life_request <- function(population) {
  band_request(population$schedule$member$plan, life_target(population$schedule), NULL, 0)
}

describe_band <- function(population, fc, verb = "runs") {
  band <- population$band
  sprintf(
    "the %s%% prediction interval for %s in %s %s from %.1f to %.1f years", band$level,
    life_phrase(population), fc$years[band$step], verb, band$lower, band$upper
  )
}

# `limit` has the highest mean ages at death within 50 years and beyond.
high_band <- function(population, fc, limit) {
  band <- population$band
  highest <- limit[if (band$step > 50L) 2L else 1L] - band$margin$years
  if (isTRUE(population$life_ages[1L] + band$upper > highest)) describe_band(population, fc)
}

# `limit` is in years below the band's middle, and below the worst that the population has known.
low_band <- function(population, fc, limit) {
  band <- population$band
  if (population$told_wide || !isTRUE(band$lower < min(band$middle / 2, band$middle - limit))) {
    return(NULL)
  }
  worst <- min(last_observed_life(population, Inf), band$middle, na.rm = TRUE)
  if (band$lower < worst - limit) describe_band(population, fc)
}

# `limit` is the share by which all rates may be out, either way, in a 95% band 50 years ahead.
# Unlike a width in years, it means the same at any age. Nearer years need less, as in a walk.
narrow_band <- function(population, fc, limit) {
  band <- population$band
  if (band$step < 20L) {
    return(NULL)
  }
  for_level <- stats::qnorm(0.5 + band$level / 200) / stats::qnorm(0.975)
  share <- limit * sqrt(min(band$step / 50, 1)) * for_level * band$margin$factor
  shifted <- outer(population$schedule$rates[, band$step], exp(c(-share, share)))
  life <- core_centre(life_target(population$schedule), list(shifted))
  if (isTRUE(band$upper - band$lower < life[1L] - life[2L]) && !narrowness_was_asked_for(fc)) {
    describe_band(population, fc, "runs only")
  }
}

# By the arguments of forecast(), or by a model whose index has no shocks. With few time points, a
# message has said so already.
narrowness_was_asked_for <- function(fc) {
  options <- fc$options
  any(
    !c("innovations", "drift") %in% options$uncertainty, !is.null(options[["sigma"]]),
    !is.null(options$drift), options$sigma_bound == "narrow",
    options$nsim > 0L && options$nsim < screening$paths,
    fc$kt_model[1L] == "straight line", lacks_period_term(fc$fit),
    index_points(fc) - 2L < settled_sigma_df && identical(options$kt_model, "rwd")
  )
}
