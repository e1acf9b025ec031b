test_that("values are numbered as unique() and match() number them", {
  withr::local_seed(1)
  accent <- c("\u00e9", iconv("\u00e9", "UTF-8", "latin1"))
  pools <- list(c(0, -0, NA, NaN, 1.5, 2), c(NA, 1:400), c(accent, NA, "NA", ""), c(TRUE, NA))
  for (pool in pools) {
    for (x in list(pool[0L], rep(pool, 3L), rep(pool, each = 3L), sample(pool, 500L, TRUE))) {
      expect_identical(first_seen(x), list(values = unique(x), codes = match(x, unique(x))))
    }
  }
})
