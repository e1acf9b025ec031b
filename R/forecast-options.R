# The arguments of forecast(), checked against each other and against the model.

uncertainty_sources <- c("innovations", "drift", "sigma", "residuals")

# NULL stands for the model's default. `given` names the arguments whose default value means
# something else when it is asked for: a model with a pace of its own gives that up for `"rwd"`.
forecast_options <- function(fit, h = 50, level = c(80, 95), jump_off = NULL, nsim = 1000,
                             uncertainty = NULL, sigma_bound = "estimate", drift = NULL,
                             sigma = NULL, kt_model = NULL, rotate = FALSE, close = NULL,
                             sigma_sd = NULL, close_to = NULL, gc_model = NULL, stream = 0,
                             since = NULL) {
  given <- c("nsim", "kt_model", "since")[c(!missing(nsim), !is.null(kt_model), !is.null(since))]
  uncertainty <- uncertainty %||% fit$defaults$uncertainty %||% c("innovations", "drift")
  jump_off <- jump_off %||% fit$defaults$jump_off %||% "fitted"
  options <- list(
    h = check_count(h, "h", min = 1, max = limits$h),
    level = check_level(level),
    jump_off = check_choice(jump_off, c("fitted", "observed"), "jump_off"),
    nsim = check_count(nsim, "nsim", max = limits$nsim),
    sigma_bound = check_choice(sigma_bound, c("estimate", "wide", "narrow"), "sigma_bound"),
    drift = check_per_index(drift, fit, "drift"),
    ml = identical(sigma, "ml"),
    sigma = if (!identical(sigma, "ml")) check_per_index(sigma, fit, "sigma", min = 0),
    sigma_sd = if (!is.null(sigma_sd)) check_number(sigma_sd, "sigma_sd", min = 0),
    kt_model = check_index_model(kt_model %||% default_kt_model(fit, c(drift, sigma)), "kt_model"),
    gc_model = check_gc_model(gc_model, fit),
    stream = check_count(stream, "stream"),
    rotate = check_flag(rotate, "rotate"),
    close = check_close_arguments(close, close_to, fit),
    close_to = close_to,
    taken_as_open = identical(close, "none"),
    since = check_since(since, fit), given = given, nsim_given = "nsim" %in% given
  )
  options$uncertainty <- check_uncertainty(uncertainty, options, fit)
  check_forecast(fit, options)
  check_walk_arguments(options)
  check_period_arguments(options, fit)
  if (options$rotate) check_rotation(fit, options$taken_as_open)
  note_unused_options(options)
  options
}

note_unused_options <- function(options) {
  if (options$nsim == 0L && options$stream != 0L) {
    lc_inform("Did not use `stream`, because with `nsim = 0` nothing is drawn.")
  }
  if (isTRUE(options$ml) && "sigma" %in% options$uncertainty && is.null(options$sigma_sd)) {
    lc_inform("`sigma = \"ml\"` changes only `$sigma`: bands that allow for its error are exact.")
  }
}

# Two years give no sigma, and so no bands.
check_since <- function(since, fit) {
  if (is.null(since)) {
    return(NULL)
  }
  since <- check_number(since, "since")
  third_last <- function(part) utils::tail(part$years, 3L)[1L]
  latest <- min(vapply(separate_parts(fit), third_last, 0))
  if (since > latest) {
    lc_abort(
      sprintf("`since = %s` leaves fewer than three years to estimate the index from.", since),
      sprintf("Give a year up to %s.", latest)
    )
  }
  if (since < fit$years[1L]) {
    lc_inform(sprintf("The fit starts in %s, so `since` leaves nothing out.", fit$years[1L]))
  }
  since
}

check_level <- function(level) {
  if (!is.numeric(level) || length(level) == 0L || !isTRUE(all(level >= 1 & level < 100))) {
    abort_argument(
      "level", "percentages from 1 to below 100", level, "For 95% bands, write `level = 95`."
    )
  }
  distinct_numbers(as.double(level))
}

# One number for all the random walks, or one for each.
check_per_index <- function(x, fit, arg, min = -Inf) {
  if (is.null(x)) {
    return(NULL)
  }
  n <- length(own_indices(fit, 0L))
  # Where populations have no index in common, the walks are their own.
  if (n == 0L) n <- NCOL(fit$kt)
  if (!is.numeric(x) || !length(x) %in% c(1L, n) || !all(is.finite(x) & x >= min)) {
    wanted <- paste0(
      "a number", describe_range(min, Inf),
      if (n > 1L) sprintf(", or one for each of %d indices", n),
      if (arg == "sigma") ", or \"ml\""
    )
    abort_argument(arg, wanted, x)
  }
  rep_len(as.double(if (n > 1L) in_index_order(x, fit, arg) else x), n)
}

# Indices whose age terms are fixed are on unlike scales. A level and a slope differ a hundredfold,
# so no one number but 0 suits both.
in_index_order <- function(x, fit, arg) {
  labels <- colnames(fit$kt)
  if (length(x) == length(labels) && setequal(names(x), labels)) {
    return(x[labels])
  }
  shared <- length(x) == 1L && x != 0
  if (has_set_age_shapes(fit) && (shared || !is.null(names(x)))) {
    lc_abort(
      sprintf("`%s` needs a number for each index: %s.", arg, enumerate(quoted(labels))),
      sprintf("Give them in that order or by name. `summary(fit)$%s` has the estimates.", arg)
    )
  }
  x
}

# A model's own default gives way to the random walk if that is being `fixed`.
default_kt_model <- function(fit, fixed) {
  if (is.null(fixed)) fit$defaults$kt_model %||% "rwd" else "rwd"
}

# The default is that of Renshaw and Haberman (2006), and of StMoMo.
check_gc_model <- function(gc_model, fit) {
  if (!is.null(gc_model) && !has_cohort_term(fit)) {
    lc_abort("`gc_model` was given, but this model has no cohort index.", "Leave `gc_model` out.")
  }
  check_index_model(gc_model %||% c(1, 1, 0), "gc_model")
}

check_uncertainty <- function(uncertainty, options, fit) {
  sources <- check_choices(uncertainty, c(uncertainty_sources, "all"), "uncertainty")
  # "all" means all that the other arguments leave open.
  if ("all" %in% sources) {
    settled <- !is.null(options[["sigma"]]) || options$sigma_bound != "estimate"
    sources <- uncertainty_sources[!settled | uncertainty_sources != "sigma"]
  }
  if (!any(c("innovations", "drift") %in% sources)) sources <- c("innovations", "drift", sources)
  if (!is.null(options$sigma_sd)) sources <- c(sources, "sigma")
  check_sigma_options(options, "sigma" %in% sources, fit)
  uncertainty_sources[uncertainty_sources %in% sources]
}

check_sigma_options <- function(options, uncertain, fit) {
  drawn <- if (is.null(options$sigma_sd)) "`uncertainty = \"sigma\"`" else "`sigma_sd`"
  bounded <- options$sigma_bound != "estimate"
  if (uncertain && bounded) {
    abort_combination("`sigma_bound`", drawn, "both allow for the error in sigma")
  }
  if (is.null(options$sigma_sd)) {
    if (!is.null(options[["sigma"]]) && (uncertain || bounded)) {
      other <- if (bounded) "`sigma_bound`" else drawn
      abort_combination("A fixed `sigma`", other, "a fixed value has no error of estimation")
    }
  } else if (NCOL(fit$kt) > 1L) {
    abort_combination("`sigma_sd`", "this model", "it needs a model with a single index")
  }
}

check_walk_arguments <- function(options) {
  given <- walk_arguments(options)
  if (length(given) > 0L && !identical(options$kt_model, "rwd")) {
    abort_combination(given[1L], "this `kt_model`", "it applies only to a random walk")
  }
}

# Such a model keeps one index, which moves no rate.
lacks_period_term <- function(fit) {
  all(fit$bx == 0)
}

check_period_arguments <- function(options, fit) {
  given <- c(walk_arguments(options), sprintf("`%s`", options$given[options$given != "nsim"]))
  if (length(given) > 0L && lacks_period_term(fit)) {
    abort_combination(given[1L], "this model", "it has no period index")
  }
}

check_rotation <- function(fit, taken_as_open) {
  if (!is_one_product(fit)) {
    abort_combination("`rotate`", "this model", "rotation needs a model with a single bx")
  }
  if (fit$ages[1L] > 0 || max(fit$ages) < 70) {
    lc_abort(
      "`rotate` follows life expectancy at birth, so it needs ages from 0 to at least 70.",
      "Fit all ages, or leave `rotate` out."
    )
  }
  if (!taken_as_open && last_age_rule(fit) != "open") {
    lc_warn(
      sprintf(
        "`rotate` takes the closed last age, %s, as open, so the rotation starts too early.",
        max(fit$ages)
      ),
      sprintf("Fit with `open_age = %s`, which pools the higher ages.", max(fit$ages))
    )
  }
}
