test_that("accented names survive each encoding", {
  lines <- c("Country;Year;Age;mx", "C\u00f4te d\u2019Ivoire;2000;0;0.1")
  for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE", "CP1252")) {
    for (mark in c("", if (encoding != "CP1252") "\ufeff")) {
      path <- text_file(paste0(c(mark, ""), lines), encoding = encoding)
      expect_equal(quietly(lc_read(path))$Region, "C\u00f4te d\u2019Ivoire")
    }
  }
})

test_that("a code page is noticed far down a file", {
  lines <- c("Country,Year,Age,mx", paste0("A,", 1500:1999, ",0,0.1"), "\u00d6,2000,0,0.1")
  frame <- quietly(lc_read(text_file(lines, encoding = "CP1252")))
  expect_equal(unique(frame$Region), c("A", "\u00d6"))
})

test_that("web pages and binary files are refused", {
  page <- c("", "<!DOCTYPE html>", "<html><title>Log in</title>", "<p>1, 2, 3</p>", "</html>")
  expect_refusal(read_lines(page, name = "Mx_1x1.txt"), "HTML page")
  path <- tempfile()
  writeBin(as.raw(0:255), path)
  expect_refusal(lc_read(path), "neither text")
})
