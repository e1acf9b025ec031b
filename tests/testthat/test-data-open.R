men <- lc_data(denmark, "male")
unstated <- function(frame, columns) frame[c("Year", "Age", columns)]
forms <- list("Rates", c("Deaths", "Exposures"))

test_that("a last age that continues the ages before it is closed", {
  grouped <- quietly(lc_data(men, age_groups = 5))
  for (columns in forms) {
    for (last in c(40, 64, 84, 89)) {
      expect_false(any(lc_data(unstated(men[men$Age <= last, ], columns))$OpenInterval))
      expect_false(any(lc_data(unstated(grouped[grouped$Age <= last, ], columns))$OpenInterval))
    }
  }
})

test_that("a last age that pools those above it is open, and so is any from 95", {
  for (columns in forms) {
    for (width in list(NULL, 5)) {
      for (last in c(65, 80, 85)) {
        pooled <- quietly(lc_data(men, open_age = last, age_groups = width))
        expect_identical(lc_data(unstated(pooled, columns))$OpenInterval, pooled$OpenInterval)
      }
    }
    frame <- lc_data(unstated(men[men$Age <= 95, ], columns))
    expect_identical(frame$OpenInterval, frame$Age == 95)
  }
})

test_that("it is settled before `ages` cuts, for each population, and never against the data", {
  expect_false(any(lc_data(unstated(men, "Rates"), ages = 0:97)$OpenInterval))
  expect_false(any(lc_data(men[men$Age <= 97, ])$OpenInterval))
  two <- rbind(
    cbind(unstated(men[men$Age <= 85, ], "Rates"), Region = "Cut"),
    cbind(unstated(quietly(lc_data(men, open_age = 85)), "Rates"), Region = "Pooled")
  )
  frame <- lc_data(two)
  expect_identical(frame$OpenInterval, frame$Region == "Pooled" & frame$Age == 85)
  ranges <- data.frame(Year = 2000, Age = c("90-94", "95-99"), Rates = c(0.2, 0.3))
  expect_false(any(lc_data(ranges)$OpenInterval))
})
