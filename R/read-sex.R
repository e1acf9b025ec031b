# The spellings of sex, selecting sexes, and adding them up.

standard_sexes <- c("Female", "Male", "Total")

# In the form that plain_name() gives.
sex_spellings <- list(
  Female = c(
    "female", "females", "f", "fem", "w", "woman", "women", "girls", "femme", "femmes", "frauen",
    "weiblich", "mujer", "mujeres", "mulheres", "feminino", "femenino", "femmine", "kvinnor",
    "kvinder", "kvinner", "vrouwen"
  ),
  Male = c(
    "male", "males", "m", "man", "men", "boys", "homme", "hommes", "manner", "maenner", "mannlich",
    "hombre", "hombres", "varones", "homens", "masculino", "maschi", "maend", "menn", "mannen"
  ),
  Total = c(
    "total", "totals", "t", "b", "both", "bothsexes", "all", "allsexes", "persons", "people",
    "unisex", "u", "combined", "ensemble", "insgesamt", "gesamt", "ambos", "ambossexos", "totale"
  )
)

# The standard labels, or NA. Beside "h" for hombres, "m" is mujeres.
match_sex <- function(x, plain = plain_name(x)) {
  found <- rep(standard_sexes, lengths(sex_spellings))[match(plain, unlist(sex_spellings))]
  if ("h" %in% plain && any(c("m", "f") %in% plain)) {
    found[plain %in% "h"] <- "Male"
    found[plain %in% "m"] <- "Female"
  }
  found
}

check_sexes <- function(sex) {
  if (is.null(sex)) {
    return(NULL)
  }
  if (is.factor(sex)) sex <- as.character(sex)
  found <- if (is.character(sex)) rep(standard_sexes, 2L)[match(sex, common_sexes)]
  if (anyNA(found)) found <- match_sex(sex)
  if (length(found) == 0L || anyNA(found)) {
    abort_argument("sex", "\"female\", \"male\" or \"total\"", sex)
  }
  unique.default(found)
}

common_sexes <- c(standard_sexes, tolower(standard_sexes))

parse_sexes <- function(x, origin) {
  x <- as.character(x)
  labels <- unique.default(x)
  if (all(labels %in% standard_sexes)) {
    return(x)
  }
  plain <- plain_name(labels)
  found <- match_sex(labels, plain)
  blank <- is.na(labels) | plain %in% c("", "na")
  if (all(blank)) {
    return(rep.int(NA_character_, length(x)))
  }
  unknown <- labels[is.na(found) & !is.na(labels)]
  if (length(unknown) > 0L) abort_sex_labels(unknown, match(unknown[1L], x), origin)
  found[match(x, labels)]
}

abort_sex_labels <- function(labels, row, origin) {
  if (all(grepl("^[0-9.]+$", labels))) {
    lc_abort(
      sprintf(
        "In %s, sex is coded only as numbers (%s), whose meaning differs between sources.",
        origin$name, enumerate(sort(labels))
      ),
      "Recode the column as \"female\", \"male\" and \"total\"."
    )
  }
  lc_abort(
    sprintf("Unknown sex %s in %s.", quoted(labels[1L]), locate_row(origin, row)),
    "Write \"female\", \"male\" or \"total\"."
  )
}

# Keeps the sexes asked for, and the two that a missing total is to be made from.
select_sexes <- function(cells, sex) {
  if (is.null(sex) || (identical(cells$Sex[1L], sex) && is_one_label(cells$Sex))) {
    return(cells)
  }
  present <- unique.default(cells$Sex)
  if (all(is.na(present))) {
    return(label_sex(cells, sex))
  }
  absent <- setdiff(sex, present)
  if (identical(absent, "Total") && all(c("Female", "Male") %in% present)) {
    return(take_cells(cells, !is.na(cells$Sex)))
  }
  if (length(absent) > 0L) {
    lc_abort(
      sprintf("`sex` asks for %s, which the data do not have.", enumerate(quoted(tolower(absent)))),
      sprintf("Choose from %s.", enumerate(quoted(tolower(sort(present)))))
    )
  }
  take_cells(cells, cells$Sex %in% sex)
}

label_sex <- function(cells, sex) {
  if (length(sex) > 1L) {
    lc_abort("The data do not state their sex, so `sex` can only label them.", "Give one sex.")
  }
  cells$Sex <- rep.int(sex, length(cells$Year))
  cells
}

add_total_sex <- function(cells, sex) {
  if (!"Total" %in% sex || "Total" %in% cells$Sex) {
    return(cells)
  }
  if (is.null(cells$Deaths) && is.null(cells$Exposures)) {
    lc_abort(
      "The data have no total, and the sexes cannot be added up from rates alone.",
      "Supply deaths or exposures too, or choose `sex = \"female\"` or `\"male\"`."
    )
  }
  key <- cell_key(cells, c("Region", "Year", "Age"))
  first <- which(!duplicated(key))
  row_of <- function(label) {
    rows <- which(cells$Sex == label)
    take_cells(cells, rows[match(key[first], key[rows])])
  }
  total <- add_cells(label_sex(take_cells(cells, first), "Total"), row_of("Female"), row_of("Male"))
  note_data("Added females and males to give the total.")
  sort_cells(bind_cells(list(take_cells(cells, cells$Sex %in% sex), total)))
}

add_cells <- function(total, female, male) {
  total$Rates <- NULL
  for (name in intersect(c("Deaths", "Exposures"), names(total))) {
    total[[name]] <- female[[name]] + male[[name]]
    # A sum of 85 and 85+ belongs to neither group.
    total[[name]][which(female$OpenInterval != male$OpenInterval)] <- NA_real_
  }
  complete_measures(total)
}
