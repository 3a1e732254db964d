# Badly scaled problems whose truth is known, for every route. Units are powers of 2, so that the
# data stay exact.

small_integers <- function(rows, columns) matrix(sample(-4:4, rows * columns, TRUE), rows)

# A convex program in the variables `u`. Either `u` itself is optimal, by the multipliers that the
# cost is made of, or the objective falls for ever along a ray from it.
planted_program <- function(unbounded, curved) {
  n <- sample(2:5, 1)
  m <- sample(1:6, 1)
  u <- sample(-3:3, n, TRUE)
  ray <- c(1, sample(-1:1, n - 1, TRUE))
  across <- function(M) cbind(M[, 1] - M %*% ray, M[, -1, drop = FALSE])
  A <- small_integers(m, n)
  root <- small_integers(sample(n, 1), n) * curved
  if (unbounded) {
    A <- across(A) - outer(sample(0:1, m, TRUE, c(2, 1)), diag(n)[1, ])
    root <- across(root)
  }
  binds <- runif(m) < 0.6
  mu <- binds * sample(0:3, m, TRUE) * (!unbounded | drop(A %*% ray) == 0)
  Q <- crossprod(root)
  cost <- drop(-Q %*% u - crossprod(A, mu))
  if (unbounded) cost[[1]] <- cost[[1]] - 2^-sample(0:13, 1)
  best <- if (unbounded) -Inf else sum(cost * u) + sum(u * Q %*% u) / 2
  b <- drop(A %*% u) + (!binds) * 2^sample(0:23, m, TRUE)
  list(A = A, b = b, Q = Q, cost = cost, best = best)
}

solve_in_units <- function(program, route) {
  n <- length(program$cost)
  units <- 2^sample(-14:14, n, TRUE)
  rows <- 2^sample(-10:10, length(program$b), TRUE)
  A <- rows * t(t(program$A) * units)
  b <- rows * program$b
  Q <- program$Q * outer(units, units)
  cost <- program$cost * units
  if (route == "matrices") {
    model <- lp_model(A, b, cost, lower = -Inf, maximize = FALSE, quadratic = if (any(Q != 0)) Q)
    return(if (any(Q != 0)) solve_qp(model) else solve_lp(model))
  }
  suppressWarnings(minimize(
    function(x) sum(cost * x) + sum(x * Q %*% x) / 2, numeric(n),
    constraints = function(x) A %*% x <= b, method = route, K = 300
  ))
}

# Each gives a `run`, and the `best` value.
scaled_cases <- list(
  planted = function() {
    program <- planted_program(runif(1) < 0.5, runif(1) < 0.7)
    route <- sample(c("matrices", "auto", "sqp", "interior"), 1)
    list(run = solve_in_units(program, route), best = program$best)
  },
  big_m = function() {
    huge <- 10^sample(6:17, 1)
    limit <- sample(10:90, 1) / 10
    route <- sample(c("auto", "sqp", "whole"), 1)
    run <- minimize(function(x) -x[1], c(0, 0),
      lower = 0, upper = c(10, 1), integer = if (route == "whole") 2,
      method = sub("whole", "auto", route),
      constraints = function(x) list(x[1] <= limit + huge * (1 - x[2]), x[2] >= 1)
    )
    # With 1e17 a limit is lost in the matrices, but the user's function still has it.
    list(run = run, best = -limit, slack = 1e-2)
  },
  penalty = function() {
    weight <- 10^sample(2:15, 1)
    start <- runif(sample(2:8, 1))
    run <- minimize(function(x) weight * (sum(x) - 1)^2 - sum(x^2), start / sum(start),
      lower = 0, constraints = function(x) x <= 1
    )
    list(run = run, best = -1, slack = 2 / weight + 1e-6)
  }
)

# "solved", "no claim", or a false claim.
solve_badly_scaled <- function(seed) {
  set.seed(seed)
  case <- scaled_cases[[c(2, 3, rep(1, 8))[[seed %% 10 + 1]]]]()
  status <- case$run$status
  if (!(status %in% c("optimal", "converged", "unbounded", "infeasible"))) {
    return(if (status == "diverged" && case$best == -Inf) "solved" else "no claim")
  }
  error <- abs(case$run$f_opt - case$best)
  slack <- c(case$slack, 1e-5 * (1 + abs(case$best)))[[1]]
  right <- if (case$best == -Inf) status == "unbounded" else isTRUE(error <= slack)
  if (right) "solved" else paste("false", status)
}
