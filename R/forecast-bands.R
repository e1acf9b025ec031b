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
with_limits <- function(fc, requests, years) {
  limits <- band_limits(fc, requests, 0.5 + c(-rev(fc$level), fc$level) / 200, years)
  for (i in seq_along(requests)) requests[[i]]$limits <- limits[[i]]
  explain_misplaced(fc, requests)
  requests
}

# The same as a band frame for each request.
band_frames <- function(fc, requests, years = seq_along(fc$years)) {
  n <- length(fc$level)
  lapply(with_limits(fc, requests, years), function(request) {
    new_frame(c(lapply(request$keys, rep, each = n), list(
      level = fc$level, estimate = rep(as.vector(request$estimate), each = n),
      lower = as.vector(request$limits[n:1, ]), upper = as.vector(request$limits[n + 1:n, ])
    )))
  })
}

# For each request, a matrix of `probabilities` by the entries of its estimate.
band_limits <- function(fc, requests, probabilities, years) {
  limits <- lapply(requests, function(request) {
    if (!fc$banded || length(years) == 0L || isFALSE(request$banded)) {
      matrix(NA_real_, length(probabilities), length(request$estimate))
    } else if (uses_closed_form(fc, request)) {
      closed_form_limits(request, fc, probabilities, years)
    }
  })
  rest <- vapply(limits, is.null, NA)
  if (any(rest)) limits[rest] <- simulated_requests(fc, requests[rest], years, probabilities)
  limits
}

# The same from the paths. With no `probabilities`, each matrix has a row for each path.
simulated_requests <- function(fc, requests, years, probabilities = NULL) {
  plans <- targets <- list()
  for (request in requests) {
    plan <- needed_plan(request)
    # Successive requests on one population share its rates.
    shared <- identical(list(plan), plans[length(plans)])
    if (!is.null(plan) && !shared) plans <- c(plans, list(plan))
    targets <- c(targets, list(c(request$target, population = length(plans))))
  }
  limits <- simulated_values(list(core_plan(fc, plans)), targets, years, probabilities)
  if (is.null(probabilities)) limits <- t(limits)
  rows <- vapply(requests, function(request) length(request$estimate), 0L) / length(years)
  owner <- rep_len(rep(seq_along(requests), rows), ncol(limits))
  lapply(seq_along(requests), function(i) limits[, owner == i, drop = FALSE])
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

index_request <- function(fc, years = seq_along(fc$years)) {
  centre <- core_value(rs_central_indices(without_refits(core_plan(fc, list()))))
  centre <- centre[years, , drop = FALSE]
  keys <- list(Year = rep(fc$years[years], each = ncol(centre)))
  keys$Component <- rep(colnames(fc$fit$kt), length(years))
  band_request(NULL, list(kind = "indices", rows = ncol(centre)), keys, t(centre))
}

index_bands <- function(fc) {
  frame <- band_frames(fc, list(index_request(fc)))[[1L]]
  with_population_of(frame, frame$Component, fc$fit)
}

# The cohorts that have no estimate, as the one index of a forecast of its own. Its paths have the
# distribution of the forecast's, but other random numbers.
cohort_index_bands <- function(fc) {
  as_index <- function(motion) {
    process <- motion$cohorts$process
    centre <- utils::tail(motion$cohorts$centre, nrow(process$response))
    list(origin = 0, centre = as.matrix(centre), process = process)
  }
  fc$motion$central <- as_index(fc$motion$central)
  fc$motion$replicates <- lapply(fc$motion$replicates, as_index)
  centre <- fc$motion$central$centre
  keys <- list(Year = max(fc$years) - fc$ages[1L] - rev(seq_along(centre)) + 1)
  request <- band_request(NULL, list(kind = "indices", rows = 1L), keys, centre)
  band_frames(fc, list(request), seq_along(centre))[[1L]]
}

rate_request <- function(member, fc, years, keys = NULL) {
  band_request(member$plan, rates_target(fc), keys, member$rates[, years])
}

# A band frame for each of the forecast's populations.
rate_bands <- function(fc, years = seq_along(fc$years)) {
  keys <- long_frame(fc$ages, fc$years[years])
  band_frames(fc, lapply(forecast_members(fc), rate_request, fc, years, keys), years)
}

#' @rdname forecast.leecarter_fit
#' @param x A forecast.
#' @param row.names,optional Not used.
#' @export
as.data.frame.leecarter_forecast <- function(x, row.names = NULL, # nolint: object_name_linter.
                                             optional = FALSE, ...) {
  x <- check_format(x)
  with_keys(forecast_members(x), rate_bands(x))
}
