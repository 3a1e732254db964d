race_portfolio <- function(n) {
  set.seed(1)
  risk <- tcrossprod(matrix(stats::rnorm(n * 10), n)) / 10 + diag(stats::runif(n, 0.1, 1))
  gain <- stats::runif(n, 0, 0.2)
  ours <- function() {
    minimize(function(w) drop(t(w) %*% risk %*% w) - sum(gain * w), rep(1 / n, n),
      lower = 0, equality = function(w) sum(w) - 1
    )$f_opt
  }
  peer <- function() {
    quadprog::solve.QP(2 * risk, gain, cbind(1, diag(n)), c(1, numeric(n)), meq = 1)$value
  }
  stopifnot(abs(ours() / peer() - 1) < 1e-8)
  times <- race_processor(ours, peer, turns = 3)
  report_speedup(paste("Portfolio of", n, "assets, against quadprog"), times[1], times[2], "2x")
}

# Minimises `cost` over variables of which the first `free` may be negative.
glpk_optimum <- function(cost, A, dir, rhs, free) {
  bounds <- list(lower = list(ind = seq_len(free), val = rep(-Inf, free)))
  Rglpk::Rglpk_solve_LP(cost, A, dir, rhs, bounds)$optimum
}

report_error <- function(work, solve, optimum) {
  seconds <- sum(system.time(run <- solve())[1:2])
  error <- abs(run$f_opt / optimum - 1)
  report(work, sprintf("%s, off by %.1g, in %.2f s", run$status, error, seconds), "1e-6")
}

check_regressions <- function(n = 500, p = 50) {
  set.seed(2)
  X <- matrix(stats::rnorm(n * p), n)
  y <- drop(X[, 1:5] %*% 1:5) + stats::rt(n, 3)
  lasso <- function(b) sum((y - X %*% b)^2) / (2 * n) + 0.1 * sum(abs(b))
  b <- numeric(p)
  for (j in rep(seq_len(p), 100)) {
    pull <- mean(X[, j] * (y - X[, -j] %*% b[-j]))
    b[j] <- sign(pull) * max(abs(pull) - 0.1, 0) / mean(X[, j]^2)
  }
  report_error("Lasso, against coordinate descent", function() minimize(lasso, 0 * b), lasso(b))
  report_error(
    "Median regression, against GLPK",
    function() minimize(function(b) sum(abs(y - X %*% b)), 0 * b),
    glpk_optimum(rep(0:1, c(p, 2 * n)), cbind(X, diag(n), -diag(n)), rep("==", n), y, p)
  )
  report_error(
    "Minimax, against GLPK", function() minimize(function(b) max(abs(y - X %*% b)), 0 * b),
    glpk_optimum(rep(0:1, c(p, 1)), cbind(rbind(X, -X), 1), rep(">=", 2 * n), c(y, -y), p)
  )
}

check_portfolios <- function(days = 1000, n = 40) {
  set.seed(3)
  R <- matrix(stats::rnorm(days * n, 6e-4, 0.01), days) + stats::rnorm(days, 0, 0.006)
  held <- rep(1 / n, n)
  cvar <- function() {
    minimize(function(v) v$level + mean(pmax(-R %*% v$w - v$level, 0)) / 0.05,
      list(level = 0, w = held), lower = list(w = 0), constraints = function(v) sum(v$w) == 1
    )
  }
  report_error("CVaR, against GLPK", cvar, glpk_optimum(
    c(1, numeric(n), rep(20 / days, days)), rbind(cbind(1, R, diag(days)), c(0, held, 0 * R[, 1])),
    rep(c(">=", "=="), c(days, 1)), c(numeric(days), 1 / n), 1
  ))
  V <- stats::cov(R)
  limited <- function() {
    minimize(function(w) t(w) %*% V %*% w, held,
      lower = 0, equality = function(w) sum(w) - 1,
      inequality = function(w) sum(abs(w - held)) - 0.2
    )
  }
  # In purchases and sales. quadprog needs a trace of curvature in every direction.
  trade <- cbind(diag(n), -diag(n))
  trades <- quadprog::solve.QP(
    2e4 * crossprod(trade, V %*% trade) + diag(1e-8, 2 * n), -2e4 * crossprod(trade, V %*% held),
    cbind(colSums(trade), -1, t(trade), diag(2 * n)), c(0, -0.2, -held, numeric(2 * n)), meq = 1
  )$solution
  w <- held + trade %*% trades
  report_error("Turnover limit, against quadprog", limited, drop(t(w) %*% V %*% w))
}

build_assignment <- function(n) {
  cost <- matrix(seq_len(n^2) %% 1009, n)
  optimlab::as_lp_model(function(v) sum(cost * v$x), list(x = 0 * cost),
    lower = 0, upper = 1, integer = "x",
    constraints = function(v) list(agent = rowSums(v$x) == 1, task = colSums(v$x) == 1)
  )
}

race_ompr <- function(n = 150) {
  cost <- matrix(seq_len(n^2) %% 1009, n)
  # nolint start: object_usage_linter.
  peer <- sum(system.time({
    model <- ompr::MIPModel() |>
      ompr::add_variable(x[i, j], i = 1:n, j = 1:n, type = "binary") |>
      ompr::set_objective(ompr::sum_over(cost[i, j] * x[i, j], i = 1:n, j = 1:n), "min") |>
      ompr::add_constraint(ompr::sum_over(x[i, j], j = 1:n) == 1, i = 1:n) |>
      ompr::add_constraint(ompr::sum_over(x[i, j], i = 1:n) == 1, j = 1:n)
    ompr::extract_constraints(model)
  })[1:2])
  # nolint end
  relaxed <- function(model) solve_lp(model, relax = TRUE)$f_opt
  stopifnot(relaxed(as_lp_model(model)) == relaxed(build_assignment(n)))
  in_loops <- function() {
    as_lp_model(function(x) sum(cost * x), 0 * cost,
      lower = 0, upper = 1, integer = TRUE, constraints = function(x) {
        list(lapply(1:n, function(i) sum(x[i, ]) == 1), lapply(1:n, function(j) sum(x[, j]) == 1))
      }
    )
  }
  ours <- race_processor(function() build_assignment(n), in_loops)
  report_speedup("Building a 150 x 150 assignment model, against ompr", ours[1], peer, "100x")
  report_speedup("The same with a loop over the constraints", ours[2], peer, "100x")
}

function(data) {
  for (n in c(500, 1000)) race_portfolio(n)
  check_regressions()
  check_portfolios()
  race_ompr()
  memory <- peak_memory(build_assignment, 1000, 10)
  report("Building a model of a million variables", sprintf("%.0f MB", memory$peak), "under 1 GB")
}
