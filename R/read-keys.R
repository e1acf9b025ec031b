# The columns that say which cell a row is about, by their heads or their labels.

# The terms of each column's heads, taken together.
head_terms <- function(heads) {
  terms <- label_terms(as.vector(t(heads)))
  pooled <- terms[seq_len(ncol(heads)), , drop = FALSE]
  for (i in seq_len(nrow(heads))[-1L]) {
    pooled[] <- pmin.int(pooled, terms[(i - 1L) * ncol(heads) + seq_len(ncol(heads)), ])
  }
  pooled
}

# A column's first different labels, which are enough to tell what it holds.
some_labels <- function(x) {
  labels <- distinct_labels(if (is.factor(x)) x else utils::head(x, 5000L))
  utils::head(labels[!is_blank(labels)], 300L)
}

# "numbers", "text", or "none" for a column of nothing but missing values.
column_content <- function(x) {
  if (is.numeric(x)) {
    return("numbers")
  }
  labels <- some_labels(x)
  types <- if (any(is_digits(labels))) "number" else label_types(labels)
  if ("number" %in% types) "numbers" else if (all(types == "missing")) "none" else "text"
}

# Whether most of a column's labels read as `key`.
reads_as <- function(key, x) {
  labels <- some_labels(x)
  read <- switch(key,
    Year = heading_years(labels), Age = age_bounds(labels)$lower, Sex = match_sex(labels)
  )
  isTRUE(mean(!is.na(read) & (key != "Age" | read %in% c(0:oldest_age, Inf))) >= 0.5)
}

# Row numbers, which write.csv() saves without a name and read.csv() names "X".
is_row_count <- function(x, head) {
  head %in% c("", "X") && x[1L] %in% 1L && identical(as.character(x), as.character(seq_along(x)))
}

# Adds to a table each column's `content` and `terms`, and the `role` of each that holds labels.
with_roles <- function(table, origin) {
  table$terms <- head_terms(table$heads)
  table$lowest <- table$heads[nrow(table$heads), ]
  if (is.na(table$role[1L]) && is_row_count(table$columns[[1L]], table$lowest[1L])) {
    table$role[1L] <- "Unused"
  }
  table$content <- vapply(table$columns, column_content, "")
  table <- with_stated_terms(with_given_keys(with_letter_heads(table), origin))
  unit <- which(table$terms[, "Week"] < among_known | table$terms[, "Month"] < among_known)
  if (length(unit) > 0L) object_to(abort_not_annual(table$lowest[unit[1L]], origin))
  # While roles are being guessed, columns that the user has called numbers can take none.
  table$role[is.na(table$role) & !(is.na(table$stated) & is.na(table$stated_sex))] <- "Numbers"
  table$role[table$terms[, "Open"] < among_known] <- "Open"
  table <- with_key_roles(table, origin)
  table$role[width_columns(table)] <- "Open"
  table$role[table$role %in% "Numbers"] <- NA
  table
}

with_key_roles <- function(table, origin) {
  for (key in setdiff(c("Year", "Age", "Sex"), table$role)) {
    table$role[named_key(table, key, origin)] <- key
  }
  for (key in setdiff(c("Year", "Age"), table$role)) table$role[unnamed_key(table, key)] <- key
  table$role[repeated_keys(table)] <- "Unused"
  table$role[measure_columns(table)] <- "Measure"
  if (!"Sex" %in% table$role) table$sex_column <- unnamed_sex_column(table)
  table$role[table$sex_column[is.na(table$role[table$sex_column])]] <- "Sex"
  if (!"Region" %in% table$role) table$role[region_columns(table)] <- "Region"
  table
}

# Among the widths of the age groups, a plus sign marks the open one.
width_columns <- function(table) {
  Filter(x = which(has_term(table$terms, "Age") & is.na(table$role)), function(j) {
    "+" %in% levels(table$columns[[j]])
  })
}

# The columns that `by` names take their keys as roles.
with_given_keys <- function(table, origin) {
  for (name in origin$by) {
    j <- match_heads(name, table$lowest)
    if (is.na(j)) j <- match_heads(name, table$headings)
    if (is.na(j)) next
    table$role[j] <- key_for_column(name, table$columns[[j]], table$lowest)
    table$by <- c(table$by, stats::setNames(table$role[j], name))
  }
  table
}

# Blocks that stand side by side may each repeat the column of ages or years.
repeated_keys <- function(table) {
  keys <- which(table$role %in% c("Year", "Age"))
  twin <- keys[match(table$lowest, table$lowest[keys])]
  Filter(x = which(!is.na(twin) & is.na(table$role)), function(j) {
    identical(table$columns[[j]], table$columns[[twin[j]]])
  })
}

# Single letters are sexes only in a pair: "M" alone is the death rate, and "t" the year.
with_letter_heads <- function(table) {
  letter <- which(nchar(table$lowest, "bytes") == 1L & !has_digits(table$lowest))
  if (length(letter) == 0L) {
    return(table)
  }
  letters <- tolower(table$lowest[letter])
  sexes <- match_sex(letters)
  paired <- all(c("Female", "Male") %in% sexes)
  if (!paired) sexes[] <- NA
  meaning <- replace(sub("Total", "Both", sexes), !paired & letters == "m", "Rates")
  meaning[letters == "t" & !any(has_term(table$terms, "Year"))] <- "Year"
  if (nrow(table$heads) == 1L || paired) table$terms[letter, c("Female", "Male", "Both")] <- Inf
  at <- cbind(letter, match(meaning, colnames(table$terms)))
  table$terms[at[!is.na(meaning), , drop = FALSE]] <- among_known - 1
  table
}

# Beside a column for each age, "All ages" heads their total, however small its numbers are.
columns_naming <- function(table, key) {
  at <- which(table$terms[, key] < Inf & is.na(table$role) & table$terms[, "Unknown"] == Inf)
  totals <- table$terms[at, "All"] < Inf
  if (any(totals) && runs_across(table, key)) at[!totals] else at
}

# Of the columns whose heads name `key`, the best whose labels bear that out.
named_key <- function(table, key, origin) {
  rank <- table$terms[, key] - 0.5 * (table$lowest == key)
  rivals <- columns_naming(table, key)
  if (length(rivals) == 0L) {
    return(NULL)
  }
  digits <- has_digits(table$lowest)
  if (any(digits[rivals])) {
    shape <- gsub("[0-9]+", "", table$lowest, perl = TRUE, useBytes = TRUE)
    numbered <- digits & (key == "Year" | shape %in% shape[duplicated(shape)])
    rivals <- rivals[!numbered[rivals]]
  }
  # Of heads with unknown words, the first from the left.
  measured <- has_term(table$terms, c(measure_terms, if (key == "Sex") c("Female", "Male", "Both")))
  if (length(rivals) > 1L) {
    rivals <- rivals[order(measured[rivals], pmin(rank[rivals], among_unknown))]
  }
  plain <- rivals[rank[rivals] < among_known]
  doubt <- any(digits) || nrow(table$heads) > 1L
  best <- Find(function(j) (j %in% plain && !doubt) || reads_as(key, table$columns[[j]]), rivals)
  # Labels that do not read then get an error that names their row.
  if (is.null(best) && !runs_across(table, key)) best <- utils::head(plain[!measured[plain]], 1L)
  twins <- plain[table$lowest[plain] %in% table$lowest[best]]
  if (nrow(table$heads) == 1L) object_to(check_same_columns(table, twins, origin))
  best
}

check_same_columns <- function(table, twins, origin) {
  if (length(twins) > 1L && length(unique(lapply(table$columns[twins], as.character))) > 1L) {
    lc_abort(
      sprintf(
        "In %s, the columns %s have the same meaning but different values.",
        origin$name, enumerate(quoted(table$lowest[twins]))
      ),
      "Remove or rename one of them; in lc_read(), `columns` chooses one by its position."
    )
  }
}

# A logical matrix of the heads that read as `key`, over columns that could hold numbers.
heads_reading <- function(table, key) {
  heads <- table$heads
  heads[, table$content == "text" | !table$role %in% c(NA, "Numbers")] <- ""
  if (key == "Age") heads[heads %in% table$explained] <- ""
  if (key == "Sex" || !any(has_digits(heads))) {
    return(array(FALSE, dim(heads)))
  }
  labels <- unique(as.vector(heads))
  read <- if (key == "Year") heading_years(labels) else age_bounds(labels)$lower
  if (key == "Age" && length(unique(read[has_digits(labels) & !is.na(read)])) < 2L) read[] <- NA
  array(heads %in% labels[!is.na(read)], dim(heads))
}

runs_across <- function(table, key) {
  any(heads_reading(table, key))
}

# Bare numbers are taken for ages only where they can be nothing else.
unnamed_key <- function(table, key) {
  if (runs_across(table, key)) {
    return(integer())
  }
  bare <- vapply(table$columns, function(x) {
    is.numeric(x) || all(label_types(some_labels(x)) %in% c("number", "missing"))
  }, NA)
  wide <- runs_across(table, setdiff(c("Year", "Age"), key))
  silent <- !has_term(table$terms, c(measure_terms, "Value", "Female", "Male", "Both", "All"))
  silent <- (silent | (wide & seq_along(bare) == 1L)) & !has_digits(table$lowest)
  if (key == "Age") silent <- silent & (wide | table$lowest == "" | seq_along(bare) == 1L)
  free <- is.na(table$role) & !has_term(table$terms, c("Cohort", "Born", "Region", "Other"))
  free <- free & (key == "Year" | is.na(heading_years(table$lowest, longest = 0)))
  found <- Filter(function(j) reads_as(key, table$columns[[j]]), which(free & (silent | !bare)))
  if (key == "Year") {
    return(utils::head(found, 1L))
  }
  worded <- vapply(table$columns[found], function(x) {
    labels <- some_labels(x)
    terms <- label_terms(labels)
    any(has_term(terms, c("Under", "Over"))) ||
      mean(has_term(terms, c("Age", "Year")) | label_types(labels) != "text") >= 0.5
  }, NA)
  found <- found[worded]
  if (any(!bare[found])) utils::tail(found[!bare[found]], 1L) else found[length(found) == 1L]
}

# Columns that say what each row's numbers are, or their unit, as pivot_longer() leaves one.
measure_columns <- function(table) {
  numbers <- table$content != "text" & is.na(table$role)
  if (any(has_term(table$terms, c(main_measures, "Rate"), exact = TRUE)[numbers])) {
    return(integer())
  }
  Filter(x = which(table$content == "text" & is.na(table$role)), function(j) {
    labels <- some_labels(table$columns[[j]])
    # D and E, MX and PY, or E06000001 may well be places.
    codes <- grepl("^[A-Z]{1,2}$|^[A-Z]{1,3}[0-9]{2}[0-9A-Z]*$", labels, useBytes = TRUE)
    terms <- label_terms(replace(labels, codes, ""))
    named <- has_term(terms, c(measure_terms[-1L], names(c(per_units, count_units))))
    (mean(named) >= 0.5 || any(terms[, main_measures] < among_known)) &&
      length(labels) %in% 2:60 && splits_cells(table, j)
  })
}

# Whether column `j` tells apart rows for the same cell, as a column of remarks does not.
splits_cells <- function(table, j) {
  keys <- which(table$role %in% c("Year", "Age", "Sex", "Region", "Sum", table$by))
  at <- setdiff(c(keys, region_columns(table)), j)
  columns <- lapply(table$columns[c(at, j)], fill_forward)
  names(columns) <- seq_along(columns)
  cells <- function(used) length(unique(cell_key(columns, names(columns)[used])))
  cells(seq_along(columns)) >= least_split * cells(seq_along(at))
}

# A column of any name, even the ages', whose every label has a sex.
unnamed_sex_column <- function(table) {
  if (any(has_term(table$terms, c("Female", "Male")))) {
    return(NULL)
  }
  Find(x = which(table$content == "text" & table$role %in% c(NA, "Age")), function(j) {
    labels <- some_labels(table$columns[[j]])
    sexes <- if (!is.na(match_sex(labels[1L]))) match_sex(labels) else NA
    !anyNA(sexes[!has_term(label_terms(labels), "Unknown")[seq_along(sexes)]]) &&
      (all(c("Female", "Male") %in% sexes) || all(nchar(labels) > 1L, any(sexes != "Total")))
  })
}

region_columns <- function(table) {
  exact <- has_term(table$terms, "Region", exact = TRUE)
  numbers <- table$content != "text"
  free <- has_term(table$terms, "Region") & is.na(table$role) &
    !(numbers & (!exact | nrow(table$heads) > 1L | has_term(table$terms, measure_terms)))
  # Beside a column of countries, an "area" that is urban or rural only divides them.
  for (j in which(free & sum(free) > 1L & plain_label(table$lowest) != "region")) {
    terms <- label_terms(some_labels(table$columns[[j]]))
    free[j] <- !(all(has_term(terms, c("Stratum", "All"))) && any(has_term(terms, "Stratum")))
  }
  Filter(x = which(free), function(j) {
    x <- table$columns[[j]]
    others <- Filter(function(key) table$terms[j, key] < Inf, c("Year", "Age", "Sex"))
    (exact[j] || length(some_labels(x)) > 1L) && !any(vapply(others, reads_as, NA, x))
  })
}

abort_columns <- function(wanted, table, origin, remedy = NULL) {
  heads <- unique(substr(table$lowest[nzchar(table$lowest)], 1L, 40L))
  lc_abort(
    sprintf(
      "Cannot find %s in %s, whose columns are %s.",
      wanted, origin$name, c(enumerate(quoted(heads), most = 12L), "not named")[1L]
    ),
    if (isTRUE(origin$is_file)) {
      c(remedy, "Name columns with `columns`, such as c(year = \"A\", age = \"B\", qx = 3).")
    } else {
      "Name the columns Year, Age, Sex, and Deaths and Exposures or Rates. See ?lc_formats."
    },
    class = if (wanted != "the year") "leecarter_no_table"
  )
}
