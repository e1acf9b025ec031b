# Joining blocks from several tables into one set of complete, sorted cells.

# Sexes other than `sex` are left out, if the data have it. The populations go through `finish`.
merge_blocks <- function(blocks, sex = NULL, finish = identity) {
  blocks <- unlist(lapply(with_shared_keys(blocks), split_block), recursive = FALSE)
  blocks <- blocks_with(blocks, cell_measures)
  if (length(blocks) == 0L) abort_no_cells()
  label <- function(name) vapply(blocks, function(x) c(x[[name]][1L], NA_character_)[1L], "")
  if (!is.null(sex) && all(sex %in% label("Sex"))) blocks <- blocks[label("Sex") %in% c(sex, NA)]
  keys <- unique(c("Region", unlist(lapply(blocks, further_keys)), "Sex"))
  who <- lapply(stats::setNames(nm = keys), label)
  groups <- lapply(split_by_key(cell_key(who, keys)), function(i) blocks[i])
  check_populations_match(groups)
  bind_cells(finish(lapply(groups, function(group) complete_measures(join_measures(group)))))
}

# A block for each population, without the measures that it nowhere has.
split_block <- function(cells) {
  lapply(split_populations(cells), function(part) {
    for (name in cell_measures[cell_measures %in% names(part)]) {
      if (is.na(part[[name]][1L]) && all(is.na(part[[name]]))) part[[name]] <- NULL
    }
    attr(part, "source") <- attr(cells, "source")
    attr(part, "approximate") <- attr(cells, "approximate")
    part
  })
}

known_measures <- function(cells) {
  cell_measures[cell_measures %in% names(cells)]
}

block_sources <- function(blocks) {
  enumerate(unique(unlist(lapply(blocks, attr, "source"))))
}

abort_mismatch <- function(measures, detail) {
  lc_abort(
    sprintf("The %s do not match up: %s.", enumerate(tolower(measures)), detail),
    c(
      "Give tables of the same population; in lc_read(), `sex` keeps a sex that they all have.",
      "Causes of death share their exposures if `by` names them, as `by = \"Cause\"` does.",
      "Or read each alone, cut them alike with lc_data(), and give lc_data() a list of them."
    )
  )
}

# Deaths of one country or sex beside exposures of another give rates for neither.
check_populations_match <- function(groups) {
  held <- lapply(groups, function(group) unique(unlist(lapply(group, known_measures))))
  lone <- vapply(held, function(x) length(x) == 1L && x != "Rates", NA)
  everything <- cell_measures[cell_measures %in% unlist(held)]
  if (any(lone) && length(everything) > 1L) {
    i <- which(lone)[1L]
    who <- describe_population(groups[[i]][[1L]])
    abort_mismatch(everything, sprintf(
      "for %s there are only %s, in %s",
      if (nzchar(who)) who else "the data of unstated sex",
      tolower(held[[i]]), block_sources(groups[[i]])
    ))
  }
}

# Blocks of one population: those with the same measure are stacked, and the stacks joined.
join_measures <- function(blocks) {
  if (length(blocks) == 1L) {
    return(sort_cells(blocks[[1L]], block_sources(blocks)))
  }
  stacks <- lapply(stats::setNames(nm = cell_measures), stack_measure, blocks)
  stacks <- stacks[lengths(stacks) > 0L]
  approximate <- any_approximate(blocks)
  if (approximate && length(stacks) == 3L) {
    stacks$Exposures <- exposures_beside_rates(stacks)
  } else if (length(stacks) > 1L) {
    stacks <- without_unexposed_years(stacks, approximate)
    if (approximate) stacks <- keep_common_years(stacks)
  }
  cells <- stacks[[1L]]
  for (name in names(stacks)[-1L]) {
    check_same_cells(stacks[c(names(stacks)[1L], name)])
    cells[[name]] <- stacks[[name]][[name]]
    if (is.null(cells$OpenInterval)) cells$OpenInterval <- stacks[[name]]$OpenInterval
  }
  if (length(stacks) == 3L) check_measures_agree(cells, blocks)
  cells
}

stack_measure <- function(name, blocks) {
  blocks <- blocks_with(blocks, name)
  if (length(blocks) == 0L) {
    return(NULL)
  }
  source <- block_sources(blocks)
  cells <- bind_cells(blocks)
  cells[cell_measures[cell_measures != name]] <- NULL
  structure(sort_cells(cells, source), source = source)
}

# Deaths over rates is the true exposure. The populations give it where there were no deaths.
exposures_beside_rates <- function(stacks) {
  check_same_cells(stacks[c("Deaths", "Rates")])
  cells <- stacks$Deaths
  rough <- stacks$Exposures$Exposures[match_cells(cells, stacks$Exposures, c("Year", "Age"))]
  rates <- stacks$Rates$Rates
  # Someone was at risk wherever there is a rate, even if nobody was there on 1 January.
  rough[which(rough == 0 & rates == 0)] <- NA
  note_data("Exposures are deaths divided by rates, and approximate only where nobody died.")
  exact <- which(cells$Deaths > 0 & rates > 0)
  cells$Exposures <- replace(rough, exact, (cells$Deaths / rates)[exact])
  cells
}

# The last year of a table of populations has no exposures, and is no match for other tables.
without_unexposed_years <- function(stacks, approximate) {
  cells <- stacks$Exposures
  others <- if (!approximate) stacks[names(stacks) != "Exposures"][[1L]]$Year
  if (anyNA(cells$Exposures) && !identical(cells$Year, others)) {
    kept <- cells$Year %in% c(cells$Year[!is.na(cells$Exposures)], others)
    stacks$Exposures <- structure(take_cells(cells, kept), source = attr(cells, "source"))
  }
  stacks
}

# Population counts rarely span just the years of the deaths.
keep_common_years <- function(stacks) {
  years <- lapply(stacks, function(cells) unique(cells$Year))
  common <- Reduce(intersect, years)
  lost <- setdiff(unlist(years), common)
  if (length(common) == 0L || length(lost) == 0L) {
    return(stacks)
  }
  note_data("Dropped ", enumerate_runs(lost), ", which not every table covers.")
  lapply(stacks, function(cells) {
    structure(take_cells(cells, cells$Year %in% common), source = attr(cells, "source"))
  })
}

check_same_cells <- function(pair) {
  a <- pair[[1L]]
  b <- pair[[2L]]
  same <- function(x, y) identical(x, y) || (length(x) == length(y) && all(x == y))
  if (!same(a$Year, b$Year) || !same(a$Age, b$Age)) {
    keys <- lapply(pair, function(cells) paste(cells$Year, cells$Age))
    has <- if (all(keys[[1L]] %in% keys[[2L]])) 2L else 1L
    i <- which(!keys[[has]] %in% keys[[3L - has]])[1L]
    abort_mismatch(names(pair), sprintf(
      "%s is in %s but not in %s",
      describe_cell(pair[[has]], i), attr(pair[[has]], "source"), attr(pair[[3L - has]], "source")
    ))
  }
}

# Published rates are rounded, and smoothed at high ages, so only a broad gap counts.
check_measures_agree <- function(cells, blocks) {
  rows <- which(cells$Deaths >= 10 & cells$Exposures > 0 & cells$Rates > 0 & cells$Age < 85)
  gap <- abs(cells$Deaths[rows] / cells$Exposures[rows] - cells$Rates[rows])
  off <- rows[gap > 0.1 * cells$Rates[rows] + rounding_error(cells$Rates)]
  if (length(off) > 0.1 * length(rows)) {
    abort_mismatch(cell_measures, sprintf(
      "in %s, the rate is not deaths over exposure at %s, and in %s in all",
      block_sources(blocks), describe_cell(cells, off[1L]), counted(length(off), "cell")
    ))
  }
}

any_approximate <- function(blocks) {
  any(vapply(blocks, function(x) isTRUE(attr(x, "approximate")), NA))
}

# Where one file has a key that a file of another measure lacks, the second is of the same
# population if the key has only one label. Exposures also serve every cause of death.
with_shared_keys <- function(blocks) {
  for (key in keys_besides_sex(blocks)) {
    named <- vapply(blocks, function(cells) key %in% names(cells), NA)
    if (all(named) || any(held_measures(blocks[named]) %in% held_measures(blocks[!named]))) next
    labels <- unique(unlist(lapply(blocks, `[[`, key)))
    by_cause <- identical(key, cause_key(blocks[named][[1L]])) &&
      identical(held_measures(blocks[!named]), "Exposures")
    if (length(labels) == 1L || by_cause) {
      blocks[!named] <- lapply(blocks[!named], repeat_for_labels, key, labels)
    }
  }
  blocks
}

repeat_for_labels <- function(cells, key, labels) {
  n <- length(cells$Year)
  cells[] <- lapply(cells, rep.int, length(labels))
  cells[[key]] <- rep(labels, each = n)
  cells
}
