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

test_that("a meaning may be given to several columns or labels", {
  lines <- c("Age,2000,2000,2001,2001", ",za,zb,zc,zd", "0,1,2,3,4")
  frame <- read_lines(lines, "deaths", columns = list(female = c(2, 4), male = c(3, 5)))
  expect_equal(frame$Deaths, c(1, 3, 2, 4))
  lines <- c("Year,Age,za,zb,zc,zd", "2000,0,1,2,100,400")
  columns <- c(female_deaths = "za", male_deaths = "zb", female_exposures = 5, male_exposures = 6)
  expect_equal(read_lines(lines, columns = columns)$Rates, c(0.01, 0.005))
  lines <- c("Year,Age,zq,Deaths", "2000,0,1,5", "2001,0,01,6", "2000,0,2,7")
  columns <- c(sex = "zq", male = "1", male = "01", female = "2")
  expect_equal(read_lines(lines, columns = columns)$Deaths, c(7, 5, 6))
  expect_refusal(read_lines(lines, columns = c(deaths = 4, rates = 4)), "more than one meaning")
})

test_that("a stated column is not overruled by its head or by its neighbours", {
  lines <- c("Year,Age,mx,Standardised index", "2000,60,0.5,0.01")
  expect_equal(read_lines(lines, columns = c(qx = 4))$Rates, 0.01 / 0.995)
  lines <- c("Age,lx,Deaths,Month", "60,1000,10,100", "61,990,20,100", "62,970,30,100")
  frame <- read_lines(lines, year = 2000, columns = c(deaths = 3, exposures = "Month"))
  expect_equal(frame$Rates, 1:3 / 10)
  expect_equal(read_lines(c("Year,Age,Mortality rate", "2000,60,0.01"), "qx")$Rates, 0.01 / 0.995)
  path <- text_file(c("Year,Age,mx", "2000,60,0.01"))
  expect_equal(follow_advice(path, "columns", value = "qx")$Rates, 0.01 / 0.995)
})

test_that("a sex that is named and not read is an error", {
  lines <- c("Year,Age,Female deaths,zq", "2000,0,5,6")
  expect_refusal(read_lines(lines, columns = c(male = "zq")), "no numbers of that sex")
  expect_equal(read_lines(lines, "deaths", columns = c(male = "zq"))$Deaths, 5:6)
})

test_that("Lexis triangles are added up as the refusal advises, but rates are not", {
  rows <- c("2000,1,1998,3", "2000,1,1999,4")
  expect_equal(follow_advice(text_file(c("Year,Age,Cohort,Deaths", rows)), "columns")$Deaths, 7)
  expect_refusal(read_lines(c("Year,Age,Cohort,mx", rows), columns = c(sum = 3)), "added up")
})

test_that("`year` replaces years that cannot be read, and is not ignored in silence", {
  lines <- c("Year,Age,Deaths", "R1,0,5", "R2,0,6")
  expect_equal(read_lines(lines, year = 2019:2020)$Year, c(2019, 2020))
  path <- text_file(c("Year,Age,Deaths", "2020,0,5", "2019,0,6"))
  expect_equal(read_files(path, year = 2019:2020)$Deaths, c(6, 5))
  expect_message(lc_read(path, year = 2019), "Did not use `year`")
})

test_that("years of another calendar head their columns, and `year` names them", {
  lines <- c("Umri;2562;2563", "0;5;6", "1;3;4", "2;1;2")
  frame <- read_lines(lines, "deaths", columns = c(age = 1), year = 2019:2020)
  expect_equal(cell_of(frame, "Deaths", 2020, 1), 4)
})

test_that("a name in `columns` or `drop` keeps its case where two heads differ only in that", {
  lines <- c(
    "Year,Age,Dx,Px,lx,dx,Lx", "2000,60,12,1000,100000,1193,99404",
    "2000,61,15,900,98807,1633,97990"
  )
  counts <- read_lines(lines, columns = c(deaths = "Dx", exposures = "px"))
  expect_equal(counts$Rates, c(12 / 1000, 15 / 900))
  layout <- quietly(lc_layout(text_file(lines), drop = c("Dx", "Px", "Lx")))
  expect_equal(layout$meaning[layout$column == "E"], "lx")
})
