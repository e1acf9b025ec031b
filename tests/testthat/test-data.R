test_that("a standard frame comes back unchanged, in silence", {
  expect_silent(frame <- lc_data(denmark))
  expect_identical(frame, denmark)
})

test_that("prepare_data() returns the notes that lc_data() prints", {
  expect_silent(prepared <- prepare_data(denmark, "male", open_age = 90))
  expect_equal(prepared$notes, "Pooled ages 90 and over into 90+.")
  expect_message(lc_data(denmark, "male", open_age = 90), "90\\+", class = "leecarter_message")
})

test_that("arguments are checked", {
  expect_refusal(lc_data(), "`x` is missing")
  expect_refusal(lc_data("Mx_1x1.txt"), "lc_read")
  expect_refusal(lc_data(denmark[0L, ]), "no rows")
  expect_refusal(lc_data(denmark, sex = 1), "`sex`")
  expect_refusal(lc_data(denmark, ages = "0"), "`ages`")
  expect_refusal(lc_data(denmark, years = NA), "`years`")
  expect_refusal(lc_data(denmark, open_age = c(80, 90)), "`open_age`")
  expect_refusal(lc_data(denmark, region = TRUE), "`region`")
  expect_refusal(lc_data(denmark, age_groups = c(5, 0)), "`age_groups`")
  expect_refusal(lc_data(denmark, value = "lx"), "`value`")
})

test_that("the lecture's data give the lecture's selection", {
  males <- lc_data(course_data("MortSWE.Rdata"), "male", ages = 0:100, years = 1950:2022)
  expect_identical(class(males), "data.frame")
  expect_equal(dim(males), c(7373L, 7L))
  expect_false(any(males$OpenInterval))
  expect_identical(males$Rates, males$Deaths / males$Exposures)
})
