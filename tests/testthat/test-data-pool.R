test_that("pooling adds the counts", {
  frame <- quietly(lc_data(denmark, open_age = 90, age_groups = c(0, 1, seq(5, 95, 5))))
  expect_equal(unique(frame$Age), c(0, 1, seq(5, 90, 5)))
  expect_identical(frame$OpenInterval, frame$Age == 90)
  expect_equal(sum(frame$Deaths), sum(denmark$Deaths))
  expect_equal(
    cell_of(frame, "Rates", 1980, 1, "Male"),
    with(subset(denmark, Year == 1980 & Age %in% 1:4 & Sex == "Male"), sum(Deaths) / sum(Exposures))
  )
})

test_that("a width makes equal groups, the last open only if the data's is", {
  expect_equal(sum(quietly(lc_data(denmark, "f", years = 2000, age_groups = 10))$OpenInterval), 1L)
  closed <- quietly(lc_data(denmark, "f", ages = 50:79, years = 2000, age_groups = 10))
  expect_equal(closed$Age, c(50, 60, 70))
  expect_false(any(closed$OpenInterval))
})

test_that("a missing cell blanks its group, unless it is at the top of the table", {
  frame <- toy_frame(ages = 0:3, years = 2000, sexes = "Male")
  frame[c(2L, 4L), c("Deaths", "Rates")] <- NA
  expect_message(pooled <- lc_data(frame, age_groups = 2), "1 incomplete cell")
  expect_equal(pooled$Rates, c(NA, frame$Rates[3L]))
})

test_that("groups must start where the data's do", {
  expect_refusal(lc_data(denmark, open_age = 100), "`open_age`.*0-99")
  expect_refusal(lc_data(toy_frame(ages = c(0, 1, 5, 10)), age_groups = c(0, 3)), "from age 3")
  expect_refusal(lc_data(denmark, age_groups = c(60, 70)), "start at age 0")
})

test_that("open groups that differ between years are pointed out", {
  frame <- rbind(toy_frame(ages = 0:2, years = 2000), toy_frame(ages = 0:3, years = 2001))
  expect_message(lc_data(frame), "open_age = 2")
  expect_equal(sum(quietly(lc_data(frame, open_age = 2))$Deaths), sum(frame$Deaths))
})

test_that("rates alone are pooled by life-table person-years", {
  rates <- data.frame(Year = 2000, Age = 80:82, Rates = c(0.1, 0.2, 0.4))
  survivors <- 1 - 0.2 / 1.1
  expected <- 1 / ((1 + survivors) / 2 + survivors / 0.4)
  expect_equal(quietly(lc_data(rates, open_age = 81))$Rates, c(0.1, expected))
  dying <- c(1 - survivors, survivors * 0.4 / 1.2)
  closed <- sum(dying) / sum(dying / c(0.2, 0.4))
  expect_equal(quietly(lc_data(rates, age_groups = c(80, 81)))$Rates, c(0.1, closed))
})

test_that("pooled rates give the published mean log rates", {
  published <- utils::read.csv(shared_path("reference", "published.csv"))
  gap <- function(frame, case) {
    ax <- published$value[published$case == case & published$quantity == "ax"]
    expect_length(ax, 101L)
    max(abs(tapply(log(frame$Rates), frame$Age, mean) - ax))
  }
  spain <- read_files(shared_path("data", "hmd", "ESP"))
  spain <- quietly(lc_data(spain, "female", years = 1950:2014, open_age = 100))
  expect_lt(gap(spain, "spain/summer-school"), 1e-6)
  france <- quietly(lc_data(course_data("france.rda"), "total", open_age = 100))
  expect_lt(gap(france, "france/paper"), 0.0051)
})
