# Regions that come from the names of tables, and labels that differ only in their spelling.

# If two readings have the same measure for the same population and year, their `labels` are
# regions, unless they are years. Readings that each hold one age must share that too.
with_labels_as_regions <- function(readings, labels) {
  covered <- function(cells) {
    keys <- c(key_names(cells), "Year", if (is_one_label(cells$Age)) "Age")
    who <- cells[names(cells) %in% keys]
    who <- do.call(paste, take_cells(who, rs_first_seen(cell_key(who))$first))
    outer(who, intersect(names(cells), c(main_measures, "January")), paste)
  }
  named <- length(readings) > 1L && anyDuplicated(labels) == 0L && all(nzchar(labels)) &&
    !all(grepl("^(19|20)[0-9]{2}$", labels, useBytes = TRUE))
  coverage <- if (named) lapply(readings, function(one) unique(unlist(lapply(one$blocks, covered))))
  if (anyDuplicated(unlist(coverage)) > 0L) Map(reading_in_region, readings, labels) else readings
}

# HMD titles become regions only where they tell tables apart.
with_places_as_regions <- function(readings) {
  places <- lapply(readings, function(reading) reading$about$place)
  if (length(unique(tolower(unlist(places)))) < 2L) {
    return(readings)
  }
  Map(readings, places, f = function(reading, place) {
    named <- "Region" %in% names(reading$blocks[1L][[1L]])
    if (named || is.null(place)) reading else reading_in_region(reading, place)
  })
}

reading_in_region <- function(reading, region) {
  reading$blocks <- lapply(reading$blocks, in_region, region)
  if (!is.null(reading$layout)) {
    rows <- holds_numbers(reading$layout)
    own <- reading$layout$region[rows]
    reading$layout$region[rows] <- ifelse(is.na(own), region, join_regions(own, region))
  }
  reading
}

join_regions <- function(a, b) {
  if (is.null(a) || is.null(b)) a %||% b else paste(a, b, sep = ", ")
}

# "NORTH" is "North", unless one table has both for the same cell.
with_one_spelling <- function(blocks) {
  for (key in keys_besides_sex(blocks)) {
    labels <- unique.default(unlist(lapply(blocks, function(cells) distinct_labels(cells[[key]]))))
    plain <- if (length(labels) > 1L) plain_spelling(labels)
    for (spelling in unique(plain[duplicated(plain)])) {
      blocks <- with_spellings_joined(blocks, key, labels[plain %in% spelling])
    }
  }
  blocks
}

# Without case, accents, markup, a full stop at the end or differences of spacing.
plain_spelling <- function(labels) {
  marks <- "\\e\\[[0-9;]*m|</?[a-z]+ ?/?>|&nbsp;|^[*_]+|[*_.]+$"
  x <- plain_label(gsub(marks, "", labels, perl = TRUE))
  if (is_ascii(x)) x else without_accents(x)
}

# The most frequent of the `spellings` replaces the others.
with_spellings_joined <- function(blocks, key, spellings) {
  rows <- lapply(blocks, function(cells) which(cells[[key]] %in% spellings))
  found <- unlist(Map(function(cells, rows) cells[[key]][rows], blocks, rows))
  usual <- spellings[which.max(tabulate(match(found, spellings)))]
  for (i in which(lengths(rows) > 0L)) {
    cells <- take_cells(blocks[[i]], rows[[i]])
    cells_apart <- function(keys) length(unique(cell_key(cells, keys)))
    if (cells_apart(key_columns(cells)) > cells_apart(setdiff(key_columns(cells), key))) {
      note_data("Kept ", enumerate(quoted(spellings)), " apart, since each has the same cells.")
      return(blocks)
    }
  }
  note_data("Took ", enumerate(quoted(setdiff(spellings, usual))), " for ", quoted(usual), ".")
  for (i in which(lengths(rows) > 0L)) blocks[[i]][[key]][rows[[i]]] <- usual
  blocks
}

# Labels of columns, sheets or list elements go in `Region`, unless `by` has one name left for them.
with_labels_named <- function(blocks, by) {
  name <- by[!by %in% names(keys_found(blocks))]
  name <- name[!tolower(name) %in% c("sex", "region")]
  if (length(name) != 1L) {
    return(blocks)
  }
  key <- stats::setNames(paste0(key_prefix, name), name)
  lapply(blocks, function(cells) {
    if (isTRUE(attr(cells, "labelled"))) {
      names(cells)[names(cells) == "Region"] <- key
      attr(cells, "by") <- c(attr(cells, "by"), key)
    }
    cells
  })
}
