rows <- c("2000,0,10,1000", "2000,1,20,1000")

test_that("a file with no header needs its columns named", {
  expect_refusal(read_lines(rows, value = "rates"), "no header.*`columns`")
  expect_equal(read_lines(rows, columns = c("year", "age", "Dx", "Ex"))$Rates, c(0.01, 0.02))
  expect_equal(read_lines(rows, "deaths", columns = c("Year", "Age", "Male", NA))$Deaths, c(10, 20))
  expect_equal(read_lines(rows, columns = c(year = 1, age = 2, exposures = 4))$Age, c(0, 1))
  expect_refusal(read_lines(rows, columns = c("Year", "Age")), "2 names.*4 columns")
})

test_that("unknown names are mapped, either way round", {
  lines <- c("When,Old,Lost,Deaths", rows)
  expect_refusal(read_lines(lines), "\"When\".*`columns`")
  map <- c(year = "When", age = "old", deaths = "Lost", exposures = "Deaths")
  expect_equal(read_lines(lines, columns = map)$Rates, c(0.01, 0.02))
  expect_equal(read_lines(lines, columns = c(When = "year", Old = "age"))$Deaths, c(1000, 1000))
  expect_refusal(read_lines(lines, columns = c(year = "Then")), "\"Then\"")
  expect_refusal(read_lines(lines, columns = c(colour = "When")), "\"colour\"")
})
