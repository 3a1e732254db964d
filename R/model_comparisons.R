# From a function that returns comparisons to the `equality` and `inequality` that solvers take, and
# from their multipliers back to the names and shapes of the comparisons.

# In a first call each comparison gives this plus its number, which no data are likely to be.
site_code <- 8675309.125

# A list of:
# * `equality`, `inequality`: functions of the plain vector, or NULL.
# * `template`: what the function returns, with a number in each place.
# * `dir`: for each of those places "=", "<=" or ">=", or NA where it holds a plain TRUE.
# * `dir_at(x)`: the same at another point.
read_comparisons <- function(constraints, x, dots, shape) {
  if (typeof(constraints) != "closure") {
    abort_expected(
      "constraints", "a function that returns comparisons", constraints,
      "For instance: `function(x) list(budget = sum(x) <= 1, order = x[1] >= x[2])`."
    )
  }
  if (length(formals(constraints)) == 0) {
    abort("constraints", "`constraints` must take the point as its first argument.")
  }
  check_parts_used(constraints, "constraints", shape)
  warn_of_lost_comparisons(constraints)
  survey <- function(x) {
    point <- if (is.null(shape)) x else in_shape(x, shape)
    marked <- mark_comparisons(constraints, dots)
    as_given <- function() with_dots(constraints, dots)(point)
    found <- keeping_stream(locate_comparisons(marked, point, as_given))
    c(found, list(marked = marked, dir = comparison_directions(found$template, marked$sites)))
  }
  found <- survey(x)
  marked <- found$marked
  dir <- found$dir
  define_sites(marked, function(k, operator) residual_function(operator, k %in% found$classed))
  returned <- call("f", if (is.null(shape)) quote(x) else shaping_code(shape))
  values <- call("unlist", returned, use.names = FALSE)
  f <- with_dots(marked$f, marked$dots)
  rows_of <- function(rows) {
    if (length(rows) == 0) return(NULL)
    code <- if (length(rows) == length(dir)) values else call("[", values, quote(rows))
    map <- function_of_point(call("as.vector", code), list(f = f, rows = rows))
    structure(map, computed = length(dir))
  }
  list(
    equality = rows_of(which(dir == "=")), inequality = rows_of(which(dir != "=")),
    template = found$template, dir = dir, dir_at = function(x) survey(x)$dir
  )
}

# Two slips that would leave constraints out without a word.
warn_of_lost_comparisons <- function(constraints) {
  code <- body(constraints)
  steps <- if (is_call_to(code, "{")) as.list(code)[-1] else list(code)
  if (length(steps) == 0) return()
  lost <- Find(function(step) is_call_to(step, comparison_operators), steps[-length(steps)])
  if (!is.null(lost)) {
    warn(
      "comparison", "`constraints` does not return `", one_line(lost), "`, so it has no effect.\n",
      "Collect the comparisons in one `list()`."
    )
  }
  if (is_call_to(steps[[length(steps)]], "for")) {
    warn(
      "comparison", "`constraints` ends in a loop, and so returns nothing.\nEnd it with your list."
    )
  }
}

# The solver knew only the comparisons that were returned at the start.
with_same_comparisons <- function(result, problem) {
  x <- if (is.null(problem$shape)) result$x_opt else unname(result$x_opt)
  now <- tryCatch(problem$comparisons$dir_at(x), optimlab_error = function(e) NULL)
  if (identical(now, problem$comparisons$dir)) return(result)
  result$status <- "stalled"
  result$message <- paste(
    "`constraints` returns other comparisons at `x_opt` than at the start, so `x_opt` may break",
    "them; let every branch return the same kinds, or solve each case by itself."
  )
  warn("comparison", result$message)
  result
}

define_sites <- function(marked, definition) {
  functions <- Map(definition, seq_along(marked$sites), lapply(marked$sites, site_operator))
  names(functions) <- Map(site_name, seq_along(functions), marked$sites)
  for (home in marked$homes) list2env(functions, home)
}

# `classed` is for sides such as a data frame, or a product with a matrix of the Matrix package.
residual_function <- function(operator, classed) {
  code <- switch(operator, "TRUE" = 0, ">=" = quote(b - a), quote(a - b))
  if (classed) code <- call("as.matrix", code)
  as.function(c(if (operator != "TRUE") formals(function(a, b) NULL), list(code)), baseenv())
}

locate_comparisons <- function(marked, point, as_given) {
  classed <- integer()
  define_sites(marked, function(k, operator) {
    function(a, b) {
      if (operator == "TRUE") return(site_code + k)
      if (is.null(a) || is.null(b)) abort_null_side(marked$sites[[k]])
      difference <- a - b
      if (isS4(difference) || is.data.frame(difference)) {
        classed <<- union(classed, k)
        difference <- as.matrix(difference)
      }
      difference[] <- site_code + k
      difference
    }
  })
  # If the function as it was written has no such trouble, its comparisons are used in some way that
  # numbers cannot be.
  blame <- function(condition) {
    repeated <- tryCatch(is.null(list(as_given())), warning = function(w) TRUE)
    if (repeated && inherits(condition, "warning")) return(muffle_warning(condition))
    suppressWarnings(as_given())
    abort(
      "constraints", "The comparisons that `constraints` returns cannot be read: ",
      conditionMessage(condition), ".\nCompare numbers, and collect the comparisons in a list",
      if (marked$joins) ", each by itself and not joined by `&` or `all()`", ".",
      kind = "objective"
    )
  }
  template <- tryCatch(
    withCallingHandlers(with_dots(marked$f, marked$dots)(point), warning = function(w) {
      if (marked$joins) blame(w) else muffle_warning(w)
    }),
    error = function(e) if (inherits(e, "optimlab_error")) stop(e) else blame(e)
  )
  list(template = template, classed = classed)
}

abort_null_side <- function(site) {
  abort(
    "constraints", "One side of `", one_line(site), "` in `constraints` is NULL.\n",
    "Check the names in it.", kind = "objective"
  )
}

comparison_directions <- function(template, sites) {
  codes <- unlist(template, use.names = FALSE)
  if (!is.null(codes) && !is.numeric(codes) && !is.logical(codes)) {
    codes <- rapply(list(template), function(leaf) {
      if (is.numeric(leaf)) as.vector(leaf) else rep(NA, if (is.atomic(leaf)) length(leaf) else 1)
    })
  }
  site <- match(codes, site_code + seq_along(sites))
  if (anyNA(site)) {
    abort(
      "constraints", "`constraints` must return comparisons with `<=`, `>=` or `==`, but `",
      comparison_labels(template)[which(is.na(site))[[1]]], "` is not one.\n",
      "Write for instance `list(budget = sum(x) <= 1)`. `|`, `!` and `any()` are not understood.",
      kind = "objective"
    )
  }
  operators <- vapply(sites, site_operator, "")
  for (k in intersect(which(operators %in% c("<", ">", "!=")), site)) {
    abort(
      "constraints", "`constraints` returns `", one_line(sites[[k]]), "`, but a constraint needs ",
      "`<=`, `>=` or `==`.\nFor whole numbers, `a < b` is `a <= b - 1`.",
      kind = "objective"
    )
  }
  unname(c("==" = "=", "<=" = "<=", ">=" = ">=")[operators])[site]
}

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

# `template` with `values` in its places.
like_template <- function(values, template) {
  taken <- 0
  fill <- function(part) {
    if (is.null(part)) return(NULL)
    if (is.list(part)) {
      part[] <- lapply(part, fill)
    } else {
      part[] <- values[taken + seq_along(part)]
      taken <<- taken + length(part)
    }
    part
  }
  fill(template)
}

# The user's own `equality` or `inequality` comes first.
joined_map <- function(own, compared) {
  if (is.null(own)) return(compared)
  map <- function_of_point(quote(c(own(x), compared(x))), list(own = own, compared = compared))
  structure(map, computed = attr(compared, "computed"))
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
  kept <- !is.na(compared)
  plain <- setdiff(seq_len(sum(counts)), compared)
  plain_labels <- if (length(plain) > 0) {
    c(
      labels_or_numbers(problem$equality$labels, counts[[1]], "h"),
      labels_or_numbers(problem$inequality$labels, counts[[2]], "g")
    )[plain]
  }
  list(
    row = c(plain, compared[kept]),
    dir = c(c("=", "<=")[1 + (plain > counts[[1]])], problem$comparisons$dir[kept]),
    label = c(plain_labels, comparison_labels(problem$comparisons$template)[kept])
  )
}

map_values <- function(problem, x) {
  values <- lapply(problem[c("equality", "inequality")], function(map) {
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
  shaped <- function(values) like_template(turn * values[rows] + 0, problem$comparisons$template)
  c(
    if (!is.null(multipliers)) list(duals = shaped(multipliers * if (problem$maximize) -1 else 1)),
    list(slacks = shaped(keeping_stream(map_values(problem, x))))
  )
}

# What a result tells of the model, beyond the plain vectors that the solver worked with.
with_model_fields <- function(result, problem, x = result$x_opt) {
  if (is.null(problem$shape) && is.null(problem$comparisons)) return(result)
  if (!is.null(problem$shape)) result$solution <- in_shape(x, problem$shape)
  if (!is.null(problem$comparisons) && !anyNA(x)) result <- with_same_comparisons(result, problem)
  multipliers <- c(result[["lambda"]], result[["mu"]])
  fields <- comparison_fields(problem, x, multipliers)
  result[names(fields)] <- fields
  result
}
