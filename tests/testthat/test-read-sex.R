test_that("the usual spellings of sex are understood", {
  pairs <- list(c("f", "m"), c("WOMEN", "Men "), c("Females", "Males"), c("Frauen", "Hommes"))
  for (pair in c(pairs, list(c("M", "H")))) {
    frame <- toy_frame()
    frame$Sex <- factor(pair[match(frame$Sex, c("Female", "Male"))])
    expect_identical(lc_data(frame), toy_frame())
  }
  expect_identical(lc_data(denmark, sex = "MEN"), lc_data(denmark, sex = "m"))
})

test_that("unknown sexes and numeric codes are refused", {
  expect_refusal(lc_data(transform(toy_frame(), Sex = 1 + (Sex == "Male"))), "only as numbers")
  expect_refusal(lc_data(transform(toy_frame(), Sex = sub("Male", "?", Sex))), "row 13")
  expect_refusal(lc_data(denmark, sex = "cats"), "`sex` must be")
  expect_refusal(lc_data(toy_frame(sexes = "Male"), sex = "female"), "Choose from \"male\"")
})

test_that("`sex` labels data of unknown sex", {
  males <- toy_frame(sexes = "Male")
  expect_identical(lc_data(males[-4L], sex = "male"), males)
  expect_true(all(is.na(lc_data(males[-4L])$Sex)))
  expect_refusal(lc_data(males[-4L], sex = c("f", "m")), "Give one sex")
})

test_that("a total is the sum of the sexes' counts", {
  frame <- toy_frame()
  expect_message(total <- lc_data(frame, sex = "both"), "Added females and males")
  expect_equal(total$Deaths, frame$Deaths[1:12] + frame$Deaths[13:24])
  expect_equal(total$Rates, total$Deaths / (frame$Exposures[1:12] + frame$Exposures[13:24]))
  expect_equal(unique(quietly(lc_data(frame, sex = c("total", "f")))$Sex), c("Female", "Total"))
  expect_true(is.na(quietly(lc_data(frame[-1L, ], sex = "total"))$Rates[1L]))
  expect_refusal(lc_data(frame[-(5:6)], sex = "total"), "rates alone")
})
