people <- invented_people()
women <- people$Population[people$Sex == "Female"]
mortality <- mortality_forecast()
fertility <- fertility_forecast()
last_rates <- lc_data(denmark, "female", years = 2012)
last_fertility <- subset(invented_fertility(), Year == 2012)
both <- quietly(forecast(li_lee(denmark), h = 10, nsim = 40, seed = 1))

test_that("each path is the projection of that path's own rates", {
  # The forecasts jump off in different years, and both before the population's.
  deaths <- mortality_forecast(years = 1974:2009, h = 6)
  births <- fertility_forecast(years = 1974:2011, h = 5)
  projection <- lc_project(people, deaths, births)
  expect_equal(projection$years, 2013:2015)
  counts <- women
  for (year in c("2013", "2014", "2015")) {
    rates <- data.frame(Year = 1, Age = 0:99, Sex = "Female", Rates = simulate(deaths)[, year, 35])
    counts <- step_by_hand(counts, per_survivor(lc_life_table(rates)), simulate(births)[, year, 35])
  }
  paths <- simulate(projection, by_age = TRUE)
  expect_equal(unname(paths[, "Female", "2016", 35]), counts)
  bands <- subset(projection$population, Year == 2016 & level == 95)
  expect_equal(bands$lower, unname(apply(paths[, 1, "2016", ], 1, quantile, 0.025)))
})

test_that("the books balance on every path, and emigration leaves no count negative", {
  withr::local_seed(1)
  past <- expand.grid(Age = 0:99, Sex = c("Female", "Male"), Year = 2005:2012)
  past$Migrants <- rnorm(nrow(past), 0, 3000)
  projection <- quietly(lc_project(people, both, fertility, past))
  paths <- simulate(projection)
  expect_equal(paths$total, with(paths, start + births - deaths + migrants), tolerance = 1e-12)
  counts <- simulate(projection, by_age = TRUE)
  expect_equal(min(counts), 0)
  expect_equal(as.vector(colSums(counts, dims = 2)), paths$total)
  ratio <- colSums(counts[66:100, , , ], dims = 2) / colSums(counts[16:65, , , ], dims = 2)
  expect_equal(as.vector(ratio), paths$old_age_ratio)
  expect_equal(simulate(projection, years = 2017)$start, paths$start[paths$Year == 2017])

  alone <- simulate(lc_project(people, mortality, fertility, sex_ratio = 1.1))
  expect_equal(alone$total, with(alone, start + births / 2.1 - deaths), tolerance = 1e-12)
})

test_that("constant rates grow by the Leslie matrix's leading eigenvalue", {
  projection <- lc_project(people, last_rates, last_fertility, h = 500)
  total <- central_values(projection$total)
  leading <- max(Mod(eigen(lc_leslie(projection, 2100), only.values = TRUE)$values))
  expect_equal(total[501] / total[500], leading, tolerance = 1e-6)
  expect_true(all(is.na(projection$total$lower)))
})

test_that("the Leslie matrix of both sexes takes one year to the next", {
  projection <- lc_project(people, both, fertility, nsim = 0)
  after <- lc_leslie(projection, 2015) %*% central_values(projection$population, 2015)
  expect_equal(as.vector(after), central_values(projection$population, 2016))
  expect_refusal(lc_leslie(projection, 2023), "asks for 2023, but the projection has 2013-2022")
})

test_that("components with one seed are independent, and sexes forecast together are not", {
  correlations <- function(mortality) {
    projection <- lc_project(people, mortality, fertility, h = 1, nsim = 1000)
    counts <- simulate(projection, by_age = TRUE)
    cor(cbind(counts["80", "Female", 1, ], counts["80", "Male", 1, ], simulate(projection)$births))
  }
  apart <- correlations(list(mortality_forecast("male"), mortality))
  expect_lt(max(abs(apart[upper.tri(apart)])), 0.12)
  expect_gt(correlations(both)[1, 2], 0.25)
})

test_that("resampled migrants are past years', whatever the threads", {
  past <- data.frame(Year = 2010:2012, Age = 30, Migrants = c(0, 1000, 5000))
  projection <- lc_project(people, last_rates, last_fertility, past, h = 3, nsim = 300, seed = 2)
  paths <- simulate(projection)
  expect_setequal(paths$migrants, past$Migrants)
  expect_equal(central_values(projection$migrants), rep(2000, 3))
  withr::local_options(leecarter.threads = 1)
  expect_identical(simulate(unserialize(serialize(projection, NULL))), paths)
})

test_that("fixed and yearly migrants arrive at their ages", {
  gain <- function(migration) {
    counts <- function(...) lc_project(people, mortality, last_fertility, ..., nsim = 0)$population
    central_values(counts(migration), 2014) - central_values(counts(), 2014)
  }
  expected <- replace(numeric(100), c(61, 100), c(500, 7))
  expect_equal(gain(data.frame(Age = c(60, 99, 104), Migrants = c(500, 3, 4))), expected)
  yearly <- data.frame(Year = 2012:2022, Age = 60, Migrants = 1:11 * 100)
  expect_equal(gain(yearly)[61], 200)
  expect_refusal(gain(yearly[1:4, ]), "but not 2016-2022")
  expect_refusal(gain(data.frame(Age = seq(0, 40, 5), Migrants = 1)), "single ages")
  expect_refusal(gain(data.frame(Age = 30, Migrants = NA)), "`Migrants`")
  expect_refusal(gain(data.frame(Age = 30, Migrants = 1:2)), "more than once")
  expect_refusal(gain(1000), "a data frame")
  expect_warning(gain(data.frame(Age = 30, Migrants = 1e6)), "same unit")
})

test_that("a closed last age is extended, and a lower open group uses the whole life table", {
  closed <- mortality_forecast(ages = 0:89)
  expect_message(projection <- lc_project(people, closed, fertility), "Kannisto")
  table <- per_survivor(quietly(lc_life_table(closed, years = 2013)))
  expect_equal(
    central_values(projection$population, 2014), step_by_hand(women, table, fertility$rates[, 1])
  )
  expect_refusal(lc_project(people, mortality_forecast(ages = 0:70), fertility), "stops at age 70")
  pooled <- lc_project(people, mortality_forecast(open_age = 90), fertility)
  expect_equal(central_values(pooled$population, 2013), c(women[1:90], sum(women[91:100])))
})

test_that("bootstrapped mortality and grouped fertility are projected", {
  refits <- lc_bootstrap(lee_carter(denmark, "female", method = "poisson"), 5, seed = 1)
  groups <- data.frame(Year = 2012, Age = seq(15, 45, 5), Fertility = c(1, 3, 6, 6, 3, 1, 0) / 50)
  fc <- forecast(refits, h = 2, nsim = 40, seed = 1)
  table <- per_survivor(lc_life_table(fc, years = 2013))
  expect_equal(
    central_values(lc_project(people, fc, groups)$population, 2014),
    step_by_hand(women, table, rep(groups$Fertility, each = 5))
  )
})

test_that("a scenario's paths are projected as it has them", {
  early <- mortality_forecast(years = 1974:2009, h = 5)
  steered <- lc_scenario(early, e0 = c("2014" = 86))
  rates <- data.frame(Year = 1, Age = 0:99, Sex = "Female", Rates = simulate(steered)[, "2013", 7])
  paths <- simulate(lc_project(people, steered, last_fertility), by_age = TRUE)
  expected <- step_by_hand(women, per_survivor(lc_life_table(rates)), last_fertility$Fertility)
  expect_equal(unname(paths[, 1, "2014", 7]), expected)
})

test_that("ages, years and sexes that do not line up are named", {
  project <- function(population = people, deaths = mortality, births = fertility, ...) {
    lc_project(population, deaths, births, ...)
  }
  expect_refusal(project(invented_people(2010)), "needs 2010")
  expect_refusal(project(h = 12), "needs 2023-2024")
  expect_refusal(project(births = invented_fertility()), "`fertility` has 1974-2012")
  expect_refusal(project(subset(people, Age != 40)), "at age 40")
  expect_refusal(project(subset(people, Age <= 80)), "stops at age 80")
  expect_refusal(project(deaths = mortality_forecast(ages = 20:99)), "age 0-19")
  expect_refusal(project(deaths = mortality_forecast("male")), "rates of: Male")
  expect_refusal(project(deaths = list(mortality, mortality)), "Female and Female")
  expect_refusal(project(deaths = list(male = mortality)), "named Male")
  expect_refusal(project(subset(people, Sex == "Female"), both), "sex is Male")
  expect_refusal(project(deaths = mortality$fit), "not a forecast")
  expect_refusal(project(deaths = fertility, births = mortality), "of fertility")
  expect_refusal(project(births = mortality), "not fertility")
  expect_refusal(project(sex_ratio = 105), "write 1.05")
  several <- rbind(invented_people(2012), people)
  expect_message(expect_equal(project(several)$total, project()$total), "population of 2013")
})

test_that("a projection prints, reports progress, and is scored", {
  projection <- lc_project(people, both, fertility)
  expect_output(print(projection), "from 2013 to 2023: both sexes, ages 0-99+", fixed = TRUE)
  expect_equal(summary(projection)$years$births[1:10], round(central_values(projection$births)))
  scores <- accuracy(projection, invented_people(2015), "total")
  expect_equal(scores$ME[1], central_values(projection$total, 2015) - sum(people$Population))
  expect_refusal(residuals(projection), "not fitted")
  labels <- character()
  withr::local_options(cli.progress_show_after = 0)
  withCallingHandlers(lc_project(people, both, fertility), cliMessage = function(shown) {
    labels <<- c(labels, conditionMessage(shown))
    invokeRestart("muffleMessage")
  })
  expect_match(paste(labels, collapse = ""), "Simulating years")
})

test_that("a stored fertility forecast and projection give the results that they gave", {
  stored <- readRDS(test_path("fixtures", "population-2.rds"))
  expect_equal(stored_population_results(stored), stored$results, tolerance = 1e-6)
})
