# Sizes beyond which a request is refused before anything is allocated.
# The help page `lc_formats` states them for users.
limits <- list(
  file_bytes = 500 * 1024^2,
  ages = 200L,
  years = 2000L,
  h = 500L,
  nsim = 1000000L,
  replicates = 100000L,
  path_rows = 25e6,
  simulated_cells = 5e8
)
