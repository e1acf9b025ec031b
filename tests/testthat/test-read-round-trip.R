# A random frame, saved in a random combination of the accepted forms, must read back the same.

pick <- function(...) {
  list(...)[[sample.int(...length(), 1L)]]
}

random_frame <- function() {
  ages <- pick(0:5, c(0, 1, 5, 10), 60:63, seq(0, 100, 20))
  frame <- toy_frame(ages, sort(sample(1900:2020, sample(2:4, 1L))))
  n <- nrow(frame)
  frame$Exposures <- round(10^stats::runif(n, 2, 7)) + 0.25
  frame$Deaths <- round(frame$Exposures * stats::runif(n, 0.01, 0.1), 2L)
  frame$Deaths[sample.int(n, 2L)] <- c(0, NA)
  frame$Rates <- frame$Deaths / frame$Exposures
  frame
}

random_style <- function() {
  style <- pick(
    list(sep = ",", decimal = ".", thousands = pick("", ",")),
    list(sep = ";", decimal = ",", thousands = pick("", ".", " ", "\u00a0")),
    list(sep = "\t", decimal = ".", thousands = pick("", ",", "'")),
    list(sep = "\t", decimal = ",", thousands = pick("", ".")),
    list(sep = "   ", decimal = pick(".", ","), thousands = ""),
    list(sep = ";", decimal = ".", thousands = "", workbook = TRUE)
  )
  style$missing <- if (style$sep == "   ") "." else pick(".", "", "NA")
  style
}

number_fields <- function(x, style) {
  text <- formatC(x, 2L, format = "f", big.mark = "_", decimal.mark = style$decimal)
  text <- ifelse(is.na(x), style$missing, gsub("_", style$thousands, text, fixed = TRUE))
  ifelse(grepl(style$sep, text, fixed = TRUE), paste0("\"", text, "\""), text)
}

# The header and rows of one measure, as a matrix of fields.
random_layout <- function(frame, measure, style) {
  numbers <- number_fields(frame[[measure]], style)
  ages <- age_labels(frame)
  spread <- function(rows, across) {
    key <- paste(rows[, 1L], rows[, 2L])
    table <- tapply(numbers, list(factor(key, unique(key)), factor(across, unique(across))), c)
    table <- cbind(rows[!duplicated(key), ], table)
    rbind(colnames(table), table)
  }
  pick(
    rbind(c("Year", "Age", "Sex", measure), cbind(frame$Year, ages, frame$Sex, numbers)),
    spread(cbind(Year = frame$Year, Age = ages), frame$Sex),
    spread(cbind(Sex = frame$Sex, Age = ages), frame$Year),
    spread(cbind(Year = frame$Year, Sex = frame$Sex), ages)
  )
}

random_file <- function(frame, measure) {
  style <- random_style()
  fields <- random_layout(frame, measure, style)
  sep <- pick(style$sep, paste0(style$sep, " "))
  lines <- pick(identity, toupper, tolower)(apply(fields, 1L, paste, collapse = sep))
  rows <- pick(identity, sample)(lines[-1L])
  lines <- c(
    pick(NULL, c(paste(measure, "in Utop\u00eda, 1900 to 2020"), "")), lines[1L],
    append(rows, pick(NULL, ""), after = 2L), pick(NULL, c("", "Source: a census of 2021"))
  )
  if (isTRUE(style$workbook)) {
    return(xlsx_file(list(Sheet1 = lines), paste0(measure, ".xlsx")))
  }
  name <- paste0(measure, ".csv")
  encoding <- pick("UTF-8", "UTF-8", "UTF-16LE", "UTF-16BE", "CP1252")
  if (encoding != "CP1252") lines[1L] <- paste0(pick("", "\ufeff"), lines[1L])
  path <- text_file(lines, name, eol = pick("\n", "\r\n", "\r"), encoding = encoding)
  pick(path, path, gzip_file(file_bytes(path), paste0(name, ".gz")))
}

test_that("a frame saved in any form reads back the same", {
  skip_if_not_installed("readxl")
  for (seed in 1:60) {
    withr::with_seed(seed, {
      frame <- random_frame()
      files <- c(random_file(frame, "Deaths"), random_file(frame, "Exposures"))
    })
    expect_equal(quietly(lc_read(files)), frame, info = paste("seed", seed))
  }
})

# The same numbers as an office might lay them out: the year, sex and age each head the columns,
# label the rows or head groups of rows, and repeated labels may be left blank.
office_lines <- function(frame, measure) {
  words <- pick(
    c("Female", "Male", "%s years", "%s years and over", "Total"),
    c("weiblich", "m\u00e4nnlich", "%s Jahre", "%s Jahre und mehr", "Insgesamt"),
    c("Mujeres", "Hombres", "%s a\u00f1os", "%s y m\u00e1s a\u00f1os", "Todas las edades"),
    c("Femmes", "Hommes", "%s ans", "%s ans ou plus", "Ensemble"),
    c("F", "M", "Y%s", "Y_GE%s", "TOTAL")
  )
  cells <- data.frame(
    Year = as.character(frame$Year), Sex = words[1L + (frame$Sex == "Male")],
    Age = sprintf(words[3L + frame$OpenInterval], frame$Age),
    x = sub("NA.*", ":", sprintf(pick("%.2f", "%.2f p"), frame[[measure]]))
  )
  totals <- transform(cells[frame$OpenInterval, ], Age = words[5L], x = "99999.5")
  cells <- pick(cells, rbind(cells, totals))
  keys <- sample(c("Year", "Sex"))
  places <- pick(c("top", "top"), c("top", "side"), c("block", "top"), c("block", "side"))
  blocks <- if (places[1L] == "block") split(cells, cells[[keys[1L]]]) else list(cells)
  style <- list(flags = pick(TRUE, FALSE), blank = pick(TRUE, FALSE), again = pick(TRUE, FALSE))
  c(measure, "", unlist(lapply(seq_along(blocks), function(i) {
    side <- c(keys[places == "side"], "Age")
    lines <- office_block(blocks[[i]], keys[places == "top"], side, style)
    heading <- names(blocks)[i]
    c(if (style$again) c(heading, lines$header) else c(lines$header[i == 1L], heading), lines$body)
  })), pick(NULL, c("__________", "p;provisional", "Source: a census of 2021")))
}

office_block <- function(cells, top, side, style) {
  in_order <- function(keys) {
    labels <- unique(cells[keys])
    labels[do.call(order, lapply(labels, function(x) match(x, x))), , drop = FALSE]
  }
  key <- function(labels) do.call(paste, c(unname(labels), list("")))
  blanked <- function(x) replace(x, style$blank & c(FALSE, x[-1L] == x[-length(x)]), "")
  rows <- in_order(side)
  columns <- if (length(top) > 0L) in_order(top) else data.frame(Value = "Value")
  column <- if (length(top) > 0L) match(key(cells[top]), key(columns)) else 1L
  body <- matrix("", nrow(rows), nrow(columns))
  body[cbind(match(key(cells[side]), key(rows)), column)] <- paste0(cells$x, if (style$flags) ";e")
  heads <- lapply(columns, function(x) paste0(blanked(x), if (style$flags) ";", collapse = ";"))
  list(
    header = paste0(strrep(";", length(side)), heads),
    body = do.call(paste, c(lapply(unname(rows), blanked), asplit(body, 2L), sep = ";"))
  )
}

test_that("a frame laid out as an office would reads back the same", {
  for (seed in 1:40) {
    withr::with_seed(seed, {
      frame <- random_frame()
      files <- vapply(c("Deaths", "Exposures"), function(x) text_file(office_lines(frame, x)), "")
    })
    expect_equal(read_files(files), frame, info = paste("seed", seed))
  }
})

test_that("a standard frame survives write.csv() and write.csv2()", {
  frame <- cbind(toy_frame(), Region = "Utopia, \"North\"")
  for (write in list(utils::write.csv, utils::write.csv2)) {
    path <- tempfile()
    write(frame, path)
    expect_equal(read_files(path), frame)
  }
})

test_that("a file with the usual names reads the same by the short way as by a guess", {
  withr::local_seed(1)
  outcome <- function(...) evaluate_promise(tryCatch(lc_read(...), error = function(e) "refused"))
  short <- 0
  for (i in 1:40) {
    regions <- list(c("North", "South"), c("North", "Total"), "Total", 1:2)[[sample(4L, 1L)]]
    frame <- merge(toy_frame(), data.frame(Region = regions))
    frame$Deaths[5L] <- sample(c(3, 3, 3, -1, NA), 1L)
    optional <- c("OpenInterval", "Exposures", "Rates", "Region")
    frame <- frame[sample(nrow(frame)), sample(setdiff(names(frame), sample(optional, 2L)))]
    if (is.null(frame$Region)) frame <- frame[!duplicated(frame[c("Year", "Age", "Sex")]), ]
    path <- file.path(new_folder(), sample(c("a.csv", "men.csv", "cohort.csv"), 1L))
    utils::write.csv(frame, path, row.names = FALSE, na = "")
    # Any argument that guides the reading takes the file the long way.
    expect_equal(outcome(path), outcome(path, decimal = "."))
    blocks <- tryCatch(quietly(file_blocks(path, reading_arguments())), error = function(e) NULL)
    short <- short + (!is.null(blocks) && is.null(attr(blocks, "layout")))
  }
  expect_gt(short, 5)
})

test_that("the refusal of a file with the usual names shows its layout too", {
  lines <- c("Year,Age,Sex,Rates", paste0("2000,", 0:3, ",Male,", c(5.2, 3.1, 2.4, 2.2)))
  expect_refusal(read_lines(lines), "per 1,000.*The layout that was tried")
})
