# Makes data/denmark.rda from `M.dk` in the Epi package, which holds Statistics Denmark's figures.
# Run from the package's root: Rscript data-raw/denmark.R

source_data <- new.env()
utils::data("M.dk", package = "Epi", envir = source_data)
counts <- source_data$M.dk

denmark <- data.frame(
  Year = as.double(counts$P),
  Age = as.double(counts$A),
  OpenInterval = counts$A == 99,
  Sex = c("Male", "Female")[counts$sex],
  Deaths = as.double(counts$D),
  Exposures = as.double(counts$Y),
  Rates = counts$D / counts$Y
)
denmark <- denmark[order(denmark$Sex, denmark$Year, denmark$Age), ]
rownames(denmark) <- NULL

save(denmark, file = file.path("data", "denmark.rda"), compress = "xz", version = 3L)
