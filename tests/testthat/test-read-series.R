test_that("a stated unit is converted once, and `scale` overrides it", {
  table <- c("Age,2000", "10,0.2")
  expect_message(rates <- lc_read(text_file(c("Death rates per 1,000", table))), "Divided.*1,000")
  expect_equal(rates$Rates, 0.0002)
  expect_equal(read_lines(c("Death rates per 1,000", table), scale = 0.001)$Rates, 0.0002)
  expect_equal(read_lines(c("Death rates per 1,000", table), scale = 1)$Rates, 0.2)
  expect_equal(read_lines(c("Death rates (%)", table))$Rates, 0.002)
  expect_equal(read_lines(c("Year,Age,Rate", "2000,10,0.2%"))$Rates, 0.002)
  expect_equal(read_lines(c("Exposures (thousands)", table))$Exposures, 200)
  expect_equal(read_lines(c("Exposures (1 000)", table))$Exposures, 200)
  mixed <- c("Population (thousands) and deaths", "Year,Age,Deaths,Population", "2000,60,500,50")
  expect_equal(read_lines(mixed, scale = c(exposures = 1000))$Rates, 0.01)
  expect_equal(read_lines(c("Year,Age,Deaths per 1000", "2000,10,0.2"))$Rates, 0.0002)
})

test_that("a rate of interest, a sample's size or a radix is no unit", {
  expect_equal(read_lines(c("Sample of 1000 homes", "Year,Age,Deaths", "2000,10,2"))$Deaths, 2)
  expect_equal(read_lines(c("At 3% interest", "Year,Age,mx", "2000,10,0.2"))$Rates, 0.2)
  expect_equal(read_lines(c("Per 100,000 born", "Year,Age,mx", "2000,90,0.2"))$Rates, 0.2)
})

test_that("a column that may be a measure is not dropped without a word", {
  lines <- c("Year,Age,Deaths,Lives", "2000,60,10,1000")
  expect_message(lc_read(text_file(lines)), "Did not use \"Lives\"")
  expect_equal(read_lines(lines, columns = c(exposures = "Lives"))$Rates, 0.01)
  lines[1L] <- "Year,Age,Deaths,Estimated population"
  expect_equal(read_lines(lines)$Rates, 0.01)
})

test_that("rows or columns that differ in something else keep their total, or become regions", {
  lines <- c("Year,Age,Smoker,mx", "2000,60,yes,0.02", "2000,60,no,0.01")
  expect_equal(read_lines(lines)$Region, c("no", "yes"))
  expect_equal(read_lines(c(lines, "2000,60,Total,0.012"))$Rates, 0.012)
  lines <- c(",North,,South,", "Age,2000,2001,2000,2001", "60,0.01,0.02,0.03,0.04")
  expect_equal(read_lines(lines, "rates")$Region, rep(c("North", "South"), each = 2L))
})

test_that("an abridged table of qx is not taken for single ages", {
  grouped <- quietly(lc_data(denmark, "female", years = 2012, ages = 50:99, age_groups = 5))
  table <- lc_life_table(grouped)[1:8, c("Year", "Age", "qx")]
  expect_equal(quietly(lc_data(table))$Rates, grouped$Rates[1:8])
})

test_that("a column of values outranks its rounded copy and its bounds", {
  found <- read_lines(c(
    "Indicator,Period,Age,FactValueNumeric,FactValueNumericLow,Value",
    "Death rate,2019,0,0.003622,0.003,0.004", "Life expectancy,2019,0,80.12,79,80.1"
  ))
  expect_equal(found$Rates, 0.003622)
  expect_null(found$Region)
})

test_that("a life table's nx is no population", {
  found <- read_lines(c("YEAR,AGE,QX,LX,DX,DX,NX", "2019,60,0.008,90000,720,15276,250000"))
  expect_equal(found$Exposures, NA_real_)
  expect_equal(found$Rates, 0.008 / 0.996)
})

test_that("initial exposures become central, unless the table has those too", {
  expect_equal(read_lines(c("Year,Age,Deaths,Initial exposure", "2010,90,200,1000"))$Exposures, 900)
  both <- c("Year,Age,Deaths,Initial exposure,Central exposure", "2010,90,200,1000,910")
  expect_equal(read_lines(both)$Exposures, 910)
})

test_that("survivors can be declared, under any name", {
  rows <- c("60,1000", "61,900", "62,720")
  for (head in c("Age,Lx", "Age,TH 00-02")) {
    expect_equal(read_lines(c(head, rows), "lx", year = 2001)$Rates[1:2], c(0.1 / 0.95, 0.2 / 0.9))
  }
  expect_equal(read_lines(c("Age,A", rows), year = 2001, columns = c(lx = 2))$Rates[1L], 0.1 / 0.95)
})

test_that("a life table's other columns never overrule or divide its mx", {
  rows <- paste(2020, 90:92, 0.2, c(1000, 800, 640), c(900, 720, 576), sep = ",")
  expect_equal(read_lines(c("year,age,mx,lx,lx_2", rows))$Rates, rep(0.2, 3L))
  expect_equal(read_lines(c("year,age,qx,lx,lx_2", rows))$Rates, rep(0.2 / 0.9, 3L))
})

test_that("rows of other indicators may be negative, so a written forecast reads back", {
  fc <- forecast(lee_carter(denmark, "male"), h = 2, seed = 1)
  found <- read_files(quietly(lc_write(fc, tempfile(fileext = ".csv"))))
  expect_equal(found$Rates, as.vector(fc$rates))
})
