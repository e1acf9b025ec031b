test_that("ages and years are dropped, not pooled", {
  frame <- lc_data(denmark, "f", ages = 60:89, years = c(1990, 1974))
  kept <- with(denmark, Sex == "Female" & Age %in% 60:89 & Year %in% c(1974, 1990))
  expect_identical(frame, rows_of(denmark, kept))
})

test_that("absent ages and years are named", {
  expect_refusal(lc_data(denmark, years = 1970:2000), "1970-1973")
  expect_refusal(lc_data(denmark, ages = 0:100), "`ages` asks for 100")
  expect_refusal(lc_data(toy_frame(years = c(1950, 1962, 1974)), years = c(1950, 1960)), "1960")
})

test_that("a range selects the groups, periods and census years in it", {
  groups <- toy_frame(ages = c(0, 1, 5, 10, 15), years = c(1952, 1957, 1962))
  expect_message(frame <- lc_data(groups, ages = 0:14), "kept 0-1, 5 and 10")
  expect_equal(unique(quietly(lc_data(frame, ages = 1:14))$Age), c(1, 5, 10))
  expect_refusal(lc_data(frame, ages = 0:15), "asks for 15")
  expect_equal(unique(quietly(lc_data(groups, years = 1950:1959))$Year), c(1952, 1957))
  expect_refusal(lc_data(groups, years = 1950:1965), "1965")
  censuses <- toy_frame(years = c(1950, 1962, 1974, 1982))
  expect_equal(unique(quietly(lc_data(censuses, years = 1950:1980))$Year), c(1950, 1962, 1974))
  expect_refusal(lc_data(censuses, years = 1949:1980), "1949")
})

test_that("open_age takes every higher age, wherever `ages` ends", {
  whole <- quietly(lc_data(denmark, "male", ages = 60:99, open_age = 90))
  expect_identical(quietly(lc_data(denmark, "male", ages = 60:89, open_age = 90)), whole)
  expect_refusal(lc_data(denmark, ages = 0:70, open_age = 90), "outside `ages`")
})

test_that("regions are chosen in any case, and listed if absent", {
  both <- rbind(cbind(toy_frame(), Region = "South"), cbind(toy_frame(), Region = "North"))
  expect_equal(unique(lc_data(both)$Region), c("North", "South"))
  expect_identical(lc_data(both, region = "south"), cbind(toy_frame(), Region = "South"))
  expect_refusal(lc_data(both, region = "{East}%s"), "\\{East\\}%s.*South")
  expect_refusal(lc_data(denmark, region = "North"), "no regions")
})

test_that("skipping ages is pointed out, since a life table would misread them", {
  expect_message(lc_data(denmark, ages = seq(0, 90, 10)), "skips some ages")
  expect_no_message(lc_data(denmark, ages = 10:90))
})
