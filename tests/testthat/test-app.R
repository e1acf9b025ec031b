choose <- function(session, ...) {
  settings <- list(
    sex = "Male", years = c(1980, 2010), ages = c(40, 90), model = "Lee-Miller", h = 20
  )
  do.call(session$setInputs, utils::modifyList(settings, list(...)))
}

test_that("the code on screen gives the forecast on screen and in the download", {
  skip_if_not_installed("shiny")
  suppressPackageStartupMessages(shiny::testServer(lc_explore(), {
    choose(session, all = TRUE)
    shown <- new.env()
    eval(parse(text = output$code)[2:4], shown)
    expect_identical(shown$fc, result()$fc)
    saved <- utils::read.csv(output$download)
    expect_equal(saved$upper[saved$measure == "rate"], as.data.frame(shown$fc)$upper)
  }))
})

test_that("errors in a fit or a file become messages", {
  skip_if_not_installed("shiny")
  shiny::testServer(lc_explore(denmark), {
    choose(session, years = c(2000, 2000))
    expect_match(output$problem, "only 1 year")
    choose(session)
    expect_equal(output$problem, "")
    page <- text_file("<html><body>Log in</body></html>", "0.txt")
    session$setInputs(value = "auto", files = data.frame(name = "../Mx_1x1.txt", datapath = page))
    expect_match(output$problem, "Mx_1x1.txt")
  })
})
