# Weights on cells. A cell of weight 0 is as good as missing, in the fit and in all that follows.

# `input` with the checked `weights`, and without the years that have none.
with_weights <- function(input, weights, fewest_years = 2L) {
  if (is.null(weights)) {
    return(input)
  }
  surface <- input$surfaces[[1L]]
  weights <- check_weights(weights, surface)
  kept <- colSums(weights) > 0
  if (sum(kept) < fewest_years || any(rowSums(weights) == 0)) {
    abort_unweighted(surface, weights, fewest_years)
  }
  if (!all(kept)) {
    note <- sprintf("Dropped %s: every weight is 0.", enumerate_runs(surface$years[!kept]))
    rows <- input$data$Year %in% surface$years[kept]
    input <- with_surfaces(input, take_rows(input$data, rows), note)
  }
  input$weights <- weights[, kept, drop = FALSE]
  input$surfaces <- lapply(input$surfaces, without_unweighted, input$weights)
  input
}

abort_unweighted <- function(surface, weights, fewest_years) {
  if (sum(colSums(weights) > 0) < fewest_years) {
    lc_abort(
      sprintf("`weights` leaves fewer than the %d years that this model needs.", fewest_years),
      "Give more years a positive weight."
    )
  }
  lc_abort(
    sprintf(
      "Every weight at age %s is 0, so its rate cannot be estimated.",
      enumerate_runs(surface$ages[rowSums(weights) == 0])
    ),
    "Give it some weight, or leave it out of both `ages` and `weights`."
  )
}

without_unweighted <- function(surface, weights) {
  unweighted <- which(weights == 0)
  if (length(unweighted) > 0L) {
    surface$rates[unweighted] <- NA
    if (has_counts(surface)) surface$deaths[unweighted] <- surface$exposures[unweighted] <- 0
    surface$zeros <- sum(surface$rates == 0, na.rm = TRUE)
  }
  surface
}

check_weights <- function(weights, surface) {
  shape <- dim(surface$rates)
  if (is.matrix(weights) && !identical(dim(weights), shape)) {
    weights <- fitted_part(weights, surface)
  }
  if (!is.matrix(weights) || !identical(dim(weights), shape)) {
    wanted <- sprintf("a matrix of %d ages by %d years", shape[1L], shape[2L])
    abort_argument("weights", wanted, weights, "Its rows and columns are those of `fitted()`.")
  }
  if (!(is.numeric(weights) || is.logical(weights)) || !all(is.finite(weights) & weights >= 0)) {
    lc_abort("`weights` has a negative or missing value.", "Give a cell weight 0 to leave it out.")
  }
  check_weight_labels(weights, surface)
  unname(weights + 0)
}

# Labelled weights may cover more than is fitted, as in a backtest, but not parts of pooled ages.
fitted_part <- function(weights, surface) {
  rows <- match(surface$ages, rownames(weights))
  columns <- match(surface$years, colnames(weights))
  pooled <- any(diff(c(rows, if (surface$open) nrow(weights) + 1L)) != 1L)
  if (anyNA(c(rows, columns)) || pooled) weights else weights[rows, columns, drop = FALSE]
}

check_weight_labels <- function(weights, surface) {
  for (side in 1:2) {
    given <- suppressWarnings(as.numeric(dimnames(weights)[[side]]))
    if (any(given != surface[[c("ages", "years")[side]]], na.rm = TRUE)) {
      lc_abort(
        sprintf("The %s of `weights` are not the data's.", c("ages", "years")[side]),
        "Label and order its rows and columns as in `fitted()`."
      )
    }
  }
}
