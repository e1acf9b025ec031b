test_that("predict() gives fitted rates in the past and the walk's in the future", {
  fit <- danish_fit()
  kt <- fit$kt[["2012"]] + 18 * (fit$kt[["2012"]] - fit$kt[["1974"]]) / 38
  expected <- fit$ax[["65"]] + fit$bx[["65"]] * c(kt, fit$kt[["1980"]])
  wanted <- data.frame(year = c(2030, 1980), age = 65)
  expect_silent(expect_equal(predict(fit, wanted), exp(expected)))
  expect_equal(unname(predict(fit, years = c(2030, 1980), type = "log_rate")["65", ]), expected)
  fc <- forecast(fit, 5, seed = 1)
  expect_equal(predict(fit, n.ahead = 5, seed = 1), fc)
  expect_equal(predict(fc), fc$rates)
  expect_refusal(predict(fc, wanted), "`h` of at least 18")
  expect_refusal(predict(fit, years = 1900), "1974-2012")
  expect_equal(predict(fit, 5, seed = 1), fc)
  expect_equal(predict(fit, 2013:2017), fc$rates)
  expect_refusal(predict(fit, cbind(wanted, sex = "f")), "Male")
})

test_that("predict() finds each row's population", {
  fc <- quietly(forecast(li_lee(denmark), 3, nsim = 0))
  wanted <- data.frame(Year = 2015, Age = 0, Sex = c("male", "female"))
  expect_equal(predict(fc, wanted), unname(fc$rates["0", "2015", c("Male", "Female")]))
  expect_refusal(predict(fc, wanted[1:2]), "`Sex`")
})
