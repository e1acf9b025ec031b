# Matrices, and lists of matrices or data frames.

is_table <- function(x) {
  is.matrix(x) || is.data.frame(x)
}

# A matrix as a wide table. `ages` and `years` stand in for missing row and column names.
matrix_table <- function(x, name, ages = NULL, years = NULL) {
  down <- if (is.null(rownames(x))) ages else rownames(x)
  across <- if (is.null(colnames(x))) years else colnames(x)
  columns <- lapply(seq_len(ncol(x)), function(j) unname(x[, j]))
  if (all(c("Year", "Age") %in% name_roles(plain_name(across)))) {
    return(stats::setNames(columns, across))
  }
  if (length(down) != nrow(x) || length(across) != ncol(x)) {
    lc_abort(
      sprintf("The matrix in %s does not say which ages and years it holds.", name),
      "Give it ages as row names and years as column names, with dimnames()."
    )
  }
  corner <- if (anyNA(heading_years(across))) "Year" else "Age"
  stats::setNames(c(list(down), columns), c(corner, across))
}

# Each table in the list is named after its measure, its sex, or both.
list_cells <- function(x, value) {
  labels <- if (is.null(names(x))) character(length(x)) else names(x)
  roles <- name_roles(plain_name(labels))
  compound <- compound_roles(labels)
  kinds <- ifelse(roles %in% measure_roles, sub("Population", "Exposures", roles), compound$role)
  sexes <- ifelse(is.na(roles), ifelse(is.na(kinds), match_sex(labels), compound$sex), NA)
  part <- function(role) x[match(role, roles)][[1L]]
  blocks <- lapply(which(vapply(x, is_table, NA)), function(i) {
    name <- paste("element", if (nzchar(labels[i])) quoted(labels[i]) else i, "of the list")
    origin <- list(name = name, value = value, one_of_many = TRUE)
    if (!is.na(kinds[i])) origin$kind <- kinds[i]
    origin$sex <- if (is.na(sexes[i])) check_sexes(part("Sex"))[1L] else sexes[i]
    table <- x[[i]]
    if (is.matrix(table)) table <- matrix_table(table, name, part("Age"), part("Year"))
    lapply(table_blocks(frame_table(table, name), origin), label_block, origin)
  })
  merge_blocks(unlist(blocks, recursive = FALSE, use.names = FALSE))
}

# Gives a block its origin's name, and its sex if it has none.
label_block <- function(cells, origin) {
  unknown <- is.null(cells$Sex) || (is.na(cells$Sex[1L]) && is_one_label(cells$Sex))
  if (unknown && !is.null(origin$sex)) cells <- label_sex(cells, origin$sex)
  attr(cells, "source") <- origin$name
  cells
}
