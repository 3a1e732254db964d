# Objects that earlier formats saved, brought to today's. No other code has to know of them.

# Format 1 lacked these attributes. What cannot be worked out again, such as the working of a run or
# the functions of a report, stays absent, and is then not shown.
migrated <- function(object) {
  if (inherits(object, "optimlab_tour") && is.null(attr(object, "ends"))) {
    attr(object, "ends") <- tsp_round_trip()
  }
  sack <- if (inherits(object, "optimlab_knapsack")) attr(object, "input")
  if (!is.null(sack) && is.null(sack[["fractional_bound"]])) {
    # The simple bound of the root counts every item.
    every_item <- sum(pmax(sack$values, 0))
    attr(object, "input")$fractional_bound <- !isTRUE(all.equal(object$steps$bound[1], every_item))
  }
  if (inherits(object, "optimlab_points") && is.null(attr(object, "drawn"))) {
    attr(object, "drawn") <- list(x = numeric(ncol(object$x)))
  }
  if (inherits(object, "optimlab_points") && is.null(object[["extent"]])) {
    # Format 2 also lacked the cases of active constraints, and listed every point of a line.
    first <- if (length(object$reports) > 0) object$reports[[1]]
    object$extent <- rep("point", length(object$value))
    attr(object, "members") <- rep(list(object$x[0, , drop = FALSE]), length(object$value))
    attr(object, "maximize") <- isTRUE(first[["maximize"]])
    attr(object, "constraints") <- first[["constraints"]]
  }
  object
}

# Formats 1 and 2 saved an objective with the user's own function, and a `spare` for when its global
# variables are absent.
migrated_state <- function(state) {
  if (is.null(state$spare)) return(state)
  present <- vapply(state$spare$globals, exists, NA, globalenv(), inherits = FALSE)
  if (!all(present)) assign("f", state$spare$value, environment(state$f))
  state$spare <- NULL
  state
}
