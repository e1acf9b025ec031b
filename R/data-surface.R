# A surface is one population's standard frame as age-by-year matrices: `rates`, and `deaths` and
# `exposures` if every positive rate has them. `missing` and `zeros` count cells.

# `rows` are a run of the frame's. `ages` and `years` are given together, or else found in those.
as_surface <- function(frame, ages = NULL, years = NULL, rows = NULL) {
  frame <- unclass(frame)
  span <- if (is.null(rows)) c(1L, length(frame$Year)) else rows[c(1L, length(rows))]
  open <- any(if (is.null(rows)) frame$OpenInterval else frame$OpenInterval[rows])
  c(core_value(rs_grid(frame, span, ages, years)), list(sex = frame$Sex[span[1L]], open = open))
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
  for (surface in surfaces) {
    if (!has_counts(surface)) {
      return(FALSE)
    }
  }
  TRUE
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
  for (key in key_names(original)) cells[[key]] <- original[[key]][1L]
  standard_frame(cells)
}

# A frame's populations, each with its `data` and the `key` that tells it from the others.
frame_populations <- function(frame) {
  varying <- varying_keys(frame)
  lapply(split_populations(frame), function(cells) {
    list(data = standard_frame(cells), key = lapply(as.list(cells)[varying], `[`, 1L))
  })
}

# "Sweden, Cause: Cancer, females", or with many values of a key, "50 regions".
describe_populations <- function(frame) {
  describe <- function(key) {
    values <- first_seen(frame[[key]])$values
    if (key == "Sex") {
      population_label(NULL, values)
    } else if (length(values) > 4L) {
      paste(big_number(length(values)), if (key == "Region") "regions" else paste("values of", key))
    } else {
      paste0(if (key != "Region") paste0(key, ": "), enumerate(values))
    }
  }
  parts <- vapply(key_names(frame), describe, "")
  paste(parts[nzchar(parts)], collapse = ", ")
}

# "Sweden, females".
population_label <- function(region, sex) {
  sexes <- c(Female = "females", Male = "males", Total = "both sexes")[unique(sex)]
  parts <- c(enumerate(unique(region)), enumerate(sexes[!is.na(sexes)]))
  paste(parts[!is.na(parts)], collapse = ", ")
}

age_range_label <- function(ages, open) {
  span <- paste(unique(range(ages)), collapse = "-")
  paste0(span, if (open) "+", if (!has_single_ages(ages)) " in groups")
}

check_cohorts_exist <- function(surface, what) {
  if (!has_single_ages(surface$ages) || any(diff(surface$years) %% 1 != 0)) {
    lc_abort(
      sprintf("%s follows cohorts, so it needs single ages and single years.", what),
      if (has_single_ages(surface$ages)) {
        "Use data that are not grouped by period."
      } else {
        "`lc_ungroup()` splits the data's groups into single ages."
      }
    )
  }
}
