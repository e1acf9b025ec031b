choose <- function(session, ...) {
  settings <- list(
    sex = "Male", years = c(1980, 2010), ages = c(40, 90), model = "Lee-Miller", h = 20
  )
  do.call(session$setInputs, utils::modifyList(settings, list(...)))
}

upload <- function(session, name, lines) {
  path <- withr::local_tempfile(lines = lines)
  session$setInputs(files = data.frame(name = name, datapath = path))
}

test_that("the code on screen gives the forecasts on screen and in the download", {
  skip_if_not_installed("shiny")
  suppressPackageStartupMessages(shiny::testServer(lc_explore(), {
    choose(session, other = "Lee-Carter", origin = 2006, forecast_nsim = "50", tab = "Backtest")
    session$setInputs(tab = "Compare")
    shown <- new.env()
    code <- parse(text = output$code)
    quietly(eval(Filter(function(line) identical(line[[1]], quote(`<-`)), code), shown))
    expect_identical(shown$both, steps$both()$value$both)
    expect_equal(shown$backtest, steps$backtest()$value$backtest)
    expect_equal(unique(shown$backtest$origin), 2006:2008)
    expect_equal(shown$earlier[["Lee-Carter"]]$years, 2007:2010)
    saved <- utils::read.csv(output$download)
    expect_equal(saved$upper[saved$measure == "rate"], as.data.frame(shown$fc)$upper)
  }))
})

test_that("errors and warnings are shown apart from notes", {
  skip_if_not_installed("shiny")
  shiny::testServer(lc_explore(denmark), {
    choose(session, years = c(2000, 2000))
    expect_match(output$problem, "only 1 year")
    choose(session)
    expect_equal(c(output$problem, output$warnings), c("", ""))
    choose(session, model = "Cairns-Blake-Dowd", ages = c(20, 90))
    expect_match(output$warnings, "meant for old ages")
    expect_match(output$notes, "Pooled")
    upload(session, "../Mx_1x1.txt", "<html><body>Log in</body></html>")
    expect_match(output$problem, "Mx_1x1.txt")
  })
})

test_that("uploads add up, and can be left out again", {
  skip_if_not_installed("shiny")
  shiny::testServer(lc_explore(denmark), {
    cells <- paste0(rep(2000:2002, each = 2), ",", 60:61, ",")
    upload(session, "a.csv", c("Year,Age,Deaths", paste0(cells, 11:16)))
    expect_match(read()$error, "exposures")
    upload(session, "b.csv", c("Year,Age,Exposures", paste0(cells, 1)))
    session$setInputs(read_scale = "exposures = 1000")
    expect_equal(dataset()$frame$Rates, 11:16 / 1000)
    session$setInputs(used = "a.csv")
    session$setInputs(used = NULL)
    expect_equal(dataset()$code, quote(denmark))
  })
})

test_that("projected years are left out at first", {
  cells <- paste0(rep(2015:2030, each = 2), ",", 60:61, ",0.01")
  path <- text_file(c("Year,Age,mx", cells), "WPP2019.csv")
  expect_equal(last_observed(attempt(lc_read(path))$notes), 2018)
})

test_that("the menu has every model, and each of their arguments has a label", {
  takes_data <- function(name) "open_age" %in% names(formals(getExportedValue("leecarter", name)))
  models <- Filter(takes_data, getNamespaceExports("leecarter"))
  offered <- vapply(explore_models, `[[`, "", 1L)
  expect_setequal(setdiff(models, offered), c("lc_data", "lc_plot_data", "lc_shocks", "lc_gapc"))
  of_models <- do.call(c, lapply(names(offered), model_options))
  options <- c(reading_options(), forecast_controls(), of_models)
  expect_equal(setdiff(vapply(options, `[[`, "", "name"), names(option_hints)), character())
})

test_that("Denmark lends its fit at the ages of the data", {
  frame <- danish_groups()
  input <- list(sex = "Female", years = c(2012, 2012), ages = c(0, 85))
  call <- fit_call("Borrowing from Denmark", explore_selection(frame, input), input, frame)
  expect_equal(quietly(eval(call, list(mortality = frame)))$bx, quietly(lee_carter(frame))$bx)
})

test_that("typed text is data, and never code", {
  typed <- function(text) eval(typed_value(text, "columns"))
  expect_equal(typed("c(0, 1, 5:7)"), c(0, 1, 5, 6, 7))
  expect_equal(typed("columns = c(year = \"Per, iod\", age = 2)"), c(year = "Per, iod", age = "2"))
  expect_equal(typed("2017-2019"), "2017-2019")
  expect_equal(typed(","), ",")
  expect_equal(typed("stop('ran')"), "stop('ran')")
  expect_null(typed(" "))
})

test_that("the code is ASCII, and means the same in any locale", {
  call <- call("c", region = "\u00d6sterreich \"\\\" \u65e5\U0001f600", c("a", NA), 0.5)
  code <- withr::with_locale(
    c(LC_CTYPE = "C"), withr::with_options(list(OutDec = ","), portable_code(call))
  )
  expect_true(all(utf8ToInt(code) < 127))
  expect_identical(eval(str2lang(code)), eval(call))
})

test_that("the code finds a file whose name the locale cannot spell", {
  folder <- withr::local_tempdir()
  name <- "\u00d6sterreich.csv"
  writeLines(c("Year,Age,mx", "2000,60,0.01"), file.path(folder, rawToChar(charToRaw(name))))
  code <- portable_code(call("lc_read", name))
  frame <- withr::with_dir(folder, {
    withr::with_locale(c(LC_CTYPE = "C"), quietly(eval(str2lang(code))))
  })
  expect_equal(frame$Rates, 0.01)
})
