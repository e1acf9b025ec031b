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

test_that("a figure or a date in passing says nothing of the numbers", {
  rows <- c("", "Year;Age;Deaths;Population", "2000;0;5;900", "2001;0;6;800")
  for (title in c("France, 67 millions", "Downloaded 3 December 2024", "Data for week 5")) {
    expect_equal(read_lines(c(title, rows))$Exposures, c(900, 800))
  }
  expect_equal(read_lines(rows, name = "pop_jan_2024.csv")$Exposures, c(900, 800))
})

test_that("the population at the end of one year starts the next", {
  lines <- c("Bev\u00f6lkerung, Stand: 31. Dezember", "", "Alter;2000;2001", "0;900;800", "1;70;60")
  frame <- read_lines(lines)
  expect_equal(c(frame$Year[1L], frame$Exposures[1L]), c(2001, 850))
})

test_that("places and causes are not taken for limits and totals", {
  frame <- read_lines(c("Year;Age;Deaths Lower Austria;Deaths Tyrol", "2000;0;5;4"))
  expect_equal(frame$Deaths, c(5, 4))
  frame <- read_lines(c("Year;Age;Cause;Deaths", "2000;0;Cancer;5", "2000;0;All other causes;4"))
  expect_equal(sum(frame$Deaths), 9)
})
