test_that("long work shows progress", {
  withr::local_options(cli.progress_show_after = 0, cli.dynamic = FALSE)
  fit <- danish_fit(method = "poisson")
  expect_match(capture_messages(lc_bootstrap(fit, 8, seed = 1)), "Refitting", all = FALSE)
  expect_match(capture_messages(forecast(fit, h = 3)), "Simulating", all = FALSE)
})

test_that("an interrupt stops a bootstrap or a simulation, and leaves R usable", {
  skip_on_os("windows")
  outcomes <- in_new_process(quote({
    library(leecarter)
    fit <- camarda_basellini(denmark, "male")
    interrupted <- function(work) {
      system(sprintf("(sleep 1; kill -INT %d)", Sys.getpid()), wait = FALSE)
      tryCatch(class(work), interrupt = function(condition) "interrupted")
    }
    c(
      interrupted(lc_bootstrap(fit, 2000)), interrupted(forecast(fit, h = 500, nsim = 1e6)),
      class(lc_bootstrap(fit, 2))
    )
  }))
  expect_equal(outcomes, c("interrupted", "interrupted", "leecarter_bootstrap"))
})
