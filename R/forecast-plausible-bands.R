# The part of the check in ?lc_plausibility that concerns the bands.

# A few paths screen the bands, and the forecast's own then confirm what these find. So few can miss
# a heavy tail, which is why their interval is wider and their limit lower than the check's.
screening <- list(paths = 100L, level = 99, margin = 10)

absurd_band <- function(fc, members, wide) {
  if (!fc$banded) {
    return(NULL)
  }
  screened <- fc
  screened$motion[c("nsim", "replicates")] <- list(screening$paths, list())
  fault <- function(fc, members, level, margin) {
    members <- Map(c, members, life_limits(fc, members, level))
    first_fault(members, function(member) limit_fault(fc, member, wide, margin))
  }
  without_refits <- lapply(members, function(member) {
    member$plan$replicates <- NULL
    member
  })
  if (!is.null(fault(screened, without_refits, screening$level, screening$margin))) {
    fc$motion$nsim <- min(if (fc$motion$nsim > 0L) fc$motion$nsim else Inf, 10000L)
    fault(fc, members, min(max(fc$level), 95), 0)
  }
}

# For each population, the `target` of its life expectancy, and the `limits` and `median` of that
# in one `year`.
life_limits <- function(fc, members, level) {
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
  probabilities <- 0.5 + c(-0.5, 0, 0.5) * level / 100
  Map(requests, band_limits(fc, requests, probabilities, year), f = function(request, found) {
    list(target = request$target, limits = found[-2L], median = found[2L], year = fc$years[year])
  })
}

limit_fault <- function(fc, member, wide, margin) {
  lower <- member$limits[1L]
  highest <- plausible$age_at_death[if (length(fc$years) > 50L) 2L else 1L] - margin
  high <- isTRUE(fc$ages[1L] + member$limits[2L] > highest)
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
      if (is_one_product(fit)) {
        "Take it from a similar population with `lc_borrow(what = \"sigma\")`."
      } else {
        "Fit more years, or use `lc_anchored()`."
      }
    )
  } else if (high && fit$open && max(fit$ages) < 90) {
    c(
      sprintf("The open group %s+ is taken to live 1 / its rate, which falls.", max(fit$ages)),
      "Keep single ages up to 100 if the data have them, or use `close = \"kannisto\"`."
    )
  } else if (!is.null(fit$spec[["period"]]) || has_cohort_term(fit)) {
    c(
      "A random walk takes each chance move in the level or slope of the rates as permanent.",
      "Try `kt_model = \"state_space\"`, which does not, or more years, or `lc_anchored()`."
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
