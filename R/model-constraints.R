# The constraints that the core found for a member of the age-period-cohort family, in words.

# The core counts, for each index, the powers of time and the other directions that it is held
# orthogonal to.
with_constraints <- function(fit) {
  labels <- names(fit$spec$period)
  suffix <- if (length(labels) > 1L) sprintf("[%s]", labels) else ""
  has_cohort <- has_cohort_term(fit)
  indices <- c(paste0("kt", suffix)[length(labels) > 0L], "gc"[has_cohort])
  times <- c(rep("t", length(labels)), "c"[has_cohort])
  trended <- fit$held_powers > 0
  held <- fit$held_others > 0
  fit$constraints <- c(
    loading_constraints(fit, suffix),
    vapply(which(trended), FUN.VALUE = "", function(i) {
      moment_constraint(indices[i], times[i], fit$held_powers[i])
    }),
    if (any(held)) {
      sprintf(
        "%s is as small as it can be in %s", indices[held],
        vapply(fit$held_others[held], counted, "", "more direction")
      )
    },
    if (fit$held_by_age > 0) {
      paste("the age terms are held in", counted(fit$held_by_age, "more direction"))
    }
  )
  fit[c("held_powers", "held_others", "held_by_age")] <- NULL
  fit
}

# "sum gc = sum c gc = sum c^2 gc = 0".
moment_constraint <- function(index, time, powers) {
  factors <- c("", paste0(time, " "), paste0(time, "^", seq_len(powers) + 1L, " "))
  paste0(paste0("sum ", factors[seq_len(powers)], index, " = ", collapse = ""), "0")
}

loading_constraints <- function(fit, suffix) {
  scale <- function(name, values) {
    sprintf(if (abs(sum(values) - 1) < 1e-6) "sum %s = 1" else "sum |%s| = 1", name)
  }
  others <- if (length(suffix) > 1L) ", and it is orthogonal to the other bx"
  free <- which(vapply(fit$spec$period, is.character, NA))
  c(
    vapply(unname(free), FUN.VALUE = "", function(j) {
      paste0(scale(paste0("bx", suffix[j]), as.matrix(fit$bx)[, j]), others)
    }),
    if (is.character(fit$spec[["cohort"]])) scale("b0x", fit$b0x)
  )
}

describe_settlement <- function(fit) {
  if (length(fit$constraints) == 0L) {
    return("The data identify every parameter, so the fit has no constraints.")
  }
  c(
    "Some parameters are not identified. These constraints settle them, and change no fitted rate:",
    paste0("  ", fit$constraints)
  )
}
