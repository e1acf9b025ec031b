#' The risk in a pension scheme
#'
#' The *value at risk* at a level of 99.5% is the liability that 99.5% of the paths stay below. The
#' *expected shortfall* is the mean liability on the paths at or above it. The `capital` is the
#' value at risk less the best estimate: what the scheme must hold besides, to pay every pension
#' with that probability if the model is right.
#'
#' These figures depend on the few paths beyond the level. With fewer than ten of them, a message
#' gives the `nsim` that is needed.
#'
#' @param object,x A portfolio from [lc_portfolio()].
#' @param level Numeric: one-sided levels, in percent.
#' @param ... Not used.
#' @return A data frame with `level`, `estimate`, `value_at_risk`, `expected_shortfall` and
#'   `capital`. It prints with a description of the scheme.
#' @examples
#' fc <- forecast(lee_carter(denmark, sex = "male"), h = 40, nsim = 2000, seed = 1)
#' scheme <- lc_portfolio(fc, data.frame(Age = 65:90, Amount = 10000), interest = 0.02)
#' summary(scheme, level = c(90, 99.5))
#' @export
summary.leecarter_portfolio <- function(object, level = c(95, 99.5), ...) {
  check_no_dots(...)
  structure(
    risk_measures(object, check_level(level)),
    class = c("leecarter_portfolio_summary", "data.frame"), lines = portfolio_lines(object)
  )
}

#' @rdname summary.leecarter_portfolio
#' @export
print.leecarter_portfolio <- function(x, ...) {
  cat(portfolio_lines(x), "", sep = "\n")
  level <- x$cash_flows$level[1L]
  ends <- stats::quantile(x$paths, 0.5 + c(-1, 1) * level / 200, names = FALSE)
  shown <- money(c(x$estimate, ends))
  interval <- sprintf("%s%% prediction interval: %s to %s", level, shown[2L], shown[3L])
  cat("Best estimate: ", shown[1L], " (", interval, ")\n", sep = "")
  invisible(x)
}

#' @export
print.leecarter_portfolio_summary <- function(x, ...) {
  if (!is.null(attr(x, "lines"))) cat(attr(x, "lines"), "", sep = "\n")
  table <- as.data.frame(x)
  amounts <- names(table) != "level" & vapply(table, is.numeric, NA)
  table[amounts] <- lapply(table[amounts], money, unlist(table[amounts]))
  print(table, row.names = FALSE)
  invisible(x)
}

# With fewer paths beyond a level, its value at risk is little more than the largest of them.
fewest_tail_paths <- 10

risk_measures <- function(portfolio, level) {
  paths <- portfolio$paths
  needed <- ceiling(round(fewest_tail_paths / (1 - max(level) / 100), 6L))
  if (length(paths) < needed) {
    lc_inform(sprintf(
      "The %s%% level is rough with %s. Forecast with `nsim = %.0f` or more.",
      max(level), counted(length(paths), "path"), needed
    ))
  }
  at_risk <- stats::quantile(paths, level / 100, names = FALSE)
  new_frame(list(
    level = level, estimate = portfolio$estimate, value_at_risk = at_risk,
    expected_shortfall = vapply(at_risk, function(limit) mean(paths[paths >= limit]), 0),
    capital = at_risk - portfolio$estimate
  ))
}

portfolio_lines <- function(portfolio) {
  contract <- portfolio$contract
  percent <- function(x) paste0(paste(unique(signif(100 * range(x), 4L)), collapse = "% to "), "%")
  c(
    sprintf(
      "Pensions of %s, valued at the start of %s", counted(portfolio$members, "member"),
      portfolio$cash_flows$Year[1L]
    ),
    field_line("Pensions", paste0(
      money(portfolio$pensions), " a year, paid in ",
      if (contract$benefit == "due") "advance" else "arrears",
      if (contract$frequency > 1L) sprintf(" in %d instalments", contract$frequency),
      if (contract$growth != 0) sprintf(", growing by %s a year", percent(contract$growth))
    )),
    field_line("Interest", paste0(
      if (length(contract$interest) > 1L) "spot rates of ", percent(contract$interest)
    )),
    field_line("Mortality", portfolio$model),
    field_line("Scenario", portfolio$scenario),
    field_line("Risk", describe_risk(portfolio))
  )
}

describe_risk <- function(portfolio) {
  paste0(
    if (portfolio$lifetimes) "trend risk and individual lifetimes" else "trend risk only",
    ", on ", counted(length(portfolio$paths), "path"),
    if (!portfolio$lifetimes) "; `lifetimes = TRUE` adds the chance in individual lives"
  )
}

# Amounts with marks between the thousands, and enough decimals for five digits of the largest of
# `among`.
money <- function(x, among = x) {
  largest <- max(abs(among), 0, na.rm = TRUE)
  digits <- if (largest > 0) max(0, 4 - floor(log10(largest))) else 0
  formatC(x, format = "f", digits = digits, big.mark = ",", decimal.mark = ".")
}
