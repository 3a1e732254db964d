# The look of the package's vignettes.
library(optimlab)
knitr::opts_chunk$set(
  collapse = TRUE, comment = "#>", fig.width = 6, fig.height = 4.2, dpi = 80, margins = TRUE
)
knitr::knit_hooks$set(margins = function(before) if (before) par(mar = c(4, 4, 3.6, 1), las = 1))
