# What a column holds, from its name.

# Lower-case letters and digits only, so that "Death rates" and "death_rates" are one name.
plain_name <- function(x) {
  accented <- "\u00e1\u00e0\u00e2\u00e4\u00e5\u00e9\u00e8\u00ed\u00f1\u00f3\u00f6\u00fa\u00fc"
  x <- chartr(accented, "aaaaaeeinoouu", plain_label(x))
  gsub("[^a-z0-9]", "", gsub("\u00e6", "ae", x), perl = TRUE)
}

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
    "prefecture", "area", "geo", "popname", "cntry", "pais", "pays", "land", "name", "countrycode"
  ),
  Deaths = c(
    "deaths", "death", "dx", "dxt", "d", "deathcount", "deathcounts", "numberofdeaths", "ndeaths",
    "deces", "defunciones", "obitos", "sterbefalle"
  ),
  Exposures = c(
    "exposures", "exposure", "exposuretorisk", "ex", "ext", "e", "expo", "expos", "personyears",
    "py", "pyrs", "nx", "population", "pop", "n"
  ),
  Rates = c(
    "rates", "rate", "mx", "nmx", "mxt", "m", "mortality", "deathrate", "deathrates",
    "mortalityrate", "mortalityrates", "centraldeathrate", "asdr", "asmr"
  ),
  qx = c("qx", "nqx", "qxt", "q", "probabilityofdying", "deathprobability")
)

name_roles <- function(names) {
  rep(names(column_names), lengths(column_names))[match(plain_name(names), unlist(column_names))]
}
