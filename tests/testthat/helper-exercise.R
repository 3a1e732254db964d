# Each topic's exercises are solved again from their data, with none of the package's solvers, and
# the data are read back from the text of the question. tools/exercises.R does so for more of them.

question_text <- function(exercise) {
  old <- options(width = 10000)
  on.exit(options(old))
  trimws(format(exercise$question))
}

# What the one group of `pattern` matches, in each line that has it.
stated <- function(text, pattern) {
  found <- Filter(length, regmatches(text, regexec(pattern, text, perl = TRUE)))
  stopifnot(length(found) > 0)
  vapply(found, `[[`, "", 2)
}

stated_numbers <- function(text, pattern) {
  eval(str2lang(paste0("c(", gsub("[()]", "", stated(text, pattern)), ")")))
}

# The rows of the table whose heading matches, as a matrix of words.
stated_table <- function(text, heading) {
  words <- strsplit(trimws(gsub("[(),]", " ", text[-seq_len(grep(heading, text))])), " +")
  do.call(rbind, words[cumsum(lengths(words) != length(words[[1]])) == 0])
}

# A formula as it is printed, as a call. A space between two factors is a product.
read_formula <- function(text) str2lang(gsub("(?<=[0-9x)]) (?=[x(])", "*", text, perl = TRUE))

formula_at <- function(formula, x) {
  eval(formula, c(list(x = x), stats::setNames(as.list(x), paste0("x", seq_along(x)))))
}

same <- function(a, b) length(a) == length(b) && all(abs(c(a) - c(b)) < 1e-7)

# Checks that the printed formulas are the values of `fun`, and returns them as calls.
stated_formulas <- function(text, pattern, fun, size) {
  if (is.null(fun)) {
    stopifnot(!any(grepl(pattern, text, perl = TRUE)))
    return(list())
  }
  formulas <- lapply(stated(text, pattern), read_formula)
  for (x in list(sqrt(2:4)[1:size], -log(c(7, 3, 5))[1:size])) {
    stopifnot(same(vapply(formulas, formula_at, 0, x), fun(x)))
  }
  formulas
}

stated_objective <- function(text, data, size) {
  stopifnot(any(grepl("^Maximise|higher values", text)) == isTRUE(data$maximize))
  stated_formulas(text, "f\\(x[^)]*\\) = (.*?)(?: subject to|, towards|\\.$)", data$f, size)[[1]]
}

# The gradients and Hessians at the rows of `points`.
slopes_at <- function(formula, points) {
  points <- rbind(points)
  variables <- if (ncol(points) == 1) "x" else paste0("x", seq_len(ncol(points)))
  code <- stats::deriv(formula, variables, hessian = TRUE)
  found <- attributes(eval(code, stats::setNames(asplit(points, 2), variables)))
  list(g = unname(drop(found$gradient)), H = unname(drop(found$hessian)))
}

is_simple <- function(numbers, most) {
  all(vapply(numbers, function(x) any(abs(x * 1:most - round(x * 1:most)) < 1e-9), NA))
}

# The zeros of the gradient that Newton's method finds from a grid.
newton_zeros <- function(formula, size) {
  if (size == 3) {
    at_origin <- slopes_at(formula, numeric(3))
    return(rbind(round(solve(at_origin$H, -at_origin$g), 6) + 0))
  }
  x <- as.matrix(expand.grid(rep(list(seq(-11.03, 11.1, length.out = c(99, 21)[[size]])), size)))
  for (k in 1:40) {
    g <- slopes_at(formula, x)$g
    H <- slopes_at(formula, x)$H
    x <- x - if (size == 1) {
      g / H
    } else {
      cbind(H[, 2, 2] * g[, 1] - H[, 1, 2] * g[, 2], H[, 1, 1] * g[, 2] - H[, 1, 2] * g[, 1]) /
        (H[, 1, 1] * H[, 2, 2] - H[, 1, 2]^2)
    }
  }
  unique(round(x[which(rowSums(cbind(abs(g))) < 1e-9), , drop = FALSE], 6) + 0)
}

confirm_stationary <- function(data, answer, text, exercise) {
  size <- ncol(answer$x)
  formula <- stated_objective(text, data, size)
  types <- apply(answer$x, 1, function(x) {
    values <- eigen(slopes_at(formula, x)$H)$values
    stopifnot(abs(values) > 1e-6)
    if (all(values > 0)) "minimum" else if (all(values < 0)) "maximum" else "saddle"
  })
  stopifnot(
    setequal(apply(newton_zeros(formula, size), 1, toString), apply(answer$x, 1, toString)),
    identical(types, answer$type), same(apply(answer$x, 1, data$f), answer$f),
    !is.unsorted(answer$f), is_simple(c(answer$x, answer$f), 1),
    t(answer$x) > data$lower, t(answer$x) < data$upper
  )
}

# The best of many feasible points on an ellipse, where a linear function has its optimum.
best_on_curve <- function(objective, constraints) {
  curve <- slopes_at(constraints[[1]], c(0, 0))
  centre <- solve(curve$H, -curve$g)
  radii <- sqrt(-2 * formula_at(constraints[[1]], centre) / diag(curve$H))
  angles <- seq(0, 2 * pi, length.out = 20000)
  points <- list(
    x1 = centre[[1]] + radii[[1]] * cos(angles), x2 = centre[[2]] + radii[[2]] * sin(angles)
  )
  values <- eval(objective, points)
  for (constraint in constraints[-1]) values[eval(constraint, points) > 0] <- Inf
  vapply(points, `[[`, 0, which.min(values))
}

best_on_planes <- function(objective, constraints, equalities, size) {
  origin <- numeric(size)
  A <- vapply(constraints, function(g) slopes_at(g, origin)$g, origin)
  b <- -vapply(constraints, formula_at, 0, origin)
  at_origin <- slopes_at(objective, origin)
  # The squares of the equalities are 0 where it matters, and make a product convex.
  E <- A[, seq_len(equalities), drop = FALSE]
  quadprog::solve.QP(
    at_origin$H + 10 * E %*% t(E), -at_origin$g + 10 * E %*% b[seq_len(equalities)], -A, -b,
    equalities
  )$solution
}

confirm_constrained <- function(data, answer, text, exercise) {
  x <- answer$x
  objective <- call("*", 1 - 2 * data$maximize, stated_objective(text, data, length(x)))
  h <- stated_formulas(text, "^h. = (.*) = 0$", data$equality, length(x))
  g <- stated_formulas(text, "^g. = (.*) <= 0$", data$inequality, length(x))
  agrees <- if (exercise$form %in% c("ellipse", "disc")) {
    abs(best_on_curve(objective, c(h, g)) - x) < 0.005
  } else {
    same(best_on_planes(objective, c(h, g), length(h), length(x)), x)
  }
  normals <- vapply(c(h, g), function(constraint) slopes_at(constraint, x)$g, x)
  slack <- -vapply(g, formula_at, 0, x)
  stopifnot(
    agrees, same(normals %*% c(answer$lambda, answer$mu), -slopes_at(objective, x)$g),
    slack >= 0, answer$mu >= 0, xor(slack == 0, answer$mu == 0), answer$f == data$f(x),
    any(grepl("L = -f", text, fixed = TRUE)) == data$maximize, is_simple(unlist(answer), 12)
  )
}

# Checks that the text states the model, and returns a function that solves it.
stated_program <- function(text, model) {
  A <- as.matrix(model)
  coefficients <- function(sum) apply(diag(ncol(A)), 1, formula_at, formula = read_formula(sum))
  rows <- grep("^[^,A-Z]* [<>]?= -?[0-9]+$", text, value = TRUE)
  signs <- sort(strsplit(grep("^x. [^,]*, x", text, value = TRUE), ", ")[[1]])
  stopifnot(
    same(coefficients(stated(text, "imise (.*) subject to")), model$cost),
    same(sapply(stated(rows, "^(.*) [<>]?="), coefficients), t(A)),
    identical(stated(rows, "([<>]?=)"), model$dir),
    same(as.double(stated(rows, "= (.*)")), model$rhs),
    identical(grepl(">= 0", signs), model$lower == 0),
    identical(grepl("<= 0", signs), model$upper == 0),
    any(grepl("^Maximise", text)) == model$maximize, is_simple(c(A, model$rhs, model$cost), 1)
  )
  parts <- cbind(diag(ncol(A))[, model$upper > 0], -diag(ncol(A))[, model$lower < 0])
  function(rhs = model$rhs, tilt = 0, integer = model$integer) {
    found <- lpSolve::lp(
      if (model$maximize) "max" else "min", drop((model$cost + tilt) %*% parts), A %*% parts,
      model$dir, rhs, int.vec = which(integer)
    )
    stopifnot(found$status == 0)
    list(x = drop(parts %*% found$solution), f = found$objval)
  }
}

# An optimum that no slight tilt of the objective moves is the only one.
confirm_only_optimum <- function(solve, answer) {
  tilts <- 1e-3 * cbind(diag(length(answer$x)), -diag(length(answer$x)))
  stays <- apply(tilts, 2, function(tilt) same(solve(tilt = tilt)$x, answer$x))
  stopifnot(same(solve()$f, answer$f), stays)
}

confirm_simplex <- function(data, answer, text, exercise) {
  confirm_only_optimum(stated_program(text, do.call(lp_model, data)), answer)
  working <- format(show_steps(do.call(simplex_algorithm, data), 0:20))
  stopifnot(is_simple(unlist(answer), 1), !grepl("tied|degenerate|[0-9][.][0-9]", working))
}

confirm_duality <- function(data, answer, text, exercise) {
  solve <- stated_program(text, data$model)
  for (step in c(-0.01, 0.01)) {
    values <- apply(data$model$rhs + step * diag(length(answer$y)), 2, function(rhs) solve(rhs)$f)
    stopifnot(same(values, answer$f + step * answer$y))
  }
  stopifnot(is_simple(unlist(answer), 1))
}

# Every whole value of the first integer variable is tried, and the best value of the other.
confirm_branching <- function(data, answer, text, exercise) {
  model <- data$model
  relaxed <- stated_program(text, model)(integer = FALSE)
  A <- as.matrix(model)
  i <- which(model$integer)[[1]]
  limits <- (model$rhs - outer(A[, i], 0:30)) / A[, 3 - i]
  other <- if (model$maximize) apply(limits, 2, min) else pmax(apply(limits, 2, max), 0)
  if (all(model$integer)) other <- if (model$maximize) floor(other) else ceiling(other)
  points <- cbind(0:30, other)[other >= 0, c(i, 3 - i)]
  values <- drop(points %*% model$cost)
  best <- which(abs(values - if (model$maximize) max(values) else min(values)) < 1e-9)
  stopifnot(
    same(points[best, ], answer$x), same(values[best], answer$f), same(relaxed$f, answer$bound),
    !same(relaxed$f, answer$f), is_simple(unlist(answer), 12),
    any(grepl(if (all(model$integer)) "^Both" else paste0("^Only x", i), text)),
    stated(text, "rounds (\\w+)") == data$first_child,
    any(grepl("depth first", text)) == (data$node_order == "depth_first")
  )
}

# step(x, k, slopes) gives the next point, and `slopes` are those of the function to be minimised.
confirm_iterates <- function(data, answer, text, step) {
  x <- stated_numbers(text, "from x\\^\\(0\\) = (.*)\\.$")
  objective <- call("*", 1 - 2 * data$maximize, stated_objective(text, data, length(x)))
  stopifnot(same(x, c(data[["x"]], data$x0)), stated_numbers(text, "Take (.) step") == data$K - 1)
  points <- rbind(x)
  for (k in seq_len(data$K - 1)) {
    x <- step(x, k, c(slopes_at(objective, x), f = function(x) formula_at(objective, x)))
    points <- rbind(points, x)
  }
  stopifnot(
    same(points, answer$x_hist), same(x, answer$x), same(data$f(x), answer$f),
    is_simple(points, 12), is_simple(answer$f, 64)
  )
}

confirm_gradient <- function(data, answer, text, exercise) {
  rate <- stated_numbers(text, "rate is a = ([0-9/]+)")
  stopifnot(same(rate, data$a))
  confirm_iterates(data, answer, text, function(x, k, slopes) x - rate * slopes$g)
}

confirm_steepest <- function(data, answer, text, exercise) {
  confirm_iterates(data, answer, text, function(x, k, slopes) {
    g <- slopes$g
    along <- function(rates) vapply(rates, function(a) slopes$f(x - a * g), 0)
    if (any(grepl("exactly", text))) {
      rate <- sum(g^2) / drop(g %*% slopes$H %*% g)
    } else {
      halves <- any(grepl("halve", text))
      rates <- if (halves) 2^-(0:9) else c(0, stated_numbers(text, "order (\\(.*?\\))"))
      gains <- if (halves) along(0) - along(rates) else diff(along(rates))
      last <- which(gains > 1e-9)[[1]]
      stopifnot(abs(gains[seq_len(last)]) > 1e-9)
      rate <- rates[[last]]
    }
    stopifnot(same(rate, answer$a_k[[k]]))
    x - rate * g
  })
}

confirm_newton <- function(data, answer, text, exercise) {
  share <- if (any(grepl("in full", text))) 1 else stated_numbers(text, "step by ([0-9/]+)")
  stopifnot(same(share, data$damping))
  confirm_iterates(data, answer, text, function(x, k, slopes) {
    stopifnot(eigen(slopes$H)$values > 0)
    x - share * solve(slopes$H, slopes$g)
  })
}

confirm_annealing <- function(data, answer, text, exercise) {
  draws <- type.convert(stated_table(text, "^step +to move +to accept$"), as.is = TRUE)[, -1]
  stopifnot(
    same(t(draws), data$control$draws), stated_numbers(text, "adds (\\d+)") == data$d,
    stated_numbers(text, "t is (\\d+)") == data$t0, stated_numbers(text, "by (0[.]\\d+)") == data$a
  )
  confirm_iterates(data, answer, text, function(x, k, slopes) {
    y <- x + data$d * (2 * draws[k, seq_along(x)] - 1)
    chance <- min(1, exp((slopes$f(x) - slopes$f(y)) / (data$t0 * data$a^(k - 1))))
    u <- draws[k, ncol(draws)]
    stopifnot(abs(u - chance) > 0.02, (u < chance) == answer$accepted[[k]])
    if (u < chance) y else x
  })
}

confirm_knapsack <- function(data, answer, text, exercise) {
  v <- data$values
  w <- data$weights
  stopifnot(
    same(as.double(stated_table(text, "^item +value +weight$")), c(seq_along(v), v, w)),
    stated_numbers(text, "at most (\\d+)") == data$capacity,
    !anyDuplicated(w), !anyDuplicated(v / w)
  )
  rule <- stated(text, "(most valuable|Solve the relaxation|by falling|from the \\w+)")[[1]]
  if (rule == "most valuable") {
    subsets <- as.matrix(expand.grid(rep(list(0:1), length(v))))
    worth <- subsets %*% v * (subsets %*% w <= data$capacity)
    x <- subsets[worth == max(worth), ]
  } else if (rule == "Solve the relaxation") {
    x <- lpSolve::lp("max", v, rbind(w, diag(length(v))), "<=", c(data$capacity, v^0))$solution
  } else {
    x <- 0 * v
    keys <- switch(rule, "by falling" = -v / w, "from the lightest" = w, "from the heaviest" = -w)
    for (i in order(keys)) x[[i]] <- sum(w * x) + w[[i]] <= data$capacity
  }
  stopifnot(same(x, answer$x), same(sum(v * x), answer$f), is_simple(unlist(answer), 12))
}

stated_graph <- function(text, data) {
  rows <- apply(stated_table(text, "^from +to"), 1, paste, collapse = " ")
  stopifnot(
    identical(sort(rows), sort(do.call(paste, data$graph))),
    any(grepl("undirected", text)) != data$directed,
    is.null(data$to) || stated(text, "from A to .*?([B-Z])[.,]") == data$to
  )
  igraph::graph_from_data_frame(data$graph, data$directed, sort(unique(unlist(data$graph[1:2]))))
}

# The labels in the order in which they fall, by the question's rule for Bellman-Ford.
falling_labels <- function(edges) {
  edges <- edges[order(edges$to), ]
  label <- stats::setNames(c(0, rep(Inf, 25)), LETTERS)
  queue <- "A"
  fallen <- numeric()
  while (length(queue) > 0) {
    out <- edges[edges$from == queue[[1]], ]
    offers <- label[[queue[[1]]]] + out$weight
    falls <- offers < label[out$to]
    label[out$to[falls]] <- offers[falls]
    fallen <- c(fallen, offers[falls])
    queue <- union(queue[-1], out$to[falls])
  }
  fallen
}

confirm_paths <- function(data, answer, text, exercise) {
  graph <- stated_graph(text, data)
  distances <- igraph::distances(graph, mode = "out", algorithm = "bellman-ford")
  if (is.null(data$to)) return(stopifnot(identical(distances, answer$distance)))
  if (exercise$solver == "bellman_ford") {
    stopifnot(same(falling_labels(data$graph), do.call(bellman_ford, data)$steps$distance))
  }
  paths <- lapply(igraph::all_simple_paths(graph, "A", data$to), names)
  lengths <- vapply(paths, function(path) sum(igraph::E(graph, path = path)$weight), 0)
  stopifnot(
    identical(distances["A", ], answer$distance), !anyDuplicated(answer$distance),
    identical(paths[lengths == min(lengths)], list(answer$path))
  )
}

# A depth-first search in alphabetical order finds the first of all simple paths in that order.
confirm_flows <- function(data, answer, text, exercise) {
  graph <- stated_graph(text, data)
  room <- igraph::as_adjacency_matrix(graph, attr = "capacity", sparse = FALSE)
  amounts <- numeric()
  repeat {
    residual <- igraph::graph_from_adjacency_matrix(1 * (room > 0))
    paths <- lapply(igraph::all_simple_paths(residual, "A", data$to), names)
    if (length(paths) == 0) break
    spelt <- vapply(paths, paste, "", collapse = "")
    path <- paths[[order(lengths(paths) * any(grepl("fewest edges", text)), spelt)[[1]]]]
    arcs <- cbind(path[-length(path)], path[-1])
    amounts <- c(amounts, min(room[arcs]))
    room[arcs[, 2:1, drop = FALSE]] <- room[arcs[, 2:1, drop = FALSE]] + min(room[arcs])
    room[arcs] <- room[arcs] - min(room[arcs])
  }
  reached <- function(vertex, mode) sort(names(igraph::subcomponent(residual, vertex, mode)))
  stopifnot(
    answer$f == igraph::max_flow(graph, "A", data$to)$value, same(amounts, answer$amounts),
    same(room[as.matrix(data$graph[2:1])], answer$flow),
    identical(reached("A", "out"), answer$source_side),
    identical(setdiff(rownames(room), reached(data$to, "in")), answer$source_side)
  )
}

exercise_confirmers <- list(
  stationary_points = confirm_stationary, lagrange = confirm_constrained, kkt = confirm_constrained,
  simplex = confirm_simplex, duality = confirm_duality, gradient_descent = confirm_gradient,
  steepest_descent = confirm_steepest, newton = confirm_newton, annealing = confirm_annealing,
  knapsack = confirm_knapsack, branch_and_bound = confirm_branching, shortest_paths = confirm_paths,
  flows = confirm_flows
)

# The point that the working arrives at is the answer's, and it is written in exact numbers.
confirm_working <- function(data, answer, text, exercise) {
  working <- format(exercise$solution)
  # The eigenvalues of a 3 by 3 matrix may have no simple form, and the minors decide without them.
  working <- grep("Eigenvalues", working, value = TRUE, invert = TRUE)
  stopifnot(
    !grepl("\\bNA\\b|NaN|not shown|more step|`|[0-9]e-[0-9]", working),
    exercise$topic == "annealing" || !any(grepl("[0-9][.][0-9]", working))
  )
  if (exercise$solver != "stationary_points") return()
  found <- do.call(stationary_points, data)
  if (is.matrix(answer$x)) {
    rows <- function(x, type) sort(paste(apply(round(x, 6) + 0, 1, toString), type))
    return(stopifnot(identical(rows(found$x, found$type), rows(answer$x, answer$type))))
  }
  best <- which(colSums(abs(t(found$x) - answer$x)) < 1e-6)
  stopifnot(
    length(best) == 1, found$satisfied[best],
    same(c(found$lambda[best, ], found$mu[best, ]), c(answer$lambda, answer$mu))
  )
}

# What is wrong with each exercise that fails `confirm`.
exercise_faults <- function(exercises, confirm = exercise_confirmers[[exercises[[1]]$topic]]) {
  as.character(unlist(lapply(seq_along(exercises), function(i) {
    exercise <- exercises[[i]]
    tryCatch({
      confirm(exercise$data, exercise$answer, question_text(exercise), exercise)
      NULL
    }, error = function(error) paste(exercise$topic, i, exercise$form, conditionMessage(error)))
  })))
}
