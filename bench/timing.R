# Timing and memory, shared by the benchmarks.

seconds_per_call <- function(run, calls = 1L) {
  start <- Sys.time()
  for (i in seq_len(calls)) run()
  as.double(Sys.time() - start, units = "secs") / calls
}

# The median over batches that fill about `budget` seconds. Garbage collection is included.
median_seconds <- function(run, budget = 1.5) {
  once <- min(seconds_per_call(run), if (budget > 0) seconds_per_call(run))
  if (once > budget) {
    return(once)
  }
  calls <- max(1L, floor(budget / 9 / once))
  stats::median(replicate(min(9L, ceiling(budget / once)), seconds_per_call(run, calls)))
}

# How far a fresh R process's peak resident memory rises, in MB, while `code` runs after `setup`,
# and how many seconds that takes. It needs Linux.
process_cost <- function(setup, code) {
  script <- tempfile(fileext = ".R")
  on.exit(unlink(script))
  writeLines(deparse(bquote({
    megabytes <- function(field) {
      as.double(
        gsub("[^0-9]", "", grep(field, readLines("/proc/self/status"), value = TRUE))
      ) / 1024
    }
    suppressMessages(.(setup))
    before <- megabytes("VmRSS")
    seconds <- system.time(suppressMessages(.(code)))[["elapsed"]]
    cat(megabytes("VmHWM") - before, seconds)
  })), script)
  output <- system2(file.path(R.home("bin"), "Rscript"), script, stdout = TRUE)
  stats::setNames(scan(text = output, quiet = TRUE), c("megabytes", "seconds"))
}

number <- function(x) format(signif(x, 3L), big.mark = ",", scientific = FALSE, trim = TRUE)
milliseconds <- function(seconds) paste(vapply(1000 * seconds, number, ""), "ms")

markdown_table <- function(frame) {
  row <- function(cells) paste("|", paste(cells, collapse = " | "), "|")
  c(row(names(frame)), row(rep("---", ncol(frame))), apply(as.matrix(frame), 1L, row))
}

# Replaces what lies between <!-- name --> and <!-- end --> in a page.
write_section <- function(page, name, lines) {
  text <- readLines(page)
  from <- match(sprintf("<!-- %s -->", name), text)
  to <- from + match("<!-- end -->", text[-seq_len(from)])
  writeLines(c(text[seq_len(from)], lines, text[to:length(text)]), page)
}

# Prints a table, and with --write on the command line puts it in its page.
report <- function(page, name, lines) {
  cat(lines, "", sep = "\n")
  if ("--write" %in% commandArgs(TRUE)) write_section(page, name, lines)
}

shared_file <- function(...) {
  root <- Sys.getenv("LEECARTER_SHARED", "../shared")
  if (!dir.exists(root)) {
    stop("Set LEECARTER_SHARED to the folder that holds data/hmd and data/course.")
  }
  normalizePath(file.path(root, ...))
}

load_object <- function(file) {
  holder <- new.env()
  holder[[load(shared_file("data", "course", file), holder)[1L]]]
}
