# Times a large pension scheme in a fresh R process, from the fit to its value on every path.

# A row for trend risk alone, and one with individual lifetimes.
bench_portfolio <- function() {
  setup <- quote({
    library(leecarter)
    fit <- li_lee(denmark, ages = 20:99)
    set.seed(1)
    members <- data.frame(
      Age = sample(25:99, 1e5, replace = TRUE), Sex = sample(c("F", "M"), 1e5, replace = TRUE),
      Amount = stats::rlnorm(1e5, 9)
    )
    members$defer <- pmax(65 - members$Age, 0)
  })
  costs <- sapply(c(FALSE, TRUE), function(lifetimes) {
    process_cost(setup, bquote({
      fc <- forecast(fit, h = 75, nsim = 10000, seed = 1)
      lc_portfolio(fc, members, 0.02, frequency = 12, lifetimes = .(lifetimes))
    }))
  })
  met <- costs["seconds", 1L] < 1 && costs["megabytes", 1L] < 300
  data.frame(
    Risk = c("Trend", "Trend and lifetimes"), Time = sprintf("%.2f s", costs["seconds", ]),
    Memory = sprintf("%.0f MB", costs["megabytes", ]),
    Target = c(paste0("1 s and 300 MB", if (!met) ", missed"), "")
  )
}
