births <- data.frame(
  Year = rep(c(2000, 2001), each = 3L), Age = c(20, 21, 22), Births = c(10, 20, 30, 12, 22, 32),
  Exposures = 500
)
fertility <- transform(births, Fertility = Births / Exposures)

test_that("plain frames, lists and matrices give the fertility frame", {
  expect_equal(prepare_fertility(births[6:1, ]), fertility)
  expect_equal(prepare_fertility(fertility[-3L]), fertility)
  expect_equal(prepare_fertility(list(births[-4L], births[-3L])), fertility)
  expect_equal(prepare_fertility(fertility, ages = 21:22, years = 2001), rows_of(fertility, 5:6))
  for (name in c("ASFR", "rate", "fx", "value")) {
    frame <- stats::setNames(fertility[-(3:4)], c("year", "age", name))
    expect_equal(prepare_fertility(frame)$Fertility, fertility$Fertility)
  }
  rates <- matrix(fertility$Fertility, 3L, dimnames = list(20:22, 2000:2001))
  expect_equal(prepare_fertility(rates)$Fertility, fertility$Fertility)
})

test_that("fertility and mortality are not taken for each other", {
  expect_refusal(lee_carter(fertility), "of births or fertility.*lee_fertility")
  expect_refusal(lc_data(births), "of births or fertility")
  expect_refusal(prepare_fertility(denmark), "of mortality, not fertility")
  rates <- lc_data(denmark, "female")[c("Year", "Age", "Rates")]
  expect_refusal(prepare_fertility(rates), "of mortality, not fertility")
  rates <- rates[rates$Age >= 15, ]
  expect_refusal(prepare_fertility(rates), "look like death rates")
})

test_that("fertility that cannot be true or cannot be worked out is refused", {
  expect_refusal(prepare_fertility(births[-4L]), "no exposures")
  expect_refusal(prepare_fertility(transform(births, Births = -Births)), "negative")
  per_1000 <- transform(fertility[-(3:4)], Fertility = 1000 * Fertility)
  expect_refusal(prepare_fertility(per_1000), "`scale = 0.001`")
})

test_that("the HFD's files give the numbers in them", {
  table <- function(...) utils::read.table(shared_path("data", ...), header = TRUE, skip = 2L)
  spain <- read_files(shared_path("data", "hfd", "ESP"))
  expect_named(spain, names(fertility))
  expect_equal(spain$Births, table("hfd", "ESP", "ESPbirthsRR.txt")$Total)
  expect_equal(spain$Exposures, table("hfd", "ESP", "ESPexposRR.txt")$Exposure)
  expect_equal(range(spain$Age), c(12, 55))
  expect_equal(prepare_fertility(spain), spain)
  norway <- prepare_fertility(shared_path("data", "hfd", "NOR", "NORasfrRR.txt"))
  expect_equal(norway$Fertility, table("hfd", "NOR", "NORasfrRR.txt")$ASFR)
  school <- read_files(shared_path("data", "course", "ASFRSpain.txt"))
  expect_equal(sum(school$Fertility[school$Year == 2014]), 1.32, tolerance = 0.01)
})
