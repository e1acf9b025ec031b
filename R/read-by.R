# The keys of populations, and the `by` argument that names them.
#
# A population is told from the others by its Region, any further keys, and its Sex. While data are
# being read, a further key's name has a prefix, so that a key called "Population group" cannot be
# taken for a measure. Frames have it under its own name.

key_prefix <- "key:"

without_key_prefix <- function(names) {
  substring(names, 1L + nchar(key_prefix) * startsWith(names, key_prefix))
}

# The keys of cells, or of a frame that this package made, in sort order. Nothing else in them is
# text.
key_names <- function(frame) {
  names <- attr(frame, "names")
  c(names[names == "Region"], further_keys(frame), names[names == "Sex"])
}

# The other keys that any of these blocks has.
keys_besides_sex <- function(blocks) {
  keys <- unlist(lapply(blocks, key_names))
  unique.default(keys[keys != "Sex"])
}

# Those of the `keys` that have more than one label.
varying_keys <- function(frame, keys = key_names(frame)) {
  Filter(function(key) !is_one_label(frame[[key]]), keys)
}

further_keys <- function(frame) {
  names <- other_columns(frame)
  if (length(names) == 0L) names else names[vapply(.subset(frame, names), is.character, NA)]
}

other_columns <- function(frame) {
  names <- as.character(attr(frame, "names"))
  names[is.na(match(names, standard_columns)) & names != "Region"]
}

# The first of the further keys whose name has this meaning, or NULL.
key_meaning <- function(frame, meaning) {
  keys <- further_keys(frame)
  if (length(keys) > 0L) first_known(keys[has_term(label_terms(without_key_prefix(keys)), meaning)])
}

# The key that holds causes of death, or NULL.
cause_key <- function(frame) {
  key_meaning(frame, "Cause")
}

# The key that the arguments `region` and `by = "Region"` refer to, or NULL.
region_key <- function(frame) {
  if ("Region" %in% names(frame)) {
    return("Region")
  }
  keys <- further_keys(frame)
  key_meaning(frame, "Region") %||% if (length(keys) == 1L) keys
}

# A frame of these `columns`, followed by the keys of `cells` other than the sex. It remembers its
# further keys in an attribute, by which they are told from columns that a user adds.
keyed_frame <- function(columns, cells) {
  further <- further_keys(cells)
  region <- if ("Region" %in% names(cells)) "Region"
  frame <- c(columns, .subset(cells, c(region, further)))
  further <- if (length(further) > 0L) without_key_prefix(further)
  attributes(frame) <- list(
    names = c(names(columns), region, further), class = "data.frame",
    row.names = c(NA, -length(columns[[1L]])), keys = further
  )
  frame
}

check_by <- function(by) {
  if (is.null(by)) {
    return(NULL)
  }
  if (!is.character(by) || length(by) == 0L || any(is_blank(by))) {
    abort_argument("by", "the names of one or more columns", by)
  }
  taken <- intersect(by, c(setdiff(standard_columns, "Sex"), "Births", "Fertility"))
  if (length(taken) > 0L) {
    lc_abort(
      sprintf("`by` names %s, which every population has of its own.", enumerate(quoted(taken))),
      "Name only the columns that tell populations apart, such as \"Region\" and \"Sex\"."
    )
  }
  unique.default(unname(by))
}

# The columns by which dplyr has grouped a frame, apart from its years and ages; or NULL.
grouped_by <- function(x) {
  if (!inherits(x, "grouped_df")) {
    return(NULL)
  }
  names <- setdiff(names(attr(x, "groups")), c(".rows", setdiff(standard_columns, "Sex")))
  names <- names[!has_term(label_terms(names), c("Year", "Age"), exact = TRUE)]
  if (length(names) > 0L) names
}

# The further keys of a frame that this package made. subset() and merge() drop the attribute that
# remembers them; they are then the text columns without which cells would repeat.
remembered_keys <- function(x, by = NULL) {
  others <- if (is.data.frame(x)) other_columns(x)
  if (length(others) == 0L) {
    return(NULL)
  }
  keys <- attr(x, "keys")
  keys <- keys[keys %in% names(x)]
  text <- .subset(x, others[!others %in% c(keys, by)])
  text <- text[vapply(text, function(column) is.character(column) || is.factor(column), NA)]
  if (length(text) == 0L || !(is_standard_frame(x) || is_fertility_frame(x))) {
    return(keys)
  }
  text <- lapply(text, as.character)
  known <- .subset(x, intersect(c("Region", keys, by, "Sex", "Year", "Age"), names(x)))
  needed <- columns_apart(combined_key(lapply(known, as.vector)), text)
  # Of a column that has a total, the reader keeps that, as it does in any other table.
  has_total <- function(name) any(is_total(unique(text[[name]]))) && !names_cause(name)
  needed <- Filter(Negate(has_total), needed)
  # The rates of one cause must not pass for those of all causes.
  one_cause <- names(text)[vapply(text, is_one_label, NA) & names_cause(names(text))]
  intersect(names(x), c(keys, needed, one_cause))
}

names_cause <- function(heads) {
  has_term(label_terms(heads), "Cause")
}

# The names of the fewest `columns` that tell apart the rows with the same `key`, preferring the
# first ones; or NULL, unless they give `least` times as many cells.
# A column that numbers the rows does not count.
columns_apart <- function(key, columns, least = least_split) {
  if (anyDuplicated.default(key) == 0L) {
    return(NULL)
  }
  columns <- Filter(function(x) length(first_seen(x)$values) <= max(length(key) / 2, 2), columns)
  cells <- function(names) length(first_seen(combined_key(c(list(key), columns[names])))$values)
  needed <- names(columns)
  most <- cells(needed)
  for (name in rev(needed)) {
    if (cells(setdiff(needed, name)) == most) needed <- setdiff(needed, name)
  }
  if (most >= least * cells(NULL)) needed
}

# Where each name of `by` stands among `heads`, or NA. Case counts only if it has to.
match_heads <- function(by, heads) {
  at <- match(by, heads)
  if (anyNA(at)) at[is.na(at)] <- match(plain_label(by[is.na(at)]), plain_label(heads))
  at
}

# The name in cells of the key that column `x` gives, when `by` calls it `name`.
key_for_column <- function(name, x, heads) {
  if (name %in% c("Region", "Sex")) {
    return(name)
  }
  says_sex <- function(heads) has_term(label_terms(heads), "Sex", exact = TRUE)
  labels <- some_labels(x)
  sexes <- if (length(labels) <= 4L && !any(says_sex(heads))) match_sex(labels)
  of_sexes <- !anyNA(sexes) && all(c("Female", "Male") %in% sexes)
  if (says_sex(name) || of_sexes) "Sex" else paste0(key_prefix, name)
}

# The labels of a further key, as text.
parse_key_labels <- function(x, origin, name) {
  if (is.double(x) && !is.object(x)) {
    seen <- first_seen(x)
    labels <- trimws(formatC(seen$values, digits = 15L, format = "fg"))
    x <- replace(labels, is.na(seen$values), NA)[seen$codes]
  }
  parse_regions(x, origin, without_key_prefix(name)) %||% rep.int(NA_character_, length(x))
}

# The keys of `cells` that `by` names. `found` has the key of each name that was a column's.
resolve_by <- function(by, found, cells) {
  if (length(by) == 0L) {
    return(NULL)
  }
  keys <- lapply(by, function(name) {
    if (name %in% names(found)) {
      return(found[[name]])
    }
    switch(tolower(name), sex = if ("Sex" %in% names(cells)) "Sex", region = region_key(cells))
  })
  absent <- by[lengths(keys) == 0L]
  if (length(absent) > 0L) {
    lc_abort(
      sprintf("`by` names %s, but the data have no such column.", enumerate(quoted(absent))),
      "Check its spelling against the names of the columns, or leave it out of `by`."
    )
  }
  unique.default(without_key_prefix(unlist(keys)))
}

# What the names of `by` became in any of these blocks.
keys_found <- function(blocks) {
  unlist(lapply(unname(blocks), attr, "by"))
}

# The value of `read(by)`. If its rows conflict, a grouped frame `x` is read by its groups; for
# other data, the error names the `by` that works. `blocks()` gives the blocks of the data.
with_conflicts_explained <- function(read, by, x, blocks) {
  tryCatch(read(by), leecarter_conflict = function(error) {
    groups <- setdiff(grouped_by(x), by)
    if (length(groups) > 0L) {
      return(read(c(by, groups)))
    }
    apart <- Find(length, lapply(with_notes(blocks())$value, attr, "apart"))
    if (length(apart) == 0L) stop(error)
    lc_abort(error$problem, conflict_remedy(apart, by, is.null(x)), "leecarter_conflict")
  })
}

# `apart` has the positions of the columns in which rows differ, named by their heads.
conflict_remedy <- function(apart, by, in_file) {
  heads <- names(apart)
  columns <- ifelse(nzchar(heads), quoted(heads), paste("column", apart))
  c(
    sprintf("They differ in %s.", enumerate(columns)),
    if (all(nzchar(heads))) {
      sprintf("Give `by = %s` to keep each as a population.", as_code(c(by, heads)))
    },
    if (in_file) {
      sprintf("Give `columns = c(%s)` to add up their counts.", toString(paste("sum =", apart)))
    }
  )
}

# Strings as they would be typed in R.
as_code <- function(x) {
  code <- paste(quoted(x), collapse = ", ")
  if (length(x) == 1L) code else sprintf("c(%s)", code)
}
