# The files that a user has given the app.

# Copies new `files` into `folder` under their own names, which can say what they hold, and returns
# those names. A file replaces an earlier one of its name.
keep_uploads <- function(files, folder) {
  names <- sub(".*[/\\\\]", "", files$name)
  names[names %in% c("", ".", "..")] <- "file"
  names <- make.unique(names)
  file.copy(files$datapath, upload_paths(folder, names), overwrite = TRUE)
  names
}

# A locale may have no way to spell a name.
upload_paths <- function(folder, names) {
  spelt <- !is.na(iconv(names, "UTF-8", ""))
  file.path(folder, ifelse(spelt, names, iconv(names, "UTF-8", "ASCII", "byte")))
}

# The data's `frame`, and the `code` that reads it.
read_uploads <- function(names, folder, arguments) {
  reading <- function(paths) as.call(c(quote(lc_read), list(paths), arguments))
  frame <- eval(reading(upload_paths(folder, names)))
  if (is.null(frame$Rates) || all(is.na(frame$Rates))) {
    has_deaths <- !all(is.na(frame$Deaths))
    lc_abort(
      "The files give no death rates yet.",
      sprintf("Add a file of %s.", if (has_deaths) "exposures or populations" else "deaths")
    )
  }
  list(frame = frame, code = reading(names))
}

# The last year that can have been observed, given the `notes` from reading the data.
last_observed <- function(notes) {
  pattern <- "(?<=from )[0-9.]+(?= on are projections)"
  projected <- as.double(regmatches(notes, regexpr(pattern, notes, perl = TRUE)))
  min(ceiling(projected) - 1, as.POSIXlt(Sys.Date())$year + 1900)
}

# The outcome of reading the files that are ticked, or the `start` data if there are none.
uploaded_data <- function(input, output, session, start) {
  folder <- tempfile()
  dir.create(folder)
  session$onSessionEnded(function() unlink(folder, recursive = TRUE))
  # `added` changes with every upload, so a file is read again when another of its name comes.
  files <- shiny::reactiveValues(all = character(), used = character(), added = 0L)
  shiny::observeEvent(input$files, {
    new <- keep_uploads(input$files, folder)
    files$all <- union(files$all, new)
    files$used <- intersect(files$all, c(files$used, new))
    files$added <- files$added + 1L
  })
  shiny::observeEvent(input$used, ignoreNULL = FALSE, ignoreInit = TRUE, {
    files$used <- intersect(files$all, input$used)
  })
  output$uploaded <- shiny::renderUI({
    shiny::req(files$added > 0L)
    shiny::checkboxGroupInput("used", "Files in use", files$all, shiny::isolate(files$used))
  })
  shiny::reactive({
    if (files$added == 0L || length(files$used) == 0L) {
      return(list(value = start))
    }
    arguments <- option_values(reading_options(), input)
    read <- attempt(read_uploads(files$used, folder, arguments))
    if (!is.null(read$value)) read$value$last_observed <- last_observed(read$notes)
    read
  })
}
