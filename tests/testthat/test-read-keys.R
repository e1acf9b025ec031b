test_that("the usual column names are understood", {
  frame <- toy_frame()
  for (names in list(
    c("year", "age", "OpenInterval", "gender", "Dx", "Ex", "mx"),
    c("YEAR", "Age group", "open_interval", "SEX", "deaths", "Exposure", "M"),
    c("Year", "Age", "OpenInterval", "Sex", "Deaths", "Population", "Mortality")
  )) {
    expect_equal(quietly(lc_data(stats::setNames(frame, names))), frame)
  }
  school <- stats::setNames(frame[-5L], c("Year", "Age", "OpenInterval", "Sex", "Exposure", "M"))
  expect_equal(lc_data(school), frame)
})

test_that("names may hold a measure and a sex, and any column may hold the sexes", {
  frame <- data.frame(Year = 2000, Age = 0, deaths_f = 1, MaleDeaths = 2, ExF = 500, Ex.m = 400)
  expect_equal(lc_data(frame)$Rates, c(1 / 500, 2 / 400))
  long <- data.frame(Year = 2000, Age = 0, name = c("Male", "Female"), value = c(0.2, 0.1))
  expect_equal(lc_data(long, value = "rates")$Rates, c(0.1, 0.2))
})

test_that("a life table's dx and ex are not counts", {
  table <- data.frame(Year = 2000, Age = 0:1, mx = 0.01, lx = 1e5, dx = 995, ex = c(70.1, 69.8))
  for (columns in list(table, table[-4L], table[-(4:5)])) {
    for (case in list(identity, toupper)) {
      frame <- lc_data(stats::setNames(columns, case(names(columns))))
      expect_equal(unlist(frame[1L, 5:7], use.names = FALSE), c(NA, NA, 0.01))
    }
  }
  expect_equal(lc_data(cbind(table, Dx = 8, Ex = 800))$Deaths, c(8, 8))
})

test_that("two columns with one name must agree", {
  expect_refusal(read_lines(c("Year,Age,mx,mx", "2000,0,0.1,0.2")), "same meaning")
  expect_equal(read_lines(c("Year,Age,mx,Year", "2000,0,0.1,2000"))$Rates, 0.1)
})

test_that("weekly data are refused", {
  expect_refusal(lc_data(cbind(toy_frame(), Week = 1)), "weekly")
})

test_that("codes of places are not measures", {
  places <- c("E06000001,Hartlepool", "W06000015,Cardiff")
  lines <- c("Deaths", "Code,Area,Year,Age,Value", paste0(places, ",2000,0,", c(12, 30)))
  frame <- read_lines(lines)
  expect_equal(frame$Region, c("Cardiff", "Hartlepool"))
  expect_equal(frame$Deaths, c(30, 12))
})

test_that("a column of counts is not taken for the ages or the sexes by its head", {
  frame <- read_lines(c("Year,0,1-4,5+,Age unknown", "2000,9,4,80,0", "2001,8,3,70,0"), "deaths")
  expect_equal(frame$Deaths, c(9, 4, 80, 8, 3, 70))
  lines <- c("Ano;Idade;Sexo;;", ";;HM;H;M", "2000;0;9;5;4", ";1;7;6;1")
  expect_equal(lc_data(read_lines(lines, "deaths"), "female")$Deaths, c(4, 1))
})

test_that("one year's population may give each age's year of birth, in French", {
  lines <- c(
    "Population au 1er janvier 2008", "",
    "Ann\u00e9e de naissance;\u00c2ge;Nombre d'hommes;Nombre de femmes",
    "2007;0;510;490", "2006;1;520;480", "Total;;1030;970"
  )
  expect_equal(read_lines(lines)$Population, c(490, 480, 510, 520))
  lines <- c("Year of birth;Age;qx", "1950;0;0,02", "1950;1;0,002")
  expect_refusal(read_lines(lines, name = "table2020.csv"), "birth cohort")
})

test_that("`columns` explains the headings of groups of rows", {
  lines <- c("Age;2008", "Lads;", "0;5", "1;6", "Lasses;", "0;3", "1;4", "Total;", "0;8", "1;10")
  expect_refusal(read_lines(lines, "deaths"), "`columns`")
  frame <- read_lines(lines, "deaths", columns = c(male = "Lads", female = "Lasses"))
  expect_equal(frame$Deaths, c(3, 4, 5, 6, 8, 10))
})

test_that("a population of 30 June or 1 July is that of mid-year", {
  for (date in c("al 30 de junio", "em 1 de julho", "au 30 juin")) {
    lines <- c(paste("Population", date), "", "Age;2008;2009", "0;500;600", "1;510;610")
    expect_equal(read_lines(lines)$Exposures, c(500, 510, 600, 610))
  }
})

test_that("a label's terms do not depend on which were asked about before", {
  labels <- c("Deaths", NA, "\u00c2ge", paste("Males aged", seq_len(most_kept_labels)), "Deaths")
  for (some in list(labels[1:3], labels, labels[3:1], c("mx", labels[1L]), character())) {
    expect_identical(label_terms(some), find_terms(as.character(some)))
  }
})

test_that("an urban area divides a country, and is no rival to it", {
  rows <- paste0(rep(c("Chile", "Peru"), each = 2L), ",2020,", c("Total", "Urban"), ",0,", 4:1)
  found <- read_lines(c("Country or Area,Year,Area,Age,Deaths", rows))
  expect_equal(found$Region, c("Chile", "Peru"))
  expect_equal(found$Deaths, c(4, 2))
})

test_that("a total of all ages is not the column of ages, even in a small population", {
  frame <- read_lines(c("Deaths", "Year,All ages,0,1,2", "2000,21,12,5,4", "2001,19,11,6,2"))
  expect_equal(frame$Deaths, c(12, 5, 4, 11, 6, 2))
})
