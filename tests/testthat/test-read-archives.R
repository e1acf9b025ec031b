members <- list(
  "UTO/Deaths_1x1.txt" = hmd_lines(toy_frame(), "Deaths"),
  "UTO/Exposures_1x1.txt" = hmd_lines(toy_frame(), "Exposures"),
  "__MACOSX/UTO/._Deaths_1x1.txt" = "not read"
)

test_that("a zip reads like a folder", {
  expect_equal(read_files(zip_file(members)), toy_frame())
})

test_that("a member's name never decides where it is written", {
  path <- zip_file(stats::setNames(members[1L], "../Deaths_1x1.txt"))
  before <- list.files(tempdir(), recursive = TRUE)
  expect_equal(read_files(path)$Deaths, toy_frame()$Deaths)
  expect_identical(list.files(tempdir(), recursive = TRUE), before)
})

test_that("a gzip file reads, unless it is cut short", {
  path <- gzip_file(file_bytes(text_file(hmd_lines(denmark, "Deaths"))))
  expect_equal(read_files(path)$Deaths, denmark$Deaths)
  writeBin(file_bytes(path)[1:9000], path)
  expect_refusal(lc_read(path), "damaged")
})

test_that("damaged, empty and oversized files are refused", {
  path <- zip_file(members)
  writeBin(file_bytes(path)[1:200], path)
  expect_refusal(lc_read(path), "damaged")
  writeBin(raw(), path)
  expect_refusal(lc_read(path), "is empty")
  expect_refusal(lc_read(zip_file(members[1L], sizes = limits$file_bytes + 1)), "limit of 500 MB")
})

test_that("unpacking stops soon after the limit", {
  path <- unpack(gzfile(gzip_file(raw(2^23))), "the file", new_folder(), most = 10)
  expect_equal(file.size(path), 2^20)
})

test_that("the compressed files in a zip share one limit", {
  usual <- limits
  utils::assignInNamespace("limits", replace(usual, "file_bytes", 1e5), "leecarter")
  withr::defer(utils::assignInNamespace("limits", usual, "leecarter"))
  packed <- lapply(2000:2002, function(year) {
    file_bytes(gzip_file(file_bytes(text_file(c(
      "Year,Age,mx", paste0(year, ",0,0.1"), character(4e4)
    )))))
  })
  names(packed) <- paste0(2000:2002, ".csv.gz")
  expect_equal(quietly(lc_read(zip_file(packed[1:2])))$Year, c(2000, 2001))
  expect_refusal(lc_read(zip_file(packed)), "\"archive.zip\" exceed the limit")
})
