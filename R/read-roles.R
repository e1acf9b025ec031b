# The role of each column of a table, from its name and, where that is not enough, its contents.

# A list of `role` (a name of `column_names`, or NA) and `sex` (for a column of one sex's numbers).
column_roles <- function(table, origin) {
  plain <- plain_name(names(table))
  check_annual(plain, origin)
  role <- name_roles(plain)
  sex <- heading_sexes(plain)
  role[!is.na(sex)] <- "Value"
  unknown <- which(is.na(role) & grepl("^[a-z]", plain) & !grepl("[0-9]", plain))
  if (length(unknown) > 0L) {
    compound <- compound_roles(names(table)[unknown])
    role[unknown] <- compound$role
    sex[unknown] <- compound$sex
  }
  role <- find_sex_column(table, role, plain, sex)
  if ("Sex" %in% role) sex[role %in% "Value" & sex %in% "Total"] <- NA
  role[life_table_columns(table, role, plain)] <- NA
  list(role = one_column_a_role(table, role, sex, plain, origin), sex = sex)
}

# Single letters are sexes only in a pair: "M" alone is the death rate, and "t" the year.
heading_sexes <- function(plain) {
  sex <- match_sex(plain, plain)
  letter <- nchar(plain) == 1L
  if (!all(c("Female", "Male") %in% sex[letter])) sex[letter] <- NA
  if (!"Year" %in% name_roles(setdiff(plain, "t"))) sex[plain %in% "t"] <- NA
  sex
}

check_annual <- function(plain, origin) {
  unit <- intersect(c("week", "isoweek", "month", "quarter"), plain)
  if (length(unit) > 0L) {
    lc_abort(
      sprintf("The figures in %s are %sly, not yearly.", origin$name, sub("iso", "", unit[1L])),
      "Use yearly period data, such as the HMD's Deaths_1x1.txt and Exposures_1x1.txt."
    )
  }
}

# A column of any name that holds nothing but sexes, as pivot_longer() leaves one.
find_sex_column <- function(table, role, plain, sex) {
  if ("Sex" %in% role || any(!is.na(sex))) {
    return(role)
  }
  for (i in which(is.na(role) | plain == "name")) {
    if (is_sex_column(table[[i]])) {
      return(replace(role, i, "Sex"))
    }
  }
  role
}

is_sex_column <- function(x) {
  labels <- if (!is.numeric(x)) distinct_labels(x)
  if (!length(labels) %in% 1:3) {
    return(FALSE)
  }
  sexes <- match_sex(labels)
  !anyNA(sexes) && (all(c("Female", "Male") %in% sexes) ||
    (all(nchar(labels) > 1L) && any(sexes != "Total")))
}

# In a life table, dx and ex are not the population's deaths and exposures.
life_table_columns <- function(table, role, plain) {
  if (!any(plain %in% c("dx", "d", "ex", "e"))) {
    return(integer())
  }
  survivors <- any(plain %in% c("lx", "nlx", "tx"))
  marked <- survivors || any(plain %in% c("ax", "nax") | role %in% "qx")
  ex <- which(plain %in% c("ex", "e") & (marked | !names(table) %in% c("Ex", "E")))
  expectancy <- ex[vapply(table[ex], could_be_expectancy, NA)]
  exposed <- any(replace(role, expectancy, NA) %in% c("Exposures", "Population"))
  dx <- plain %in% c("dx", "d")
  real <- if (exposed) !survivors | names(table) %in% c("Dx", "D") else !marked
  c(expectancy, which(dx & (!real | (length(expectancy) > 0L && !exposed))))
}

could_be_expectancy <- function(x) {
  text <- as.character(x)
  if (!is.numeric(x)) x <- suppressWarnings(as.double(chartr(",", ".", text)))
  !any(x > 130 | grepl("^[1-9][0-9]*[., '][0-9]{3}[., '][0-9]", text), na.rm = TRUE)
}

# Of several columns with one role, keeps the one with the most usual name; of regions, the finest.
one_column_a_role <- function(table, role, sex, plain, origin) {
  group <- ifelse(is.na(role), NA, paste(role, sex))
  rank <- name_rank(plain) - 0.5 * (names(table) %in% c(role, "Dx", "Ex"))
  for (repeated in unique(group[duplicated(group, incomparables = NA)])) {
    rivals <- which(group == repeated)
    rivals <- rivals[order(rank[rivals])]
    if (role[rivals[1L]] == "Region") {
      rivals <- rivals[order(-lengths(lapply(table[rivals], unique)))]
    } else if (identical(rank[rivals[1L]], rank[rivals[2L]])) {
      check_same_column(table[rivals[1:2]], origin)
    }
    role[rivals[-1L]] <- NA
  }
  role
}

check_same_column <- function(pair, origin) {
  if (!identical(pair[[1L]], pair[[2L]])) {
    lc_abort(
      sprintf(
        "In %s, the columns %s have the same meaning but different values.",
        origin$name, enumerate(quoted(names(pair)))
      ),
      "Remove or rename one of them; lc_read() takes new names in `columns`."
    )
  }
}
