# What the user states about a table's columns and labels, in `columns` and `drop`. It is final:
# the later steps guess only the rest.

column_roles <- c("Year", "Age", "OpenInterval", "Sex", "Region", "Sum")
column_measures <- c(
  "Deaths", "Exposures", "Population", "Rates", "qx", "px", "lx", "Births", "Fertility", "Value"
)
column_meanings <- c(column_roles, column_measures, "Female", "Male", "Total")

# The standard name for each of `words`, or NA. With `rank = among_unknown`, a label of several
# known words gives its first meaning.
column_meaning <- function(words, rank = among_known) {
  terms <- label_terms(as.character(words))
  terms[terms >= rank] <- Inf
  others <- c(Open = "OpenInterval", dx = "Deaths", Ex = "Exposures", Rate = "Rates")
  names <- c(others, stats::setNames(nm = column_meanings), Both = "Total", All = "Total")
  found <- unname(names[first_term(terms, intersect(names(names), colnames(terms)))])
  replace(found, plain_label(words) == "sum", "Sum")
}

# A named vector comes back named by standard names, whichever way round it was written.
check_columns <- function(columns) {
  if (is.null(columns)) {
    return(NULL)
  }
  if (is.list(columns)) {
    columns <- stats::setNames(unlist(columns), rep(names(columns), lengths(columns)))
  }
  named <- !is.null(names(columns))
  if (length(columns) == 0L || !(is.character(columns) || (named && is.numeric(columns)))) {
    abort_argument("columns", "a character vector, or positions named by their meaning", columns)
  }
  if (named) check_column_map(columns) else columns
}

check_column_map <- function(columns) {
  exact <- function(words) all(tolower(words) %in% tolower(column_meanings))
  # c(deaths = 3:4) has the names deaths1 and deaths2.
  meanings <- function(words) stated_meanings(sub("(?<=[a-z])[0-9]{1,3}$", "", words, perl = TRUE))
  unknown <- function(words) anyNA(unlist(meanings(words)))
  reversed <- unknown(names(columns)) || (exact(columns) && !exact(names(columns)))
  if (reversed && !unknown(columns)) columns <- stats::setNames(names(columns), columns)
  if (unknown(names(columns)) || anyNA(columns)) {
    lc_abort(
      sprintf("`columns` cannot use the names %s.", enumerate(quoted(names(columns)))),
      sprintf(
        "Use %s. Any other column that tells populations apart goes in `by`.",
        enumerate(tolower(column_meanings), most = Inf)
      )
    )
  }
  found <- meanings(names(columns))
  columns <- stats::setNames(rep(columns, lengths(found)), unlist(found))
  check_one_meaning(columns)
}

# A list of each word's meanings: one, or a sex and a measure, as in "male_deaths".
stated_meanings <- function(words) {
  meanings <- as.list(column_meaning(words))
  measures <- column_meaning(words, among_unknown)
  sexes <- term_sexes(label_terms(as.character(words)))
  both <- which(is.na(meanings) & measures %in% column_measures)
  replace(meanings, both, Map(c, sexes[both], measures[both]))
}

# A column may have both a sex and a measure. A position may also be a sex's code.
check_one_meaning <- function(columns) {
  pairs <- !duplicated(paste(names(columns), columns))
  columns <- columns[pairs]
  twice <- duplicated(paste(names(columns) %in% standard_sexes, columns))
  if (any(twice)) {
    lc_abort(
      sprintf("`columns` gives %s more than one meaning.", quoted(columns[twice][1L])),
      "Give each column one meaning, or one measure and one sex."
    )
  }
  columns
}

# Adds to a table what the user has stated of each column: its `role`, its `stated` measure and its
# `stated_sex`. `matched` has the user's words that were found.
with_stated_columns <- function(table, origin) {
  n <- length(table$columns)
  if (nrow(table$heads) == 0L) {
    if (is.null(c(origin$columns, origin$ages))) object_to(abort_no_header(table, origin))
    table$heads <- matrix("", 1L, n)
  }
  table[c("replaced", "listed", "shared")] <- list(list())
  table[c("role", "stated", "stated_sex")] <- list(rep(NA_character_, n))
  columns <- origin$columns
  heads <- table$heads
  if (is.null(names(columns)) && !is.null(columns)) {
    table <- name_every_column(table, columns, origin)
  }
  for (i in order(as.character(names(columns)) != "Sex")) {
    table <- with_meaning(table, columns[[i]], names(columns)[i], origin)
  }
  if (!is.null(origin$drop)) {
    dropped <- array(is_named_by(heads, origin$drop), dim(heads))
    table$matched <- c(table$matched, heads[dropped])
    table <- leave_unused(table, colSums(dropped) > 0L)
  }
  table
}

# Which `labels` the user's `words` name. Case counts only where a label is spelt just as a word is,
# since a life table's dx is not its Dx, nor its lx its Lx.
is_named_by <- function(labels, words) {
  loose <- words[!words %in% labels]
  !is.na(labels) & (labels %in% words | plain_label(labels) %in% plain_label(loose))
}

# Each column's lowest head that is not empty, or NA.
lowest_heads <- function(heads) {
  lowest <- rep(NA_character_, ncol(heads))
  for (i in seq_len(nrow(heads))) lowest[heads[i, ] != ""] <- heads[i, heads[i, ] != ""]
  lowest
}

# Such columns have no say in what the others are.
leave_unused <- function(table, columns, role = "Unused") {
  table$role[columns] <- role
  table$heads[, columns] <- ""
  table$stated[columns] <- table$stated_sex[columns] <- NA
  table
}

state_columns <- function(table, at, meaning) {
  field <- if (meaning %in% column_roles) "role" else if (meaning %in% standard_sexes) "stated_sex"
  table[[field %||% "stated"]][at] <- sub("OpenInterval", "Open", meaning, fixed = TRUE)
  table
}

name_every_column <- function(table, columns, origin) {
  own <- which(!is_heading_place(table$places))
  if (length(columns) != length(own)) {
    lc_abort(
      sprintf(
        "`columns` has %s, but %s has %s.",
        counted(length(columns), "name"), origin$name, counted(length(own), "column")
      ),
      "Name every column in order, with NA for any to ignore."
    )
  }
  meanings <- column_meaning(columns)
  # Years across the top stay, unless the user gives others.
  years <- array(heading_years(as.vector(table$heads)), dim(table$heads))
  dated <- "Year" %in% meanings || any(has_digits(columns)) || !is.null(origin$year)
  kept <- !dated & rowSums(!is.na(years)) > 1L
  above <- replace(table$heads, is.na(years), "")[kept, , drop = FALSE]
  table$heads <- rbind(above, replace(character(length(table$columns)), own, columns))
  # What dx, ex and lx are depends on the columns beside them.
  symbols <- has_term(label_terms(columns), c("dx", "Ex", "lx", "Rate"))
  again <- duplicated(meanings) & meanings %in% c("Year", "Age")
  for (i in which(!is.na(meanings) & !symbols & !again)) {
    table <- state_columns(table, own[i], meanings[i])
  }
  leave_unused(table, own[is.na(columns)])
}

# `word` is a label of sex, a head, any other label, a position or a column's letter, looked for in
# that order.
with_meaning <- function(table, word, meaning, origin) {
  is_word <- function(x) is_named_by(x, word)
  holding <- function(at) Filter(function(j) any(is_word(distinct_labels(table$columns[[j]]))), at)
  of_sex <- if (meaning %in% standard_sexes) holding(sex_columns(table))
  heads <- array(is.character(word) & is_word(table$heads), dim(table$heads))
  text <- is.character(word) & vapply(table$columns, column_content, "") == "text"
  labelled <- if (length(of_sex) > 0L) of_sex else holding(which(text & !any(heads)))
  at <- first_known(c(match(as.character(word), seq_along(text)), match(word, table$places)))
  if (length(labelled) > 0L) {
    table <- with_stated_label(table, labelled, is_word, meaning)
  } else if (any(heads)) {
    table <- with_stated_head(table, which(colSums(heads) > 0L), heads, meaning)
  } else if (!is.null(at)) {
    table <- state_columns(table, at, meaning)
    table$placed <- c(table$placed, at)
  } else {
    if (!isTRUE(origin$one_of_many)) abort_unmatched(word, table, origin)
    return(table)
  }
  table$matched <- c(table$matched, word)
  table
}

# "Sex: 1 = male" heads a column of sexes, and "Sex: male" one of numbers.
sex_columns <- function(table) {
  terms <- head_terms(table$heads)
  legend <- colSums(array(has_digits(table$heads), dim(table$heads))) > 0L
  headed <- has_term(terms, "Sex") & (legend | !has_term(terms, c("Female", "Male", "Both")))
  which(table$role %in% "Sex" | headed)
}

with_stated_label <- function(table, at, is_word, meaning) {
  for (j in at) {
    labels <- distinct_labels(table$columns[[j]])
    table <- replace_labels(table, j, labels[is_word(labels)], tolower(meaning))
  }
  role <- if (meaning %in% standard_sexes) "Sex" else if (meaning %in% column_measures) "Measure"
  free <- is.na(table$role[at[1L]]) && !any(table$role %in% role)
  if (!is.null(role) && free) table$role[at[1L]] <- role
  if (identical(role, "Measure")) table$stated_labels <- c(table$stated_labels, meaning)
  table
}

# A head that spans years or ages, or that several blocks repeat, is only a word for the key.
with_stated_head <- function(table, at, cells, meaning) {
  table$explained <- c(table$explained, table$heads[cells])
  if (length(at) > 1L && meaning %in% c("Year", "Age", "Sex")) {
    table$heads[cells] <- meaning
    return(table)
  }
  state_columns(table, at, meaning)
}

# The terms of stated columns, without those that the statement overrules.
with_stated_terms <- function(table) {
  if (all(is.na(c(table$role, table$stated, table$stated_sex)))) {
    return(table)
  }
  keep_only <- function(columns, meanings) {
    replace(table$terms, outer(columns, !colnames(table$terms) %in% meanings, `&`), Inf)
  }
  sexes <- c("Female", "Male", "Both", "All")
  measured <- !is.na(table$stated)
  sexed <- !is.na(table$stated_sex) & is.na(table$role)
  about <- c(names(per_units), names(count_units), "January", "December", "Midyear", "Initial")
  table$terms <- keep_only(!is.na(table$role), c("Reached", "Completed"))
  table$terms <- keep_only(measured & !sexed, c(about, sexes))
  table$terms <- keep_only(sexed & !measured, c(about, "Value", "Chance", measure_terms[-1L]))
  table$terms <- keep_only(sexed & measured, about)
  # The only column of a measure may be called anything, even "Total" or "men".
  lone <- measured & table$lowest %in% table$explained &
    !table$stated %in% table$stated[duplicated(table$stated)]
  table$terms[lone & nrow(table$heads) == 1L, sexes] <- Inf
  given <- cbind(c(which(sexed), which(measured)), match(
    c(sub("Total", "Both", table$stated_sex[sexed]), table$stated[measured]), colnames(table$terms)
  ))
  table$terms[given] <- 0
  table$content[(measured | sexed) & table$content == "text"] <- "numbers"
  table
}

abort_unmatched <- function(word, table, origin) {
  labels <- unlist(Filter(function(x) length(x) <= 4L, lapply(table$columns, levels)))
  labels <- setdiff(c(labels[!has_digits(labels)], table$heads), "")
  lc_abort(
    sprintf("`columns` names %s, not a column or label of %s.", quoted(word), origin$name),
    sprintf("It has %s.", enumerate(quoted(labels), most = 12L))
  )
}

abort_no_header <- function(table, origin) {
  lc_abort(
    sprintf(
      "The table in %s has no header, so its %s cannot be told apart.",
      origin$name, counted(length(table$columns), "column")
    ),
    c(
      "Name them in order with `columns`, such as c(\"Year\", \"Age\", \"Female\", \"Male\").",
      "If those names do not say what the numbers are, give `value` too."
    ),
    class = "leecarter_no_table"
  )
}
