library(testthat)
library(leecarter)

test_check("leecarter")
