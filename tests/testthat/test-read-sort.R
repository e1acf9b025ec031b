test_that("rows in any order come back sorted", {
  expect_identical(lc_data(toy_frame()[24:1, ]), toy_frame())
  males <- toy_frame(sexes = "Male")
  expect_identical(lc_data(males[c(1:4, 6L, 5L, 7:12), ]), males)
})

test_that("repeated rows are dropped if they agree and refused if not", {
  frame <- toy_frame(sexes = "Male")[c(1:12, 9:12), ]
  expect_message(once <- lc_data(frame), "4 duplicate rows")
  expect_identical(once, toy_frame(sexes = "Male"))
  frame$Deaths[16L] <- 1
  expect_refusal(lc_data(frame), "conflicting duplicate rows.*age 3 in 2002 \\(Male\\)")
})

test_that("a surface beyond the limits is refused", {
  expect_refusal(lc_data(data.frame(Year = 1:2001, Age = 0, Rates = 0.1)), "2,001 different years")
  expect_refusal(lc_data(data.frame(Year = 1, Age = 0:200, Rates = 0.1)), "201 different ages")
})
