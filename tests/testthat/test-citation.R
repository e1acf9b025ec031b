test_that("citation() gives the installed version and the method's paper", {
  entries <- expect_silent(citation("leecarter"))
  text <- format(entries, style = "text")
  expect_match(text[1L], as.character(packageVersion("leecarter")), fixed = TRUE)
  expect_match(text[2L], "Lee RD, Carter LR (1992)", fixed = TRUE)
  expect_match(toBibtex(entries), "author = {{leecarter authors}}", fixed = TRUE, all = FALSE)
})
