library(testthat)
library(optimlab)

test_check("optimlab")
