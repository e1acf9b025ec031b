test_that("a folder gives its finest period counts, and says what it left", {
  folder <- new_folder()
  hmd_folder(folder = file.path(folder, "STATS"))
  for (name in c("Deaths_5x1", "Exposures_5x1", "Mx_1x1", "cExposures_1x1", "Births")) {
    text_file("not read", file.path("STATS", paste0(name, ".txt")), folder)
  }
  expect_message(frame <- lc_read(folder), "left 5 other files")
  expect_equal(frame, toy_frame())
})

test_that("several countries become regions", {
  folder <- hmd_folder(prefix = "UTO.")
  hmd_folder(toy_frame(years = 1990), folder, "ARC.", "Arcadia")
  expect_equal(c(table(read_files(folder)$Region)), c(Arcadia = 8L, Utopia = 24L))
})

test_that("a folder of other files is read whole", {
  folder <- new_folder()
  expect_refusal(lc_read(folder), "0 files")
  text_file(c("Age,2000", "0,10"), "deaths.csv", folder)
  text_file(c("Age,2000", "0,1000"), "exposures.csv", folder)
  text_file("About these files", "README.txt", folder)
  expect_equal(quietly(lc_read(folder))$Rates, 0.01)
})

test_that("a population stands in where a folder has no exposures", {
  folder <- new_folder()
  text_file(c("Year Age Total", "2000 0 10.0"), "Deaths_1x1.txt", folder)
  text_file(c("Year Age Total", "2000 0 900.0", "2001 0 1100.0"), "Population.txt", folder)
  text_file("not read", "Births.txt", folder)
  expect_equal(quietly(lc_read(folder))$Rates, 0.01)
})
