# Holds the order of the R layers and of the Rust core's modules.

source("tools/layers.R")
breaches <- c(r_breaches("R"), rust_breaches("src/rust/core/src"))
writeLines(c(breaches, paste(length(breaches), "breaches of the layers' order")))
quit(status = as.integer(length(breaches) > 0L))
