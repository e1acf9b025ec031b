# Cells from a table.

frame_cells <- function(x, origin) {
  table <- unclass(x)
  if (length(table) == 0L || length(table[[1L]]) == 0L) {
    lc_abort("There are no usable cells: the data have no rows.", "Check how they were selected.")
  }
  known <- names(table) %in% names(column_names)
  roles <- if (sum(known) >= 7L) replace(names(table), !known, NA) else name_roles(names(table))
  column <- function(role) table[[match(role, roles)]]
  if (!all(c("Year", "Age") %in% roles)) {
    lc_abort("The data need a Year and an Age column.", "See ?lc_formats.")
  }
  cells <- c(list(Year = parse_years(column("Year"), origin)), parse_ages(column("Age"), origin))
  cells$OpenInterval <- if ("OpenInterval" %in% roles) column("OpenInterval") else cells$OpenInterval
  if ("Sex" %in% roles) cells$Sex <- parse_sexes(column("Sex"), origin)
  if ("Region" %in% roles) cells$Region <- as.character(column("Region"))
  for (role in cell_measures[cell_measures %in% roles]) cells[[role]] <- as.double(column(role))
  cells
}
