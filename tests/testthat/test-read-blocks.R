frame <- toy_frame()

test_that("R data files read, and leave the workspace alone", {
  path <- tempfile()
  saveRDS(frame, path)
  expect_equal(read_files(path), frame)
  saved <- list2env(list(leecarter_probe = frame, other = transform(frame, Deaths = 2 * Deaths)))
  save(list = "leecarter_probe", file = path, envir = saved, compress = "xz")
  expect_equal(read_files(path), frame)
  expect_false(exists("leecarter_probe"))
  save(list = names(saved), file = path, envir = saved)
  expect_setequal(read_files(path)$Region, names(saved))
  expect_equal(read_files(path, sheet = "other")$Deaths, 2 * frame$Deaths)
  saveRDS(1:3, path)
  expect_refusal(lc_read(path), "must be a data frame")
})

test_that("the courses' own files read", {
  for (file in c("MortSWE.Rdata", "france.rda", "EWMaleData.rda")) {
    expect_equal(read_files(shared_path("data", "course", file)), lc_data(course_data(file)))
  }
})

test_that("a list named by country gives regions, and one split by period does not", {
  countries <- list(Utopia = frame, Arcadia = list(deaths = frame[-(6:7)], Ex = frame[-c(5L, 7L)]))
  expect_equal(lc_data(countries), rbind(
    cbind(frame, Region = "Arcadia"), cbind(frame, Region = "Utopia")
  ))
  expect_equal(lc_data(split(frame, ifelse(frame$Year < 2001, "early", "late"))), frame)
  expect_equal(lc_data(split(frame[-1L], frame$Year)), frame)
})

test_that("any other format is named, with a way to convert it", {
  starts <- c(
    JSON = "{\"class\": \"dataset\"}", `PC-Axis` = "CHARSET=\"ANSI\";", PDF = "%PDF-1.7",
    Stata = "<stata_dta><header>", SPSS = "$FL2@(#)", Parquet = "PAR1", XML = "<?xml version"
  )
  for (name in names(starts)) expect_refusal(read_lines(starts[[name]]), paste0(" is .*", name))
  book <- zip_file(list(mimetype = "application/vnd.oasis.opendocument.spreadsheet"))
  expect_refusal(lc_read(book), "OpenDocument.*xlsx")
})

test_that("the advice of a refusal leads to the data", {
  expect_refusal(read_lines(c("Age,mx", "0,0.1")), "`year`")
  expect_equal(read_lines(c("Age,mx", "0,0.1"), year = 1999)$Year, 1999)
  expect_refusal(read_lines(c("Year,mx", "2000,0.1")), "`ages`")
  expect_equal(read_lines(c("Year,mx", "2000,0.1"), ages = 65)$Age, 65)
  coded <- c("Year,Age,Sex,mx", "2000,0,1,0.2", "2000,0,2,0.1")
  expect_refusal(read_lines(coded), "columns = c\\(male")
  expect_equal(read_lines(coded, columns = c(male = "1", female = "2"))$Rates, c(0.1, 0.2))
  expect_refusal(read_lines(c("Year,Age,qx", "2000,60,8")), "`scale`")
  expect_equal(read_lines(c("Year,Age,qx", "2000,60,8"), scale = 0.001)$Rates, 0.008 / 0.996)
})

test_that("one message says how a file was understood", {
  path <- text_file(c("Deaths of women", "Edad;2000;2001", "0;5;6", "Total;5;6"))
  said <- capture_messages(lc_read(path))
  expect_length(said, 1L)
  expect_match(said, "deaths by year .across the top., age .column \"Edad\". and sex .female")
})
