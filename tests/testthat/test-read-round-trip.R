# A random frame, saved in a random combination of the accepted forms, must read back the same.

pick <- function(...) {
  list(...)[[sample.int(...length(), 1L)]]
}

random_frame <- function() {
  ages <- pick(0:5, c(0, 1, 5, 10), 60:63, seq(0, 100, 20))
  frame <- toy_frame(ages, sort(sample(1900:2020, sample(2:4, 1L))))
  n <- nrow(frame)
  frame$Exposures <- round(10^stats::runif(n, 2, 7)) + 0.25
  frame$Deaths <- round(frame$Exposures * stats::runif(n, 0, 0.3), 2L)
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
  for (seed in 1:150) {
    withr::with_seed(seed, {
      frame <- random_frame()
      files <- c(random_file(frame, "Deaths"), random_file(frame, "Exposures"))
    })
    expect_equal(quietly(lc_read(files)), frame, info = paste("seed", seed))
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
