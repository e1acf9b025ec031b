people <- with(subset(denmark, Year >= 2009), data.frame(Year, Age, Sex, Population = Exposures))
births <- cbind(expand.grid(Year = 2009:2011, Sex = c("Female", "Male")), Births = 31:36 * 1e3)

test_that("migrants are the growth of each cohort that deaths do not explain", {
  migration <- lc_migration(people, denmark, births)
  expect_named(migration, c("Year", "Age", "Sex", "Migrants"))
  counts <- xtabs(Population ~ Age + Year + Sex, people)
  deaths <- xtabs(Deaths ~ Age + Year + Sex, subset(denmark, Year %in% 2009:2011))
  migrants <- xtabs(Migrants ~ Age + Year + Sex, migration)
  expect_equal(
    migrants["30", "2010", "Male"],
    counts["30", "2011", "Male"] - counts["29", "2010", "Male"] +
      mean(deaths[30:31, "2010", "Male"])
  )
  expected <- diff(colSums(counts)) - births$Births + colSums(deaths)
  expect_equal(as.vector(colSums(migrants)), as.vector(expected))
})

test_that("births without a sex are shared by the sex ratio", {
  total <- data.frame(Year = 2009:2011, Births = 63000)
  split <- transform(births, Births = rep(c(30000, 33000), each = 3))
  expect_equal(
    lc_migration(people, denmark, total, sex_ratio = 1.1), lc_migration(people, denmark, split)
  )
})

test_that("years and ages that do not line up are named", {
  expect_refusal(lc_migration(people, denmark, transform(births, Year = Year - 50)), "1959-1961")
  expect_refusal(lc_migration(people, denmark, births, years = 2012), "2012")
  expect_refusal(lc_migration(subset(people, Age != 7), denmark, births), "at age 7")
  expect_refusal(lc_migration(subset(people, Age <= 80), denmark, births), "stops at age 80")
})
