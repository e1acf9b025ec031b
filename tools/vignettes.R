# Renders and checks the vignettes that are rendered ahead of time: each X.Rmd.orig becomes X.Rmd,
# with its output and figures.
#
#   Rscript tools/vignettes.R [--check | --denmark] [name ...]
#
# With no flag it renders them. --check fails if any printed result would change. --denmark runs
# them as a reader without their data would. Names, such as `france`, select vignettes.
#
# Every vignette must run on the package's own `denmark` when one line is changed. It shows its
# reader that change, in a comment right under the line:
#
#   > men <- lc_read("SWE", sex = "male")
#   > # On denmark: men <- lc_data(denmark, "male")
#
# --denmark makes the change and runs the code that the reader sees, in an empty folder. Hidden
# chunks and inline code are not run. A vignette with no such comment must run there as it is. So
# take ages and years from the data, not from constants. In every mode an error is a failure, and so
# is a warning that is not one of the package's own.

source("tools/skip.R")
arguments <- commandArgs(TRUE)
flag <- arguments[startsWith(arguments, "--")]
mode <- if (length(flag) > 0L) match.arg(sub("--", "", flag), c("check", "denmark")) else "render"
committed <- normalizePath("vignettes")
every_vignette <- sub("[.]Rmd[.]orig$", "", list.files(committed, "[.]Rmd[.]orig$"))
chosen <- setdiff(arguments, flag)
if (length(chosen) == 0L) chosen <- every_vignette
if (!all(chosen %in% every_vignette)) stop("The vignettes are: ", toString(every_vignette))

# The vignettes run in a folder laid out like a reader's, with every file and country at its top.
reader <- tempfile()
dir.create(reader)
if (mode != "denmark") {
  shared <- Sys.getenv("LEECARTER_SHARED", "../shared")
  if (!dir.exists(shared)) skip_check("LEECARTER_SHARED does not name the shared data folder.")
  inputs <- c("data/course/*", "data/hmd/*", "data/un/*", "reference/*.csv")
  inputs <- c(inputs, "data/hmd/other/ESP_Population.txt")
  stopifnot(file.symlink(Sys.glob(file.path(normalizePath(shared), inputs)), reader))
}

read_vignette <- function(name, extension) readLines(file.path(committed, paste0(name, extension)))

fail_unless_ours <- function(warning) {
  if (!inherits(warning, "leecarter_warning")) stop("Warning: ", conditionMessage(warning))
}

# The knitted lines. Only a render writes figures: the checks draw them on no device.
knit_lines <- function(lines, name) {
  knitr::opts_knit$set(root.dir = reader, base.dir = if (mode == "render") committed else reader)
  knitr::opts_chunk$set(
    collapse = TRUE, comment = "#>", error = FALSE, fig.path = paste0("figures/", name, "-"),
    fig.width = 7.5, fig.height = 3.8, dpi = 90, fig.cap = "", fig.ext = "png",
    dev = if (mode == "render") "png" else "no_device",
    calling.handlers = list(warning = fail_unless_ours)
  )
  file <- tempfile()
  knitr::knit(text = lines, output = file, quiet = TRUE, envir = new.env())
  readLines(file)
}
no_device <- function(...) grDevices::pdf(NULL)

render <- function(name) {
  lines <- knit_lines(read_vignette(name, ".Rmd.orig"), name)
  writeLines(lines, file.path(committed, paste0(name, ".Rmd")))
  figures <- Sys.glob(file.path(committed, "figures", paste0(name, "-*.png")))
  shown <- vapply(basename(figures), function(file) any(grepl(file, lines, fixed = TRUE)), NA)
  unlink(figures[!shown])
  shrink(figures[shown])
}

# A palette makes a figure a third of the size, and the package carries each one twice.
shrink <- function(figures) {
  settings <- c("--force", "--strip", "--nofs", "--ext", ".png", "64")
  if (length(figures) > 0L) stopifnot(system2("pngquant", c(settings, shQuote(figures))) == 0L)
}

check <- function(name) {
  new <- knit_lines(read_vignette(name, ".Rmd.orig"), name)
  old <- read_vignette(name, ".Rmd")
  if (!identical(new, old)) {
    advice <- "If these changes are right, run `make vignettes` and commit the result."
    changes <- c(sprintf("- %s", setdiff(old, new)), sprintf("+ %s", setdiff(new, old)))
    stop(paste(c(advice, changes), collapse = "\n"))
  }
}

run_on_denmark <- function(name) {
  lines <- read_vignette(name, ".Rmd.orig")
  marker <- "^# On denmark: "
  change <- grep(marker, lines)
  if (length(change) > 1L) stop("Only one line may have to change.")
  lines[change - 1L] <- sub(marker, "", lines[change])
  knitr::knit_hooks$set(evaluate.inline = function(code, envir) "")
  knitr::opts_hooks$set(eval = function(chunk) {
    if (isFALSE(chunk$echo) || isFALSE(chunk$include)) chunk$eval <- FALSE
    chunk
  })
  knit_lines(lines, name)
}

# Each vignette has a process of its own, so that its output does not depend on the others.
options(width = 90, cli.progress_show_after = Inf, cli.unicode = FALSE, cli.num_colors = 1)
invisible(lapply(c("knitr", "ggplot2"), loadNamespace))
action <- switch(mode, render = render, check = check, denmark = run_on_denmark)
passes <- function(name) {
  failure <- tryCatch(action(name), error = identity)
  failed <- inherits(failure, "error")
  cat(name, " (", mode, "): ", if (failed) conditionMessage(failure) else "ok", "\n", sep = "")
  !failed
}
passed <- parallel::mclapply(chosen, passes, mc.preschedule = FALSE)
if (!all(vapply(passed, isTRUE, NA))) quit(status = 1L)

if (length(arguments) == 0L) {
  fc <- leecarter::forecast(leecarter::lc_anchored(leecarter::denmark), h = 50, seed = 1)
  ggplot2::ggsave("man/figures/fan.png", ggplot2::autoplot(fc), width = 7, height = 3.6, dpi = 100)
  shrink("man/figures/fan.png")
}
