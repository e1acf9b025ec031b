# A model fitted to each of several populations, as one object.
#
# Its `$fits` are complete fits of the model, in the order of the keys, and shared code computes
# from those. Its own `$ax`, `$bx`, `$kt` and `$gc` only set their parameters side by side.

# Every model's way from a request to a fit. `fit_one(input)` fits one `model_input()`. The keys
# named in `together` are fitted jointly, and the populations of any others are fitted apart.
fit_populations <- function(request, fit_one, together = NULL, ...) {
  selected <- selected_data(request$arguments, together)
  apart <- keys_apart(selected)
  if (length(apart) == 0L) {
    return(with_request(fit_one(model_input(selected, ...)), request))
  }
  selected <- with_common_end(selected, apart)
  shared <- request_for_part(request)
  fits <- each_apart(selected, "Fitting", function(own) {
    with_request(fit_one(model_input(own, ...)), shared)
  })
  check_same_grid(fits)
  with_request(separate_fits(fits, selected$data, selected$by, selected$notes), request)
}

# One of the fits holds the model's settings, and its own data are enough to fit it again.
request_for_part <- function(request) {
  settings <- setdiff(names(request$arguments), c("data", "by", selecting_arguments))
  shown <- c(as.list(request$call)[1L], data = quote(.not_kept), as.list(request$call)[settings])
  list(call = as.call(shown), arguments = request$arguments[settings])
}

# The forecasts of all the populations start in the same year.
with_common_end <- function(selected, apart) {
  data <- selected$data
  ends <- vapply(population_rows(data, apart), FUN.VALUE = 0, function(rows) {
    max(data$Year[rows][!is.na(data$Rates[rows])], -Inf)
  })
  ends <- ends[is.finite(ends)]
  if (length(ends) == 0L || min(ends) == max(ends)) {
    return(selected)
  }
  shortest <- quoted(names(ends)[ends == min(ends)])
  selected$data <- take_rows(data, data$Year <= min(ends))
  if (length(population_rows(selected$data, apart)) < length(ends)) {
    lc_abort(
      sprintf("The data of %s end in %s, before others begin.", enumerate(shortest), min(ends)),
      "Populations that are fitted in one call must share their last year. Fit them in two calls."
    )
  }
  lc_warn(
    sprintf(
      "The data of %s end in %s, so the others' later years, up to %s, were left out.",
      enumerate(shortest), min(ends), max(ends)
    ),
    sprintf("To use them, leave that population out. Otherwise end `years` in %s.", min(ends))
  )
  selected
}

check_same_grid <- function(fits) {
  differs <- function(f) Position(function(fit) !identical(f(fit), f(fits[[1L]])), fits)
  refuse <- function(other, what, remedy) {
    each <- vapply(fits[c(1L, other)], what, "")
    lc_abort(paste0(paste(quoted(names(each)), each, collapse = ", but "), "."), remedy)
  }
  other <- differs(function(fit) fit$ages)
  if (!is.na(other)) {
    refuse(
      other, function(fit) paste("has ages", age_range_label(fit$ages, fit$open)),
      "Give the populations the same ages with `open_age` or `age_groups`."
    )
  }
  other <- differs(function(fit) max(fit$years))
  if (!is.na(other)) {
    refuse(
      other, function(fit) paste("ends in", max(fit$years)),
      "End `years` in a year that every population has."
    )
  }
}

# The constructor. `data` is the standard frame that the `fits` were taken from.
separate_fits <- function(fits, data, by, notes) {
  first <- fits[[1L]]
  each <- function(name, type) vapply(fits, `[[`, type, name)
  # A model may have dropped years or ages of its own accord.
  if (sum(vapply(fits, function(fit) nrow(fit$data), 0L)) < nrow(data)) {
    data <- standard_frame(bind_frames(lapply(fits, `[[`, "data")))
  }
  shared_default <- function(name) {
    all(vapply(fits, function(fit) identical(fit$defaults[[name]], first$defaults[[name]]), NA))
  }
  fit <- c(
    stacked_parameters(fits),
    first[c("ages", "open", "model", "label", "format")],
    list(
      structure = replace(first$structure, "terms", list(stacked_terms(fits))),
      spec = shared_spec(fits), years = all_years(fits),
      defaults = first$defaults[Filter(shared_default, names(first$defaults))],
      explained = mean(each("explained", 0)), npar = sum(each("npar", 0)),
      converged = all(each("converged", NA)), iterations = max(each("iterations", 0L)),
      status = c(setdiff(each("status", ""), "converged"), "converged")[1L],
      by = by, keys = key_table(data, by), data = data, fits = fits,
      notes = c(notes, merged_remarks(lapply(fits, `[[`, "notes")))
    )
  )
  class(fit) <- c("leecarter_separate", class(first))
  fit
}

# The settings that all the fits have in common.
shared_spec <- function(fits) {
  Reduce(init = fits[[1L]]$spec, x = fits, f = function(spec, fit) {
    spec[vapply(names(spec), function(name) identical(spec[[name]], fit$spec[[name]]), NA)]
  })
}

all_years <- function(fits) {
  sort(unique(unlist(lapply(fits, `[[`, "years"), use.names = FALSE)))
}

# The views of `coef()`, with a column for each column of each fit. Their numbers come from
# `versions`, which are the fits themselves or a bootstrap's refit of each.
stacked_parameters <- function(fits, versions = fits) {
  stack <- function(view, own_rows) {
    if (is.null(fits[[1L]][[view]])) {
      return(NULL)
    }
    rows <- sort(unique(unlist(lapply(fits, `[[`, own_rows), use.names = FALSE)))
    blocks <- Map(fits, versions, names(fits), f = function(fit, version, label) {
      block <- as.matrix(version[[view]])[match(rows, fit[[own_rows]]), , drop = FALSE]
      own <- colnames(fit[[view]])
      joiner <- if (is.null(fit$by)) ": " else ", "
      dimnames(block) <- list(NULL, if (is.null(own)) label else paste0(label, joiner, own))
      block
    })
    values <- do.call(cbind, unname(blocks))
    rownames(values) <- rows
    values
  }
  views <- Filter(Negate(is.null), Map(stack, names(parameter_rows), parameter_rows))
  if (!is.null(views$gc)) views$cohorts <- as.double(rownames(views$gc))
  views
}

# The terms of all the fits, with their columns and populations numbered through.
stacked_terms <- function(fits) {
  columns <- c(none = 0L, period = 0L, cohort = 0L)
  populations <- 0L
  bind_frames(lapply(fits, function(fit) {
    terms <- as.list(fit$structure$terms)
    terms$column <- terms$column + unname(columns[terms$index])
    terms$population <- replace(terms$population, is.na(terms$population), 1L) + populations
    columns <<- columns + tabulate(match(terms$index, names(columns)), 3L)
    populations <<- max(terms$population)
    terms
  }))
}

# `fit` with other `$fits`, of the same populations.
with_fits <- function(fit, fits) {
  new <- separate_fits(fits, fit$data, fit$by, NULL)
  new$notes <- fit$notes
  new[c("call", "arguments")] <- fit[c("call", "arguments")]
  new
}

#' @export
check_forecast.leecarter_separate <- function(fit, options) { # nolint: object_name, object_length.
  each_population(fit$fits, function(own) check_forecast(own, options))
}

#' @export
steadier_fit.leecarter_separate <- function(fit, preview) { # nolint: object_name, object_length.
  steady <- each_population(fit$fits, function(own) steadier_fit(own, preview))
  replaced <- !vapply(steady, is.null, NA)
  if (!any(replaced)) {
    return(NULL)
  }
  fit <- with_fits(fit, replace(fit$fits, replaced, steady[replaced]))
  who <- enumerate(quoted(names(steady)[replaced]), most = 4L)
  fit$stabilised <- paste("for", who, steady[replaced][[1L]]$stabilised)
  fit
}

#' @export
better_call.leecarter_separate <- function(fit) { # nolint: object_name, object_length.
  unlist(lapply(fit$fits, better_call), use.names = FALSE)[1L]
}

# Each fit is resampled from its own residuals, with random numbers of its own.
#' @export
refit.leecarter_separate <- function(fit, resampling, positions) { # nolint: object_name.
  owner <- rep(seq_along(fit$fits), vapply(fit$fits, population_count, 0L))
  owned <- split(seq_along(owner), owner)
  refits <- lapply(seq_along(fit$fits), function(i) {
    own <- resampling
    own$surfaces <- resampling$surfaces[owned[[i]]]
    own$fitted <- resampling$fitted[owned[[i]]]
    own$npar <- fit$fits[[i]]$npar
    own$seed <- spread_seed(resampling$seed, i)
    lapply(refit(fit$fits[[i]], own, positions), replace, "smoothed", NULL)
  })
  lapply(seq_along(positions), function(j) joint_refit(fit, lapply(refits, `[[`, j)))
}

# The seed of the i-th fit. The step is a prime far above the seeds that people type, so that no
# fit's seed is that of another under a neighbouring seed.
spread_seed <- function(seed, i) {
  if (i == 1L) seed else (seed + (i - 1) * 15485863) %% .Machine$integer.max
}

joint_refit <- function(fit, refits) {
  for (i in seq_along(refits)) {
    problem <- refit_problem(refits[[i]], fit$fits[[i]])
    if (nzchar(problem)) {
      failure <- list(problem = paste0(names(fit$fits)[i], ": ", problem))
      return(structure(failure, class = "leecarter_failure"))
    }
  }
  c(stacked_parameters(fit$fits, refits), list(status = "converged", refits = refits))
}
