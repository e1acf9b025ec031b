# The labels of a table's rows: which to replace, which rows to leave out, and what tells the rest
# apart.

# Adds to a table the `keys` of its rows and the `origin` of those that are kept. Where columns
# name the measures, each row has a `group`, and each group `group_terms` and `group_labels`.
with_row_keys <- function(table, origin) {
  table$origin <- origin
  table <- without_dropped_labels(with_labels_filled(without_last_total(table)))
  table <- with_given_years(with_given_ages(table))
  table <- with_regions(with_sexes_spelt(without_summaries(without_dropped_rows(table))))
  at <- which(table$role %in% c("Year", "Age", "Sex", "Region", "Code", table$by))
  keys <- lapply(at, function(j) guess_key(table$role[j], table$columns[[j]], table$origin))
  table$keys <- as.list(unlist(keys, recursive = FALSE))
  if (!"Sex" %in% table$role && length(table$sex_column) > 0L) {
    table$keys <- c(table$keys, guess_key("Sex", table$columns[[table$sex_column]], table$origin))
  }
  without_repeats(with_groups(table))
}

# The keys that labels give. Those that cannot be read are numbered, so that the guess can go on.
guess_key <- function(role, labels, origin) {
  if (role == "Code") {
    return(list(Code = as.vector(labels)))
  }
  object_to(row_keys(stats::setNames(list(labels), role), origin)) %||%
    stats::setNames(list(as.integer(coded_labels(labels))), role)
}

has_sex_column <- function(table) {
  sexes <- table$keys$Sex
  !is.null(sexes) && !(is.na(sexes[1L]) && is_one_label(sexes))
}

# Gives labels of column `j` a meaning. The table's `replaced` has, for each place, the meanings
# named by the file's own labels.
replace_labels <- function(table, j, labels, meanings) {
  if (length(labels) == 0L) {
    return(table)
  }
  meanings <- rep_len(as.character(meanings), length(labels))
  map <- table$replaced[[table$places[j]]] %||% character()
  again <- match(map, labels)
  map[!is.na(again)] <- meanings[again[!is.na(again)]]
  added <- stats::setNames(meanings, labels)[!labels %in% names(map)]
  table$replaced[[table$places[j]]] <- c(map, added)
  x <- as.character(table$columns[[j]])
  at <- match(x, labels)
  table$columns[[j]] <- coded_labels(replace(x, !is.na(at), meanings[at[!is.na(at)]]))
  table
}

# Lists labels of column `j` in the layout with this meaning, and leaves the column as it is.
with_label_rules <- function(table, j, labels, meaning) {
  rules <- stats::setNames(rep(meaning, length(labels)), labels)
  table$replaced[[table$places[j]]] <- c(table$replaced[[table$places[j]]], rules)
  table
}

# Leaves out the rows whose labels mean "drop".
without_dropped_rows <- function(table) {
  places <- names(Filter(function(map) "drop" %in% map, table$replaced))
  dropped <- lapply(table$columns[match(places, table$places)], `%in%`, "drop")
  if (any(unlist(dropped))) take_table_rows(table, which(!Reduce(`|`, dropped))) else table
}

take_table_rows <- function(table, rows) {
  if (length(rows) == 0L) {
    lc_abort(sprintf("No rows of %s are left.", table$origin$name), "Check `drop` and `ages`.")
  }
  table$columns <- lapply(table$columns, `[`, rows)
  table$keys <- take_cells(table$keys, rows)
  table$group <- table$group[rows]
  table$origin$lines <- table$origin$lines[rows]
  table
}

# Which rows of `x` have a label that passes `test`.
rows_labelled <- function(x, test) {
  labels <- distinct_labels(x)
  test(labels)[label_positions(x, labels)]
}

is_total <- function(labels) {
  has_term(label_terms(labels), "All") & !has_digits(labels)
}

# A spreadsheet's last row may add up every column, even the ages. Its label, in a column whose
# other labels repeat, is then that of no other row.
without_last_total <- function(table) {
  x <- table$columns[[1L]]
  n <- length(x)
  once <- is.factor(x) && n > 2L && nlevels(x) < n / 2 + 1 && sum(unclass(x) == unclass(x)[n]) == 1L
  labelled <- table$role[1L] %in% c(NA, "Region") & "Age" %in% table$role
  if (!all(once, labelled, isTRUE(table$origin$is_file)) || !is_total(as.character(x[n]))) {
    return(table)
  }
  note_data("Left out the last row, ", quoted(x[n]), ".")
  table$skipped <- c(table$skipped, table$origin$lines[n])
  take_table_rows(table, seq_len(n - 1L))
}

holds_labels <- function(table) {
  !table$role %in% c(NA, "Open", "Unused", "Joined") | (table$content == "text" & is.na(table$role))
}

# In a file, a label may stand in the first row of its group only. A row of totals has no age.
with_labels_filled <- function(table) {
  blanks <- which(vapply(table$columns, function(x) "" %in% levels(x), NA))
  if (!isTRUE(table$origin$is_file) || length(blanks) == 0L) {
    return(table)
  }
  for (j in intersect(blanks, which(table$role == "Age"))) {
    totals <- lapply(Filter(is.factor, table$columns[-j]), rows_labelled, is_total)
    totals <- table$columns[[j]] == "" & Reduce(`|`, totals, FALSE)
    table$skipped <- c(table$skipped, table$origin$lines[totals])
    table <- take_table_rows(table, which(!totals))
  }
  filled <- which(holds_labels(table) | table$places %in% names(table$replaced))
  table$columns[filled] <- lapply(table$columns[filled], with_blanks_filled)
  table
}

without_dropped_labels <- function(table) {
  drop <- table$origin$drop
  for (j in which(holds_labels(table) & length(drop) > 0L)) {
    labels <- distinct_labels(table$columns[[j]])
    labels <- labels[is_named_by(labels, drop)]
    table$matched <- c(table$matched, labels)
    table <- replace_labels(table, j, labels, "drop")
  }
  without_dropped_rows(table)
}

# The labels of totals and of unknown values, in a column of this role.
summary_labels <- function(labels, role) {
  found <- switch(role,
    Age = age_bounds(labels)$summary,
    Year = has_term(label_terms(labels), c("All", "Unknown")) & !has_digits(labels),
    Sex = has_term(label_terms(labels), "Unknown"),
    Sum = is_total(labels)
  )
  labels[found & !is.na(labels)]
}

without_summaries <- function(table) {
  for (j in which(table$role %in% c("Year", "Age", "Sex", "Sum"))) {
    if (is.numeric(table$columns[[j]]) && !isTRUE(max(table$columns[[j]]) == no_age_code)) next
    labels <- distinct_labels(table$columns[[j]])
    summary <- summary_labels(labels, table$role[j])
    if (length(summary) > 0L && length(summary) < length(labels)) {
      what <- sub("sum", "label", tolower(table$role[j]), fixed = TRUE)
      note_data("Left out the rows whose ", what, " is ", enumerate(quoted(summary), "or"), ".")
      table <- without_dropped_rows(replace_labels(table, j, summary, "drop"))
    }
  }
  table
}

with_given_ages <- function(table) {
  j <- match("Age", table$role)
  if (is.na(j) || is.null(table$origin$ages)) {
    return(table)
  }
  labels <- unique(as.character(table$columns[[j]]))
  ages <- given_ages(labels, table$origin)
  ages[is.na(ages)] <- "drop"
  changed <- which(ages != labels)
  replace_labels(table, j, labels[changed], ages[changed])
}

# The user's `ages` stand for the different labels, in the order in which they first come, with or
# without those of totals.
given_ages <- function(x, origin) {
  labels <- unique(x)
  if (length(labels) != length(origin$ages)) {
    labels <- setdiff(labels, summary_labels(labels, "Age"))
  }
  if (length(labels) == length(origin$ages)) {
    return(ifelse(x %in% labels, as.character(origin$ages)[match(x, labels)], x))
  }
  if (!is.null(origin$ages) && !isTRUE(origin$one_of_many)) {
    lc_abort(
      sprintf(
        "`ages` has %s, but %s has %s: %s.", counted(length(origin$ages), "age"), origin$name,
        counted(length(labels), "age label"), enumerate(quoted(labels))
      ),
      "Give one for each label, or NA to leave it out. To select ages, use lc_data() instead."
    )
  }
  x
}

with_given_years <- function(table) {
  j <- match("Year", table$role)
  if (is.na(j) || is.null(table$origin$year)) {
    return(table)
  }
  labels <- unique(as.character(table$columns[[j]]))
  labels <- setdiff(labels, summary_labels(labels, "Year"))
  years <- given_years(labels, table$origin)
  replace_labels(table, j, labels[years != labels], years[years != labels])
}

# The user's `year` stands for the different labels, unless the table has those years already.
given_years <- function(x, origin) {
  given <- as.character(origin$year)
  if (length(given) == 0L || isTRUE(origin$one_of_many)) {
    return(x)
  }
  labels <- unique(x)
  own <- year_middles(labels)
  if (length(given) == length(labels) && (anyNA(own) || !any(year_middles(given) %in% own))) {
    return(given[match(x, labels)])
  }
  if (!setequal(year_middles(given), own)) {
    note_data("Did not use `year`: ", origin$name, " has years of its own. lc_data() selects them.")
  }
  x
}

# The layout shows the sex of each label, and NA for one that is not known.
with_sexes_spelt <- function(table) {
  j <- match("Sex", table$role)
  labels <- if (!is.na(j) && isTRUE(table$origin$is_file)) distinct_labels(table$columns[[j]])
  labels <- labels[!is_blank(labels) & !labels %in% c("NA", "na")]
  sexes <- tolower(standard_labels(as.character(labels)))
  unknown <- labels[is.na(sexes)]
  if (length(unknown) > 0L && length(labels) <= 10L) {
    table <- with_label_rules(table, j, unknown, NA_character_)
  }
  spelt <- which(sexes != tolower(labels) & length(unknown) == 0L)
  replace_labels(table, j, labels[spelt], sexes[spelt])
}

is_code <- function(labels) {
  all(grepl("^[A-Z]{0,3}[-_0-9]*[0-9][-_A-Z0-9]*$|^[A-Z]{1,3}$", labels, useBytes = TRUE))
}

# Of several columns of places, the finest with names. Codes serve where there are no names, or
# where two places share one. `regions` lists the columns that make up the region.
with_regions <- function(table) {
  at <- which(table$role == "Region")
  if (length(at) == 0L) {
    return(table)
  }
  labels <- lapply(table$columns[at], distinct_labels)
  codes <- vapply(labels, is_code, NA) + (table$content[at] != "text")
  best <- order(codes, -lengths(labels), table$terms[at, "Region"])[1L]
  finest <- which.max(lengths(labels))
  table$role[at] <- "Unused"
  if (!identical(tolower(labels[[best]]), "total")) {
    if (lengths(labels)[finest] > lengths(labels)[best]) table$role[at[finest]] <- "Code"
    table$regions <- at[best]
    table$role[table$regions] <- "Region"
  }
  table
}

with_groups <- function(table) {
  columns <- table$columns[which(table$role == "Measure")]
  labels <- measure_labels(columns, table$origin)
  if (!is.null(labels)) {
    table$group <- as.integer(labels)
    table$group_labels <- levels(labels)
    first <- which(!duplicated(labels))
    heads <- do.call(rbind, lapply(columns, function(x) as.character(x[first])))
    table$group_terms <- head_terms(heads)
  }
  table
}

# Rows for the same cell may differ in some other column, such as the cause of death. Any that still
# repeat are told `apart` by the columns at these positions, named by their heads.
without_repeats <- function(table) {
  free <- is.na(table$role) & is.na(table$stated) & is.na(table$stated_sex)
  text <- free & table$content == "text"
  numbers <- free & table$content == "numbers" & !has_digits(table$lowest) &
    !has_term(table$terms, c(measure_terms[-1L], "Value", "Female", "Male", "Both", "All"))
  if (!any(text, numbers)) {
    return(table)
  }
  summed <- lapply(table$columns[table$role %in% "Sum"], as.vector)
  groups <- table$group %||% integer(length(table$columns[[1L]]))
  key <- combined_key(c(list(groups), table$keys, summed))
  if (anyDuplicated.default(key) == 0L) {
    return(table)
  }
  lexis <- which(has_term(table$terms, c("Cohort", "Born", "Lexis"), exact = TRUE))
  if (length(lexis) > 0L && all(c("Year", "Age") %in% names(table$keys))) {
    object_to(abort_lexis(table$origin, lexis[1L]))
  }
  found <- tell_apart(key, table$columns[text], isTRUE(table$origin$is_file))
  table <- with_dividing_columns(table, which(text)[found$dividing])
  for (i in seq_along(found$totals)) {
    table <- with_label_rules(table, which(text)[found$totalled[i]], found$totals[i], "keep")
  }
  table <- take_table_rows(table, found$kept)
  at <- intersect(c(which(text), which(numbers)), which(is.na(table$role)))
  candidates <- stats::setNames(lapply(table$columns[at], as.vector), at)
  at <- as.integer(columns_apart(found$key[found$kept], candidates, least = 1))
  table$apart <- stats::setNames(at, table$lowest[at])
  table
}

# Causes of death are a key of their own. Other labels that divide a file's rows join the region.
with_dividing_columns <- function(table, at) {
  table$dividing <- at
  for (j in at) {
    labels <- enumerate(quoted(distinct_labels(table$columns[[j]])), most = 4L)
    if (names_cause(table$lowest[j])) {
      table$role[j] <- paste0(key_prefix, table$lowest[j])
    } else {
      own_name <- sprintf("; `by = %s` keeps their column's name", quoted(table$lowest[j]))
      note_data("Put ", labels, " in `Region`", if (nzchar(table$lowest[j])) own_name, ".")
      table$role[j] <- "Region"
      table$regions <- c(table$regions, j)
    }
  }
  table
}

undivided <- function(table) {
  table$role[table$dividing] <- NA
  table$replaced <- lapply(table$replaced, function(map) map[!map %in% "keep"])
  table
}

# A column of two kinds doubles the cells, or nearly so if one kind has gaps.
least_split <- 1.3

# Tells apart the entries that share a `key`, by those `columns` that split many of them. Of one
# that has a total, only that is `kept`: `totalled` has such columns and `totals` their labels. If
# they may `divide` the entries, the others are listed as `dividing`, and are part of the new `key`.
tell_apart <- function(key, columns, divide = TRUE) {
  found <- list(kept = seq_along(key), key = key)
  labels <- lapply(columns, distinct_labels)
  for (j in order(lengths(labels), vapply(labels, is_code, NA))) {
    kept <- found$kept
    if (anyDuplicated(found$key[kept]) == 0L) break
    x <- as.character(columns[[j]])
    finer <- combined_key(list(found$key, x))
    if (length(unique(finer[kept])) < least_split * length(unique(found$key[kept]))) next
    total <- labels[[j]][has_term(label_terms(labels[[j]]), "All")]
    if (length(total) == 1L) {
      note_data("Kept ", quoted(total), " of ", enumerate(quoted(labels[[j]]), most = 4L), ".")
      found$kept <- kept[x[kept] %in% total]
      found$totalled <- c(found$totalled, j)
      found$totals <- c(found$totals, total)
    } else if (divide) {
      found$dividing <- c(found$dividing, j)
      found$key <- finer
    }
  }
  found
}
