# How fast lc_read() and lc_data() are.
# Each row gives a job's median `seconds`, those of its `baseline`, their `ratio`, and the most
# memory in use during the job, in MB above what was in use before it.

bench_read <- function() {
  countries <- lapply(c("JPN", "USA", "BEL"), function(country) {
    files <- shared_file("data", "hmd", country, c("Deaths_1x1.txt", "Exposures_1x1.txt"))
    read_job(
      paste0("read ", country, "'s two 1x1 files; baseline read.table()"),
      function() leecarter::lc_read(files),
      function() lapply(files, utils::read.table, skip = 2L, header = TRUE, na.strings = ".")
    )
  })
  do.call(rbind, c(countries, scaling_jobs(), selection_jobs()))
}

scaling_jobs <- function() {
  files <- vapply(c(4L, 40L), regions_file, "")
  on.exit(unlink(files))
  small <- function() leecarter::lc_read(files[1L])
  list(
    read_job("read 31,200 rows of CSV; baseline read.csv()", small, function() {
      utils::read.csv(files[1L])
    }),
    read_job("read 312,000 rows of CSV; baseline 31,200 rows", function() {
      leecarter::lc_read(files[2L])
    }, small)
  )
}

# A CSV file of the Danish data under the names of `n` regions.
regions_file <- function(n) {
  one <- leecarter::denmark[c("Year", "Age", "Sex", "Deaths", "Exposures")]
  regions <- sprintf("Region %02d", rep(seq_len(n), each = nrow(one)))
  path <- tempfile(fileext = ".csv")
  utils::write.csv(data.frame(Region = regions, lapply(one, rep, n)), path, row.names = FALSE)
  path
}

selection_jobs <- function() {
  sweden <- as.data.frame(load_object("MortSWE.Rdata"))
  males <- sweden[sweden$Sex == "Male" & sweden$Year >= 1950 & sweden$Age <= 100, ]
  exponentiate <- function() exp(males$logRates)
  list(
    read_job(
      "check 7,373 selected rows; baseline exp() of as many",
      function() leecarter::lc_data(males), exponentiate,
      calls = 100L
    ),
    read_job(
      "select them from 60,384 rows; baseline exp() of 7,373",
      function() leecarter::lc_data(sweden, "male", ages = 0:100, years = 1950:2022), exponentiate,
      calls = 10L
    )
  )
}

# The job and its baseline take turns, so that a busy machine slows both alike.
read_job <- function(job, run, baseline, calls = 1L) {
  turn <- function() vapply(list(run, baseline), seconds_per_call, 0, calls)
  times <- suppressMessages(replicate(21L, turn()))
  times <- apply(times, 1L, stats::median)
  data.frame(
    job = job, seconds = times[1L], baseline_seconds = times[2L], ratio = times[1L] / times[2L],
    memory_mb = peak_memory(run)
  )
}

peak_memory <- function(run) {
  before <- sum(gc(reset = TRUE)[, 2L])
  suppressMessages(run())
  after <- gc()
  sum(after[, ncol(after)]) - before
}
