test_that("the short way gives what the long way gives, for every real file that it takes", {
  files <- list.files(shared_path("data", "hmd"), "txt$", recursive = TRUE, full.names = TRUE)
  taken <- character()
  for (file in files) {
    source <- new_source(file)
    origin <- c(source_origin(source, list(), 1L, 1L), source_tags(list(source)))
    lines <- first_lines(new_source(file))
    short <- with_notes(hmd_blocks(source, lines, origin))
    if (is.null(short$value)) next
    taken <- c(taken, basename(file))
    long <- with_notes(guessed_readings(tidy_grid(source, lines, origin), origin)[[1L]]$blocks)
    expect_identical(short, long)
  }
  expect_gte(length(taken), 14L)
  expect_true(all(c("USA_fltper_1x1.txt", "USA_mltper_1x1.txt", "Population.txt") %in% taken))
})

test_that("an HMD life table has its title's sex, and takes the long way if it is unusual", {
  read <- function(sex, rate = "0.02000") {
    read_lines(c(
      paste0("Utopia, Life tables (period 1x1), ", sex, "\tLast modified: 01 Aug 2024"), "",
      "  Year Age mx qx ax lx dx Lx Tx ex",
      "2000 0 0.01000 0.00995 0.50 100000 995 99502 5049752 50.50",
      paste("2000 1+", rate, "1.00000 50.00 99005 99005 4950250 4950250 50.00")
    ))
  }
  expect_equal(read("Males")[c("Sex", "Rates")], data.frame(Sex = "Male", Rates = c(0.01, 0.02)))
  expect_equal(read("Females")$Sex, c("Female", "Female"))
  expect_equal(read("Total")$Sex, c("Total", "Total"))
  expect_equal(read("Both sexes"), read("Total"))
  expect_refusal(read("Males", "-0.02000"), "negative in line 5")
})

test_that("an HMD file with anything unusual takes the long way", {
  read <- function(title = "", last = "2000 1+ 3.50 4.50 8.00", ...) {
    title <- paste0("Utopia, Deaths (period 1x1)", title)
    lines <- c(title, "", "  Year Age Female Male Total", "2000 0 1.50 2.50 4.00", last)
    read_lines(lines, sex = "female", ...)$Deaths
  }
  expect_equal(read(), c(1.5, 3.5))
  expect_equal(read(", in thousands"), c(1500, 3500))
  expect_equal(read(scale = 10), c(15, 35))
  expect_equal(read(last = "2000 Total 1.50 2.50 4.00"), 1.5)
  expect_refusal(read(last = "2000 1+ -3.50 4.50 8.00"), "negative in line 5")
  expect_refusal(read(last = "2000 1+ 3.50"), "line 5")
})

test_that("an HMD file of populations is of 1 January, unless its name says otherwise", {
  rows <- paste(rep(c("2000", "2001-", "2001+", "2002"), each = 2L), c("0", "1+"), 1:8 * 1000)
  lines <- c(
    "Utopia, Population size (abridged)", "", "  Year Age Female Male Total",
    paste(rows, "1000.50 9000.50")
  )
  january <- read_lines(lines, sex = "female", name = "Population.txt")
  expect_equal(january$Exposures, c(2000, 3000, 6000, 7000, NA, NA))
  mid_year <- read_lines(lines[1:5], sex = "female", name = "mid-year.txt")
  expect_equal(mid_year$Exposures, c(1000, 2000))
})
