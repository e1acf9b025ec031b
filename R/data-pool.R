# Pooling ages into groups.

# Bare rates are pooled as an open group only if the data `stated` that they end in one.
pool_ages <- function(cells, open_age, age_groups, stated = TRUE) {
  if (is.null(open_age) && is.null(age_groups)) {
    return(cells)
  }
  ages <- distinct_numbers(cells$Age)
  breaks <- pooling_breaks(ages, open_age, age_groups)
  open <- !is.null(open_age) || (stated && any(cells$OpenInterval))
  pooled <- bind_cells(lapply(split_populations(cells), pool_population, breaks, open))
  if (!is.null(open_age)) pooled$OpenInterval[pooled$Age == open_age] <- TRUE
  if (!is.null(age_groups) && length(breaks) < length(ages)) {
    note_data("Pooled ages into ", counted(length(breaks), "group"), ".")
  } else if (length(breaks) < length(ages)) {
    note_data("Pooled ages ", open_age, " and over into ", open_age, "+.")
  }
  pooled
}

# The lower bounds of the groups.
pooling_breaks <- function(ages, open_age, age_groups) {
  check_bounds(open_age, ages, "open_age")
  breaks <- if (is.null(age_groups)) ages else age_groups
  if (length(age_groups) == 1L) {
    breaks <- seq(ages[1L], max(ages), by = check_count(age_groups, "age_groups", min = 1))
  }
  if (is.unsorted(breaks, strictly = TRUE)) {
    abort_argument("age_groups", "a width, or lower bounds in increasing order", age_groups)
  }
  if (!is.null(open_age)) breaks <- c(breaks[breaks < open_age], open_age)
  check_bounds(breaks, ages, "age_groups")
  if (breaks[1L] > ages[1L]) {
    lc_abort(
      sprintf("`age_groups` starts at %s, but the data start at age %s.", breaks[1L], ages[1L]),
      "Start the groups there, or drop the younger ages with `ages`."
    )
  }
  as.double(breaks)
}

check_bounds <- function(bounds, ages, arg) {
  absent <- setdiff(bounds, ages)
  if (length(absent) > 0L) {
    lc_abort(
      sprintf("`%s` asks for a group from age %s, where none starts in the data.", arg, absent[1L]),
      sprintf("Choose from the ages %s to %s: %s.", min(ages), max(ages), enumerate_runs(ages))
    )
  }
}

# `open` is whether the last group is open.
pool_population <- function(cells, breaks, open) {
  grid <- cell_grid(cells)
  check_bounds(breaks[breaks > grid$ages[1L] & breaks < max(grid$ages)], grid$ages, "age_groups")
  group <- findInterval(grid$ages, breaks)
  bounds <- grid$ages[!duplicated(group)]
  any_in_group <- function(x) as.vector(rowsum(grid$spread(x, 0), group) > 0)
  pooled <- list(
    Year = rep(grid$years, each = length(bounds)),
    Age = rep.int(bounds, length(grid$years)),
    OpenInterval = any_in_group(cell_column(cells, "OpenInterval", FALSE))
  )
  for (name in key_names(cells)) {
    pooled[[name]] <- rep.int(cells[[name]][1L], length(pooled$Year))
  }
  take_cells(c(pooled, pool_measures(cells, grid, group, open)), any_in_group(1))
}

pool_measures <- function(cells, grid, group, open) {
  counts <- cells[intersect(c("Deaths", "Exposures"), names(cells))]
  counts <- counts[!vapply(counts, function(x) all(is.na(x)), NA)]
  if (length(counts) == 0L) {
    return(list(Rates = as.vector(pool_bare_rates(cells, grid, group, open))))
  }
  sums <- sum_counts(lapply(counts, grid$spread), group)
  if (length(sums) == 2L) {
    sums$Rates <- sums$Deaths / sums$Exposures
    # A group of one age keeps a rate that its counts cannot give.
    alone <- rep_len(tabulate(match(group, unique(group))) == 1L, length(sums$Rates))
    sums$Rates[alone] <- grid$spread(cells$Rates)[!duplicated(group), ][alone]
    sums$Rates[!is.finite(sums$Rates)] <- NA_real_
  }
  sums
}

pool_bare_rates <- function(cells, grid, group, open) {
  rates <- grid$spread(cell_column(cells, "Rates"))
  if (anyDuplicated(group) == 0L) {
    return(rates)
  }
  note_data("With no exposures, rates were pooled by their life table's person-years.")
  sex <- cell_column(cells, "Sex", NA_character_)[1L]
  bounds <- grid$ages[!duplicated(group)]
  if (open) {
    return(pool_rates(rates, grid$ages, sex, bounds))
  }
  # A life table ends in an open group, so a closed one needs another above it.
  above <- age_span(grid$ages)[2L] + 1
  rates <- rbind(rates, rates[nrow(rates), ])
  pool_rates(rates, c(grid$ages, above), sex, c(bounds, above))[seq_along(bounds), ]
}

# A group with an unknown count is unknown, except the last: tables thin out at the highest ages,
# so it takes the cells in which every count is known, as long as its first age is one of them.
sum_counts <- function(counts, group) {
  unknown <- is.na(Reduce(`+`, counts))
  last <- group == max(group)
  skipped <- unknown & last & rep(!unknown[which.max(last), ], each = length(group))
  lost <- skipped & Reduce(`|`, lapply(counts, function(x) !is.na(x) & x > 0))
  if (any(lost)) {
    note_data("Left ", counted(sum(lost), "incomplete cell"), " out of the last age group.")
  }
  lapply(counts, function(x) as.vector(rowsum(replace(x, skipped, 0), group)))
}

note_uneven_open_ages <- function(cells) {
  open <- min(cells$Age[which(cells$OpenInterval)], Inf)
  if (!all_between(cells$Age, 0, open)) {
    note_data(
      "The last age group is ", open, "+ in only part of the data; `open_age = ", open,
      "` makes it the same throughout."
    )
  }
}
