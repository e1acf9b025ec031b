# Questions about a fit that its `$structure` answers.

is_sum_of_exponentials <- function(fit) {
  fit$structure$combine == "sum_exp"
}

has_cohort_term <- function(fit) {
  "cohort" %in% fit$structure$terms$index
}

# Whether log m = ax + bx kt in each population, and no more.
is_one_product <- function(fit) {
  all(vapply(separate_parts(fit), FUN.VALUE = NA, function(part) {
    identical(part$structure$terms$index, c("none", "period")) && part$structure$link == "log"
  }))
}

# Whether each age has an index of its own.
is_age_by_age <- function(fit) {
  fit <- separate_parts(fit)[[1L]]
  terms <- fit$structure$terms
  n <- length(fit$ages)
  index_count(fit) == n && all(terms$fixed[terms$index == "period"]) && all(fit$bx == diag(n))
}

# Whether some index moves the rates by a formula of age, such as a level or a slope.
has_set_age_shapes <- function(fit) {
  terms <- fit$structure$terms
  any(terms$fixed[terms$index == "period"]) && !is_age_by_age(fit)
}

# Users get `$bx` and `$kt` as vectors if there is one index. These are always matrices.
age_loadings <- function(fit) {
  as.matrix(fit$bx)
}

period_indices <- function(fit) {
  as.matrix(fit$kt)
}

index_count <- function(fit) {
  NCOL(fit$kt)
}

# NULL for an only index, which needs no name.
index_names <- function(fit) {
  colnames(fit$kt)
}

# Whether the fit describes counts of deaths, and not log rates.
has_count_likelihood <- function(fit) {
  fit$structure$family != "gaussian"
}

# The columns of `$kt` that move a population. Those of population 0 are the ones that move all.
own_indices <- function(fit, population) {
  terms <- unclass(fit$structure$terms)
  terms$column[terms$index == "period" & terms$population %in% c(NA, population)]
}

# The fits that were estimated apart from each other: the fit itself, unless it was made with `by`.
separate_parts <- function(fit) {
  .subset2(fit, "fits") %||% list(fit)
}

# `f(part, position)` for each of those. What is said of one names it.
each_part <- function(fit, f) {
  parts <- separate_parts(fit)
  each_population(stats::setNames(seq_along(parts), names(parts)), function(i) f(parts[[i]], i))
}

# For each of those, the positions of its period indices among all the fit's.
part_columns <- function(fit) {
  counts <- vapply(separate_parts(fit), index_count, 0L, USE.NAMES = FALSE)
  before <- cumsum(counts) - counts
  lapply(seq_along(counts), function(i) before[i] + seq_len(counts[i]))
}

population_count <- function(fit) {
  max(NROW(fit[["keys"]]), 1L)
}

# A fit's populations, each as a fit of its own. It has the `key` that names it, its `position`
# among all of them, and its `population` number among those that were estimated with it.
members <- function(fit) {
  if (is.null(fit$by)) {
    fit$population <- fit$position <- 1L
    return(list(fit))
  }
  populations <- if (is.null(fit[["fits"]])) {
    joint_members(fit)
  } else {
    unlist(lapply(unname(fit$fits), members), recursive = FALSE)
  }
  for (i in seq_along(populations)) {
    populations[[i]]$key <- take_cells(fit$keys, i)
    populations[[i]]$position <- i
  }
  stats::setNames(populations, make.unique(key_labels(fit$keys)))
}

joint_members <- function(fit) {
  rows <- population_rows(fit$data, fit$by)
  lapply(seq_along(rows), function(i) {
    member <- fit
    member$data <- take_rows(fit$data, rows[[i]])
    member$population <- i
    member["by"] <- list(NULL)
    member$keys <- NULL
    member
  })
}

# `frame` with the keys of the population to which each row's column of `values` belongs. They are
# NA for a column that the populations share. `index` is the kind of term that `values` hold.
with_population_of <- function(frame, column, fit, values = fit$kt, index = "period") {
  if (!is.null(fit$by)) {
    terms <- take_rows(fit$structure$terms, fit$structure$terms$index == index)
    owner <- terms$population[match(match(column, colnames(values)), terms$column)]
    frame[fit$by] <- take_cells(fit$keys, owner)
  }
  frame
}

# A population's data. Cells of weight 0 are missing, unless `all_cells` are asked for.
fit_surface <- function(member, all_cells = FALSE) {
  surface <- as_surface(member$data, member$ages, member$years)
  if (all_cells) surface else without_unweighted(surface, member$spec$weights)
}

fit_log_rates <- function(member) {
  core_value(rs_log_rates(member, member$population %||% 1L))
}
