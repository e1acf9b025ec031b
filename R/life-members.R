# The members of a portfolio, checked row by row.

# Each member's `population` (a position), `age`, `defer` and `amount`.
portfolio_members <- function(members, fc) {
  if (!is.data.frame(members) || nrow(members) == 0L) {
    abort_argument(
      "members", "a data frame with a row for each member", members,
      "For example `data.frame(Age = c(67, 80), Amount = c(12000, 9000))`."
    )
  }
  whole <- function(x) x >= 0 & x == round(x)
  age <- member_numbers(members, "Age", whole, "Give ages in whole years, such as `round(Age)`.")
  amount <- member_numbers(
    members, "Amount", function(x) x >= 0, "Give each member's yearly pension, as 0 or more."
  )
  defer <- rep(0, nrow(members))
  if (!is.null(member_column(members, "defer"))) {
    defer <- member_numbers(
      members, "defer", function(x) whole(x) & x <= longest_contract,
      "Give the whole years until the pension starts, and 0 for one in payment."
    )
    warn_of_late_pensions(age, defer)
  }
  list(population = member_populations(members, fc), age = age, defer = defer, amount = amount)
}

# Pensions start between these ages. One given as `defer` puts the start beyond them.
retirement_ages <- c(50, 90)

warn_of_late_pensions <- function(age, defer) {
  late <- which(defer >= retirement_ages[1L] & age + defer > retirement_ages[2L])[1L]
  if (!is.na(late)) {
    lc_warn(
      sprintf("In row %d of `members`, the pension starts at age %s.", late, (age + defer)[late]),
      "`defer` is the number of years until it starts, not the age at which it does."
    )
  }
}

# Optional columns would be ignored if these names for them were not known.
member_synonyms <- list(defer = c("deferred", "deferral", "deferment"), Sex = "gender")

# The column of that name, in capitals or not, or NULL.
member_column <- function(members, name) {
  found <- which(tolower(names(members)) == tolower(name))
  if (length(found) == 0L) found <- which(tolower(names(members)) %in% member_synonyms[[name]])
  if (length(found) > 1L) {
    lc_abort(sprintf("`members` has several columns named `%s`.", name), "Keep one of them.")
  }
  if (length(found) == 1L) members[[found]]
}

required_column <- function(members, name, why = NULL) {
  member_column(members, name) %||% lc_abort(
    c(sprintf("`members` has no column `%s`.", name), why),
    sprintf("Add it, or rename one of %s.", enumerate(quoted(names(members))))
  )
}

member_numbers <- function(members, name, is_valid, remedy) {
  x <- required_column(members, name)
  if (!is.numeric(x) || is.matrix(x)) {
    text <- as.character(x)[seq_len(nrow(members))]
    unreadable <- is.na(suppressWarnings(as.double(text)))
    check_members(unreadable, name, text, "which is not a number", remedy)
    lc_abort(
      sprintf("The column `%s` of `members` is of class %s, not numeric.", name, class(x)[1L]),
      "Convert it with `as.numeric(as.character())`."
    )
  }
  x <- as.double(x)
  check_members(!is.finite(x) | !is_valid(x), name, x, "which cannot be valued", remedy)
  x
}

# Names the first of the rows that are `bad`, and counts the others.
check_members <- function(bad, name, values, why, remedy) {
  rows <- which(bad)
  if (length(rows) == 0L) {
    return(invisible())
  }
  value <- values[rows[1L]]
  found <- if (is.na(value)) "missing" else paste0(describe_value(value), ", ", why)
  lc_abort(
    c(
      sprintf("In row %d of `members`, `%s` is %s.", rows[1L], name, found),
      if (length(rows) > 1L) sprintf("The rows at fault are %s.", enumerate(rows))
    ),
    remedy
  )
}

member_populations <- function(members, fc) {
  by <- fc$fit$by
  if (!identical(by, "Sex")) check_members_sex(members, fc)
  if (is.null(by)) {
    return(rep(1L, nrow(members)))
  }
  populations <- enumerate(quoted(names(fc$plans)))
  why <- sprintf("The forecast is for %s.", populations)
  labels <- as.character(required_column(members, by, why))
  found <- match_population(labels, fc)
  check_members(
    is.na(found), by, labels, "for which there is no forecast",
    sprintf("Choose from %s.", populations)
  )
  found
}

# A forecast of both sexes together, or of an unknown one, serves every member.
check_members_sex <- function(members, fc) {
  sex <- unique(unlist(lapply(fc$plans, `[[`, "sex")))
  labels <- as.character(member_column(members, "Sex"))
  if (length(sex) == 1L && sex %in% c("Female", "Male")) {
    distinct <- unique(labels)
    check_members(
      !(match_sex(distinct) %in% sex)[match(labels, distinct)], "Sex", labels,
      sprintf("but the forecast is for %ss", tolower(sex)),
      c(
        "Forecast both sexes in one model (see ?lc_portfolio), or value each by its own forecast.",
        "To value everyone by this forecast, drop the column `Sex`."
      )
    )
  }
}
