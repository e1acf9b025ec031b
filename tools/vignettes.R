# Renders the vignettes that need data the package may not ship: each X.Rmd.orig becomes X.Rmd,
# with its output and figures. With --check, fails if any printed result would change.

source("tools/skip.R")
shared <- Sys.getenv("LEECARTER_SHARED", "../shared")
if (!dir.exists(shared)) skip_check("LEECARTER_SHARED does not name the shared data folder.")
checking <- "--check" %in% commandArgs(TRUE)
committed <- normalizePath("vignettes")
output <- if (checking) tempfile() else committed

# The vignettes run in a folder laid out like a reader's.
reader <- tempfile()
for (folder in c(output, reader)) dir.create(folder, showWarnings = FALSE)
inputs <- c("course/MortSWE.Rdata", "course/france.rda", "hmd/ESP", "un/wpp2024_mxB5_CHN_KOR.txt")
inputs <- c(file.path(shared, "data", inputs), Sys.glob(file.path(shared, "reference", "*.csv")))
stopifnot(file.copy(inputs, reader, recursive = TRUE, copy.mode = FALSE))

options(width = 90, cli.progress_show_after = Inf, cli.unicode = FALSE, cli.num_colors = 1)
knitr::opts_knit$set(root.dir = reader, base.dir = output)
render <- function(source) {
  name <- sub("[.]Rmd[.]orig$", "", basename(source))
  knitr::opts_chunk$set(
    collapse = TRUE, comment = "#>", error = FALSE, fig.path = paste0("figures/", name, "-"),
    fig.width = 7.5, fig.height = 3.8, dpi = 90, fig.cap = ""
  )
  file <- paste0(name, ".Rmd")
  knitr::knit(source, file.path(output, file), quiet = TRUE, envir = new.env())
  new <- readLines(file.path(output, file))
  old <- readLines(file.path(committed, file))
  if (!identical(new, old)) cat(file, "has changed:", setdiff(new, old), sep = "\n")
  identical(new, old)
}
same <- vapply(Sys.glob(file.path(committed, "*.Rmd.orig")), render, NA)
if (!all(same)) stop("If the changes are right, run `make vignettes` and commit the result.")
cat(length(same), "vignettes", if (checking) "still give their printed results\n" else "rendered\n")

if (!checking) {
  fc <- leecarter::forecast(leecarter::lc_adaptive(leecarter::denmark, "female"), h = 50, seed = 1)
  ggplot2::ggsave("man/figures/fan.png", ggplot2::autoplot(fc), width = 7, height = 3.6, dpi = 100)
}
