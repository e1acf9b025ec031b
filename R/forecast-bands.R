# Bands of any quantity, simulated or in closed form.

# What is wanted of one population, or of the indices if `plan` is NULL. `estimate` is a matrix of
# the target's rows by the years wanted, and `keys` has a row for each of its entries. A request
# that has `banded` set to FALSE gets no limits.
band_request <- function(plan, target, keys, estimate) {
  list(plan = plan, target = target, keys = keys, estimate = estimate)
}

# The requests with their `limits`, in the forecast's years at the rising positions `years`. The
# rows run from the widest band's lower limit to its upper one. All the populations are simulated
# together, so their shared indices are drawn once.
with_limits <- function(fc, requests, years,
                        limits = band_limits(fc, requests, band_probabilities(fc$level), years)) {
  for (i in seq_along(requests)) requests[[i]]$limits <- limits[[i]]
  explain_misplaced(fc, requests)
  requests
}

# A function that gives `with_limits()`. Where the core alone finds the limits, it may be at work
# until that function is called, so the caller can do something else first.
with_limits_later <- function(fc, requests, years) {
  probabilities <- band_probabilities(fc$level)
  by_core <- function(request) band_method(request, fc) == "paths" && !is_finished_in_r(request)
  simulated <- if (length(years) > 0L && all(vapply(requests, by_core, NA))) {
    simulating_meanwhile(fc, requests, years, probabilities)
  }
  if (is.null(simulated)) {
    requests <- with_limits(fc, requests, years)
    return(function() requests)
  }
  function() {
    limits <- Map(after_certain, requests, simulated(), length(probabilities))
    with_limits(fc, requests, years, limits)
  }
}

# A band frame for each request.
band_frames <- function(fc, requests, years = seq_along(fc$years)) {
  lapply(with_limits(fc, requests, years), function(one) band_frame(one, fc$level, one$limits))
}

band_frame <- function(request, level, limits) {
  n <- length(level)
  spread_frame(request, list(level = level), lower = limits[n:1, ], upper = limits[n + 1:n, ])
}

quantile_frames <- function(fc, requests, years, probabilities) {
  Map(requests, band_limits(fc, requests, probabilities, years), f = function(request, values) {
    spread_frame(request, list(probability = probabilities), value = values)
  })
}

path_frames <- function(fc, requests, years) {
  nsim <- fc$options$nsim
  rows <- as.double(nsim) * sum(vapply(requests, function(request) length(request$estimate), 0L))
  if (rows > limits$path_rows) {
    lc_abort(
      sprintf(
        "These paths would fill %s rows, and the limit is %s.",
        big_number(rows), big_number(limits$path_rows)
      ),
      "Ask for fewer `years` or ages, or forecast with a lower `nsim`."
    )
  }
  simulated <- if (length(years) > 0L) simulated_requests(fc, requests, years) else list(NULL)
  Map(requests, simulated, f = function(request, values) {
    spread_frame(request, list(Path = seq_len(nsim)), value = after_certain(request, values, nsim))
  })
}

# A request's keys and estimates, repeated for each entry of the one column in `each`. The matrices
# in `...` have a row for each of those, and a column for each estimate.
spread_frame <- function(request, each, ...) {
  n <- length(each[[1L]])
  estimate <- list(estimate = rep(as.vector(request$estimate), each = n))
  new_frame(c(lapply(request$keys, rep, each = n), each, estimate, lapply(list(...), as.vector)))
}

# The `values` of a request's future, after `n` copies of each estimate that is certain.
after_certain <- function(request, values, n) {
  certain <- as.vector(request$estimate)[seq_len(request$certain %||% 0L)]
  if (length(certain) == 0L) values else cbind(matrix(rep(certain, each = n), n), values)
}

# For each request, a matrix of `probabilities` by the entries of its estimate.
band_limits <- function(fc, requests, probabilities, years) {
  n <- length(probabilities)
  methods <- vapply(requests, band_method, "", fc)
  if (length(years) == 0L) methods[] <- "none"
  if ("no paths" %in% methods) note_no_closed_form(fc, requests[[match("no paths", methods)]])
  simulated <- methods == "paths"
  limits <- vector("list", length(requests))
  for (i in which(!simulated)) {
    request <- requests[[i]]
    limits[[i]] <- switch(methods[[i]],
      "closed form" = closed_form_limits(request, fc, probabilities, years),
      exact = request$target$exact(probabilities, years),
      matrix(NA_real_, n, length(request$estimate) - (request$certain %||% 0L))
    )
  }
  if (any(simulated)) {
    limits[simulated] <- simulated_requests(fc, requests[simulated], years, probabilities)
  }
  Map(after_certain, requests, limits, n)
}

index_bands <- function(fc) {
  frame <- evaluate(fc, measure_of_kt())
  with_population_of(frame, frame$Component, fc$fit)
}

# The cohorts that have no estimate, as the one index of a forecast of its own. Its paths have the
# distribution of the forecast's, but other random numbers.
cohort_index_bands <- function(fc) {
  as_index <- function(motion) {
    process <- motion$cohorts$process
    centre <- utils::tail(as.matrix(motion$cohorts$centre), nrow(process$response))
    list(origin = numeric(ncol(centre)), centre = unname(centre), process = process)
  }
  fc$motion$central <- as_index(fc$motion$central)
  fc$motion$replicates <- lapply(fc$motion$replicates, as_index)
  centre <- fc$motion$central$centre
  born <- max(fc$years) - fc$ages[1L] - rev(seq_len(nrow(centre))) + 1
  keys <- list(Year = rep(born, each = ncol(centre)))
  keys <- c(lapply(fc$fit$keys, rep, length(born)), keys)
  request <- band_request(NULL, list(kind = "indices", rows = ncol(centre)), keys, t(centre))
  band_frames(fc, list(request), seq_along(born))[[1L]]
}

#' @rdname forecast.leecarter_fit
#' @param x A forecast.
#' @param row.names,optional Not used.
#' @export
as.data.frame.leecarter_forecast <- function(x, row.names = NULL, # nolint: object_name_linter.
                                             optional = FALSE, ...) {
  evaluate(x, rates_measure())
}
