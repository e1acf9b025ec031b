test_that("years or ages may run across", {
  by_year <- c("Age,2000,2001", "0,0.1,0.3", "1+,0.2,0.4")
  by_age <- c("Year,0,1+,Total", "2000,0.1,0.2,9", "2001,0.3,0.4,9")
  for (lines in list(by_year, by_age, sub("Age", "", by_year), sub("Year", "Age", by_age))) {
    frame <- read_lines(lines, value = "rates")
    expect_equal(frame$Rates, 1:4 / 10)
    expect_equal(frame$Year, c(2000, 2000, 2001, 2001))
    expect_equal(frame$OpenInterval, c(FALSE, TRUE, FALSE, TRUE))
    expect_equal(lc_data(utils::read.csv(text = lines), value = "rates"), frame)
    expect_refusal(read_lines(lines), "`value`")
  }
})

test_that("the UN's layout keeps its countries, and flags projections", {
  lines <- c(
    "country_code\tcountry\tage\t2015-2020\t2020-2025",
    "1\tWest Utopia\t0\t0.1\t0.3", "1\tWest Utopia\t100+\t0.2\t0.4",
    "2\tArcadia, North\t0\t0.5\t0.7", "2\tArcadia, North\t100+\t0.6\t0.8"
  )
  path <- text_file(lines, "wpp2024_mxF5.txt")
  expect_match(capture_messages(frame <- lc_read(path)), "from 2022.5 on are projections")
  expect_equal(frame$Region, rep(c("Arcadia, North", "West Utopia"), each = 4L))
  expect_equal(frame$Rates, c(5:8, 1:4) / 10)
  expect_equal(unique(frame$Sex), "Female")
})

test_that("a heading that cannot be read is not passed over", {
  dates <- c("Year,0,04-Jan,09-May,15-19,20+", "2000,0.1,0.1,0.1,0.1,0.1")
  expect_refusal(read_lines(dates, value = "rates"), "into dates")
  expect_refusal(read_lines(c("Age,2000,2001,20x2", "0,0.1,0.1,0.1"), value = "rates"), "20x2")
})

test_that("row numbers are not taken for ages", {
  expect_refusal(read_lines(c(",2000,2001", "1,0.1,0.1", "2,0.1,0.1"), "rates"), "find the age")
  lines <- c(",Age,2000,2001", "1,0,0.1,0.1", "2,1,0.1,0.1")
  expect_equal(read_lines(lines, "rates")$Age, c(0, 1, 0, 1))
})

test_that("the year 2,000 with a thousands mark is not a unit", {
  for (years in c("\"2,000\",\"2,001\"", "2.000,2.001", "2 000,2 001")) {
    frame <- read_lines(c(paste0("Age,", years), "60,0.01,0.03", "61,0.02,0.04"), "rates")
    expect_equal(frame$Year, c(2000, 2000, 2001, 2001))
    expect_equal(frame$Rates, 1:4 / 100)
  }
})

test_that("blocks side by side may repeat the ages", {
  found <- read_lines(value = "deaths", c(
    "Males,,,,Females,,", "Age,2010,2011,,Age,2010,2011", "0,10,11,,0,8,9", "1,3,4,,1,1,2"
  ))
  expect_equal(found$Deaths, c(8, 1, 9, 2, 10, 3, 11, 4))
})

test_that("a sheet for each age has it in a line of the title", {
  sheet <- function(age, deaths) {
    c("Deaths by age", paste0("Age class;;", age), "Country;2010;2011", paste0("Malta;", deaths))
  }
  sheets <- list(S1 = sheet("Less than 1 year", "20;21"), S2 = sheet("From 1 to 4 years", "3;4"))
  found <- read_files(xlsx_file(sheets))
  expect_equal(found$Age, c(0, 1, 0, 1))
  expect_equal(found$Deaths, c(20, 3, 21, 4))
})

test_that("heads that may only number the age groups are pointed out, and `ages` settles them", {
  path <- text_file(c("Year,Deaths1,Deaths2,Deaths3", "2000,30,8,12", "2001,28,7,11"))
  expect_message(lc_read(path), "\"Deaths1\" to \"Deaths3\" as ages 1 to 3")
  said <- capture_messages(frame <- lc_read(path, ages = c(0, 1, 5)))
  expect_false(any(grepl("only number", said)))
  expect_equal(frame$Deaths[frame$Age == 5], c(12, 11))
})

test_that("a head with a huge number among the ages is refused by name", {
  lines <- c("Year,Deaths0,Deaths1,Deaths2,Deaths20240101123", "2000,30,8,12,5")
  expect_refusal(read_lines(lines), "Deaths20240101123")
})
