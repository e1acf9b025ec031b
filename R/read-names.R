# What a column holds, from its name.

# Where several columns have one role, the earliest name here wins.
column_names <- list(
  Year = c(
    "year", "years", "calendaryear", "yr", "period", "timeperiod", "time", "jahr", "annee", "ano",
    "anio", "anno", "jaar", "periodo", "refdate", "t"
  ),
  Age = c(
    "age", "ages", "agegroup", "agegrp", "agegrpstart", "agestart", "ageclass", "ageinterval",
    "agex", "alter", "edad", "idade", "eta", "leeftijd", "alder", "x"
  ),
  OpenInterval = c("openinterval", "open"),
  Sex = c("sex", "gender", "sexe", "sexo", "sesso", "geschlecht", "geslacht"),
  Region = c(
    "region", "country", "countryname", "countryorarea", "location", "state", "province",
    "prefecture", "area", "geo", "popname", "cntry", "pais", "pays", "land", "entity", "name",
    "countrycode"
  ),
  Deaths = c(
    "deaths", "death", "dx", "dxt", "d", "deathcount", "deathcounts", "numberofdeaths", "ndeaths",
    "deces", "defunciones", "obitos", "sterbefalle"
  ),
  Exposures = c(
    "exposures", "exposure", "exposuretorisk", "ex", "ext", "e", "expo", "expos", "personyears",
    "py", "pyrs"
  ),
  Population = c("population", "pop", "nx", "midyearpopulation", "poblacion", "bevolkerung"),
  Rates = c(
    "rates", "rate", "mx", "nmx", "mxt", "m", "mortality", "deathrate", "deathrates",
    "mortalityrate", "mortalityrates", "centraldeathrate", "asdr", "asmr"
  ),
  qx = c("qx", "nqx", "qxt", "q", "probabilityofdying", "deathprobability"),
  Value = c("value", "values", "obsvalue", "count", "number", "freq", "wert", "valor", "valeur")
)

measure_roles <- c("Deaths", "Exposures", "Population", "Rates", "qx")

name_rank <- function(plain) {
  match(plain, unlist(column_names, use.names = FALSE))
}

name_roles <- function(plain) {
  rep(names(column_names), lengths(column_names))[name_rank(plain)]
}

# The measure and the sex in names such as "Deaths_Female", "male.mx" or "mxF".
compound_roles <- function(names) {
  words <- strsplit(plain_label(gsub("([a-z])([A-Z])", "\\1 \\2", names)), "[ _.()-]+")
  found <- vapply(words, function(word) {
    sexes <- match_sex(word, word)
    at <- which(!is.na(sexes))[1L]
    role <- name_roles(paste(word[-at], collapse = ""))
    if (!is.na(at) && role %in% measure_roles) c(role, sexes[at]) else c(NA_character_, NA)
  }, character(2L))
  list(role = found[1L, ], sex = found[2L, ])
}

# The years that column names such as "1950", "X1950" or "1950-1955" stand for; otherwise NA.
heading_years <- function(names) {
  years <- year_middles(names)
  replace(years, years < 1500 | years > 2500, NA)
}

# Undoes what read.csv() does to the names "1-4" and "110+".
restore_age_headings <- function(names) {
  sub("^X([0-9]+)[.]$", "\\1+", sub("^X([0-9]+)[.]([0-9]+)$", "\\1-\\2", names))
}

heading_ages <- function(names) {
  age_bounds(restore_age_headings(names))$lower
}
