# Forecasts Danish mortality, prints life expectancy and writes the plots to the given folder.

library(leecarter)
folder <- commandArgs(TRUE)[1L]
dir.create(folder, showWarnings = FALSE)

fit <- lee_carter(denmark, sex = "female")
fc <- forecast(fit, h = 50, seed = 1)
print(fit)
cat("\n")
print(fc)

save_plot <- function(name, x, type) {
  file <- file.path(folder, paste0(name, ".png"))
  ggplot2::ggsave(file, ggplot2::autoplot(x, type), width = 8, height = 4.5, dpi = 120)
  file
}
files <- c(
  save_plot("parameters", fit, "parameters"), save_plot("fit", fit, "fit"),
  save_plot("residuals", fit, "residuals"), save_plot("kt", fc, "kt"),
  save_plot("rates", fc, "rates"), save_plot("life-expectancy", fc, "life_expectancy")
)
cat("\nWrote", files, sep = "\n  ")
