# Questions about a fit that its `$structure` answers.

is_sum_of_exponentials <- function(fit) {
  fit$structure$combine == "sum_exp"
}

has_cohort_term <- function(fit) {
  "cohort" %in% fit$structure$terms$index
}

# Whether log m = ax + bx kt, and no more.
is_one_product <- function(fit) {
  identical(fit$structure$terms$index, c("none", "period")) && fit$structure$link == "log"
}

# Whether each age has an index of its own.
is_age_by_age <- function(fit) {
  terms <- fit$structure$terms
  n <- length(fit$ages)
  NCOL(fit$bx) == n && all(terms$fixed[terms$index == "period"]) && all(fit$bx == diag(n))
}

# Whether the fit describes counts of deaths, and not log rates.
has_count_likelihood <- function(fit) {
  fit$structure$family != "gaussian"
}

# The columns of `$kt` that move a population. Those of population 0 are the ones that move all.
own_indices <- function(fit, population) {
  terms <- fit$structure$terms
  terms$column[terms$index == "period" & terms$population %in% c(NA, population)]
}

# A fit's populations, each as a fit of its own, with its `population` number and the `key` that
# names it.
members <- function(fit) {
  if (is.null(fit$by)) {
    fit$population <- 1L
    return(list(fit))
  }
  rows <- rows_by_label(fit$data[[fit$by]])
  Map(rows, seq_along(rows), f = function(own, i) {
    member <- fit
    member$data <- take_rows(fit$data, own)
    member$key <- stats::setNames(list(names(rows)[i]), fit$by)
    member$population <- i
    member["by"] <- list(NULL)
    member
  })
}

# A population's data. Cells of weight 0 are missing, unless `all_cells` are asked for.
fit_surface <- function(member, all_cells = FALSE) {
  surface <- as_surface(member$data, member$ages, member$years)
  if (all_cells) surface else without_unweighted(surface, member$spec$weights)
}

fit_log_rates <- function(member) {
  core_value(rs_log_rates(member, member$population %||% 1L))
}
