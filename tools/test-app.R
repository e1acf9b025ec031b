# Uses lc_explore() in a headless browser, and saves screenshots to the given folder.

for (file in c("tools/skip.R", "tools/browser.R")) source(file)
if (!all(nzchar(Sys.which(c("chromium", "chromedriver"))))) skip_check("Chromium is not installed.")
folder <- commandArgs(TRUE)[1L]
dir.create(folder, showWarnings = FALSE, recursive = TRUE)

port <- httpuv::randomPort()
app <- processx::process$new(file.path(R.home("bin"), "Rscript"), c(
  "-e", sprintf("shiny::runApp(leecarter::lc_explore(), %d, host = '127.0.0.1')", port)
))
url <- paste0("http://127.0.0.1:", port)
wait_until(function() nzchar(web_request(url)), "the app")
page <- start_browser()

image <- function(id) page$run(sprintf("return $('#%s img').attr('src') || '';", id))
shows <- function(css, text) {
  wait_until(function() grepl(text, page$text(css), fixed = TRUE), paste(text, "in", css))
}
redrawn <- function(id, action) {
  before <- image(id)
  action
  wait_until(function() !image(id) %in% c("", before), paste("a new plot in", id))
}
tab <- function(name) page$click(sprintf("a[data-value='%s']", name))
slide <- function(id, from, to = from) {
  script <- "$('#%s').data('ionRangeSlider').update({from: %d, to: %d}); $('#%s').change();"
  page$run(sprintf(script, id, from, to, id))
}
upload <- function(name, write) {
  file <- file.path(tempdir(), name)
  write(file)
  page$type("#files", file)
}
shoot <- function(name) {
  wait_until(function() page$run("return !$('html').hasClass('shiny-busy');"), "the app to rest")
  page$screenshot(file.path(folder, paste0(name, ".png")))
}

as_csv <- function(frame) function(file) utils::write.csv(frame, file, row.names = FALSE)
choose <- function(id, value) page$click(sprintf("#%s option[value='%s']", id, value))
denmark <- leecarter::denmark

tryCatch(finally = c(page$close(), app$kill()), {
  page$open(url)
  wait_until(function() nzchar(image("parameters")) && nzchar(image("fit")), "the first plots")
  shoot("start")
  redrawn("fit", slide("year", 2000L))
  redrawn("parameters", choose("sex", "Male"))
  redrawn("parameters", choose("model", "Cairns-Blake-Dowd"))
  shows("#warnings", "old ages")
  shoot("warning")
  redrawn("parameters", slide("ages", 50L, 90L))
  slide("h", 20L)
  plots <- c(
    Data = "surface", Residuals = "scatter", Forecast = "kt", Compare = "both_profile",
    Backtest = "by_horizon"
  )
  for (name in names(plots)) {
    redrawn(plots[[name]], tab(name))
    shoot(tolower(name))
  }
  shows("#scores", "Anchored")
  tab("R code")
  shows("#code", "\"Male\", years = 1974:2012, ages = 50:90, open_age = 90)")
  shoot("code")

  saved <- utils::read.csv(text = web_request(page$run("return $('#download')[0].href;")))
  stopifnot(setequal(saved$Year, 2013:2032), setequal(saved$Age, 50:90))

  choose("model", "Lee-Carter")
  slide("years", 2000L, 2000L)
  shows("#problem", "only 1 year")

  tab("Fit")
  upload("broken.csv", function(file) {
    writeLines(c("Year,Age,Rates", "2000,0,0.01", "2000,1,<b>many</b>", "2000,2,0.01"), file)
  })
  shows("#problem", "<b>many</b>")
  shoot("error")
  page$click("#used input[value='broken.csv']")

  markup <- "<img src=x onerror=\"window.ran = true\">"
  own <- cbind(denmark[denmark$Year > 1990, ], Region = markup)
  keys <- own[c("Region", "Year", "Age", "Sex")]
  upload("first.csv", as_csv(cbind(keys, Deaths = own$Deaths)))
  shows("#problem", "exposures")
  upload("second.csv", as_csv(cbind(keys, Value = own$Exposures)))
  shows("#problem", "Set `value` under Reading options")
  page$click("#reading_options summary")
  shoot("options")
  redrawn("parameters", page$type("#read_value", "deaths, exposures"))
  shows("#region", markup)
  stopifnot(page$run("return window.ran === undefined && $('#problem b').length === 0;"))
  shoot("upload")
})
cat("The app passed in the browser; screenshots are in ", folder, "\n", sep = "")
