test_that("denmark is a full surface for each sex, open at 99", {
  expect_true(all(table(denmark$Year, denmark$Age, denmark$Sex) == 1L))
  expect_equal(c(range(denmark$Year), range(denmark$Age)), c(1974, 2012, 0, 99))
  expect_identical(denmark$OpenInterval, denmark$Age == 99)
  expect_equal(cell_of(denmark, "Deaths", 1974, 0, c("Female", "Male")), c(303, 459))
})
