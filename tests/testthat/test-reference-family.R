# StMoMo's results for the age-period-cohort family, at ages 55 to 89.

centred_age <- function(x, ages) x - mean(ages)
family_cases <- list(
  "lc-logit" = list(lee_carter, link = "logit"),
  "cbd-logit" = list(cairns_blake_dowd),
  "cbd-log" = list(cairns_blake_dowd, link = "log"),
  "m6-logit" = list(cairns_blake_dowd, model = "M6"),
  "m7-logit" = list(cairns_blake_dowd, model = "M7"),
  "m7-log" = list(cairns_blake_dowd, model = "M7", link = "log"),
  "m8-logit" = list(cairns_blake_dowd, model = "M8", xc = 110),
  "apc-log" = list(age_period_cohort),
  "apc-logit" = list(age_period_cohort, link = "logit"),
  "plat-log" = list(plat),
  "plat-reduced-log" = list(plat, reduced = TRUE),
  "custom-log" = list(lc_gapc, period = list("constant", centred_age))
)

family_quantity <- function(fit, quantity, rows) {
  years <- as.character(rows$year)
  ahead <- function(...) {
    log(suppressWarnings(quietly(forecast(fit, h = 30, nsim = 0, ...)))$rates[, years[1L]])
  }
  switch(sub("kt[1-3]", "kt", quantity),
    loglik = logLik(fit), deviance = deviance(fit), npar = fit$npar, nobs = nobs(fit),
    fitted_rate = fitted(fit)[, years[1L]], ax = fit$ax, gc = fit$gc[years],
    kt = as.matrix(fit$kt)[years, as.integer(substring(quantity, 3L))],
    rate = ahead(), rate_gc_200 = ahead(gc_model = c(2, 0, 0))
  )
}

family_tolerance <- function(case, quantity) {
  if (case == "lc-logit" && quantity == "kt1") {
    return(1e-3)
  }
  switch(quantity, loglik = , deviance = 0.01, npar = , nobs = 0, rate = , rate_gc_200 = 1e-3, 1e-4)
}

for (data in c("denmark-female", "england")) {
  test_that(paste("every member of the family agrees with StMoMo on", data), {
    table <- utils::read.csv(if (data == "england") {
      shared_path("reference", "family.csv")
    } else {
      test_path("fixtures", "denmark-family.csv")
    })
    table <- table[startsWith(table$case, data), ]
    expect_setequal(table$case, paste0(data, "/", names(family_cases)))
    frame <- reference_data(data)
    for (case in names(family_cases)) {
      call <- family_cases[[case]]
      fit <- quietly(do.call(call[[1L]], c(list(frame, ages = 55:89), call[-1L])))
      own <- table[table$case == paste0(data, "/", case), ]
      for (rows in split(own, own$quantity)) {
        quantity <- rows$quantity[1L]
        expected <- if (grepl("rate", quantity)) log(rows$value) else rows$value
        error <- max(abs(as.vector(family_quantity(fit, quantity, rows)) - expected))
        expect_lte(error, family_tolerance(case, quantity), label = paste(case, quantity))
      }
    }
  })
}
