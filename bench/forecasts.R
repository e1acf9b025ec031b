# Times forecasts against version 0.1.0, which is built outside the checkout. The two builds take
# turns, in fresh processes. LEECARTER_BASELINE may name a library that already holds that version.

source("bench/timing.R")
released <- "24c152b"

read_panel <- function() {
  files <- list.files(shared_file("data", "panel"), "csv.gz$", full.names = TRUE)
  do.call(rbind, lapply(files, function(file) {
    frame <- utils::read.csv(file)
    cbind(lc_data(frame[frame$Year <= 2019, ], "male"), Region = substr(basename(file), 1L, 3L))
  }))
}

# Each job's call, and how many times as fast as the released one it should be.
forecast_jobs <- function() {
  panel <- read_panel()
  men <- lc_data(panel, region = "USA")
  shared_years <- Reduce(intersect, split(panel$Year, panel$Region))
  panel <- lc_data(panel, years = shared_years)
  paths <- function(fit, ...) forecast(fit, nsim = 10000, seed = 1, ...)
  e0 <- function(fit, ...) {
    settings <- list(fit, ...)
    function() lc_life_expectancy(do.call(paths, settings))
  }
  job <- function(target, run) list(target = target, run = run)
  fit <- lee_carter(men)
  adaptive <- e0(lc_adaptive(men))
  anchored <- function() lc_life_expectancy(paths(lc_anchored(men)))
  if (!exists("lc_anchored")) anchored <- adaptive
  list(
    "SVD fit" = job(1, function() lee_carter(men)),
    "Poisson fit" = job(1, function() lee_carter(men, method = "poisson")),
    "Cohort fit, ages 55-89" = job(1, function() renshaw_haberman(men, ages = 55:89)),
    "e0 bands, classical" = job(1, e0(fit)),
    "e0 bands, adaptive" = job(1.5, adaptive),
    "e0 bands, anchored, with its fit" = job(2.5, anchored),
    "e0 bands, closed by Kannisto" = job(5, e0(fit, close = "kannisto")),
    "e0 bands, rotated" = job(3, e0(fit, rotate = TRUE)),
    "e0 bands from 1,000 refits" = job(2.5, e0(lc_bootstrap(fit, 1000, seed = 1))),
    "Bands of all rates" = job(2, function() as.data.frame(paths(fit))),
    "Backtest: 20 origins, h = 10, 1,000 paths" = job(4, function() {
      lc_backtest(men, list(classical = lee_carter), 1990:2009, h = 10, seed = 1)
    }),
    "Li-Lee: 20 countries, e0 bands, 1,000 paths" = job(5, function() {
      lc_life_expectancy(forecast(li_lee(panel, "Region"), seed = 1))
    })
  )
}

time_jobs <- function(file) {
  library(leecarter)
  timed <- function(job) c(target = job$target, seconds = median_seconds(job$run, 0.6))
  saveRDS(suppressWarnings(suppressMessages(sapply(forecast_jobs(), timed))), file)
}

build_released <- function() {
  folders <- file.path(tempfile(), c("source", "library"))
  for (folder in folders) dir.create(folder, recursive = TRUE)
  command <- sprintf(
    "git archive %s | tar -x -C %s && env -u CARGO_TARGET_DIR R CMD INSTALL --library=%s %2$s",
    released, shQuote(folders[1L]), shQuote(folders[2L])
  )
  if (system(command) != 0L) stop("Version 0.1.0 could not be built.")
  folders[2L]
}

times_with <- function(libraries) {
  file <- tempfile()
  paths <- paste0("R_LIBS=", shQuote(paste(libraries, collapse = ":")))
  system2(file.path(R.home("bin"), "Rscript"), c("bench/forecasts.R", "--time", file), env = paths)
  readRDS(file)
}

compare_builds <- function() {
  baseline <- Sys.getenv("LEECARTER_BASELINE")
  if (!nzchar(baseline)) baseline <- build_released()
  builds <- list(old = c(baseline, .libPaths()), new = .libPaths())
  rounds <- replicate(3L, lapply(builds, times_with))
  seconds <- function(build) apply(sapply(rounds[build, ], `[`, "seconds", TRUE), 1L, stats::median)
  targets <- rounds[["new", 1L]]["target", ]
  ratios <- seconds("old") / seconds("new")
  shown <- function(x) vapply(signif(x, 3L), format, "", big.mark = ",")
  report("docs/performance.md", "forecasts", markdown_table(data.frame(
    Job = names(targets), "0.1.0" = paste(shown(1000 * seconds("old")), "ms"),
    Now = paste(shown(1000 * seconds("new")), "ms"),
    "Times as fast (target)" = sprintf(
      "%.2f (%s%s)", ratios, targets, ifelse(ratios < targets, ", missed", "")
    ),
    check.names = FALSE
  )))
}

arguments <- commandArgs(TRUE)
if (identical(arguments[1L], "--time")) time_jobs(arguments[2L]) else compare_builds()
