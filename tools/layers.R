# Checks that the code keeps the order that docs/architecture.md describes. `r_breaches()` and
# `rust_breaches()` take a folder of sources, and return a line for each breach in it.

# An R file belongs to the layer that starts its name, and may use only that and earlier ones.
layers <- c(
  "utils", "read", "data", "model", "fit", "index", "forecast", "life", "population", "score",
  "plot", "app"
)
model_free_layers <- c("fit", "index", "forecast", "life", "population", "score", "plot")

r_breaches <- function(folder) {
  paths <- list.files(folder, "[.]R$", full.names = TRUE)
  files <- lapply(paths[basename(paths) != "extendr-wrappers.R"], read_r_file)
  models <- model_names(Filter(function(file) file$layer == "model", files))
  by_file <- lapply(files, function(file) {
    if (!file$layer %in% layers) {
      return(paste(file$name, "does not start with the name of a layer"))
    }
    c(upward_uses(file, files), if (file$layer %in% model_free_layers) named_models(file, models))
  })
  c(defined_twice(files), unlist(by_file))
}

# `uses` has the global names that each top-level expression uses, under the name that it defines.
# A name is not global if it is a field, another package's, an argument or assigned to.
read_r_file <- function(path) {
  code <- parse(path, keep.source = TRUE)
  tokens <- utils::getParseData(code)
  tokens <- tokens[tokens$terminal & tokens$token != "COMMENT", ]
  text <- tokens$text
  is_name <- tokens$token %in% c("SYMBOL", "SYMBOL_FUNCTION_CALL", "SPECIAL") &
    !c("", text[-length(text)]) %in% c("$", "@", "::")
  is_local <- tokens$token == "SYMBOL_FORMALS" | (is_name & c(text[-1L], "") %in% c("<-", "in"))
  uses <- lapply(attr(code, "srcref"), function(lines) {
    within <- tokens$line1 %in% lines[1L]:lines[3L]
    setdiff(text[within & is_name], text[within & is_local])
  })
  defined <- function(line) if (is_call_to(line, "<-")) deparse(line[[2L]]) else ""
  list(
    name = basename(path), layer = sub("[-.].*", "", basename(path)), code = as.list(code),
    uses = stats::setNames(uses, vapply(code, defined, "")),
    strings = gsub("^.|.$", "", text[tokens$token == "STR_CONST"])
  )
}

is_call_to <- function(code, name) is.call(code) && identical(code[[1L]], as.name(name))

# R would silently keep only the last definition, and a name in two files has no one layer.
defined_twice <- function(files) {
  names <- unlist(lapply(files, function(file) names(file$uses)))
  sprintf("%s is defined twice", setdiff(names[duplicated(names)], ""))
}

upward_uses <- function(file, files) {
  later <- layers[-seq_len(match(file$layer, layers))]
  unlist(lapply(Filter(function(other) other$layer %in% later, files), function(other) {
    used <- intersect(unlist(file$uses), names(other$uses))
    sprintf("%s uses %s, from the later layer of %s", file$name, used, other$name)
  }))
}

# A model's file is one that reaches the constructor, new_fit(). All that it `defines` is the
# model's. It gives new_fit() its `ids`, and its `classes` are named after those or its functions.
model_names <- function(files) {
  uses <- do.call(c, lapply(files, `[[`, "uses"))
  fitters <- NULL
  repeat {
    callers <- names(Filter(function(used) any(c("new_fit", fitters) %in% used), uses))
    if (length(callers) == length(fitters)) break
    fitters <- callers
  }
  own <- Filter(function(file) any(names(file$uses) %in% fitters), files)
  given <- function(code) {
    if (is_call_to(code, "new_fit")) {
      model <- match.call(function(input, spec, model, ...) NULL, code)$model
      if (is.character(model)) model
    } else if (is.recursive(code)) {
      unlist(lapply(as.list(code), given))
    }
  }
  ids <- given(lapply(own, `[[`, "code"))
  list(
    ids = ids, defines = setdiff(unlist(lapply(own, function(file) names(file$uses))), ""),
    classes = paste0("leecarter_", c(ids, sub("^lc_", "", fitters)))
  )
}

# A string names a model only if it is the whole name, so messages may speak of models.
named_models <- function(file, models) {
  methods <- names(file$uses)[sub(".*[.]", "", names(file$uses)) %in% models$classes]
  named <- c(
    intersect(unlist(file$uses), models$defines), methods,
    intersect(file$strings, unlist(models))
  )
  sprintf("%s names a model: %s", file$name, named)
}

rust_breaches <- function(folder) {
  paths <- setdiff(list.files(folder, "[.]rs$", recursive = TRUE), c("lib.rs", "testing.rs"))
  modules <- sub("[/.].*", "", paths)
  imports <- Map(paths, modules, f = function(path, module) {
    setdiff(intersect(crate_imports(folder, path), modules), module)
  })
  importers <- paths[vapply(imports, function(used) "models" %in% used, NA)]
  c(sprintf("%s imports from models/", importers), cycle(lapply(split(imports, modules), unlist)))
}

# The names that a file takes from the root of its crate, apart from its comments and tests.
crate_imports <- function(folder, path) {
  code <- paste(sub("//.*", "", readLines(file.path(folder, path))), collapse = "\n")
  code <- sub("(?s)#\\[cfg\\(test\\)\\]\\s*mod \\w+ \\{.*", "", code, perl = TRUE)
  depth <- lengths(strsplit(sub("/mod[.]rs$", "", path), "/"))
  root <- sprintf("(?:crate::|(?:super::){%d})", depth)
  # After the root comes one name, or a group in braces, which may nest.
  found <- gregexpr(paste0(root, "\\K(\\w+|(\\{(?:[^{}]|(?2))*\\}))"), code, perl = TRUE)
  paths <- gsub("::(\\w+|(\\{(?:[^{}]|(?2))*\\}))", "", regmatches(code, found)[[1L]], perl = TRUE)
  unlist(strsplit(paths, "\\W+"))
}

# Modules that import none of the rest, or that none imports, are dropped until only cycles remain.
cycle <- function(imports) {
  repeat {
    imports <- lapply(imports, intersect, names(imports))
    kept <- lengths(imports) > 0L & names(imports) %in% unlist(imports)
    if (all(kept)) break
    imports <- imports[kept]
  }
  sprintf("%s is in a cycle: it imports %s", names(imports), vapply(imports, toString, ""))
}
