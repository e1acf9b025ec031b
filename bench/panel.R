# Scores every model out of sample, on the panel for which the peers' figures are known.

library(leecarter)
source("bench/timing.R")
page <- "docs/accuracy.md"
future::plan("multisession", workers = 2)

read_country <- function(country) {
  switch(country,
    SWE = load_object("MortSWE.Rdata"), FRA = load_object("france.rda"),
    EW = load_object("EWMaleData.rda"), DNK = denmark, lc_read(shared_file("data", "hmd", country))
  )
}

# The years from 1950 until the pandemic, with ages from 100 pooled.
countries <- function(...) {
  do.call(rbind, lapply(c(...), function(country) {
    frame <- suppressMessages(lc_data(read_country(country)))
    frame <- frame[frame$Year %in% 1950:2019 & frame$Sex != "Total", ]
    frame <- suppressMessages(lc_data(frame, open_age = min(100, max(frame$Age))))
    frame$Region <- country
    frame
  }))
}

score <- function(data, models, origins, by = c("Region", "Sex"), ...) {
  result <- lc_backtest(data, models, origins, 20, by, ..., measure = c("log_rate", "e0"), seed = 1)
  scores <- summary(result)
  if (any(scores$failed > 0)) stop(result$error[!is.na(result$error)][1L])
  part <- function(measure, level) scores[scores$measure == measure & scores$level == level, ]
  percent <- function(rows) sprintf("%.1f%%", rows$ECP)
  rates <- part("log_rate", 95)
  data.frame(
    Model = rates$model, "MAE, log rates" = sprintf("%.3f", rates$MAE),
    "80% cover" = percent(part("log_rate", 80)), "95% cover" = percent(rates),
    "Interval score" = sprintf("%.2f", rates$interval_score),
    "MAE, e0" = sprintf("%.3f", part("e0", 95)$MAE), "95% cover, e0" = percent(part("e0", 95)),
    check.names = FALSE
  )
}

variant <- function(model, ...) {
  arguments <- list(...)
  function(data) do.call(model, c(list(data), arguments))
}
models <- list(
  "Adaptive" = lc_adaptive,
  "Lee-Carter" = lee_carter,
  "Lee-Miller" = lee_miller,
  "Booth-Maindonald-Smith" = booth_maindonald_smith,
  "Hyndman-Ullah" = hyndman_ullah,
  "Weighted least squares" = variant(lee_carter, method = "wls"),
  "Poisson" = variant(lee_carter, method = "poisson"),
  "Poisson, two components" = variant(lee_carter, method = "poisson", components = 2),
  "Smooth" = variant(lee_carter, smooth = TRUE),
  "Renshaw-Haberman" = renshaw_haberman,
  "Camarda-Basellini" = camarda_basellini,
  "Baseline, random walk" = variant(lc_baseline, "random_walk"),
  "Baseline, ARIMA" = variant(lc_baseline, "arima"),
  "Baseline, GLM" = variant(lc_baseline, "glm"),
  "Baseline, Gompertz" = variant(lc_baseline, "gompertz")
)

panel <- countries("SWE", "ESP", "USA", "JPN", "BEL")
origins <- c(1980, 1990, 1998)
for (name in c("all", "classical")) {
  uncertainty <- if (name == "all") "all" else c("innovations", "drift")
  report(page, name, markdown_table(rbind(
    score(panel, models, origins, uncertainty = uncertainty),
    score(panel, list("Li-Lee" = li_lee), origins, "Region", uncertainty = uncertainty)
  )))
}

elsewhere <- list(
  "The panel's countries from 1970, 1975, 1985 and 2005" = list(panel, c(1970, 1975, 1985, 2005)),
  "France, and men in England and Wales, from 1980, 1986 and 1991" =
    list(countries("FRA", "EW"), c(1980, 1986, 1991)),
  "Denmark from 1992, 1997 and 2002" = list(countries("DNK"), c(1992, 1997, 2002)),
  "Iceland from 1980, 1990 and 1998" = list(countries("ISL"), origins),
  "Canada, in age groups, from 1970, 1980 and 1990" = list(countries("CAN"), c(1970, 1980, 1990))
)
report(page, "elsewhere", markdown_table(do.call(rbind, lapply(names(elsewhere), function(name) {
  set <- elsewhere[[name]]
  cbind(Data = c(name, ""), score(set[[1L]], models[c(1L, 3L)], set[[2L]], uncertainty = "all"))
}))))
