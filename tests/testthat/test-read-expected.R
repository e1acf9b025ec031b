# Each row of an expected.csv has a call, and the right value of one cell of its result. The files
# are invented; those under offices/ are laid out as statistical offices lay out theirs.

expect_calls <- function(expected, folder) {
  calls <- split(expected, expected$call)
  withr::local_dir(folder)
  for (rows in calls) {
    frame <- quietly(eval(str2lang(rows$call[1L])))
    for (i in seq_len(nrow(rows))) {
      sex <- if (nzchar(rows$Sex[i])) rows$Sex[i] else frame$Sex[1L]
      found <- cell_of(frame, rows$column[i], rows$Year[i], rows$Age[i], sex)
      right <- as.vector(rows$value[i], typeof(found))
      expect_equal(found, right, tolerance = 2e-6, info = rows$call[i])
    }
  }
}

expected_calls <- function(folder) {
  path <- test_path("fixtures", folder, "expected.csv")
  utils::read.csv(path, colClasses = c(Sex = "character", value = "character"))
}

test_that("tables of every kind give their right values", {
  skip_if_not_installed("readxl")
  expected <- expected_calls("tables")
  expect_calls(expected[!grepl("official", expected$call), ], test_path("fixtures", "tables"))
})

test_that("real files of statistical offices give their right values", {
  skip_if_not_installed("readxl")
  expected <- expected_calls("tables")
  expect_calls(expected[grepl("official", expected$call), ], shared_path("inputs"))
})

test_that("the layouts and languages of other offices give their right values", {
  expect_calls(expected_calls("offices"), test_path("fixtures", "offices"))
})
