test_that("the kind comes from the title, then `value`, then the name", {
  lines <- hmd_lines(toy_frame(), "Exposures")
  exposures <- toy_frame()$Exposures
  expect_equal(read_lines(lines, name = "Deaths_1x1.txt")$Exposures, exposures)
  expect_refusal(read_lines(lines, value = "deaths"), "holds exposures")
  expect_equal(read_lines(lines[-1L], "exposures", name = "Deaths_1x1.txt")$Exposures, exposures)
  expect_equal(read_lines(lines[-1L], name = "UTO.Exposures_1x1.txt")$Exposures, exposures)
  expect_refusal(read_lines(lines[-1L]), "`value`")
})

test_that("a title or name that leaves doubt is not believed", {
  table <- c("Age,2000,2001", "0,0.01,0.02")
  for (title in c("Life tables", "Log death rates", "Deaths and exposures", "Source: Deaths")) {
    expect_refusal(read_lines(c(title, table)), "`value`")
  }
  expect_refusal(read_lines(table, name = "deaths.csv"), "`value`")
  expect_equal(read_lines(table, name = "death_rates.csv")$Rates, c(0.01, 0.02))
  expect_equal(term_measures(label_terms("mortality rates (qx), males")), "qx")
})

test_that("the sex comes from the title, then `sex`, then the name", {
  table <- c("Year Age mx qx lx", "2000 0 0.01 0.01 100000")
  expect_equal(read_lines(c("Utopia, Life tables (period 1x1), Females", table))$Sex, "Female")
  expect_equal(read_lines(table, name = "mltper_1x1.txt")$Sex, "Male")
  expect_equal(read_lines(table, sex = "f", name = "men.txt")$Sex, "Female")
  expect_identical(read_lines(c("Males and females", table))$Sex, NA_character_)
  expect_identical(read_lines(c("Isle of Man", table))$Sex, NA_character_)
  expect_refusal(read_lines(c("Males", table), sex = "female"), "do not have")
})
