# Objects that earlier formats saved, brought to today's. No other code has to know of them.

# Formats 1 and 2 saved an objective with the user's own function, and a `spare` for when its global
# variables are absent.
migrated_state <- function(state) {
  if (is.null(state$spare)) return(state)
  present <- vapply(state$spare$globals, exists, NA, globalenv(), inherits = FALSE)
  if (!all(present)) assign("f", state$spare$value, environment(state$f))
  state$spare <- NULL
  state
}
