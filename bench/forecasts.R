# Times forecasts and the reader against version 0.1.0, which is built outside the checkout.
# LEECARTER_BASELINE may name a library that already holds that version. Each build has a process
# of its own, and they take turns at each job, so that a busy machine slows both alike.

source("bench/timing.R")
source("bench/read.R")
released <- "24c152b"

read_panel <- function() {
  files <- list.files(shared_file("data", "panel"), "csv.gz$", full.names = TRUE)
  do.call(rbind, lapply(files, function(file) {
    frame <- utils::read.csv(file)
    cbind(lc_data(frame[frame$Year <= 2019, ], "male"), Region = substr(basename(file), 1L, 3L))
  }))
}

# A job's call, and how many times as fast as the released one it should be.
job <- function(target, run) {
  list(target = target, run = run)
}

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

reader_jobs <- function() {
  pair <- shared_file("data", "hmd", "USA", c("Deaths_1x1.txt", "Exposures_1x1.txt"))
  panel <- shared_file("data", "panel", "USA.csv.gz")
  files <- vapply(c(1L, 4L), regions_file, "")
  sweden <- as.data.frame(load_object("MortSWE.Rdata"))
  list(
    "The HMD's two 1x1 files for the US" = job(1, function() lc_read(pair)),
    "31,200 rows of CSV" = job(1, function() lc_read(files[2L])),
    "7,800 rows of CSV" = job(1, function() lc_read(files[1L])),
    "The US as compressed CSV" = job(1, function() lc_read(panel)),
    "A frame of 60,384 rows" = job(1, function() lc_data(sweden, "male", 0:100, 1950:2022))
  )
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

# The next two run in a build's process. The first returns the jobs' targets.
prepare_jobs <- function(make_jobs) {
  library(leecarter)
  assign("jobs", suppressWarnings(suppressMessages(make_jobs())), globalenv())
  vapply(get("jobs"), `[[`, 0, "target")
}

time_job <- function(name) {
  suppressWarnings(suppressMessages(median_seconds(get("jobs")[[name]]$run, 0.3)))
}

start_build <- function(libraries) {
  process <- parallel::makePSOCKcluster(1L)
  parallel::clusterCall(process, function(libraries) .libPaths(libraries), libraries)
  parallel::clusterExport(process, utils::lsf.str(globalenv()))
  process
}

compare_builds <- function(builds, make_jobs) {
  ask <- function(build, ...) parallel::clusterCall(build, ...)[[1L]]
  targets <- lapply(builds, ask, prepare_jobs, make_jobs)$new
  seconds <- vapply(names(targets), FUN.VALUE = c(old = 0, new = 0, ratio = 0), function(name) {
    turns <- replicate(9L, vapply(builds, ask, 0, time_job, name))
    apply(rbind(turns, turns["old", ] / turns["new", ]), 1L, stats::median)
  })
  ratios <- seconds["ratio", ]
  markdown_table(data.frame(
    Job = names(targets), "0.1.0" = milliseconds(seconds["old", ]),
    Now = milliseconds(seconds["new", ]),
    "Times as fast (target)" = sprintf(
      "%.2f (%s%s)", ratios, targets, ifelse(ratios < targets, ", missed", "")
    ),
    check.names = FALSE
  ))
}

baseline <- Sys.getenv("LEECARTER_BASELINE")
if (!nzchar(baseline)) baseline <- build_released()
builds <- lapply(list(old = c(baseline, .libPaths()), new = .libPaths()), start_build)
report("docs/performance.md", "forecasts", compare_builds(builds, forecast_jobs))
report("docs/performance.md", "reader", compare_builds(builds, reader_jobs))
for (build in builds) parallel::stopCluster(build)
