# Exercises on the optimality conditions. Each problem is built around its answer.

stationary_topic <- function() {
  list(
    title = "Stationary points",
    forms = list(
      one_variable = draw_one_variable, quadratic = draw_stationary_quadratic,
      separable = draw_separable, coupled = draw_coupled, factored = draw_factored
    ),
    question = function(data, solver) {
      c(
        say(
          "Find all the stationary points of $f(x) = #$.",
          function_formulas(data$f, data$lower)[[1]]
        ),
        say_joined(c(
          "Give the value of $f$ at each, and use the second derivatives to tell whether it is a",
          "local minimum, a local maximum or neither."
        ))
      )
    },
    asked = function(answer) {
      c(
        blank("The number of stationary points", length(answer$f)),
        blank("The number of local minima", sum(answer$type == "minimum")),
        blank("The number of local maxima", sum(answer$type == "maximum")),
        blank("The least value of $f$ at a stationary point", min(answer$f))
      )
    }
  )
}

# The arguments of stationary_points(), whose box holds all the `points`.
search_data <- function(terms, points, ...) {
  reach <- ceiling(max(abs(points))) + 2
  size <- ncol(points)
  list(f = polynomial_function(terms), lower = rep(-reach, size), upper = rep(reach, size), ...)
}

stationary_variant <- function(terms, points) {
  if (!has_small_coefficients(terms, 72)) return(NULL)
  points <- unname(as.matrix(points)) + 0
  type <- apply(points, 1, function(x) {
    H <- polynomial_derivatives(terms, x)$hessian
    if (abs(det(H)) < 0.5) return(NA)
    if (is_positive_definite(H)) return("minimum")
    if (is_positive_definite(-H)) "maximum" else "saddle"
  })
  data <- search_data(terms, points)
  f <- apply(points, 1, data$f)
  if (anyNA(type) || max(abs(f)) > 200) return(NULL)
  rank <- order(f)
  variant(
    "stationary_points", data, x = points[rank, , drop = FALSE], f = f[rank], type = type[rank]
  )
}

# The `terms` of a polynomial in one variable with `count` whole stationary points, its `roots`.
draw_with_roots <- function(count, variable) {
  repeat {
    roots <- pick(-4:4, count, FALSE)
    terms <- terms_with_roots(roots, (count + 1) * pick_nonzero(3), variable)
    if (has_small_coefficients(terms, 72)) return(list(roots = roots, terms = terms))
  }
}

draw_one_variable <- function() {
  curve <- draw_with_roots(pick(2:3), "x")
  stationary_variant(c(curve$terms, "1" = pick(-9:9)), curve$roots)
}

draw_stationary_quadratic <- function() {
  size <- pick(2:3)
  x <- pick(-3:3, size)
  H <- draw_hessian(size, c(1, 1, 2, 2, 3, -1), size - 1) * pick(c(-1, 1))
  stationary_variant(quadratic_with_gradient(H, x, 0 * x), t(x))
}

draw_separable <- function() {
  counts <- pick(list(c(1, 2), c(2, 1), c(2, 2), c(1, 3), c(3, 1)))[[1]]
  first <- draw_with_roots(counts[[1]], "x1")
  second <- draw_with_roots(counts[[2]], "x2")
  stationary_variant(c(first$terms, second$terms), expand.grid(first$roots, second$roots))
}

# p(u) + weight * (v - slope * u - shift)^2, multiplied out.
draw_coupled <- function() {
  order <- sample.int(2)
  u <- paste0("x", order[[1]])
  curve <- draw_with_roots(pick(c(2, 2, 3)), u)
  weight <- pick_nonzero(3)
  row <- c(-pick_nonzero(2), 1)[order]
  shift <- pick(-2:2)
  terms <- c(
    utils::head(curve$terms, -2), quadratic_terms(2 * weight * outer(row, row)),
    linear_terms(-2 * weight * shift * row), utils::tail(curve$terms, 2)
  )
  points <- cbind(curve$roots, shift - row[order][[1]] * curve$roots)
  stationary_variant(terms, points[, order])
}

# a u^2 (v - side) + weight * (v - middle)^2, whose derivative in u has two factors.
draw_factored <- function() {
  order <- sample.int(2)
  u <- paste0("x", order[[1]])
  v <- paste0("x", order[[2]])
  a <- pick_nonzero(4)
  weight <- pick_nonzero(6)
  side <- pick(-4:4)
  root <- pick(1:4)
  middle <- side + a * root^2 / (2 * weight)
  if (middle != round(middle)) return(NULL)
  terms <- named_terms(
    c(a, -a * side, weight, -2 * weight * middle, pick(-9:9)),
    c(c("x1^2 * x2", "x1 * x2^2")[[order[[1]]]], paste0(c(u, v), "^2"), v, "1")
  )
  stationary_variant(terms, cbind(c(0, -root, root), c(middle, side, side))[, order])
}

lagrange_topic <- function() {
  list(
    title = "Lagrange multipliers",
    forms = list(
      quadratic = function() draw_quadratic_program(pick(2:3), 1, 0),
      two_constraints = function() draw_quadratic_program(3, 2, 0),
      ellipse = draw_ellipse, budget = draw_budget
    ),
    question = constrained_question, asked = constrained_blanks
  )
}

kkt_topic <- function() {
  list(
    title = "The Karush-Kuhn-Tucker conditions",
    forms = list(
      linear = function() draw_quadratic_program(2, 0, 2), nonnegative = draw_nonnegative,
      with_equality = function() draw_quadratic_program(pick(2:3), 1, 1), disc = draw_disc
    ),
    question = constrained_question, asked = constrained_blanks
  )
}

constrained_question <- function(data, solver) {
  drawn <- list(x = data$lower, functions = data[c("f", "equality", "inequality")])
  kinds <- c("equality", "inequality")
  counts <- vapply(data[kinds], function(fun) if (is.null(fun)) 0L else length(fun(drawn$x)), 0L)
  table <- list2DF(list(kind = rep(kinds, counts), name = character(sum(counts))))
  problem <- symbolic_problem(structure(list(), drawn = drawn), table, data$maximize)
  c(
    statement_part(problem)$lines, say("Use the Lagrangian $L = #$.", lagrangian_outline(problem)),
    say_joined(c(
      if (any(problem$signed)) {
        "Go through the cases of active constraints, and give"
      } else {
        "Find all its stationary points, apply the second-order test, and give"
      },
      "the solution with its value and its multipliers."
    ))
  )
}

constrained_blanks <- function(answer) {
  multipliers <- c(answer$lambda, answer$mu)
  symbols <- c(
    sprintf("\\lambda_%d", seq_along(answer$lambda)), sprintf("\\mu_%d", seq_along(answer$mu))
  )
  labels <- paste0("The multiplier $", symbols, "$")
  c(optimum_blanks(answer), unlist(Map(blank, labels, multipliers), FALSE, FALSE))
}

# `terms` are those of the function to be minimised, and `points` has the candidates of all cases.
constrained_variant <- function(terms, maximize, equality, inequality, points, x, multipliers) {
  if (!has_small_coefficients(terms)) return(NULL)
  data <- search_data(if (maximize) -terms else terms, points, maximize = maximize)
  if (length(equality) > 0) data$equality <- do.call(polynomial_function, equality)
  if (length(inequality) > 0) data$inequality <- do.call(polynomial_function, inequality)
  is_lambda <- seq_along(multipliers) <= length(equality)
  variant(
    "stationary_points", data,
    x = x + 0, f = data$f(x), lambda = multipliers[is_lambda], mu = multipliers[!is_lambda]
  )
}

row_constraints <- function(A, b) lapply(seq_along(b), function(i) linear_terms(A[i, ], -b[[i]]))

draw_quadratic_program <- function(size, equalities, inequalities) {
  count <- equalities + inequalities
  A <- matrix(pick(c(1, 1, 1, 2, 3, -1, -1, -2), count * size), count)
  x <- pick(-3:4, size)
  active <- seq_len(count) <= equalities | stats::runif(count) < 0.6
  if (!any(active)) return(NULL)
  multipliers <- active * c(pick_nonzero(4, equalities), pick(1:4, inequalities))
  b <- drop(A %*% x) + (!active) * pick(1:4, count)
  H <- draw_convex_hessian(size, products = pick(0:(size == 2)))
  quadratic_variant(H, A, b, equalities, x, multipliers, stats::runif(1) < 0.3)
}

# A budget, and variables that may not be negative.
draw_nonnegative <- function() {
  A <- rbind(pick(c(1, 1, 2, 3), 2), -diag(2))
  active <- pick(list(1, 1, 2, 3, c(1, 2), c(1, 3)))[[1]]
  x <- pick(1:5, 2) * !(2:3 %in% active)
  b <- c(sum(A[1, ] * x) + if (1 %in% active) 0 else pick(1:3), 0, 0)
  multipliers <- pick(1:6, 3) * (1:3 %in% active)
  quadratic_variant(draw_convex_hessian(2), A, b, 0, x, multipliers, stats::runif(1) < 0.7)
}

# The first rows of `A` are the equalities.
quadratic_variant <- function(H, A, b, equalities, x, multipliers, maximize) {
  gradient <- -drop(multipliers %*% A)
  is_equality <- seq_along(b) <= equalities
  points <- case_points(H, gradient - drop(H %*% x), A, b, is_equality)
  if (is.null(points)) return(NULL)
  rows <- row_constraints(A, b)
  constrained_variant(
    quadratic_with_gradient(H, x, gradient), maximize, rows[is_equality], rows[!is_equality],
    points, x, multipliers
  )
}

# The point of each case of active constraints. NULL unless all are tidy, and clearly fail or hold.
case_points <- function(H, linear, A, b, is_equality) {
  points <- NULL
  for (active in asplit(all_subsets(length(b)) == 1, 1)) {
    if (any(is_equality & !active) || sum(active) > nrow(H)) next
    rows <- A[active, , drop = FALSE]
    system <- rbind(cbind(H, t(rows)), cbind(rows, diag(0, nrow(rows))))
    if (abs(det(system)) < 0.5) return(NULL)
    solution <- as_fractions(solve(system, c(-linear, b[active])), 8)
    x <- solution[seq_along(linear)]
    margins <- c(solution[-seq_along(linear)], (A %*% x - b)[!active])
    if (anyNA(solution) || any(abs(margins) < fraction_rounding, abs(x) > 12)) return(NULL)
    points <- rbind(points, x, deparse.level = 0)
  }
  points
}

# A linear function on an ellipse has two stationary points, opposite each other.
draw_ellipse <- function() {
  weights <- pick(c(1, 1, 2, 3, 4), 2)
  centre <- pick(-3:3, 2) * pick(0:1)
  offset <- pick_nonzero(3, 2)
  lambda <- pick(c(1 / 4, 1 / 2, 1, 3 / 2, 2))
  ellipse <- c(square_terms(weights, centre), "1" = -sum(weights * offset^2))
  constrained_variant(
    linear_terms(-2 * lambda * weights * offset), pick(c(TRUE, FALSE)), list(ellipse), NULL,
    rbind(centre + offset, centre - offset), centre + offset, lambda
  )
}

# A consumer's problem, whose utility is a product.
draw_budget <- function() {
  prices <- pick(1:6, 2)
  x <- pick(1:12, 2)
  lambda <- pick(1:6)
  utility <- with_gradient(c("x1 * x2" = pick(1:3)), x, lambda * prices)
  if (any(utility < 0 | utility > 9)) return(NULL)
  budget <- row_constraints(t(prices), sum(prices * x))
  constrained_variant(-utility, TRUE, budget, NULL, t(x), x, lambda)
}

# A linear function on a disc that is cut by a line through two whole points of its circle.
draw_disc <- function() {
  square <- pick(c(2, 5, 5, 10, 13, 17, 25))
  lattice <- cbind(rep(-5:5, 11), rep(-5:5, each = 11))
  circle <- lattice[rowSums(lattice^2) == square, ]
  chosen <- circle[pick(seq_len(nrow(circle)), 3, FALSE), ]
  centre <- pick(-2:2, 2) * pick(0:1)
  tangent_point <- chosen[1, ]
  ends <- chosen[2:3, ]
  normal <- c(ends[1, 2] - ends[2, 2], ends[2, 1] - ends[1, 1])
  normal <- normal / max(Filter(function(k) all(normal %% k == 0), 1:10))
  scale <- pick(1:3)
  cost <- -scale * tangent_point
  limit <- sum(normal * ends[1, ])
  if (limit == 0 || -sum(normal * tangent_point) == limit) return(NULL)
  corners <- as_fractions(apply(ends, 1, function(end) solve(cbind(2 * end, normal), -cost)))
  if (anyNA(corners) || any(corners == 0) || diff(drop(ends %*% cost)) == 0) return(NULL)
  is_cut <- sum(normal * tangent_point) > limit
  best <- which.min(ends %*% cost)
  constraints <- list(
    c(square_terms(c(1, 1), centre), "1" = -square),
    linear_terms(normal, -limit - sum(normal * centre))
  )
  constrained_variant(
    linear_terms(cost), pick(c(TRUE, FALSE)), NULL, constraints, t(t(circle) + centre),
    centre + if (is_cut) ends[best, ] else tangent_point,
    if (is_cut) corners[, best] else c(scale / 2, 0)
  )
}
