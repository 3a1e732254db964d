# `f`, which remembers its last few results.
remembering <- function(f, most = 12) {
  kept <- list()
  function(...) {
    arguments <- list(...)
    for (entry in kept) if (identical(entry$arguments, arguments)) return(entry$value)
    value <- f(...)
    kept <<- c(list(list(arguments = arguments, value = value)), utils::head(kept, most - 1))
    value
  }
}
