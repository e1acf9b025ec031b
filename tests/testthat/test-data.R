test_that("a standard frame comes back unchanged, in silence", {
  expect_silent(frame <- lc_data(denmark))
  expect_identical(frame, denmark)
})

test_that("prepare_data() returns the notes that lc_data() prints", {
  expect_silent(prepared <- prepare_data(denmark, "male", open_age = 90))
  expect_equal(prepared$notes, "Pooled ages 90 and over into 90+.")
  expect_message(lc_data(denmark, "male", open_age = 90), "90\\+", class = "leecarter_message")
})

test_that("arguments are checked", {
  expect_refusal(lc_data(), "`x` is missing")
  expect_refusal(lc_data("Mx_1x1.txt"), "lc_read")
  expect_refusal(lc_data(denmark[0L, ]), "no rows")
  expect_refusal(lc_data(denmark, sex = 1), "`sex`")
  expect_refusal(lc_data(denmark, ages = "0"), "`ages`")
  expect_refusal(lc_data(denmark, years = NA), "`years`")
  expect_refusal(lc_data(denmark, open_age = c(80, 90)), "`open_age`")
  expect_refusal(lc_data(denmark, region = TRUE), "`region`")
  expect_refusal(lc_data(denmark, age_groups = c(5, 0)), "`age_groups`")
  expect_refusal(lc_data(denmark, value = "lx"), "`value`")
})

test_that("the lecture's data give the lecture's selection", {
  males <- lc_data(course_data("MortSWE.Rdata"), "male", ages = 0:100, years = 1950:2022)
  expect_identical(class(males), "data.frame")
  expect_equal(dim(males), c(7373L, 7L))
  expect_false(any(males$OpenInterval))
  expect_identical(males$Rates, males$Deaths / males$Exposures)
})

test_that("a frame gives the same result with and without the short way for faultless ones", {
  withr::local_seed(1)
  men <- lc_data(denmark, "male", ages = 80:99, years = 2000:2005)
  faults <- list(
    Year = c(NA, -1, 2000.5, 1e4), Age = c(NA, -1, 85.5, 300), OpenInterval = c(NA, TRUE),
    Sex = c(NA, "Female", "m"), Deaths = c(NA, -1, 0, Inf, 1e9), Exposures = c(NA, -1, 0, Inf),
    Rates = c(NA, -1, 7)
  )
  frames <- list(
    men, men[0L, ], men[-5L, ], men[rev(seq_len(nrow(men))), ], rbind(men, men),
    transform(men, Year = as.integer(Year), logRates = 0), transform(men, Sex = "m"),
    transform(men, Sex = factor(Sex)), transform(men, Rates = "high"), transform(men, Cause = "Flu")
  )
  for (name in names(faults)) {
    for (fault in faults[[name]]) {
      frame <- men
      frame[[name]][sample(nrow(men), 1L)] <- fault
      frames <- c(frames, list(frame))
    }
  }
  outcome <- function(code) tryCatch(code, leecarter_error = conditionMessage)
  for (frame in frames) {
    expect_identical(outcome(prepare_data(frame)), outcome(prepare_in_full(frame)))
  }
  expect_false(is.null(faultless_surface(frames[[6L]])))
})
