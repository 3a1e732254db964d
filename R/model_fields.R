# From the rows that solvers see back to the names and shapes of the user's comparisons.

comparison_labels <- function(template) {
  below <- function(value, name) {
    if (length(value) == 0) return(NULL)
    if (!is.list(value) && (length(value) == 1 || !is.atomic(value))) return(name)
    labels <- element_labels(name, blank_part(value), length(value))
    if (!is.list(value)) return(labels)
    if (all(lengths(value) == 1) && !any(vapply(value, is.list, NA))) return(labels)
    unlist(Map(below, value, labels), use.names = FALSE)
  }
  if (is.array(template)) return(below(template, "constraint"))
  labels <- labels_or_numbers(names(template), length(template), "constraint")
  if (is.list(template)) labels <- unlist(Map(below, template, labels), use.names = FALSE)
  if (anyDuplicated(labels)) make.unique(labels) else as.character(labels)
}

map_leaves <- function(value, f) {
  if (is.null(value)) return(NULL)
  if (!is.list(value)) return(f(value))
  value[] <- lapply(value, map_leaves, f)
  value
}

# What a function `returned`, with the number of its row in each `place`, or NA where it has none.
# Where a place has several rows, as in `a & b`, there is one such array for each.
row_template <- function(returned, place) {
  counts <- tabulate(place, length(unlist(returned, use.names = FALSE)))
  before <- cumsum(counts) - counts
  rows <- order(place)
  taken <- 0
  map_leaves(returned, function(leaf) {
    at <- taken + seq_along(leaf)
    taken <<- taken + length(leaf)
    layer <- function(k) {
      replace(leaf, seq_along(leaf), rows[replace(before[at] + k, counts[at] < k, NA)])
    }
    depth <- max(counts[at], 1)
    if (depth == 1) return(layer(1))
    if (length(leaf) == 1) rows[before[at] + seq_len(depth)] else lapply(seq_len(depth), layer)
  })
}

# Where each comparison is among the problem's equalities and then its inequalities.
comparison_rows <- function(problem) {
  dir <- problem$comparisons$dir
  ends <- cumsum(c(length(problem$equality$value), length(problem$inequality$value)))
  rows <- rep(NA_integer_, length(dir))
  for (kind in 1:2) {
    own <- which((dir == "=") == (kind == 1))
    rows[own] <- ends[[kind]] - length(own) + seq_along(own)
  }
  rows
}

# The problem's constraints in the user's order: the `row` of each, its `dir` and its `label`.
constraint_listing <- function(problem) {
  counts <- c(length(problem$equality$value), length(problem$inequality$value))
  compared <- comparison_rows(problem)
  template <- problem$comparisons$template
  places <- match(seq_along(compared), unlist(template, use.names = FALSE))
  labels <- comparison_labels(template)[places]
  plain <- setdiff(seq_len(sum(counts)), compared)
  plain_labels <- if (length(plain) > 0) {
    c(
      labels_or_numbers(problem$equality$labels, counts[[1]], "h"),
      labels_or_numbers(problem$inequality$labels, counts[[2]], "g")
    )[plain]
  }
  list(
    row = c(plain, compared),
    dir = c(c("=", "<=")[1 + (plain > counts[[1]])], problem$comparisons$dir),
    label = c(plain_labels, labels)
  )
}

map_values <- function(problem, x) {
  values <- lapply(problem[constraint_kinds], function(map) {
    if (is.null(map)) return(NULL)
    returned_numbers(eval(call(map$name, x, quote(...)), map$frame), map$name, length(map$value))
  })
  as.double(unlist(values, use.names = FALSE))
}

# `duals` and `slacks`, with the signs that they have in solve_lp().
comparison_fields <- function(problem, x, multipliers) {
  if (is.null(problem$comparisons) || anyNA(x)) return(NULL)
  rows <- comparison_rows(problem)
  turn <- ifelse(problem$comparisons$dir == ">=", 1, -1)
  shaped <- function(values) {
    values <- turn * values[rows] + 0
    map_leaves(problem$comparisons$template, function(at) {
      replace(at, seq_along(at), values[as.vector(at)])
    })
  }
  c(
    if (!is.null(multipliers)) list(duals = shaped(multipliers * if (problem$maximize) -1 else 1)),
    list(slacks = shaped(keeping_stream(map_values(problem, x))))
  )
}

naming_callbacks <- function(result, problem) {
  if (is.null(problem$equality) && is.null(problem$inequality)) return(result)
  refused <- function(map) !is.null(map$attempt) && is.null(map$program)
  map <- if (refused(problem$equality)) problem$equality else problem$inequality
  if (!refused(map) || is_out_of_time(map$attempt)) return(result)
  result$engine <- "callback"
  result$message <- paste0(
    result$message, " R evaluated `", map$arg, "`, which does not compile",
    obstacle(map$attempt)
  )
  result
}

# What a result tells of the model, beyond the plain vectors that the solver worked with.
with_model_fields <- function(result, problem) {
  result <- naming_callbacks(result, problem)
  if (!is.null(problem$shape)) result$solution <- in_shape(result$x_opt, problem$shape)
  if (is.null(problem$reading)) return(result)
  x <- result$x_opt
  if (!anyNA(x) && is.null(problem$state$partial)) check_borne_out(problem, x)
  multipliers <- c(result[["lambda"]], result[["mu"]])
  fields <- comparison_fields(problem, x, multipliers)
  result[names(fields)] <- fields
  result
}
