test_that("an HMD file reads with its missing values, groups and periods", {
  frame <- read_lines(c(
    "Utopia, Death rates (period 5x5), \tLast modified: 1 Jan 2020", "",
    "  Year       Age   Female   Male  Total",
    "1950-1954      0   0.0100 0.0200 0.0150",
    "1950-1954    1-4   0.0010 0.0020 0.0015",
    "1950-1954   110+   0.9000      . 0.9000"
  ))
  expect_identical(frame, data.frame(
    Year = 1952, Age = c(0, 1, 110), OpenInterval = c(FALSE, FALSE, TRUE),
    Sex = rep(c("Female", "Male", "Total"), each = 3L), Deaths = NA_real_, Exposures = NA_real_,
    Rates = c(0.01, 0.001, 0.9, 0.02, 0.002, NA, 0.015, 0.0015, 0.9)
  ))
})

test_that("`sex` selects from a file that states its sexes", {
  expect_equal(read_files(hmd_folder(), sex = "male"), rows_of(toy_frame(), 13:24))
})

test_that("arguments are checked", {
  path <- text_file(c("Year,Age,mx", "2000,0,0.1"))
  expect_refusal(lc_read(), "`path` is missing")
  expect_refusal(lc_read(denmark), "lc_data")
  expect_refusal(lc_read("no {such} file%s"), "no \\{such\\} file%s")
  expect_refusal(lc_read(paste0("file://", path)), "local files only")
  expect_refusal(lc_read(path, value = "lx"), "`value`")
  expect_refusal(lc_read(path, value = c("rates", "qx")), "`value`")
  expect_refusal(lc_read(path, value = "deaths"), "holds rates")
  expect_refusal(lc_read(path, sex = 2), "`sex`")
  expect_refusal(lc_read(path, sheet = 1), "no Excel workbook")
  expect_refusal(lc_read(path, columns = TRUE), "`columns`")
  expect_refusal(lc_read(path, decimal = ";"), "`decimal`")
})
