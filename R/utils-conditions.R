# Errors, warnings and messages. Text is pasted, never interpolated, so braces and percent signs
# in a user's file or argument come out as they went in.

# `problem` names the cause and `remedy` says what to do; each may have several lines.
lc_abort <- function(problem, remedy = NULL, class = NULL) {
  rlang::abort(bullets(problem, remedy), class = c(class, "leecarter_error"), call = user_call())
}

lc_warn <- function(problem, remedy = NULL, class = NULL) {
  rlang::warn(bullets(problem, remedy), class = c(class, "leecarter_warning"))
}

# A base condition, because formatting one with rlang takes longer than a fit.
lc_inform <- function(lines) {
  if (length(lines) > 0L) {
    message(structure(
      list(message = paste0(lines, "\n", collapse = ""), call = NULL),
      class = c("leecarter_message", "message", "condition")
    ))
  }
  invisible(lines)
}

bullets <- function(problem, remedy) {
  c(problem, stats::setNames(as.character(remedy), rep("i", length(remedy))))
}

# The number of the frame through which the user entered the package.
user_frame <- function() {
  home <- environment(user_frame)
  parents <- sys.parents()
  frame <- sys.nframe()
  entry <- frame
  while (frame > 0L) {
    if (identical(environment(sys.function(frame)), home)) entry <- frame
    frame <- if (parents[frame] < frame) parents[frame] else 0L
  }
  entry
}

user_call <- function() {
  entry <- user_frame()
  call <- sys.call(entry)
  if (is.function(call[[1L]])) NULL else call[1L]
}
