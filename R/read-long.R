# Tables with a row for each year and age.

long_blocks <- function(table, roles, origin) {
  keys <- key_cells(table, roles$role, origin)
  check_not_lexis(table, keys, origin)
  used <- measure_columns(table, roles, origin)
  numbers <- parse_number_columns(table[used], origin)
  kinds <- replace(roles$role, is.na(roles$role), "Value")[used]
  sexes <- roles$sex[used]
  if (all(kinds == "Value")) {
    kinds[] <- unnamed_measure(numbers, keys, origin, by_sex = !anyNA(sexes))
  } else {
    kinds[kinds == "Population"] <- "MidYear"
  }
  if (identical(kinds, "qx")) keys <- c(keys, open_group_columns(table, origin))
  if ("qx" %in% roles$role) keys <- mark_closing_age(keys, table[[match("qx", roles$role)]])
  lapply(unique(sexes), function(sex) {
    own <- sexes %in% sex
    cells <- c(keys, stats::setNames(numbers[own], kinds[own]))
    if (is.na(sex)) cells else label_sex(cells, sex)
  })
}

# The positions of the columns to read. Those that are not needed may hold anything.
measure_columns <- function(table, roles, origin) {
  role <- roles$role
  named <- role %in% measure_roles
  # A column for each sex, under a title that names the measure, outranks a stray "Population".
  if (!any(named) || (!is.null(origin$kind) && any(role %in% "Value" & !is.na(roles$sex)))) {
    return(value_columns(table, roles, origin))
  }
  check_value_agrees(role[named], origin)
  if (identical(origin$value, "qx") && "qx" %in% role) {
    return(which(role %in% "qx"))
  }
  named <- named & !role %in% needless_measures(role)
  if (any(named & !is.na(roles$sex))) named[is.na(roles$sex)] <- FALSE
  which(named)
}

needless_measures <- function(role) {
  counted <- "Deaths" %in% role && any(c("Exposures", "Population") %in% role)
  c(if ("Exposures" %in% role) "Population", if ("Rates" %in% role || counted) "qx")
}

# Columns of numbers that do not say what they hold.
value_columns <- function(table, roles, origin) {
  used <- which(roles$role %in% "Value")
  if (any(!is.na(roles$sex[used]))) used <- used[!is.na(roles$sex[used])]
  if (length(used) == 0L) used <- which(is.na(roles$role) & nzchar(names(table)))
  if (length(used) != 1L && !any(roles$role %in% "Value")) {
    abort_columns("a column of deaths, exposures, rates or qx", table, origin)
  }
  used
}

check_not_lexis <- function(table, keys, origin) {
  if (any(plain_name(names(table)) %in% cohort_names) && anyDuplicated(cell_key(keys)) > 0L) {
    lc_abort(
      sprintf("In %s, each year and age is split by cohort (Lexis triangles).", origin$name),
      "Use period data, such as the HMD's Deaths_1x1.txt, or add up the triangles first."
    )
  }
}

open_group_columns <- function(table, origin) {
  parse_number_columns(table[intersect(life_table_measures, names(table))], origin)
}
