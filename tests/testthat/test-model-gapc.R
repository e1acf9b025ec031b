old_women <- lc_data(denmark, "female", 70:84, 1996:2012)
slope <- function(x, ages) x - mean(ages)

glm_cells <- function(frame) {
  data.frame(
    frame, age = factor(frame$Age), year = factor(frame$Year),
    born = factor(frame$Year - frame$Age), lives = frame$Exposures + frame$Deaths / 2
  )
}

test_that("free and given terms mix as in gnm", {
  withr::local_package("gnm")
  cells <- glm_cells(old_women)
  agrees <- function(formula, ...) {
    fit <- quietly(lc_gapc(cells[names(old_women)], clip = 0, ...))
    peer <- withr::with_seed(1, suppressWarnings(gnm::gnm(
      formula, offset = log(cells$Exposures), family = stats::poisson, data = cells, verbose = FALSE
    )))
    expect_true(fit$converged && peer$converged)
    expect_near(deviance(fit), deviance(peer), 1e-4)
    expect_near(fitted(fit), log(fitted(peer) / cells$Exposures), 1e-4)
    expect_equal(fit$npar, as.vector(peer$rank))
  }
  agrees(Deaths ~ -1 + age + year + Mult(age, year), period = list("constant", "free"))
  # With a centred age, gnm leaves the term out.
  agrees(
    Deaths ~ -1 + age + year:I(Age - 75) + Mult(age, year),
    period = list("free", function(x, ages) x - 75)
  )
  agrees(Deaths ~ -1 + year + Mult(age, year), static = FALSE, period = list("free", "constant"))
  cells <- glm_cells(lc_data(denmark, "male", 70:84, 1990:2006))
  agrees(Deaths ~ -1 + age + year + Mult(age, born), period = "constant", cohort = "free")
})

test_that("a binomial fit has glm's estimates and residuals, with weights and missing cells", {
  frame <- old_women
  frame[40L, c("Deaths", "Exposures", "Rates")] <- NA
  weights <- matrix(c(1, 0.5, 2), 15, 17)
  fit <- quietly(age_period_cohort(frame, link = "logit", clip = 0, weights = weights))
  cells <- glm_cells(frame)
  peer <- suppressWarnings(stats::glm(
    cbind(Deaths, lives - Deaths) ~ age + year + born, stats::binomial, cells,
    weights = as.vector(weights), epsilon = 1e-10
  ))
  expect_near(fitted(fit, "deaths")[-40L], fitted(peer) * cells$lives[-40L], 1e-6)
  expect_near(fitted(fit, "rate")[-40L], fitted(peer) / (1 - fitted(peer) / 2), 1e-9)
  ours <- function(type) (sqrt(weights) * residuals(fit, type))[-40L]
  expect_near(ours("pearson"), residuals(peer, "pearson"), 1e-6)
  # A corner's cohort is fitted exactly, and glm's residual there is the root of a rounding error.
  exact <- abs(residuals(peer, "pearson")) < 1e-6
  expect_equal(sum(exact), 2L)
  expect_near(ours("deviance")[!exact], residuals(peer, "deviance")[!exact], 1e-6)
  signed_square <- function(x) x * abs(x)
  expect_near(signed_square(ours("deviance")), signed_square(residuals(peer, "deviance")), 1e-6)
  expect_near(c(deviance(fit), nobs(fit)), c(deviance(peer), 254), 1e-6)
})

test_that("a declaration of a named model gives that model, and says its constraints", {
  younger <- function(x, ages) max(mean(ages) - x, 0)
  period <- list("constant", function(x, ages) mean(ages) - x, younger)
  expect_message(
    own <- lc_gapc(old_women, period = period, cohort = "constant"),
    "sum kt\\[3\\] = 0\n  sum gc = sum c gc = sum c\\^2 gc = 0"
  )
  expect_equal(coef(own), coef(plat(old_women)), ignore_attr = TRUE)
  expect_message(lc_gapc(old_women, static = FALSE, period = list("constant", slope)), "no constr")
  for (link in c("log", "logit")) {
    expect_equal(
      coef(quietly(lc_gapc(old_women, period = c("free", "free"), link = link))),
      coef(lee_carter(old_women, method = "poisson", components = 2, link = link)),
      tolerance = 1e-4
    )
    own <- quietly(lc_gapc(denmark, "female", 55:89, period = "free", cohort = "free", link = link))
    named <- renshaw_haberman(denmark, "female", 55:89, cohort_loading = "free", link = link)
    expect_equal(c(coef(own), own["npar"]), c(coef(named), named["npar"]), tolerance = 1e-4)
  }
})

test_that("what the usual constraints leave open is found and settled", {
  frame <- lc_data(denmark, "female", 60:84, seq(1977, 2012, 5))
  fit <- age_period_cohort(frame, clip = 0)
  peer <- suppressWarnings(stats::glm(
    Deaths ~ age + year + born + offset(log(Exposures)), stats::poisson, glm_cells(frame)
  ))
  expect_near(c(fit$npar, deviance(fit)), c(peer$rank, deviance(peer)), 1e-6)
  expect_output(print(fit), "gc is as small as it can be in 4 more directions")

  period <- list("constant", function(x, ages) x, slope)
  said <- capture_messages(fit <- lc_gapc(old_women, static = FALSE, period = period))
  expect_match(said[1L], "Dropped period term 3")
  expect_equal(fitted(fit), fitted(cairns_blake_dowd(old_women, link = "log")))
})

test_that("initial exposures are used as they are, and no more can die than lived", {
  as_matrix <- function(x) matrix(x, 15L)
  lives <- round(old_women$Exposures + old_women$Deaths / 2)
  initial <- structure(class = "StMoMoData", list(
    Dxt = as_matrix(old_women$Deaths), Ext = as_matrix(lives), ages = 70:84, years = 1996:2012,
    type = "initial", series = "female"
  ))
  expect_no_message(fit <- cairns_blake_dowd(initial))
  q <- stats::plogis(fit$bx %*% t(fit$kt))
  expect_near(logLik(fit), sum(stats::dbinom(round(initial$Dxt), lives, q, log = TRUE)), 1e-6)
  expect_message(cairns_blake_dowd(initial, link = "log"), "into central ones")

  frame <- old_women
  frame[15L, c("Deaths", "Exposures")] <- c(3, 0.5)
  expect_message(fit <- cairns_blake_dowd(frame), "Took q as 1 in 1 cell")
  expect_true(fit$converged && is.finite(logLik(fit)))
})

test_that("a binomial bootstrap has the binomial standard errors", {
  withr::local_seed(1)
  # Half die each year, so Poisson errors would be larger by a factor of 1.41 or more.
  frame <- expand.grid(Age = 95:104, Year = 1981:2010)
  frame$Deaths <- stats::rbinom(300L, 400L, 0.5)
  frame$Exposures <- 400 - frame$Deaths / 2
  fit <- cairns_blake_dowd(frame)
  for (type in c("residual", "poisson", "binomial")) {
    refits <- lc_bootstrap(fit, 100, type, seed = 1)
    levels <- sapply(refits$refits, function(refit) refit$kt[, 1L]) - fit$kt[, 1L]
    expect_near(stats::sd(levels) * sqrt(10 * 400 * 0.25), 1, 0.08)
    expect_near(mean(levels), 0, 0.003)
  }
  expect_output(print(refits), "binomial resampling")
  expect_refusal(lc_bootstrap(danish_fit(), 2, "binomial"), "`type`")
})

test_that("the logit link reaches every form of the Lee-Carter and cohort models", {
  fit <- function(model, ...) model(denmark, "female", 55:89, ...)
  forms <- list(
    list(lee_carter, smooth = TRUE), list(renshaw_haberman, cohort_trend = "no_linear"),
    list(renshaw_haberman, cohort_trend = "none")
  )
  for (form in forms) {
    logit <- do.call(fit, c(form, link = "logit"))
    expect_true(logit$converged)
    expect_output(print(logit), "binomial likelihood")
    # At the optimum each age's expected deaths are its observed ones.
    expect_near(rowSums(weights(logit) * residuals(logit, "deaths")), 0, 1e-3)
    expect_near(fitted(logit), fitted(do.call(fit, form)), 0.03)
  }
  expect_refusal(fit(lee_carter, link = "logit", method = "svd"), "binomial fit is by likelihood")
  expect_refusal(fit(lee_carter, link = "logit", adjust = "e0"), "second stage")
  expect_refusal(lee_carter(rates_only(old_women), link = "logit"), "logit.*needs deaths")
})

test_that("models for old ages warn of children", {
  recent <- denmark[denmark$Year > 2000, ]
  expect_warning(cairns_blake_dowd(recent, "male"), "old ages", class = "leecarter_young_ages")
  expect_warning(plat(recent, "male", 0:89), "adults", class = "leecarter_young_ages")
  expect_silent(plat(recent, "male", 20:84))
  expect_silent(age_period_cohort(recent, "male", 0:89))
})

test_that("bad declarations are refused", {
  expect_refusal(lc_gapc(old_women), "`period` is missing")
  expect_refusal(lc_gapc(old_women, period = 1), "list of age terms")
  expect_refusal(lc_gapc(old_women, period = list("free", "NP")), "period\\[\\[2\\]\\].*StMoMo")
  expect_refusal(lc_gapc(old_women, period = list(a = "free", a = "free")), "named \"a\"")
  expect_refusal(lc_gapc(old_women, period = function(x) x), "failed: unused argument")
  expect_refusal(lc_gapc(old_women, period = function(x, ages) ages), "one finite number")
  expect_refusal(lc_gapc(old_women, period = function(x, ages) 1 / (x - 75)), "at 75 gave Inf")
  expect_refusal(lc_gapc(old_women, period = "free", cohort = function(x, ages) x < 9), "is 0 at")
  expect_refusal(cairns_blake_dowd(old_women, model = "M8"), "needs `xc`")
  expect_refusal(cairns_blake_dowd(old_women, xc = 110), "only M8")
  expect_refusal(plat(old_women, clip = 14), "Lower it to 12")
  expect_refusal(plat(rates_only(old_women)), "needs deaths and exposures")
  expect_refusal(plat(old_women, age_groups = 5), "single ages")
})

test_that("a forecast from a cohort with few deaths warns, and names a clip that is enough", {
  small <- transform(lc_data(denmark, "male", 55:89), Deaths = round(Deaths / 40))
  small$Exposures <- small$Exposures / 40
  ahead <- function(...) quietly(forecast(age_period_cohort(small, ...), h = 5, nsim = 0))
  said <- expect_warning(ahead(), "born in 1954", class = "leecarter_thin_cohort")
  clip <- as.numeric(sub(".*`clip = ([0-9]+)`.*", "\\1", conditionMessage(said)))
  expect_no_warning(ahead(clip = clip))
  expect_warning(ahead(clip = clip - 1), class = "leecarter_thin_cohort")
})

test_that("a model with no period term is glm's, and its forecast follows the cohorts", {
  fit <- quietly(lc_gapc(old_women, period = NULL, cohort = "constant", clip = 0))
  peer <- suppressWarnings(stats::glm(
    Deaths ~ age + born, stats::poisson, glm_cells(old_women), offset = log(Exposures)
  ))
  expect_near(deviance(fit), deviance(peer), 1e-5)
  expect_equal(fit$npar, peer$rank)
  expect_message(fc <- forecast(fit, h = 3, seed = 1), "no width")
  expect_refusal(forecast(fit, drift = -0.1), "no period index")
  expect_refusal(forecast(fit, kt_model = "auto"), "no period index")
  expect_equal(deviance(quietly(update(fit))), deviance(fit))
  expect_equal(fc$rates[["80", "2015"]], exp(fit$ax[["80"]] + fit$gc[["1935"]]))
  expect_refusal(lc_gapc(old_women, period = NULL), "no index")
})

test_that("cohorts with no weight are passed over, and their effect interpolated", {
  cells <- glm_cells(old_women)
  gap <- cells$born %in% c(1920, 1921)
  weights <- matrix(as.double(!gap), 15L)
  expect_message(fit <- age_period_cohort(old_women, clip = 0, weights = weights), "1920-1921")
  peer <- suppressWarnings(stats::glm(
    Deaths ~ age + year + born, stats::poisson, cells[!gap, ], offset = log(Exposures)
  ))
  expect_near(deviance(fit), deviance(peer), 1e-5)
  expect_equal(c(nobs(fit), fit$npar), c(sum(!gap), peer$rank))
  expect_near(diff(fit$gc[as.character(1919:1922)], differences = 2L), c(0, 0), 1e-12)
  estimated <- !fit$cohorts %in% c(1920, 1921)
  expect_near(sum(fit$gc[estimated] * fit$cohorts[estimated]), 0, 1e-8)
  cohort <- quietly(renshaw_haberman(old_women, cohort_trend = "no_linear", weights = weights))
  expect_equal(cohort$cohorts, 1915:1939)
  expect_length(quietly(lc_bootstrap(cohort, 2, seed = 1))$refits, 2L)
})

test_that("an open group with many of the deaths is warned of where it passes for one age", {
  for (model in list(age_period_cohort, cairns_blake_dowd, renshaw_haberman)) {
    expect_warning(
      quietly(model(denmark, "male", 55:99, open_age = 85)), "ages = 55:84",
      class = "leecarter_open_group"
    )
    expect_silent(model(denmark, "male", 55:99))
  }
  expect_silent(quietly(lc_gapc(denmark, "male", 55:99, open_age = 85, period = "free")))
})

test_that("each index gets its own drift, by name or in order", {
  fit <- cairns_blake_dowd(old_women)
  drift <- c(level = -0.02, slope = 3e-4)
  expect_equal(forecast(fit, h = 2, seed = 1, drift = rev(drift))$drift, drift)
  expect_refusal(forecast(fit, drift = -0.02), "each index")
  expect_refusal(forecast(fit, sigma = c(a = 1, b = 2)), "\"level\" and \"slope\"")
})

test_that("the cohort index's forecast is that of its ARIMA model", {
  fit <- age_period_cohort(old_women)
  fc <- forecast(fit, h = 4, level = 95, nsim = 0, uncertainty = "innovations", gc_model = "rwd")
  steps <- 1:7
  expect_equal(fc$gc$Year, max(fit$cohorts) + steps)
  expect_equal(fc$gc$estimate, fit$gc[[length(fit$gc)]] + mean(diff(fit$gc)) * steps)
  expect_equal(fc$gc$upper - fc$gc$estimate, stats::qnorm(0.975) * sd(diff(fit$gc)) * sqrt(steps))
  expect_output(print(fc), "Cohorts: +random walk")
  drawn <- ggplot2::autoplot(fc, "gc")$data
  expect_equal(drawn$upper[-1L], fc$gc$upper)
  expect_refusal(ggplot2::autoplot(forecast(danish_fit(), h = 2), "gc"), "no cohort index")
})

test_that("labelled weights serve a fit of fewer years", {
  weights <- weights(age_period_cohort(old_women))
  fit <- cairns_blake_dowd(old_women, years = 2000:2010, weights = weights)
  expect_equal(nobs(fit), sum(weights[, as.character(2000:2010)]))
})

test_that("a gap between cohorts is refused as that, and the remedy works", {
  fitting <- function(years) quietly(age_period_cohort(denmark, "male", 70:79, years))
  expect_refusal(fitting(c(1974:1989, 2008:2012)), "born in 1898-1919, of whom 2008 has none")
  expect_equal(range(fitting(1974:1989)$cohorts), c(1898, 1916))
})
