# The part of the check in ?lc_plausibility that concerns the bands.

# Paths that screen the bands. The forecast's own then confirm what these find.
screening_paths <- 100L

absurd_band <- function(fc, members, wide) {
  if (!fc$banded) {
    return(NULL)
  }
  screened <- fc
  screened$motion[c("nsim", "replicates")] <- list(screening_paths, list())
  fault <- function(fc, members) {
    members <- Map(members, life_limits(fc, members), f = function(member, life) c(member, life))
    first_fault(members, function(member) limit_fault(fc, member, wide))
  }
  without_refits <- lapply(members, function(member) {
    member$plan$replicates <- NULL
    member
  })
  if (!is.null(fault(screened, without_refits))) {
    fc$motion$nsim <- min(if (fc$motion$nsim > 0L) fc$motion$nsim else Inf, 10000L)
    fault(fc, members)
  }
}

# For each population, the `target` of its life expectancy, and the `limits` and `median` of that
# in one `year`.
life_limits <- function(fc, members) {
  year <- min(length(fc$years), 100L)
  requests <- lapply(members, function(member) {
    plan <- member$plan
    target <- own_life_target(fc, member)
    if (is.null(plan$close) && last_age_rule(plan) == "extend" && !fc$options$taken_as_open) {
      plan$close <- usual_closure()
      target[c("ages", "open", "to")] <- list(closed_ages(plan$ages, plan$close), TRUE, NULL)
    }
    band_request(plan, target, NULL, 0)
  })
  if (!has_one_index(fc)) fc$options$nsim <- fc$motion$nsim
  probabilities <- 0.5 + c(-0.5, 0, 0.5) * min(max(fc$level), 95) / 100
  Map(requests, band_limits(fc, requests, probabilities, year), f = function(request, found) {
    list(target = request$target, limits = found[-2L], median = found[2L], year = fc$years[year])
  })
}

limit_fault <- function(fc, member, wide) {
  lower <- member$limits[1L]
  high <- isTRUE(fc$ages[1L] + member$limits[2L] > plausible$age_at_death)
  low <- !wide && isTRUE(lower < min(member$median / 2, member$median - plausible$shortfall))
  if (!high && !low) {
    return(NULL)
  }
  list(
    problem = sprintf(
      "the %s%% prediction interval for %s in %s runs from %.1f to %.1f years",
      min(max(fc$level), 95), life_phrase(member$target), member$year, lower, member$limits[2L]
    ),
    remedy = explain_band(fc, high)
  )
}

explain_band <- function(fc, high) {
  fit <- fc$fit
  if (length(fit$years) - 2L <= heavy_tail_df) {
    c(
      sprintf("%s are too few to estimate sigma well.", counted(length(fit$years), "time point")),
      "Take it from a similar population with `lc_borrow(what = \"sigma\")`."
    )
  } else if (high && max(fit$ages) > 90) {
    c(
      "Few die at the last ages, so those rates are noisy, and fall to near zero on some paths.",
      "Pool them with `open_age = 90`, or use `lc_adaptive()`, which is smooth in age."
    )
  } else {
    c(
      "Some ages' fitted rates move by chance, and a random walk treats each move as permanent.",
      "Fit more years, pool ages with `age_groups`, or use `lc_adaptive()`, which is smooth in age."
    )
  }
}
