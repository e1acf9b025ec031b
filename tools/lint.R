# Lints all the R code, or the files named, against the installed package.

library(leecarter)
library(testthat)
# The tests and the benchmarks share functions across files.
shared <- c(Sys.glob("tests/testthat/helper-*.R"), "bench/timing.R", "tools/browser.R")
shared <- c(shared, "bench/panel-scores.R", "bench/read.R")
for (file in shared) source(file)

files <- list.files(
  c("R", "tests", "tools", "bench", "data-raw", "vignettes"),
  "[.]R$|^(leecarter|own-model|pensions)[.]Rmd$", full.names = TRUE, recursive = TRUE
)
files <- setdiff(files, "R/extendr-wrappers.R")
if (length(commandArgs(TRUE)) > 0L) files <- commandArgs(TRUE)

# Cyclomatic complexity takes half of lintr's time. Three branches can give at most 10, which is
# under the limit of 15, so only code with more is measured.
with_few_branches_passed <- function(linter) {
  branches <- c("if", "for", "while", "repeat", "&&", "||", "return", "break", "next")
  force(linter)
  lintr::Linter(function(code) {
    if (sum(code$parsed_content$text %in% branches) > 3L) linter(code) else list()
  }, name = "cyclocomp_linter")
}
linters <- eval(str2lang(read.dcf(".lintr", "linters")), asNamespace("lintr"))
slow <- names(linters) == "cyclocomp_linter"
linters[slow] <- lapply(linters[slow], with_few_branches_passed)

lints <- parallel::mclapply(files, lintr::lint, linters = linters)
for (found in unlist(lints, recursive = FALSE)) {
  cat(found$filename, ":", found$line_number, ": ", found$message, "\n", sep = "")
}
cat(sum(lengths(lints)), "lints in", length(files), "files\n")
quit(status = as.integer(sum(lengths(lints)) > 0))
