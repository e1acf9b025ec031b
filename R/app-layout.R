# The layout by which uploaded files are read, as a table that the user can correct.
#
# A correction has the `row` of the layout that it is for, a `field` and its new `value`. It knows
# its row by what that describes, so it outlasts a change in the other files or in the options.

# The fields that can be corrected, with their labels.
layout_labels <- c(
  range = "Cells of the table", header = "Rows of headings", meaning = "Meaning", scale = "Scale",
  year = "Year", age = "Age", sex = "Sex", region = "Region"
)

# A browser is slow with more rows of menus than this.
most_layout_rows <- 200L

layout_row_names <- function(layout) {
  make.unique(do.call(paste, .subset(layout, c("file", "sheet", "column", "heading", "label"))))
}

layout_call <- function(paths, arguments) {
  as.call(c(quote(lc_layout), list(paths), arguments))
}

# The reader's guess at the files, or NULL if they have no layout.
guessed_layout <- function(paths, arguments) {
  attempt(eval(layout_call(paths, arguments), topenv()))$value
}

# The calls that make these `corrections` in the `guess`, each named by what it assigns to.
correcting_calls <- function(guess, corrections) {
  rows <- match(corrections$row, layout_row_names(guess))
  calls <- list()
  for (field in intersect(names(layout_labels), corrections$field[!is.na(rows)])) {
    own <- which(corrections$field == field & !is.na(rows) & is_latest(corrections))
    own <- own[order(rows[own])]
    values <- lapply(corrections$value[own], layout_value, field)
    place <- portable_code(bquote(`$`(layout, .(as.name(field)))[.(numbers_call(rows[own]))]))
    calls[[place]] <- if (length(unique(values)) == 1L) values[[1L]] else combining_call(values)
  }
  calls
}

is_latest <- function(corrections) {
  !duplicated(paste(corrections$row, corrections$field), fromLast = TRUE)
}

# Text where a number belongs stays text, which the reader then refuses by name.
layout_value <- function(text, field) {
  text <- trimws(text)
  number <- suppressWarnings(as.double(text))
  if (!nzchar(text)) NA else if (field %in% c("header", "scale") && !is.na(number)) number else text
}

# The calls that make the corrected `layout` of the files at `paths`. NULL if nothing is corrected.
layout_calls <- function(paths, arguments, corrections, guess) {
  changes <- if (!is.null(guess)) correcting_calls(guess, corrections)
  if (length(changes) > 0L) c(list(layout = layout_call(paths, arguments)), changes)
}

# Shows the layout when the files are refused or when the user asks, and keeps what is corrected.
layout_server <- function(input, output, files, folder, read) {
  guess <- shiny::reactive({
    shiny::req(files$added > 0L, length(files$used) > 0L)
    guessed_layout(upload_paths(folder, files$used), files$arguments)
  })
  output$layout <- shiny::renderUI({
    refused <- identical(read()$state, "refused")
    shiny::req(refused || isTRUE(input$show_layout))
    if (is.null(guess())) {
      return(if (!refused) shiny::helpText("R's own data files have no layout."))
    }
    layout <- run_calls(correcting_calls(guess(), files$corrections), list(layout = guess()))$layout
    layout_editor(layout, file_previews(guess(), upload_paths(folder, files$used)))
  })
  shiny::observeEvent(input$corrections, priority = 1, {
    changes <- lapply(input$corrections$changes, function(change) {
      rows <- layout_row_names(guess())[as.integer(unlist(change$rows))]
      new_frame(list(row = rows, field = change$field, value = change$value))
    })
    files$corrections <- bind_frames(without_nulls(c(list(files$corrections), changes)))
  })
  shiny::observeEvent(input$undo_corrections, priority = 1, files$corrections <- NULL)
}

# Sends the cells that differ from what they first showed. They are not Shiny's own inputs, because
# those would keep their values when the table is drawn again for another file.
send_corrections <- "
  var cells = $('#layout [data-field]').get().filter(cell => cell.value !== cell.dataset.shown);
  var changes = cells.map(cell => (
    {rows: cell.dataset.rows.split(' '), field: cell.dataset.field, value: cell.value}
  ));
  Shiny.setInputValue('corrections', {changes: changes}, {priority: 'event'});"

layout_editor <- function(layout, previews) {
  shown <- seq_len(min(nrow(layout), most_layout_rows))
  tables <- rows_by_label(table_names(layout))
  tables <- tables[vapply(tables, min, 0L) %in% shown]
  shiny::wellPanel(
    shiny::h4("How the files are read"),
    shiny::p(
      "Correct what each column means. Give a sex or a year only if it holds for a whole column of",
      "numbers. The scale multiplies them: 0.001 for rates per 1,000. The Reading options can say",
      "what all the numbers are at once."
    ),
    shiny::div(class = "layout-tables", unname(Map(tables, names(tables), f = function(rows, name) {
      table_editor(layout, rows, intersect(rows, shown), previews[[name]])
    }))),
    if (nrow(layout) > length(shown)) {
      shiny::helpText(sprintf("These are the first %d of %d rows.", length(shown), nrow(layout)))
    },
    shiny::tags$button(
      "Read with these corrections",
      id = "correct", class = "btn btn-primary", onclick = send_corrections
    ),
    shiny::actionButton("undo_corrections", "Undo all corrections")
  )
}

# The rows of one table share a name, which a correction of its range leaves as it is.
table_names <- function(layout) {
  place <- table_places(layout)
  paste("table", match(place, unique(place)))
}

# The controls of one table, which has these `rows` of the layout.
table_editor <- function(layout, rows, shown, preview) {
  first <- take_cells(layout, rows[1L])
  used <- function(fields) Filter(function(field) !all(is.na(layout[[field]][rows])), fields)
  described <- c("column", used(c("heading", "label", "rows")))
  edited <- c("meaning", "sex", "year", "scale", used(c("age", "region")))
  cells <- lapply(shown, function(row) {
    c(
      lapply(described, function(field) text_or_blank(layout[[field]][row])),
      lapply(edited, layout_cell, layout, row)
    )
  })
  shiny::tagList(
    shiny::h5(shiny::strong(toString(stats::na.omit(c(first$file, first$sheet))))),
    preview,
    lapply(c("range", "header"), function(field) {
      shiny::tags$label(layout_labels[[field]], layout_cell(field, layout, rows))
    }),
    html_table(c(capitalised(described), unname(layout_labels[edited])), cells)
  )
}

text_or_blank <- function(x) {
  if (is.na(x)) "" else as.character(x)
}

# A menu or a box for one `field` of these `rows`.
layout_cell <- function(field, layout, rows) {
  value <- text_or_blank(layout[[field]][rows[1L]])
  marks <- list(
    `data-field` = field, `data-rows` = paste(rows, collapse = " "), `data-shown` = value,
    `aria-label` = layout_labels[[field]]
  )
  # The meaning of a label is any text.
  choices <- if (is.na(layout$label[rows[1L]])) {
    switch(field,
      meaning = c(names(label_meanings), names(number_meanings)), sex = tolower(standard_sexes)
    )
  }
  if (is.null(choices)) {
    return(shiny::tags$input(type = "text", size = 9L, value = value, !!!marks))
  }
  shiny::tags$select(!!!marks, lapply(union(c("", choices), value), function(choice) {
    label <- if (choice == "" && field == "meaning") "(leave out)" else choice
    shiny::tags$option(label, value = choice, selected = if (choice == value) NA)
  }))
}

html_table <- function(heads, rows) {
  shiny::div(class = "scrolls", shiny::tags$table(
    class = "table table-condensed",
    shiny::tags$tr(lapply(heads, shiny::tags$th)),
    lapply(rows, function(cells) shiny::tags$tr(lapply(cells, shiny::tags$td)))
  ))
}

# The first cells of the first three tables, under their `table_names()`. Each needs its file read.
file_previews <- function(layout, paths) {
  scratch <- tempfile("leecarter")
  on.exit(unlink(scratch, recursive = TRUE))
  sources <- attempt(find_sources(paths, NULL, scratch))$value
  lapply(utils::head(rows_by_label(table_names(layout)), 3L), function(rows) {
    table <- take_cells(layout, rows[1L])
    source <- Find(x = sources, function(source) {
      identical(c(source$file, source$sheet), as.vector(stats::na.omit(c(table$file, table$sheet))))
    })
    origin <- list(name = source$name, range = first_known(table$range))
    grid <- if (!is.null(source)) attempt(source_grid(source, origin, first_known(table$sep)))$value
    if (!is.null(grid)) grid_preview(grid, range_bounds(table$range)$rows[1L], table$header)
  })
}

# A table's headings and first four rows, with the row above them, as a spreadsheet shows them.
grid_preview <- function(grid, top, header) {
  rows <- utils::head(which(grid$lines >= max(top - 1L, 1L, na.rm = TRUE)), min(header, 6L) + 5L)
  columns <- seq_len(min(ncol(grid$cells), 12L))
  labels <- substr(grid_labels(grid, rows, columns), 1L, 30L)
  cells <- lapply(seq_along(rows), function(i) c(grid$lines[rows[i]], labels[i, ]))
  shiny::div(class = "preview", html_table(c("", column_letters(grid$positions[columns])), cells))
}
