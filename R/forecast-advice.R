# Messages about bands that are missing, too narrow, or too wide to use.

# `df` are the degrees of freedom of sigma.
advise_on_bands <- function(fc, df) {
  options <- fc$options
  points <- counted(length(fc$fit$years), "time point")
  allowed_for <- c("sigma" %in% options$uncertainty, options$sigma_bound != "estimate")
  if (!fc$banded) {
    lc_inform(c(
      sprintf("There are no bands: with only %s, sigma cannot be estimated.", points),
      "Give `sigma`, or take it from a similar population with `lc_borrow()`."
    ))
  } else if (is.null(options[["sigma"]])) {
    if (df >= 13) {
      advise_on_jumps(fc)
    } else if (!any(allowed_for)) {
      lc_inform(c(
        sprintf("With only %s, sigma is uncertain and these bands are too narrow.", points),
        "`uncertainty = \"sigma\"` gives exact bands."
      ))
    }
  }
}

# A random walk takes every jump of an index to last, even one that is chance in a few deaths.
# This speaks when the shocks of up to 50 years give some rate a 95% band a thousandfold wide.
advise_on_jumps <- function(fc) {
  central <- fc$plans[[1L]]$central
  if (!all(fc$kt_model == "random walk with drift") || ncol(central$base) > 1L) {
    return(invisible())
  }
  spread <- sqrt(rowSums((central$loadings %*% central$process$shocks)^2))
  width <- 2 * stats::qnorm(0.975) * max(spread) * sqrt(min(fc$options$h, 50))
  if (width > log(1000)) {
    remedies <- c(
      if (all(diff(fc$fit$years) == 1)) "`kt_model = c(0, 1, 1)`, which lets jumps pass",
      "pooling ages with `age_groups`"
    )
    lc_inform(c(
      sprintf(
        "These bands are too wide to use: the fitted rate at age %s jumps from year to year.",
        fc$fit$ages[which.max(spread)]
      ),
      sprintf("A random walk takes each jump to last. Try %s.", paste(remedies, collapse = ", or "))
    ))
  }
}
