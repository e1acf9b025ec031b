# Lints all the R code, against the installed package.

library(leecarter)
library(testthat)
# The tests and the benchmarks share functions across files.
shared <- c(Sys.glob("tests/testthat/helper-*.R"), "bench/timing.R", "tools/browser.R")
for (file in shared) source(file)

files <- list.files(
  c("R", "tests", "tools", "bench", "data-raw", "vignettes"), "[.]R$|^leecarter[.]Rmd$",
  full.names = TRUE, recursive = TRUE
)
files <- setdiff(files, "R/extendr-wrappers.R")
lints <- parallel::mclapply(files, lintr::lint)
for (found in unlist(lints, recursive = FALSE)) {
  cat(found$filename, ":", found$line_number, ": ", found$message, "\n", sep = "")
}
cat(sum(lengths(lints)), "lints in", length(files), "files\n")
quit(status = as.integer(sum(lengths(lints)) > 0))
