test_that("each horizon's score is that of accuracy()", {
  result <- lc_backtest(
    denmark, list(lc = lee_carter), c(1995, 2008), 8, "Sex", seed = 4, level = 90
  )
  expect_equal(as.vector(table(result$origin)), c(8, 4) * 2 * 3)
  fc <- forecast(danish_fit(years = 1974:1995), 8, 90, seed = 4)
  rows <- result[result$origin == 1995 & result$Sex == "Male" & result$horizon == 6, score_names]
  expect_near(
    unlist(rows), unlist(accuracy(fc, denmark[denmark$Year == 2001, ])[score_names]), 1e-12
  )
  expect_equal(summary(result)$MAE[3], mean(result$MAE[result$measure == "e0"]))
  for (score in c("MAE", "ECP")) expect_drawn(ggplot2::autoplot(result, score))
})

test_that("a failure is recorded with its reason, and the rest go on", {
  models <- list(bms = booth_maindonald_smith, broken = function(data) stop("100%s {wrong}"))
  expect_message(
    result <- lc_backtest(denmark, models, c(1980, 2000), 3, "Sex", seed = 1), "6 of 8 forecasts"
  )
  expect_match(result$error[result$model == "bms" & result$origin == 1980], "min_period")
  expect_equal(unique(result$error[result$model == "broken"]), "100%s {wrong}")
  expect_equal(unique(summary(result)[c("forecasts", "failed")])$failed, c(2, 4))
})

test_that("scores and what is said of each fit do not depend on the threads", {
  uneven <- function(data) {
    if (max(data$Year) == 2001) stop("no fit")
    if (max(data$Year) == 2002) warning("a doubtful fit")
    lc_anchored(data)
  }
  backtest <- function(threads) {
    withr::local_options(leecarter.threads = threads)
    measure <- list("e0", "log_rate", last = function(table) table$ex[nrow(table)])
    quietly(
      lc_backtest(denmark, list(m = uneven), 2000:2003, 2, nsim = 200, measure = measure, seed = 1)
    )
  }
  result <- backtest(2)
  expect_identical(result, backtest(1))
  expect_equal(unique(result$origin[!is.na(result$error)]), 2001)
  expect_equal(unique(result$origin[!is.na(result$warning)]), 2002)
})

test_that("any column can separate the populations", {
  data <- rbind(cbind(denmark, Scheme = "a"), cbind(denmark, Scheme = "b"))
  result <- lc_backtest(data, list(ll = li_lee), 2005, 2, "Scheme", nsim = 20, seed = 1)
  expect_equal(nrow(unique(result[c("Scheme", "Sex")])), 4)
  expect_refusal(lc_backtest(data, list(ll = li_lee), 2005, 2, "Plan"), "\"Plan\"")
  expect_refusal(lc_backtest(denmark, list(lee_carter), 2005), "distinct names")
  expect_refusal(lc_backtest(denmark, list(a = lee_carter), 2005, levels = 90), "`levels`")
})

test_that("two worker processes give the same result as one", {
  skip_if_not_installed("future.apply")
  results <- in_new_process(quote({
    library(leecarter)
    youngest <- 50
    models <- list(
      older = function(data) lee_carter(data, ages = youngest:99),
      refitted = function(data) lc_bootstrap(lee_miller(data), 5),
      where = function(data) stop(Sys.getpid())
    )
    run <- function() lc_backtest(denmark, models, c(1995, 2000), 3, "Sex", nsim = 50, seed = 1)
    alone <- run()
    future::plan("multisession", workers = 2)
    list(alone, run())
  }))
  scored <- lapply(results, function(result) result[result$model != "where", ])
  expect_identical(scored[[2]], scored[[1]])
  expect_true(all(is.na(scored[[2]]$error)))
  expect_length(setdiff(results[[2]]$error, results[[1]]$error), 2)
})

test_that("a fit stands for its model and arguments, and any measure can be scored", {
  fit <- lee_miller(denmark, "male", ages = 60:99, years = 1985:2012)
  models <- list(fit = fit, written = function(d) lee_miller(d, "male", 60:99, 1985:max(d$Year)))
  scores <- lc_backtest(denmark, models, 2005, 2, nsim = 20, measure = "median_age", seed = 1)
  expect_equal(unique(scores$measure), "median_age")
  expect_equal(scores$MAE[scores$model == "fit"], scores$MAE[scores$model == "written"])
  expect_drawn(ggplot2::autoplot(scores))
})

test_that("a model that needs what `by` took apart is told the `by` that works", {
  two <- rbind(cbind(denmark, Country = "A"), cbind(denmark, Country = "B"))
  run <- function(by) lc_backtest(two, list(joint = li_lee), 2010, 1, by, nsim = 20, seed = 1)
  expect_message(run(c("Country", "Sex")), "`by = \"Country\"`")
  expect_equal(nrow(unique(quietly(run("Country"))[c("Country", "Sex")])), 4)
})
