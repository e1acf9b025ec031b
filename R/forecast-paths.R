# Runs the core's simulation of paths.
#
# A target says what is recorded of each path. Its `kind` names a `Target` of the core, and
# `population` has the positions of those that it reads, among the populations of the plans that are
# run. A cohort's target may have a `history`: those populations' rates in the years just before.

# Calls `keep(values)` after each turn of a few years, until the last of the `years`, which are
# positions. `values` has the quantiles at `probabilities` in its rows, and a column for each year
# and row of the targets. With no `probabilities`, it has those as rows and a column for each path.
# Several `plans`, from `core_plan()`, run side by side.
simulate_turns <- function(plans, targets, years, probabilities, keep) {
  running <- core_value(rs_start(plans, unname(targets), years, thread_count()))
  on.exit(rs_finish(running))
  report <- progress_tracker(max(years), "Simulating years")
  done <- 0
  while (done < max(years)) {
    turn <- core_value(rs_advance(running, probabilities))
    keep(turn$values)
    done <- turn$done
    report(done)
  }
}

# The `values` of all turns, as one matrix.
simulated_values <- function(plans, targets, years, probabilities = NULL) {
  turns <- list()
  simulate_turns(plans, targets, years, probabilities, function(values) {
    turns[[length(turns) + 1L]] <<- values
  })
  do.call(if (is.null(probabilities)) rbind else cbind, turns)
}

rates_target <- function(fc) {
  list(kind = "rates", rows = length(fc$ages))
}

# For each request, a matrix of `probabilities` by its values in the `years`. With no
# `probabilities`, it has a row for each path. All the populations are simulated together.
simulated_requests <- function(fc, requests, years, probabilities = NULL) {
  if (any(vapply(requests, is_finished_in_r, NA))) {
    return(finished_requests(fc, requests, years, probabilities))
  }
  run <- plans_and_targets(requests)
  values <- simulated_values(list(core_plan(fc, run$plans)), run$targets, years, probabilities)
  columns_by_request(if (is.null(probabilities)) t(values) else values, requests, years)
}

columns_by_request <- function(values, requests, years) {
  positions <- recorded_positions(requests, years, ncol(values))
  lapply(positions, function(own) values[, own, drop = FALSE])
}

# A function that gives `simulated_requests()`, which another thread works on until it is called.
# NULL if the simulation is too long for that, or only one thread is allowed.
simulating_meanwhile <- function(fc, requests, years, probabilities) {
  if (thread_count() == 1L) {
    return(NULL)
  }
  run <- plans_and_targets(requests)
  started <- core_value(rs_start_meanwhile(
    list(core_plan(fc, run$plans)), unname(run$targets), years, probabilities, thread_count()
  ))
  if (!is.null(started)) {
    function() columns_by_request(core_value(rs_await(started)), requests, years)
  }
}

# As `simulated_requests()`, where R has work to do on each path. That is done turn by turn, so that
# only a few years of what the core records are held at a time.
finished_requests <- function(fc, requests, years, probabilities) {
  subtracted <- lapply(requests, `[[`, "minus")
  has_minus <- !vapply(subtracted, is.null, NA)
  recorded <- c(requests, subtracted[has_minus])
  minus_at <- length(requests) + cumsum(has_minus)
  run <- plans_and_targets(recorded)
  turns <- list()
  simulate_turns(list(core_plan(fc, run$plans)), run$targets, years, NULL, function(values) {
    # A turn may pass through none of the years wanted.
    if (nrow(values) == 0L) {
      return()
    }
    positions <- recorded_positions(recorded, years, nrow(values))
    of_paths <- function(i) finished(recorded[[i]], values[positions[[i]], , drop = FALSE])
    turns[[length(turns) + 1L]] <<- lapply(seq_along(requests), function(i) {
      paths <- if (has_minus[i]) of_paths(i) - of_paths(minus_at[i]) else of_paths(i)
      if (is.null(probabilities)) t(paths) else row_quantiles(paths, probabilities)
    })
  })
  lapply(seq_along(requests), function(i) do.call(cbind, lapply(turns, `[[`, i)))
}

# The positions of each request's values among `n` that were recorded, year after year.
recorded_positions <- function(requests, years, n) {
  rows <- vapply(requests, function(one) one$rows %||% (length(one$estimate) / length(years)), 0)
  year_starts <- seq.int(0, by = sum(rows), length.out = n / sum(rows))
  before <- cumsum(rows) - rows
  lapply(seq_along(rows), function(i) {
    sequence.default(rep.int(rows[[i]], length(year_starts)), year_starts + before[[i]] + 1)
  })
}

is_finished_in_r <- function(request) {
  !is.null(request$finish) || !is.null(request[["minus"]])
}

# A request's values from what was `recorded`: its `rows` for each year, and a column for each path.
finished <- function(request, recorded) {
  if (is.null(request$finish)) {
    return(recorded)
  }
  matrix(request$finish(matrix(recorded, request$rows)), ncol = ncol(recorded))
}

# A column of quantiles for each row of `paths`. They are missing if any path's value is.
row_quantiles <- function(paths, probabilities) {
  quantiles <- vapply(seq_len(nrow(paths)), FUN.VALUE = probabilities, function(row) {
    values <- paths[row, ]
    if (anyNA(values)) NA * probabilities else stats::quantile(values, probabilities, names = FALSE)
  })
  matrix(quantiles, length(probabilities))
}

# The populations' `plans` that the requests read, each once, and the requests' `targets`.
plans_and_targets <- function(requests) {
  plans <- list()
  # By a population's own number, where its plan was last put.
  places <- integer()
  place <- function(plan) {
    number <- plan$population + 1L
    if (is.na(places[number]) || !identical(plans[[places[number]]], plan)) {
      plans[[length(plans) + 1L]] <<- plan
      places[number] <<- length(plans)
    }
    places[number]
  }
  targets <- lapply(requests, function(request) {
    read <- c(if (!is.null(request$plan)) list(needed_plan(request)), request$partners)
    c(request$target, list(population = vapply(read, place, 0L)))
  })
  list(plans = plans, targets = targets)
}

# Rotation is built to leave life expectancy at birth as it was, so that need not wait for it,
# unless something else acts on the rotated rates.
needed_plan <- function(request) {
  plan <- request$plan
  target <- request$target
  if (!is.null(plan$rotation) && target$kind == "period" && identical(target$at, 1L)) {
    others <- c(plan$residuals, plan$close, plan$stresses, target[["to"]], target$contract)
    if (length(others) == 0L && !identical(target$infant, "andreev-kingkade")) plan$rotation <- NULL
  }
  plan
}
