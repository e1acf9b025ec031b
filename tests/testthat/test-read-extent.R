table <- c("Year,Age,mx", "2000,0,0.1", "2000,1,0.2", "2000,2,0.3")

test_that("titles, empty rows, footnotes and stray separators are set aside", {
  titles <- c("Table 1, by year and age, 2000", "Year,2000,", ",,", "")
  notes <- c("", "\"Source: a census, 2001\",,", "1) Provisional", "Revised in 2003, 2004 and 2005")
  for (lines in list(
    c(titles, table, notes), c(table[1:2], "", ",,", table[3:4]), paste0(table, ",,"),
    paste0(",", table), gsub(",", " , ", table), gsub(",", " ", c(titles[1L], table, notes)),
    c(table[1L], paste0(1:3, ",", table[-1L])), paste0("\"", table, "\"")
  )) {
    expect_equal(read_lines(lines), read_lines(table))
  }
})

test_that("a row with the wrong number of fields is refused, with its line", {
  expect_refusal(read_lines(c(table, "2000,3")), "line 5 .* has 2")
  expect_refusal(read_lines(c(table[1:2], "Males", table[3:4])), "line 3")
  expect_refusal(read_lines(c(table[1L], "2000,0", table[3:4])), "line 2")
  expect_refusal(read_lines(chartr(".", ",", table)), "line 2 .*mid-number")
  expect_refusal(read_lines(c("Year,Age,Deaths", "2000,0,397.7   5", "2000,1,48.9")), "mid-number")
})

test_that("a file with no table is refused", {
  expect_refusal(read_lines(table[1L]), "Cannot find a table")
  expect_refusal(read_lines(c("", " ")), "Cannot find a table")
  expect_refusal(read_lines("Nothing to see"), "Cannot find a table")
})

test_that("a row of dashes and a last row of totals are set aside", {
  expect_equal(read_lines(c(table[1L], ",-,-", table[-1L])), read_lines(table))
  lines <- c("Country,Age,2000", paste0(rep(c("Chile", "Peru"), each = 2L), ",", 0:1, ",", 5:8))
  expect_equal(read_lines(c(lines, "Total,2,26"), "deaths"), read_lines(lines, "deaths"))
})

test_that("a row whose label speaks of age is not taken for the header", {
  rates <- "death rate between ages x and x+n"
  life <- "expectation of life at age x"
  frame <- read_lines(c(
    "Indicator,Period,Age,Value", paste0(c(rates, life), ",2000,<1 year,", c(0.004, 80.1)),
    paste0(c(rates, life), ",2000,1-4 years,", c(0.0003, 79.4))
  ))
  expect_equal(frame$Rates, c(0.004, 0.0003))
})
