#' @rdname lc_backtest
#' @param object A backtest.
#' @export
summary.leecarter_backtest <- function(object, ...) {
  check_no_dots(...)
  class(object) <- "data.frame"
  failed <- !is.na(object$error)
  keys <- setdiff(names(object), outcome_names())
  bind_frames(lapply(unique(object$model), function(model) {
    scored <- object[object$model == model & !failed, ]
    counts <- list(
      forecasts = nrow(unique(scored[keys])), failed = sum(failed & object$model == model)
    )
    # A model that never worked keeps a row.
    if (nrow(scored) == 0L) scored <- object[object$model == model, ]
    new_frame(c(average_scores(scored, c("model", "measure", "level")), counts))
  }))
}

# Partial life expectancies are never averaged with those of another span.
average_scores <- function(scores, keys) {
  keys <- c(keys, intersect("partial_to", names(scores)))
  label <- do.call(paste, c(unname(as.list(scores)[keys]), sep = "\r"))
  bind_frames(lapply(split(seq_along(label), match(label, label)), function(rows) {
    means <- lapply(take_cells(as.list(scores)[score_names], rows), function(x) {
      if (all(is.na(x))) NA_real_ else mean(x, na.rm = TRUE)
    })
    means$RMSE <- sqrt(means$MSE)
    means$CPD <- abs(means$ECP - scores$level[rows[1L]])
    new_frame(c(take_cells(as.list(scores)[keys], rows[1L]), means))
  }))
}
