# Makes R/sysdata.rda, the default reference of lc_anchored(): spline coefficients fitted to the
# pooled deaths and exposures of thirteen countries in the Human Mortality Database (Max Planck
# Institute for Demographic Research, University of California Berkeley, and INED).
#
# Run from the package's root, with the package installed: Rscript data-raw/reference.R FOLDER
# FOLDER has a file or folder for each country, whose name starts with its code, such as SWE.

library(leecarter)
countries <- c(
  "AUT", "BEL", "CAN", "DNK", "ESP", "FRA", "GBR", "ISL", "ITA", "JPN", "NOR", "SWE", "USA"
)

read_country <- function(country, folder) {
  path <- list.files(folder, paste0("^", country), full.names = TRUE)
  if (length(path) != 1L) stop("The folder must have one file or folder for ", country, ".")
  frame <- lc_data(lc_read(path), c("female", "male"), years = 1950:2022, open_age = 100)
  frame$Region <- country
  frame
}

pool <- lc_data(do.call(rbind, lapply(countries, read_country, commandArgs(TRUE)[1L])))
default_reference <- leecarter:::fit_reference(pool)
# Further digits are far below the counting noise, and would differ between machines.
default_reference <- lapply(default_reference, round, 5L)

save(default_reference, file = file.path("R", "sysdata.rda"), compress = "xz", version = 3L)
