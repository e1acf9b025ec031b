read_pair <- function(deaths, exposures, place = "Utopia") {
  quietly(lc_read(c(
    text_file(hmd_lines(deaths, "Deaths"), "a.txt"),
    text_file(hmd_lines(exposures, "Exposures", place), "b.txt")
  )))
}

test_that("deaths and exposures are joined by cell, not by position", {
  frame <- toy_frame()
  expect_equal(read_pair(frame, frame[c(12:1, 24:13), ]), frame)
})

test_that("deaths and exposures that do not match up are refused", {
  frame <- toy_frame()
  expect_refusal(read_pair(frame, toy_frame(years = 2000:2001)), "2002 .*\"a.txt\" but not in")
  expect_refusal(read_pair(frame, toy_frame(ages = c(0, 1, 5, 10))), "do not match up")
  expect_refusal(read_pair(frame, frame, "Arcadia"), "Arcadia, Female there are only exposures")
  rates <- text_file(hmd_lines(transform(frame, Rates = 2 * Rates), "Rates"))
  expect_refusal(lc_read(c(hmd_folder(), rates)), "not deaths over exposure")
})

test_that("files of different sexes or years are stacked", {
  files <- c(
    text_file(c("Age,2000", "0,0.1"), "early.csv"), text_file(c("Age,2001", "0,0.2"), "late.csv")
  )
  expect_equal(read_files(files, "rates")$Year, c(2000, 2001))
  expect_equal(read_files(files, "rates", sex = c("m", "f"))$Rates, c(0.2, 0.1))
})
