written_csv <- function(x, ...) {
  file <- withr::local_tempfile(fileext = ".csv")
  quietly(lc_write(x, file, ...))
  data.table::fread(file, encoding = "UTF-8", data.table = FALSE)
}

test_that("a CSV file has a forecast's rates, life tables and parameters", {
  fc <- forecast(danish_fit(), h = 5, nsim = 100, seed = 1)
  cells <- written_csv(fc)
  values <- split(cells$estimate, cells$measure)
  expect_setequal(names(values), c("rates", "qx", "life_expectancy", "ax", "bx", "kt"))
  expect_equal(values$rates, as.vector(fc$rates))
  expect_equal(values$qx, lc_life_table(fc)$qx)
  expect_equal(values$bx, unname(fc$fit$bx))
  expect_equal(values$kt, unname(c(fc$fit$kt, fc$kt$estimate[fc$kt$level == 95])))
  e65 <- cells[cells$measure == "life_expectancy" & cells$Age == 65 & cells$Year == 2015, ]
  bands <- lc_life_expectancy(fc, 65, years = 2015)
  expect_equal(c(e65$estimate, e65$lower_80, e65$upper_95), unlist(bands[4:6])[c(1, 3, 6)],
    ignore_attr = TRUE
  )
})

test_that("data, fits and ages that stop early can be written", {
  cells <- written_csv(denmark, ages = 20:64)
  expect_setequal(cells$measure, c("rates", "qx", "partial_life_expectancy"))
  expect_setequal(cells$to, c(NA, 65))
  expect_setequal(cells$Sex, c("Female", "Male"))
  expect_equal(max(written_csv(danish_fit(ages = 55:89), close_to = 120)$Age, na.rm = TRUE), 120)
  expect_true("gc" %in% written_csv(renshaw_haberman(denmark, "male", 60:99))$measure)
})

test_that("a workbook has a sheet for each table, and names stay text in both formats", {
  skip_if_not_installed("openxlsx")
  skip_if_not_installed("readxl")
  data <- lc_data(denmark, ages = 80:99)
  regions <- c("=1+1", "@S\u00f8nder <\"a\", b>")
  data$Region <- regions[match(data$Sex, c("Female", "Male"))]
  data$Sex <- NULL
  fc <- forecast(li_lee(data, by = "Region"), h = 4, nsim = 50, seed = 1)
  expect_setequal(sub("\"\"a\"\"", "\"a\"", written_csv(fc)$Region), c("", paste0("'", regions)))
  file <- lc_write(fc, withr::local_tempfile(fileext = ".XLSX"))
  sheets <- c("rates", "qx", "life_expectancy", "parameters", "about")
  expect_equal(readxl::excel_sheets(file), sheets)
  rates <- readxl::read_xlsx(file, "rates")
  expect_named(rates, c("Region", "Age", 2013:2016))
  expect_equal(as.matrix(rates[rates$Region == "=1+1", -(1:2)]), fc$rates[, , "=1+1"],
    ignore_attr = TRUE
  )
  expect_setequal(rates$Region, regions)
  parts <- utils::unzip(file, exdir = withr::local_tempdir())
  xml <- unlist(lapply(grep("worksheets/sheet", parts, value = TRUE), readLines, warn = FALSE))
  expect_true(any(grepl("<v>", xml)) && !any(grepl("<f[ >]", xml)))
})

test_that("a path that cannot be written is refused, and leaves nothing behind", {
  folder <- withr::local_tempdir()
  fit <- danish_fit(ages = 80:99)
  expect_refusal(lc_write(fit, file.path(folder, "a.txt")), ".csv or .xlsx")
  expect_refusal(lc_write(fit, file.path(folder, "no", "a.csv")), "does not exist")
  dir.create(file.path(folder, "a.csv"))
  expect_refusal(lc_write(fit, file.path(folder, "a.csv")), "Cannot write")
  expect_equal(list.files(folder), "a.csv")
})
