# The rules of ?lc_plausibility that read the central forecast. forecast-diagnose.R has their
# limits, and says what a `population` holds.

# The position of the year `ahead` years on, or of the last.
year_within <- function(fc, ahead) {
  min(length(fc$years), ahead)
}

life_phrase <- function(population, age = population$life_ages[1L]) {
  to <- population$schedule[["to"]]
  paste0(if (!is.null(to)) "partial ", "life expectancy ", age_phrase(age, to))
}

rise_was_asked_for <- function(fc) {
  isTRUE(fc$options$drift[1L] > 0)
}

# `limit` is in years.
falling_life <- function(population, fc, limit) {
  for (i in seq_along(population$life_ages)) {
    life <- population$life[i, ]
    falls <- cummax(life) - life
    if (any(falls > limit, na.rm = TRUE) && !rise_was_asked_for(fc)) {
      low <- which.max(falls)
      high <- which.max(life[seq_len(low)])
      return(sprintf(
        "%s falls from %.1f in %s to %.1f in %s", life_phrase(population, population$life_ages[i]),
        life[high], fc$years[high], life[low], fc$years[low]
      ))
    }
  }
}

# `limit` has the factors by which rates may rise within 25 years and within 50.
rising_rates <- function(population, fc, limit) {
  adult <- fc$ages >= 15 & fc$ages < 90
  years <- seq_len(year_within(fc, 50L))
  rise <- population$rates[adult, years, drop = FALSE] / population$rates[adult, 1L]
  if (!any(rise > min(limit), na.rm = TRUE) || rise_was_asked_for(fc)) {
    return(NULL)
  }
  group <- fc$ages[adult] %/% 5
  rise <- exp(rowsum(log(rise), group) / rowsum(rep(1, length(group)), group)[, 1L])
  beyond <- rise * (rise > rep(ifelse(years <= 25L, limit[1L], limit[2L]), each = nrow(rise)))
  if (any(beyond > 0, na.rm = TRUE)) {
    worst <- arrayInd(which.max(beyond), dim(beyond))
    sprintf(
      "by %s the rates at age %s are %.1f times those of %s", fc$years[worst[2L]],
      enumerate_runs(fc$ages[adult][group == unique(group)[worst[1L]]]), beyond[worst], fc$years[1L]
    )
  }
}

# How the rates at 80-89 fall in up to 50 years: at the `rows` of those ages, by a yearly `pace`,
# for `span` years. It is NULL unless they halve.
old_age_fall <- function(population, fc) {
  rows <- which(fc$ages >= 80 & fc$ages < 90 & fc$ages <= max(fc$fit$ages))
  span <- year_within(fc, 50L) - 1L
  fall <- mean(log(population$rates[rows, 1L] / population$rates[rows, span + 1L]))
  if (isTRUE(fall > log(2))) list(rows = rows, pace = fall / span, span = span)
}

describe_old_age_fall <- function(fall, fc) {
  sprintf(
    "the rates at age %s fall by %.1f%% a year until %s", enumerate_runs(fc$ages[fall$rows]),
    100 * fall$pace, fc$years[fall$span + 1L]
  )
}

# `limit` is the yearly fall from which rates are compared with their own past.
hastening_old_age <- function(population, fc, limit) {
  fall <- old_age_fall(population, fc)
  if (!isTRUE(fall$pace > limit)) {
    return(NULL)
  }
  fitted <- fit_log_rates(population$fit)[fall$rows, , drop = FALSE]
  past <- mean(fitted[, 1L] - fitted[, ncol(fitted)]) / diff(range(population$fit$years))
  if (isTRUE((fall$pace - past) * fall$span > log(2))) {
    sprintf("%s, against %.1f%% in the fitted years", describe_old_age_fall(fall, fc), 100 * past)
  }
}

# `limit` is a yearly fall.
racing_old_age <- function(population, fc, limit) {
  fall <- old_age_fall(population, fc)
  if (isTRUE(fall$pace > limit)) describe_old_age_fall(fall, fc)
}

# `limit` is the factor by which a rate may exceed an older age's.
dipping_rates <- function(population, fc, limit) {
  old <- which(fc$ages >= 60 & fc$ages < 90)
  year <- year_within(fc, 50L)
  rates <- population$rates[old, year]
  dips <- cummax(rates) / rates
  if (any(dips > limit, na.rm = TRUE)) {
    low <- which.max(dips)
    sprintf(
      "in %s the rate at age %s is %.1f times that at age %s", fc$years[year],
      fc$ages[old][which.max(rates[seq_len(low)])], dips[low], fc$ages[old][low]
    )
  }
}

# `limit` has the highest mean ages at death within 50 years and within 100. Those who have reached
# 90 are near them already.
long_life <- function(population, fc, limit) {
  age <- population$life_ages[1L]
  years <- c(year_within(fc, 50L), year_within(fc, 100L))
  year <- years[which(age + population$life[1L, years] > limit)[1L]]
  if (!is.na(year) && age <= 90) {
    sprintf(
      "%s reaches %.1f in %s", life_phrase(population), population$life[1L, year], fc$years[year]
    )
  }
}

# `limit` has the lowest and the highest total fertility rate.
extreme_fertility <- function(population, fc, limit) {
  year <- which(population$tfr < limit[1L] | population$tfr > limit[2L])[1L]
  if (!is.na(year)) {
    sprintf("the total fertility rate is %.2f in %s", population$tfr[year], fc$years[year])
  }
}

# `limit` is in years, where life expectancy is at least `long_remaining_life`. Below that it
# shrinks in proportion, so that three years become a tenth of life expectancy.
distant_start <- function(population, fc, limit) {
  if (starts_near_last_rates(population, min(limit)) || rise_was_asked_for(fc)) {
    return(NULL)
  }
  observed <- last_observed_life(population)
  start <- population$life[1L, 1L]
  last <- max(population$fit$years)
  after_shock <- last %in% c(population$fit$shocks, fc$options$shock_years)
  allowed <- limit[[if (after_shock) "after_shock" else "ordinary"]] *
    min(observed / long_remaining_life, 1)
  excess <- abs(start - observed) - allowed
  if (isTRUE(excess > 0) && excess > chance_in_life(population)) {
    sprintf(
      "%s starts at %.1f in %s, after an observed %.1f in %s", life_phrase(population), start,
      fc$years[1L], observed, last
    )
  }
}

long_remaining_life <- 30

# A quick test that spares most forecasts the life tables of their past. It takes the fit's last age
# as open, and so allows only half of the distance that the rule does.
starts_near_last_rates <- function(population, limit) {
  data <- population$fit$data
  latest <- seq.int(to = length(data$Year), length.out = min(length(data$Year), limits$ages))
  observed <- data$Rates[latest[data$Year[latest] == max(population$fit$years)]]
  if (length(observed) != length(population$fit$ages)) {
    return(FALSE)
  }
  start <- population$rates[seq_along(observed), 1L]
  grid <- list(ages = population$fit$ages, open = TRUE, sex = population$schedule$sex)
  life <- core_centre(life_target(grid), list(cbind(observed, start)))
  isTRUE(abs(life[1L] - life[2L]) < min(life[1L] / long_remaining_life, 1) * limit / 2)
}

# Life expectancy in the last `n` observed years. It is NA if their old ages cannot be extended.
last_observed_life <- function(population, n = 1L) {
  past <- tryCatch(past_schedule(population$schedule), leecarter_error = function(error) NULL)
  if (is.null(past)) {
    return(NA_real_)
  }
  years <- seq(to = length(past$years), length.out = min(n, length(past$years)))
  core_centre(life_target(population$schedule), list(past$rates[, years, drop = FALSE]))[1L, ]
}

# Three standard errors of the last observed life expectancy. With counts, one is at most the spread
# of the ages at death, which is under 25 years, over the root of the deaths. Rates alone show their
# noise in second differences, whose variance is six times its own, if the series is yearly and
# long enough.
chance_in_life <- function(population) {
  surface <- fit_surface(population$fit, all_cells = TRUE)
  n <- length(surface$years)
  if (has_counts(surface)) {
    3 * min(population$life[1L, 1L], 25) / sqrt(sum(surface$deaths[, n]))
  } else if (n >= 8L && stats::median(diff(surface$years)) <= 1) {
    bends <- diff(last_observed_life(population, n), differences = 2L)
    max(3 * stats::mad(bends, center = 0, na.rm = TRUE) / sqrt(6), 0, na.rm = TRUE)
  } else {
    0
  }
}
