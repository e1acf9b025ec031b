women <- lc_data(denmark, "female")
counts <- women[c("Year", "Age", "Deaths", "Exposures")]
rates <- women[c("Year", "Age", "Rates")]

expect_scale_warning <- function(code, pattern) {
  expect_warning(quietly(code), paste0(pattern, ".*`scale`"), class = "leecarter_scale")
}

test_that("rates that imply an impossible life expectancy get a warning, which `scale` answers", {
  low <- transform(rates, Rates = Rates / 100)
  expect_scale_warning(lc_data(low), "impossible life expectancy")
  expect_scale_warning(lee_carter(low, ages = 50:90), "impossible life expectancy")
  expect_equal(quietly(lc_data(low, scale = 100))$Rates, women$Rates)
  high <- transform(rates[rates$Age %in% 20:35 & rates$Year > 2005, ], Rates = 1000 * Rates)
  expect_scale_warning(lc_data(high), "a few years")
  expect_equal(quietly(lc_data(high, scale = 0.001))$Rates, high$Rates / 1000)
})

test_that("counts in thousands get a warning, from a frame or a file", {
  thousands <- transform(counts, Deaths = Deaths / 1000, Exposures = Exposures / 1000)
  expect_scale_warning(lc_data(thousands), "too small and fractional")
  expect_scale_warning(lc_data(thousands[-3L]), "too small and fractional")
  path <- tempfile()
  utils::write.csv(thousands, path)
  expect_scale_warning(lc_read(path), "too small and fractional")
  expect_equal(read_files(path, scale = 1000, sex = "female"), women)
  one <- transform(counts, Exposures = Exposures / 1000)
  expect_refusal(lc_data(one), "`scale = c\\(exposures = 1000\\)`")
  expect_equal(quietly(lc_data(one, "female", scale = c(exposures = 1000))), women)
})

test_that("small countries pass, in any of their years", {
  iceland <- read_files(shared_path("data", "hmd", "ISL"))
  luxembourg <- read_files(shared_path("data", "panel", "LUX.csv.gz"))
  for (frame in c(split(iceland, iceland$Year %/% 4), split(luxembourg, luxembourg$Year %/% 4))) {
    for (sex in c("Female", "Male")) expect_silent(warn_if_implausible(frame[frame$Sex == sex, ]))
  }
})
