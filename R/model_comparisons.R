# From a function that returns comparisons to the `equality` and `inequality` that solvers take, and
# from their multipliers back to the names and shapes of the comparisons.

# In a first call each comparison gives this plus its number, which no data are likely to be.
site_code <- 8675309.125

# A list of:
# * `equality`, `inequality`: functions of the plain vector, or NULL.
# * `template`: what the function returns, with a number in each place.
# * `dir`: for each of those places "=", "<=" or ">=", or NA where it holds a plain TRUE.
# * `dir_at(x)`: the same at another point.
# As the `arg` "equality" or "inequality", it may return plain numbers too.
read_comparisons <- function(constraints, x, dots, shape, arg) {
  if (typeof(constraints) != "closure") {
    abort_expected(
      arg, "a function that returns comparisons", constraints,
      "For instance: `function(x) list(budget = sum(x) <= 1, order = x[1] >= x[2])`."
    )
  }
  if (length(formals(constraints)) == 0) {
    abort(arg, "`", arg, "` must take the point as its first argument.")
  }
  check_parts_used(constraints, arg, shape)
  check_none_lost(constraints, arg)
  marked <- mark_comparisons(constraints, dots, arg)
  survey <- function(x) {
    point <- if (is.null(shape)) x else in_shape(x, shape)
    as_given <- function() with_dots(constraints, dots)(point)
    found <- keeping_stream(locate_comparisons(marked, point, as_given, arg))
    dir <- comparison_directions(found$template, marked$sites, arg)
    c(found, list(dir = dir))
  }
  found <- survey(x)
  dir <- found$dir
  as_residuals <- function() {
    define_sites(marked, function(k, operator) residual_function(operator, k %in% found$classed))
  }
  as_residuals()
  dir_at <- function(x) {
    on.exit(as_residuals())
    survey(x)$dir
  }
  returned <- call("f", if (is.null(shape)) quote(x) else shaping_code(shape))
  values <- call("unlist", returned, use.names = FALSE)
  f <- with_dots(marked$f, marked$dots)
  rows_of <- function(rows) {
    if (length(rows) == 0) return(NULL)
    code <- if (length(rows) == length(dir)) values else call("[", values, quote(rows))
    labels <- if (arg != "constraints") names(unlist(found$template))[rows]
    code <- call("as.vector", code)
    if (!is.null(labels)) code <- call("setNames", code, labels)
    map <- function_of_point(code, list(f = f, rows = rows))
    structure(map, computed = length(dir))
  }
  list(
    equality = rows_of(which(dir == "=")), inequality = rows_of(which(dir != "=")),
    template = found$template, dir = dir, dir_at = dir_at,
    is_faithful = function(x) {
      point <- if (is.null(shape)) x else in_shape(x, shape)
      at_point <- function(f) unlist(keeping_stream(suppressWarnings(f(point))), use.names = FALSE)
      truths_agree(at_point(with_dots(constraints, dots)), at_point(f), dir)
    }
  )
}

# Whether the user's own function bears out the `residuals` that were read from it. One FALSE may
# stand for several comparisons that were joined. Among numbers, a truth value cannot be told.
truths_agree <- function(truths, residuals, dir) {
  if (!is.logical(truths) || anyNA(truths) || anyNA(residuals)) return(TRUE)
  broken <- sum(ifelse(dir == "=", residuals != 0, residuals > 0), na.rm = TRUE)
  sum(!truths) <= broken && (broken == 0 || !all(truths))
}

# Two slips that would leave constraints out.
check_none_lost <- function(constraints, arg) {
  code <- body(constraints)
  steps <- if (is_call_to(code, "{")) as.list(code)[-1] else list(code)
  if (length(steps) == 0) return()
  lost <- Find(function(step) is_call_to(step, comparison_operators), steps[-length(steps)])
  if (!is.null(lost)) {
    abort(
      arg, "`", arg, "` does not return `", one_line(lost), "`, so it would have no effect.\n",
      "Collect the comparisons in one `list()`.", kind = "objective"
    )
  }
  if (is_call_to(steps[[length(steps)]], "for")) {
    abort(
      arg, "`", arg, "` ends in a loop, and so returns nothing.\nEnd it with your list.",
      kind = "objective"
    )
  }
}

# The solver knew only the comparisons that were returned at the start.
check_same_comparisons <- function(problem, x) {
  if (!is.null(problem$shape)) x <- unname(x)
  for (arg in names(problem$surveys)) {
    survey <- problem$surveys[[arg]]
    if (!identical(tryCatch(survey$dir_at(x), optimlab_error = function(e) NULL), survey$dir)) {
      abort(
        arg, "`", arg, "` returns other comparisons at ", format_point(x), " than at the start.\n",
        "Let every branch return the same kinds, or solve each case by itself.", kind = "objective"
      )
    }
    if (survey$is_faithful(x)) next
    abort(
      arg, "The comparisons of `", arg, "` cannot be followed: at ", format_point(x), " it does ",
      "not return what they say.\nList each by itself, and select from the variables before you ",
      "compare them, as in `list(x[used] >= 1, x[used] <= 2)`.", kind = "objective"
    )
  }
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

locate_comparisons <- function(marked, point, as_given, arg) {
  classed <- integer()
  define_sites(marked, function(k, operator) {
    function(a, b) {
      if (operator == "TRUE") return(site_code + k)
      if (is.null(a) || is.null(b)) abort_null_side(marked$sites[[k]], arg)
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
      arg, "The comparisons that `", arg, "` returns cannot be read: ",
      conditionMessage(condition), ".\nCompare numbers, and collect the comparisons in a list",
      if (marked$joins) ", each by itself and not joined by `&` or `all()`", ".",
      kind = "objective"
    )
  }
  template <- tryCatch(
    withCallingHandlers(with_dots(marked$f, marked$dots)(point), warning = function(w) {
      if (marked$joins) blame(w) else muffle_warning(w)
    }),
    error = function(e) {
      check_not_time_limit(e)
      if (inherits(e, "optimlab_error")) stop(e) else blame(e)
    }
  )
  list(template = template, classed = classed)
}

abort_null_side <- function(site, arg) {
  abort(
    arg, "One side of `", one_line(site), "` in `", arg, "` is NULL.\n",
    "Check the names in it.", kind = "objective"
  )
}

comparison_directions <- function(template, sites, arg) {
  takes_numbers <- arg != "constraints"
  if (takes_numbers) rapply(list(template), refuse_truth, arg = arg)
  codes <- unlist(template, use.names = FALSE)
  numeric <- is.null(codes) || is.numeric(codes) || is.logical(codes)
  if (!numeric) {
    codes <- rapply(list(template), function(leaf) {
      if (is.numeric(leaf)) as.vector(leaf) else rep(NA, if (is.atomic(leaf)) length(leaf) else 1)
    })
  }
  site <- match(codes, site_code + seq_along(sites))
  if (anyNA(site) && !(takes_numbers && numeric)) {
    abort(
      arg, "`", arg, "` must return comparisons with `<=`, `>=` or `==`, but `",
      comparison_labels(template)[which(is.na(site))[[1]]], "` is not one.\n",
      "Write for instance `list(budget = sum(x) <= 1)`. `|`, `!` and `any()` are not understood.",
      kind = "objective"
    )
  }
  operators <- vapply(sites, site_operator, "")
  for (k in intersect(which(operators %in% c("<", ">", "!=")), site)) {
    abort(
      arg, "`", arg, "` returns `", one_line(sites[[k]]), "`, but a constraint needs ",
      "`<=`, `>=` or `==`.\nWrite what has to hold. For whole numbers, `a < b` is `a <= b - 1`.",
      kind = "objective"
    )
  }
  dir <- unname(c("==" = "=", "<=" = "<=", ">=" = ">=")[operators])[site]
  if (!takes_numbers) return(dir)
  # These are told only by the numbers that stand for them, which are at most 0 either way round.
  ifelse(dir %in% "=" | (is.na(dir) & arg == "equality"), "=", "<=")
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
  shaped <- function(values) like_template(turn * values[rows] + 0, problem$comparisons$template)
  c(
    if (!is.null(multipliers)) list(duals = shaped(multipliers * if (problem$maximize) -1 else 1)),
    list(slacks = shaped(keeping_stream(map_values(problem, x))))
  )
}

# What a result tells of the model, beyond the plain vectors that the solver worked with.
with_model_fields <- function(result, problem) {
  x <- result$x_opt
  if (is.null(problem$shape) && is.null(problem$surveys)) return(result)
  if (!is.null(problem$shape)) result$solution <- in_shape(x, problem$shape)
  if (!anyNA(x) && is.null(problem$state$partial)) check_same_comparisons(problem, x)
  multipliers <- c(result[["lambda"]], result[["mu"]])
  fields <- comparison_fields(problem, x, multipliers)
  result[names(fields)] <- fields
  result
}
