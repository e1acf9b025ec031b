# Tries tools/layers.R on small source trees: each breach is found, and nothing else is.

source("tools/layers.R")

expect_breaches <- function(check, files, expected = character()) {
  folder <- tempfile()
  for (path in names(files)) {
    dir.create(dirname(file.path(folder, path)), showWarnings = FALSE, recursive = TRUE)
    writeLines(files[[path]], file.path(folder, path))
  }
  found <- check(folder)
  if (!setequal(found, expected)) {
    stop("The check of layers should find [", toString(expected), "], not [", toString(found), "]")
  }
}

r_files <- c(
  "extendr-wrappers.R" = "rs_fit <- function() NULL",
  "model-fit.R" = "new_fit <- function(input, spec, model) rs_fit()",
  "model-own.R" = "lc_mine <- function() build()\nbuild <- function() new_fit(1, 2, 'own')\nk <- 1",
  "fit-print.R" = "show <- function(draw, x) c(draw, x$k, other::draw, 'See lc_mine().') # lc_mine",
  "plot.R" = "draw <- function() c(show(), new_fit())",
  "app.R" = "menu <- list(lc_mine, draw)"
)
expect_breaches(r_breaches, r_files)
expect_breaches(
  r_breaches,
  c(
    r_files,
    "helpers.R" = "menu <- 1", "data-a.R" = "f <- function(x = draw) lapply(x, show)",
    "life-a.R" = "g <- function(x) inherits(x, 'leecarter_own') || x$model == 'own'",
    "score-a.R" = "h <- function() lc_mine(k)", "plot-a.R" = "plot.leecarter_own <- function(x) x"
  ),
  c(
    "helpers.R does not start with the name of a layer", "menu is defined twice",
    "data-a.R uses draw, from the later layer of plot.R",
    "data-a.R uses show, from the later layer of fit-print.R",
    paste("life-a.R names a model:", c("leecarter_own", "own")),
    paste("score-a.R names a model:", c("lc_mine", "k")),
    "plot-a.R names a model: plot.leecarter_own"
  )
)

rust_files <- c(
  "lib.rs" = "pub use crate::models::Own;",
  "ages.rs" = "// crate::life\n#[cfg(test)]\nmod tests {\n    use crate::models::Own;\n}",
  "life/mod.rs" = "use crate::ages::{models, Ages};",
  "life/table.rs" = "use super::models;",
  "models/mod.rs" = "use crate::{ages::Ages, life};"
)
expect_breaches(rust_breaches, rust_files)
expect_breaches(
  rust_breaches,
  c(
    rust_files,
    "life/close.rs" = "fn f() { super::super::spline::basis() }",
    "spline.rs" = "use crate::{\n    ages::{Ages, Sex},\n    life::table,\n};",
    "bootstrap.rs" = "use super::models::Own;"
  ),
  c(
    "bootstrap.rs imports from models/", "life is in a cycle: it imports spline",
    "spline is in a cycle: it imports life"
  )
)
