# Stores a fertility forecast and a projection in the present format, with results that they must
# always give. Run it with a release's own build, and keep the files of earlier formats.

library(leecarter)
source("tests/testthat/helper-population.R")

fit <- lee_fertility(subset(invented_fertility(), Year >= 2003), components = 2)
fertility <- forecast(fit, h = 3, nsim = 30, seed = 1, age_pattern = "bx")
mortality <- forecast(li_lee(denmark, years = 2002:2011), h = 4, nsim = 30, seed = 1)
migration <- expand.grid(Year = 2008:2012, Age = 30, Sex = c("Female", "Male"))
migration$Migrants <- 100 * seq_len(nrow(migration))
stored <- list(
  fertility = fertility, projection = lc_project(invented_people(), mortality, fertility, migration)
)
stored$results <- stored_population_results(stored)
file <- sprintf("tests/testthat/fixtures/population-%d.rds", fit$format)
saveRDS(stored, file, compress = "xz")
