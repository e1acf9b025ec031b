test_that("an animation renders a frame a year, and a region's name stays text", {
  skip_if_not_installed("gganimate")
  data <- cbind(denmark, Region = "{stop('ran')}")
  animation <- lc_animate(quietly(lee_carter(data, "male", years = 2010:2012)))
  renderer <- gganimate::file_renderer(withr::local_tempdir())
  frames <- suppressMessages(gganimate::animate(animation, renderer = renderer))
  expect_length(unique(tools::md5sum(frames)), 3)
})
