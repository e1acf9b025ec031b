# A fit whose index is `kt` / 100, less its mean.
walk_fit <- function(years, kt) {
  log_rates <- c(-1, 0) + outer(c(0.5, 0.5), kt / 100)
  lee_carter(simulated_frame(log_rates, 60:61, years, exact = TRUE), adjust = "none")
}

# The series of an index under the model that a value of `kt_model` names.
series_of <- function(kt_model, index, h = 10) {
  index_series(index_model(kt_model), index, as.double(seq_along(index)), list(h = h))
}

# Denmark with an epidemic in `years`, which strikes the old hardest.
struck_denmark <- function(years) {
  frame <- denmark[c("Year", "Age", "OpenInterval", "Sex", "Deaths", "Exposures")]
  frame$Deaths <- frame$Deaths * ifelse(frame$Year %in% years, 1.3 + frame$Age / 200, 1)
  frame
}
