# The keys that run across the top of a table, and those that it leaves to its context.

# A list of the `keys` of the columns that may hold numbers, each with its `column`; the `table`
# with any keys that its rows gain; and `how` each of the year and the age was found.
across_keys <- function(table, context) {
  terms <- table$terms
  key_like <- has_term(terms, c("Year", "Age", "Sex", "Region", "Cohort", "Born", "Credit")) &
    !has_term(terms, c(measure_terms, "Female", "Male", "Value")) & !has_digits(table$lowest)
  named <- rowSums(terms[, main_measures, drop = FALSE] < among_known) > 0L
  titled <- nzchar(table$lowest) & (table$content == "none" | (named & nrow(table$heads) == 1L))
  unused <- has_term(terms, c("Other", "UN")) | (key_like & nrow(table$heads) == 1L)
  stated <- !is.na(table$stated) | !is.na(table$stated_sex)
  # Once a sex is given its column by position, the others of that sex are not wanted.
  placed <- intersect(table$stated_sex[table$placed], c("Female", "Male"))
  unused <- !stated & (unused | term_sexes(terms) %in% placed)
  used <- is.na(table$role) & !unused & (table$content == "numbers" | titled)
  found <- list(keys = list(column = which(used)), table = table)
  for (key in c("Year", "Age")) {
    at <- match(key, table$role)
    found <- if (!is.na(at)) {
      with_how(found, key, column_phrase(table, at))
    } else if (runs_across(table, key)) {
      with_how(with_head_keys(found, key), key, "across the top")
    } else {
      with_supplied_keys(found, key, context)
    }
  }
  found
}

with_how <- function(found, key, how) {
  found$how <- c(found$how, sprintf("%s (%s)", tolower(key), how))
  found
}

column_phrase <- function(table, at) {
  if (nzchar(table$lowest[at])) {
    paste("column", quoted(substr(table$lowest[at], 1L, 40L)))
  } else if (is_heading_place(table$places[at])) {
    "headings among the rows"
  } else {
    paste("column", at)
  }
}

# The keys of columns with these labels, and the labels themselves, which go in the layout.
head_keys <- function(key, labels, origin) {
  keys <- guess_key(key, labels, origin)
  keys[[paste0(tolower(key), "_label")]] <- as.character(labels)
  keys
}

# A head that does not read must fail, not vanish with its column, unless it heads a total.
with_head_keys <- function(found, key) {
  table <- found$table
  reading <- heads_reading(table, key)
  row <- max(which(rowSums(reading) == max(rowSums(reading))))
  columns <- found$keys$column
  labels <- table$heads[row, columns]
  ends <- range(which(reading[row, ]))
  stray <- (has_digits(labels) | columns > ends[1L] & columns < ends[2L]) &
    table$content[columns] == "numbers"
  kept <- reading[row, columns] | (stray & !is_total(labels))
  origin <- c(table$origin, heading = TRUE)
  if (key == "Age") {
    labels[kept] <- given_ages(labels[kept], origin)
    kept <- kept & !is.na(labels)
    kept[kept] <- !age_bounds(labels[kept])$summary
    note_numbered_heads(labels[kept])
  } else if (length(origin$year) == sum(kept) && anyDuplicated(labels[kept]) > 0L) {
    labels[kept] <- origin$year
  } else {
    labels[kept] <- given_years(labels[kept], origin)
  }
  found$keys <- c(take_cells(found$keys, kept), head_keys(key, labels[kept], origin))
  found
}

# Heads such as Deaths1 to Deaths26, as the WHO has them, may number age groups and not give ages.
note_numbered_heads <- function(labels) {
  labels <- grep("^[A-Za-z]+_?[0-9]+$", labels, perl = TRUE, value = TRUE)
  numbers <- as.double(gsub("[^0-9]", "", labels, perl = TRUE))
  if (length(numbers) > 1L && setequal(numbers, seq_along(unique(numbers)))) {
    note_data(
      "Took the heads ", quoted(labels[which.min(numbers)]), " to ",
      quoted(labels[which.max(numbers)]), " as ages 1 to ", max(numbers),
      ". If they only number the age groups, give `ages`."
    )
  }
}

# The user's `year` or `ages` run down the rows if they fit them, and otherwise across. The table
# keeps one label for all its numbers as `shared`, and those of its rows as `listed`.
with_supplied_keys <- function(found, key, context) {
  table <- found$table
  origin <- table$origin
  argument <- c(Year = "year", Age = "ages")[[key]]
  given <- origin[[argument]]
  found$table$supplied <- c(table$supplied, argument)
  said <- if (!is.null(given)) list(label = given, source = "as given")
  said <- said %||% if (key == "Year") context_year(context, origin) else context_age(context)
  if (is.null(said)) {
    return(found)
  }
  keys <- head_keys(key, said$label, list(name = "the arguments", is_file = origin$is_file))
  n <- c(rows = length(table$columns[[1L]]), columns = length(found$keys$column))
  size <- length(said$label)
  if (all(size == n[["columns"]], size != n[["rows"]] | key == "Year", size > 1L)) {
    found$keys <- c(found$keys, keys)
  } else if (n[["rows"]] %% size == 0L) {
    found$table$keys[[key]] <- rep_len(keys[[key]], n[["rows"]])
    found$table[[if (size == 1L) "shared" else "listed"]][[key]] <- as.character(said$label)
  } else {
    lc_abort(
      sprintf("%s has %d rows and %d columns of numbers, not %d.", origin$name, n[1L], n[2L], size),
      "Give `ages` or `year` a value for each row, or for each column."
    )
  }
  with_how(found, key, paste0(if (size == 1L) paste0(keys[[1L]], ", "), said$source))
}
