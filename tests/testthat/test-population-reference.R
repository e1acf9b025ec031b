projection_reference <- function(quantity) {
  reference <- read.csv(shared_path("reference", "projection.csv"))
  reference$value[reference$quantity == quantity]
}

test_that("Spain's fertility and projection are those of plain R", {
  fertility <- quietly(lc_read(shared_path("data", "course", "ASFRSpain.txt")))
  fit <- lee_fertility(fertility, years = 1950:2014)
  found <- c(fit[c("ax", "bx", "kt", "explained")], list(tfr = lc_tfr(fit$data)$estimate))
  for (name in names(found)) expect_lt(max(abs(found[[name]] - projection_reference(name))), 1e-8)

  deaths <- quietly(lee_carter(
    lc_read(shared_path("data", "hmd", "ESP")), "female",
    years = 1950:2014, open_age = 100, adjust = "none"
  ))
  projection <- lc_project(
    shared_path("data", "course", "PopulationSpain2015.txt"), forecast(deaths, nsim = 0),
    subset(fertility, Year == 2014), nsim = 0
  )
  years <- list(total = 2016:2065, births = 2015:2064, population = 2065)
  for (name in names(years)) {
    ratio <- central_values(projection[[name]], years[[name]]) / projection_reference(name)
    expect_lt(max(abs(ratio - 1)), 1e-6)
  }
})

test_that("Norway's observed rates and migration give its population of 2020", {
  path <- function(file) shared_path("data", "hmd", "NOR", file)
  deaths <- quietly(lc_data(lc_read(shared_path("data", "hmd", "NOR")), years = 2000:2019))
  migration <- quietly(lc_migration(path("Population.txt"), deaths, path("Births.txt")))
  projection <- quietly(lc_project(
    path("Population.txt"), lc_data(deaths, open_age = 100),
    shared_path("data", "hfd", "NOR", "NORasfrRR.txt"), migration, year = 2000
  ))
  observed <- read.table(path("Population.txt"), skip = 2, header = TRUE)
  observed <- observed[observed$Year == 2020, ]
  expect_lt(abs(central_values(projection$total, 2020) / sum(observed$Total) - 1), 0.005)
  by_age <- matrix(central_values(projection$population, 2020), ncol = 2)[1:90, ]
  expect_lt(max(abs(by_age / as.matrix(observed[1:90, c("Female", "Male")]) - 1)), 0.03)
})
