# Exercises on linear and integer programs.

simplex_topic <- function() {
  list(
    title = "The simplex algorithm",
    forms = list(
      two_variables = function() draw_simplex(2, rep("<=", pick(2:3))),
      three_variables = function() draw_simplex(3, rep("<=", pick(2:3))),
      minimum = function() draw_simplex(3, rep("<=", 2), maximize = FALSE),
      two_phase = function() {
        dir <- pick(list(c("<=", ">="), c(">=", ">="), c("<=", "="), c("<=", "<=", ">=")))[[1]]
        draw_simplex(2, dir, maximize = dir[[1]] == "<=")
      }
    ),
    question = simplex_question, asked = optimum_blanks
  )
}

stated_model <- function(model) program_lines(model, variable_names(model$cost))

simplex_question <- function(data, solver) {
  c(
    stated_model(do.call(lp_model, data)),
    say_joined(c(
      "Find the solution and its value by the simplex algorithm in tableaus.",
      if (!data$maximize) "Let them maximise minus the objective.",
      if (all(data$dir == "<=")) {
        "Start from the slack variables."
      } else {
        c(
          "In phase 1, give an artificial variable to each row with $\\geq$ or $=$, and drive",
          "their sum to 0."
        )
      },
      "The variable with the largest reduced cost enters, and that with the least ratio leaves."
    ))
  )
}

# Whether every tableau is in simple fractions, and no choice of a pivot or of the optimum is tied.
has_plain_tableaus <- function(run, pivots) {
  run$status == "optimal" && run$iterations %in% pivots &&
    all(vapply(run$tableaus, is_plain_tableau, NA))
}

is_plain_tableau <- function(st) {
  cells <- as_fractions(matrix(st, nrow(st)), 10)
  if (anyNA(cells)) return(FALSE)
  costs <- cells[nrow(st), -c(attr(st, "basis"), ncol(st))]
  # A tie of ratios leaves a basic variable at 0 in the next tableau.
  if (any(cells[-nrow(st), ncol(st)] == 0)) return(FALSE)
  if (max(costs) > 0) return(sum(costs == max(costs)) == 1)
  identical(attr(st, "phase"), 1L) || max(costs) < 0
}

# The rows, costs and right-hand sides of a program whose optimum is a whole point. `signs` are
# those of the variables, with 0 for a free one.
draw_program <- function(signs, dir, maximize, entries = c(0, 1, 1, 1, 2, 2, 3, 4)) {
  size <- length(signs)
  count <- length(dir)
  A <- matrix(pick(entries, count * size), count)
  rank <- pick(unique(pmin(2:3, size, count)))
  tight <- seq_len(count) %in% utils::head(order(dir != "=", stats::runif(count)), rank)
  basic <- seq_len(size) %in% utils::head(order(signs != 0, stats::runif(size)), rank)
  if (!(round(abs(det(A[tight, basic]))) %in% 1:10) || any(rowSums(A != 0) < 2)) return(NULL)
  either <- function(signs) ifelse(signs == 0, pick(c(-1, 1), length(signs)), signs)
  row_signs <- (dir == "<=") - (dir == ">=")
  way <- if (maximize) 1 else -1
  x <- basic * either(signs) * pick(1:6, size)
  y <- tight * way * either(row_signs) * pick(1:3, count)
  list(
    A_mat = A, b_vec = drop(A %*% x) + (!tight) * row_signs * pick(1:6, count),
    c_vec = drop(y %*% A) - (!basic) * way * signs * pick(1:3, size), dir = dir, maximize = maximize
  )
}

draw_simplex <- function(size, dir, maximize = TRUE) {
  mixed <- !maximize && all(dir == "<=")
  data <- draw_program(rep(1, size), dir, maximize, c(0, 1, 1, 1, 2, 2, 3, 4, if (mixed) -2:-1))
  if (is.null(data) || any(data$b_vec <= 0, data$c_vec == 0)) return(NULL)
  run <- do.call("simplex_algorithm", data)
  if (!has_plain_tableaus(run, 2:3)) return(NULL)
  variant("simplex_algorithm", data, x = round(unname(run$x_opt)), f = round(run$f_opt))
}

duality_topic <- function() {
  list(
    title = "Duality",
    forms = list(
      maximum = function() draw_duality(rep(1, pick(2:3)), c("<=", "<="), TRUE),
      minimum = function() draw_duality(rep(1, pick(3:4)), c(">=", ">="), FALSE),
      general = function() {
        draw_duality(
          pick(c(1, 1, -1, 0), 3, FALSE), pick(c("<=", "=", ">="), 2, FALSE),
          pick(c(TRUE, FALSE)), c(1, 1, 2, 3, -1, -2)
        )
      }
    ),
    question = function(data, solver) {
      c(
        stated_model(data$model),
        say_joined(c(
          "Write the dual program. Its variable $y_i$ belongs to constraint $i$ as that is",
          "written, and is the change in the optimal value for each unit of its right-hand side."
        )),
        say("Solve the dual by any method, and give the optimal value of both programs.")
      )
    },
    results = function(data) {
      dual <- lp_dual(data$model)
      in_y <- dual
      names(in_y$cost) <- paste0("y", seq_along(dual$cost))
      list("Part 1. The dual" = dual, "Part 2. Solving the dual" = simplex_algorithm(in_y))
    },
    asked = function(answer) {
      c(blank("The solution $y$ of the dual", answer$y), blank("The optimal value", answer$f))
    }
  )
}

draw_duality <- function(signs, dir, maximize, ...) {
  program <- draw_program(signs, dir, maximize, ...)
  if (is.null(program) || any(program$b_vec == 0, program$c_vec == 0)) return(NULL)
  if (all(signs == 1) && any(program$c_vec < 0)) return(NULL)
  bounds <- list(lower = ifelse(signs > 0, 0, -Inf), upper = ifelse(signs < 0, 0, Inf))
  model <- do.call(lp_model, c(program, bounds))
  run <- simplex_algorithm(lp_dual(model))
  if (run$iterations > 3 || anyNA(as_fractions(unlist(run$tableaus), 10))) return(NULL)
  variant("lp_dual", list(model = model), y = round(unname(run$x_opt)), f = round(run$f_opt))
}

branching_topic <- function() {
  list(
    title = "Branch and bound",
    forms = list(
      depth_first = function() draw_branching(),
      best_first = function() draw_branching(order = "best_first"),
      minimum = function() draw_branching(maximize = FALSE),
      mixed = function() draw_branching(integer = pick(c(TRUE, FALSE), 2, FALSE), nodes = 3)
    ),
    question = branching_question,
    asked = function(answer) {
      c(blank("The value of the first relaxation", answer$bound), optimum_blanks(answer))
    }
  )
}

branching_question <- function(data, solver) {
  whole <- which(data$model$integer)
  c(
    stated_model(data$model),
    if (length(whole) == 1) {
      say("Only $#$ must be whole, and a point counts as whole if that is.", paste0("x", whole))
    } else {
      say("Both variables must be whole numbers.")
    },
    say_joined(
      c(
        "Use branch and bound, and solve the relaxation of every node, for instance by a drawing.",
        "Prune a node that is infeasible, whole, or no better than the best solution so far.",
        if (length(whole) > 1) "Otherwise branch on the first variable that is not whole.",
        if (data$node_order == "depth_first") {
          "Search depth first."
        } else {
          "Take next an open node whose parent has the best bound."
        },
        "Of two children, the one that rounds # comes first."
      ),
      data$first_child
    )
  )
}

# Two rows that meet at the relaxation's optimum, which is not whole in an `integer` variable.
draw_fractional_corner <- function(integer) {
  repeat {
    A <- matrix(pick(1:6, 4), 2)
    b <- pick(5:30, 2)
    cost <- pick(1:9, 2)
    if (!(round(abs(det(A))) %in% 2:12)) next
    root <- as_fractions(solve(A, b))
    # With costs strictly between the two rows, every relaxation has a single optimum.
    between <- all(as_fractions(solve(t(A), cost)) > 0)
    if (between && all(root > 0) && any((root != round(root))[integer])) {
      return(list(A_mat = A, b_vec = b, c_vec = cost, integer = integer))
    }
  }
}

draw_branching <- function(order = "depth_first", maximize = TRUE, integer = TRUE,
                           nodes = c(5, 7)) {
  sense <- list(dir = if (maximize) "<=" else ">=", maximize = maximize)
  model <- do.call(lp_model, c(draw_fractional_corner(integer), sense))
  data <- list(model = model, node_order = order, first_child = pick(c("up", "down")))
  run <- do.call("branch_and_bound", data)
  tree <- run$tree[run$tree$outcome != "infeasibility", ]
  bounds <- as_fractions(tree$bound)
  # A node that is pruned only since whole costs give whole values would split the students.
  pruned <- tree$outcome == "dominance"
  too_good <- (bounds > tree$incumbent) == maximize
  if (!(nrow(run$tree) %in% nodes) || anyDuplicated(bounds) || any(too_good[pruned])) return(NULL)
  variant(
    "branch_and_bound", data,
    x = as_fractions(unname(run$x_opt)), f = as_fractions(run$f_opt), bound = bounds[[1]]
  )
}
