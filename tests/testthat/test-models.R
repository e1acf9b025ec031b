all_models <- c(every_model, old_age_models)

for (name in names(all_models)) {
  test_that(paste("every verb works on", name), {
    fit <- quietly(all_models[[name]](denmark[denmark$Year <= 2007, ]))
    populations <- if (is.null(fit$by)) 1 else 2
    ages <- if (name %in% names(every_model)) 0:99 else 55:99
    cells <- length(ages) * length(fit$years) * populations
    expect_true(fit$converged)
    expect_output(print(fit), fit$label, fixed = TRUE)
    expect_output(print(summary(fit)), "drift")
    expect_true(all(is.finite(c(tidy(fit)$estimate, logLik(fit), deviance(fit), fitted(fit)))))
    expect_equal(glance(fit)$BIC, BIC(fit))
    expect_length(residuals(fit, "deviance"), cells)
    rows <- augment(fit)[fit$data$Deaths > 0, ]
    expect_equal(rows$.fitted + rows$.resid, log(rows$Rates))
    expect_equal(nrow(lc_life_table(fit)), cells)
    for (type in c("parameters", "residuals")) expect_drawn(ggplot2::autoplot(fit, type))

    fc <- regardless(quietly(forecast(fit, h = 40, nsim = 60, seed = 1)))
    expect_output(print(fc), paste("Life expectancy at", if (ages[1] == 0) "birth" else "age 55"))
    expect_bands(fc$kt)
    expect_bands(as.data.frame(fc))
    if (name == "random_walk") {
      # Each child's rate takes a wild walk of its own, and e0 suffers more than it gains.
      expect_message(lc_life_expectancy(fc), "outside its 80% band.*very uncertain")
      expect_bands(lc_life_expectancy(fc, 65))
    } else {
      expect_bands(quietly(lc_life_expectancy(fc, c(ages[1], 65))))
    }
    expect_bands(lc_annuity(fc, 65, 0.02, "cohort"))
    seen <- sum(1940 + ages >= fit$years[1])
    expect_equal(nrow(lc_life_table(fc, cohort = 1940)), populations * seen)
    expect_true(all(is.finite(as.matrix(accuracy(fc, denmark)[score_names]))))
    expect_drawn(ggplot2::autoplot(fc))
    expect_equal(dim(quietly(simulate(fit, 3, 1, h = 2)))[1:3], c(length(ages), 2, 3))

    width <- function(uncertainty) {
      fc <- quietly(forecast(fit, 10, 95, nsim = 200, seed = 1, uncertainty = uncertainty))
      bands <- quietly(as.data.frame(fc))
      mean(log(bands$upper / bands$lower))
    }
    expect_gt(width("all"), width(c("innovations", "drift")))

    refits <- suppressWarnings(quietly(lc_bootstrap(fit, 4, seed = 1)))
    expect_true(all(is.finite(tidy(refits, conf.int = TRUE)$conf.low)))
    expect_bands(lc_life_expectancy(quietly(forecast(refits, h = 3, nsim = 20, seed = 1))))
  })
}

real_country <- function(country) {
  frame <- switch(country, SWE = course_data("MortSWE.Rdata"), DNK = denmark, hmd_country(country))
  frame <- frame[frame$Year >= 1950 & frame$Sex != "Total", ]
  quietly(lc_data(frame, open_age = min(100, max(frame$Age))))
}

expect_plausible <- function(name, data, least_gain) {
  fit <- quietly(every_model[[name]](data))
  fc <- regardless(quietly(forecast(fit, 50, 95, nsim = 10, seed = 1)))
  now <- utils::tail(quietly(lc_life_expectancy(data, sex = "male"))$estimate, 1)
  # Where there are two populations, the males come last.
  gain <- utils::tail(lc_life_expectancy(fc)$estimate, 50)[c(1, 50)] - now
  label <- paste(name, toString(round(gain, 1)))
  expect_true(fit$converged, label = label)
  expect_lt(max(fc$rates), max(1.5, fit$data$Rates, na.rm = TRUE), label = label)
  expect_true(all(gain > c(-2.5, least_gain) & gain < c(2.5, 12)), label = label)
}

for (country in c("SWE", "ESP", "USA", "JPN", "BEL", "DNK", "ISL")) {
  test_that(paste("every model gives a plausible forecast for both sexes of", country), {
    frame <- real_country(country)
    swapped <- transform(frame, Sex = ifelse(Sex == "Male", "Female", "Male"))
    for (name in names(every_model)) {
      # For the USA, Booth-Maindonald-Smith picks a period over which mortality rose.
      least_gain <- if (name == "bms" && country == "USA") -5 else 1
      for (data in list(frame, swapped)) expect_plausible(name, data, least_gain)
    }
  })
}

test_that("every HMD folder is fitted and forecast with no other argument", {
  for (country in c("BEL", "CAN", "ESP", "ISL", "JPN", "USA")) {
    data <- hmd_country(country)
    said <- capture_messages(fit <- lee_carter(data, sex = "male"))
    expect_lte(length(unlist(strsplit(said, "\n"))), 6)
    # Iceland's band reaches a life expectancy of 112.
    expect_warning(fc <- forecast(fit, nsim = 200, seed = 1), if (country == "ISL") "112" else NA)
    e0 <- lc_life_expectancy(fc)
    expect_bands(e0)
    expect_true(all(e0$estimate > 74 & e0$estimate < 92))
    expect_equal(1916 %in% fit$years, country %in% c("ESP", "ISL"))
  }
})
