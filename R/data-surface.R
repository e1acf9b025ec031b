# A surface is one population's standard frame as age-by-year matrices: `rates`, and `deaths` and
# `exposures` if every positive rate has them. `missing` and `zeros` count cells.

as_surface <- function(frame, ages = NULL, years = NULL) {
  ages <- ages %||% core_value(rs_levels(frame$Age))
  years <- years %||% core_value(rs_levels(frame$Year))
  about <- list(ages = ages, years = years, sex = frame$Sex[1L], open = any(frame$OpenInterval))
  c(about, core_value(rs_grid(frame, ages, years)))
}

# A surface with only the years at these positions.
surface_columns <- function(surface, columns) {
  surface$years <- surface$years[columns]
  for (name in c("rates", "deaths", "exposures")) {
    surface[[name]] <- surface[[name]][, columns, drop = FALSE]
  }
  surface
}

has_counts <- function(surface) {
  !is.null(surface$deaths)
}

all_have_counts <- function(surfaces) {
  all(vapply(surfaces, has_counts, NA))
}

has_single_ages <- function(ages) {
  ages[length(ages)] - ages[1L] == length(ages) - 1L
}

# The standard frame of a surface, labelled like `original`.
surface_frame <- function(surface, original) {
  cells <- long_frame(
    surface$ages, surface$years,
    Deaths = surface$deaths, Exposures = surface$exposures, Rates = surface$rates
  )
  cells$OpenInterval <- surface$open & cells$Age == max(surface$ages)
  cells$Sex <- original$Sex[1L]
  cells$Region <- original$Region[1L]
  standard_frame(cells)
}

# A frame's populations, each with its `data` and the `key` that tells it from the others.
frame_populations <- function(frame) {
  varying <- names(Filter(Negate(is_one_label), list(Region = frame$Region, Sex = frame$Sex)))
  lapply(split_populations(frame), function(cells) {
    list(data = standard_frame(cells), key = lapply(as.list(cells)[varying], `[`, 1L))
  })
}

# "Sweden, females".
population_label <- function(region, sex) {
  sexes <- c(Female = "females", Male = "males", Total = "both sexes")[unique(sex)]
  parts <- c(enumerate(unique(region)), enumerate(sexes[!is.na(sexes)]))
  paste(parts[!is.na(parts)], collapse = ", ")
}

age_range_label <- function(ages, open) {
  paste0(ages[1L], "-", max(ages), if (open) "+", if (!has_single_ages(ages)) " in groups")
}

check_cohorts_exist <- function(surface, what) {
  if (!has_single_ages(surface$ages) || any(diff(surface$years) %% 1 != 0)) {
    lc_abort(
      sprintf("%s follows cohorts, so it needs single ages and single years.", what),
      "Use data that are not grouped by age or period."
    )
  }
}
