# The R script that the app shows.

step_titles <- c(fit = "Fit", fc = "Forecast", both = "Compare", backtest = "Backtest")

# The script that reads the `data`, and then makes each step's `objects` and draws its `plots`.
explore_code <- function(data, objects, plots) {
  steps <- lapply(names(objects), function(step) {
    made <- unlist(Map(assignment, names(objects[[step]]), objects[[step]]))
    c("", paste("#", step_titles[[step]]), made, vapply(plots[[step]], portable_code, ""))
  })
  unname(c("library(leecarter)", assignment("mortality", data), unlist(steps)))
}

# A list gets a line for each of its elements.
assignment <- function(name, code) {
  if (!rlang::is_call(code, "list") || !rlang::is_named(as.list(code)[-1L])) {
    return(paste(name, "<-", portable_code(code)))
  }
  parts <- as.list(code)[-1L]
  labels <- vapply(names(parts), ascii_literal, "")
  lines <- paste0("  ", labels, " = ", vapply(parts, portable_code, ""))
  c(paste(name, "<- list("), paste(lines, collapse = ",\n"), ")")
}

# Code in ASCII, which means the same in every locale. deparse() would write what the locale can.
portable_code <- function(code) {
  texts <- character()
  marked <- function(part) {
    if (is.call(part)) {
      return(as.call(lapply(part, marked)))
    }
    if (!is.character(part)) {
      return(part)
    }
    texts <<- c(texts, part)
    replace(part, !is.na(part), "\001")
  }
  text <- paste(trimws(deparse(marked(code), width.cutoff = 500L)), collapse = " ")
  literals <- vapply(texts[!is.na(texts)], ascii_literal, "")
  marks <- gregexpr("\"\\001\"", text, fixed = TRUE)
  regmatches(text, marks) <- list(literals)
  text
}

ascii_literal <- function(text) {
  points <- utf8ToInt(if (validUTF8(text) && Encoding(text) != "latin1") text else enc2utf8(text))
  shown <- sprintf(ifelse(points > 0xFFFF, "\\U%08x", "\\u%04x"), points)
  plain <- points >= 32L & points < 127L
  shown[plain] <- sub("([\"\\\\])", "\\\\\\1", intToUtf8(points[plain], multiple = TRUE))
  paste0("\"", paste(shown, collapse = ""), "\"")
}
