# Backtests of fertility forecasts and population projections, for docs/accuracy.md.

library(leecarter)
source(file.path("bench", "timing.R"))
page <- "docs/accuracy.md"

read_shared <- function(...) suppressMessages(lc_read(shared_file("data", ...)))
read_population <- function(...) read.table(shared_file("data", ...), skip = 2, header = TRUE)
countries <- list(
  Spain = list(
    fertility = read_shared("hfd", "ESP"), deaths = read_shared("hmd", "ESP"),
    population = read_population("hmd", "other", "ESP_Population.txt"),
    births = read_shared("hfd", "ESP")
  ),
  Norway = list(
    fertility = read_shared("hfd", "NOR"), deaths = read_shared("hmd", "NOR"),
    population = read_population("hmd", "NOR", "Population.txt"),
    births = read_shared("hmd", "NOR", "Births.txt")
  )
)
horizon <- 20
percent <- function(x) sprintf("%.0f%%", x)

fertility_until <- function(country, last, components = 1, ...) {
  past <- country$fertility[country$fertility$Year %in% 1950:last, ]
  suppressMessages(forecast(lee_fertility(past, components = components), horizon, seed = 1, ...))
}

# The errors of holding the last year's rates constant.
constant_errors <- function(country, last) {
  rates <- stats::xtabs(Fertility ~ Age + Year, country$fertility)
  later <- colnames(rates) %in% (last + seq_len(horizon))
  errors <- rates[, as.character(last)] - rates[, later]
  c(rate = mean(abs(errors)), tfr = mean(abs(colSums(errors))))
}

fertility_rows <- function(name, lasts = seq(1980, 2010, 5)) {
  country <- countries[[name]]
  row <- function(label, ...) {
    scores <- do.call(rbind, lapply(lasts, function(last) {
      accuracy(fertility_until(country, last, ...), country$fertility)
    }))
    average <- function(score, measure, level = 95) {
      mean(scores[[score]][scores$measure == measure & scores$level == level])
    }
    c(
      label, sprintf("%.3f", average("MAE", "tfr")), percent(average("ECP", "tfr", 80)),
      percent(average("ECP", "tfr")), sprintf("%.1f", 1000 * average("MAE", "rate")),
      percent(average("ECP", "rate"))
    )
  }
  constant <- rowMeans(vapply(lasts, constant_errors, numeric(2L), country = country))
  cbind(c(name, "", "", ""), rbind(
    row("Lee, the default"), row("Lee, two components", components = 2),
    row("Lee, `long_run = 2.1`", long_run = 2.1),
    c(
      "Last year's rates", sprintf("%.3f", constant[["tfr"]]), "", "",
      sprintf("%.1f", 1000 * constant[["rate"]]), ""
    )
  ))
}
table <- as.data.frame(do.call(rbind, lapply(names(countries), fertility_rows)))
names(table) <- c(
  "Country", "Forecast", "MAE, TFR", "80% cover, TFR", "95% cover, TFR", "MAE, rates per 1,000",
  "95% cover, rates"
)
report(page, "fertility", markdown_table(table))

# How far the projection of `last` is from what happened, and whether its 95% band holds that.
miss <- function(projection, country, last, measure, digits = 1L) {
  observed <- country$population[country$population$Year == last, ]
  scores <- accuracy(projection, observed, measure)
  scores <- scores[scores$level == 95, ]
  outside <- if (isTRUE(scores$ECP == 0)) " (outside)" else ""
  sprintf("%+.*f%%%s", digits, sign(scores$ME) * scores$MAPE, outside)
}

migration <- lapply(countries, function(country) {
  suppressMessages(lc_migration(country$population, country$deaths, country$births))
})

projection_row <- function(name, start) {
  country <- countries[[name]]
  last_count <- as.double(utils::tail(country$population$Year, 1L))
  last <- min(start + horizon, last_count, max(country$fertility$Year) + 1)
  deaths <- lc_data(country$deaths, c("female", "male"), years = 1950:(start - 1), open_age = 100)
  mortality <- forecast(li_lee(deaths), horizon, jump_off = "observed", seed = 1)
  fertility <- fertility_until(country, start - 1)
  migrants <- function(years) migration[[name]][migration[[name]]$Year %in% years, ]
  people <- country$population[country$population$Year == start, ]
  project <- function(migration, mortality, fertility) {
    lc_project(people, mortality, fertility, migration, h = last - start)
  }
  resampled <- project(migrants(start - 20:1), mortality, fertility)
  known <- project(migrants(start:(last - 1)), mortality, fertility)
  observed <- lc_data(country$deaths, years = start:(last - 1), open_age = 100)
  replayed <- project(migrants(start:(last - 1)), observed, country$fertility)
  data.frame(
    Country = name, Years = paste0(start, "-", last),
    "Total" = miss(resampled, country, last, "total"),
    "Old-age ratio" = miss(resampled, country, last, "old_age_ratio"),
    "Total, migration known" = miss(known, country, last, "total"),
    "Total, all known" = miss(replayed, country, last, "total", 3L), check.names = FALSE
  )
}
cases <- expand.grid(start = c(1985, 1990, 1995, 2000, 2005), name = names(countries))
rows <- suppressMessages(Map(projection_row, as.character(cases$name), cases$start))
report(page, "projection", markdown_table(do.call(rbind, rows)))
