# Arguments that several models share.

adjust_choices <- c("deaths", "e0", "age_deaths", "none")

# `input` with the rule `zeros` and a note on the cells that it repairs.
with_zero_rule <- function(input, zeros) {
  counts <- all_have_counts(input$surfaces)
  input$zeros <- if (is.null(zeros)) {
    if (counts) "one" else "interpolate"
  } else {
    check_choice(zeros, c("one", "interpolate", "missing", "error"), "zeros")
  }
  if (input$zeros == "one") require_counts(input, "`zeros = \"one\"`")
  input$notes <- c(input$notes, zero_note(input, counts))
  input
}

zero_note <- function(input, counts) {
  n <- sum(vapply(input$surfaces, `[[`, 0, "zeros"))
  if (n == 0 || input$zeros == "error") {
    return(NULL)
  }
  done <- switch(input$zeros,
    one = "Put one death in %s with none, to take logarithms; see `zeros`.",
    interpolate = "Interpolated over time in %s with zero deaths; see `zeros`.",
    missing = "Left out %s with zero deaths."
  )
  many <- counts && n > 0.01 * nrow(input$data)
  c(
    sprintf(done, counted(n, "cell")),
    if (many) "With so many zeros, `lee_carter(method = \"poisson\")` is the better fit."
  )
}

check_adjust <- function(adjust, input) {
  adjust <- check_choice(adjust, adjust_choices, "adjust")
  if (adjust %in% c("deaths", "age_deaths")) {
    require_counts(input, sprintf("`adjust = \"%s\"`", adjust))
  }
  adjust
}

check_components <- function(components, surface) {
  components <- check_count(components, "components", min = 1)
  most <- min(length(surface$ages), length(surface$years) - 1L)
  if (components > most) {
    lc_abort(
      sprintf("`components` is %d, but these ages and years allow at most %d.", components, most),
      "Ask for fewer, or fit more years."
    )
  }
  components
}

check_weights <- function(weights, surface) {
  if (is.null(weights)) {
    return(NULL)
  }
  shape <- dim(surface$rates)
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

abort_combination <- function(first, second, why, remedy = "Leave one of them out.") {
  lc_abort(sprintf("%s cannot be combined with %s: %s.", first, second, why), remedy)
}
