# solve_qp() on the Maros-Meszaros problems and on dense portfolios, and solve_lp() on two shapes of
# model that the plain simplex method finds slow.
# lintr cannot see the helpers in common/.
# nolint start: object_usage_linter.

our_qp <- function(model, seconds) {
  function() {
    run <- solve_qp(model, control = list(max_time = seconds))
    if (run$status == "optimal") run$f_opt else NA
  }
}

race_portfolio <- function(n) {
  risk <- tcrossprod(matrix(stats::rnorm(n * 10), n)) / 10 + diag(stats::runif(n, 0.1, 1))
  gain <- stats::runif(n, 0, 0.2)
  ours <- function() {
    solve_qp(rep(1, n), 1, -gain, dir = "=", maximize = FALSE, quadratic = 2 * risk)$f_opt
  }
  peer <- function() {
    quadprog::solve.QP(2 * risk, gain, cbind(1, diag(n)), c(1, numeric(n)), 1)$value
  }
  stopifnot(abs(ours() - peer()) < 1e-9)
  times <- race_processor(ours, peer, turns = 3)
  report_speedup(paste("Portfolio of", n, "assets, against quadprog"), times[1], times[2], "2x")
}

quantile_model <- function(n, p, level = 0.3) {
  X <- cbind(1, matrix(stats::rnorm(n * (p - 1)), n))
  entries <- data.frame(
    row = seq_len(n), column = c(rep(seq_len(p), each = n), p + seq_len(2 * n)),
    value = c(X, rep(c(1, -1), each = n))
  )
  lp_model(
    entries, drop(X %*% stats::rnorm(p)) + stats::rt(n, 3), rep(c(0, level, 1 - level), c(p, n, n)),
    dir = "=", maximize = FALSE, lower = rep(c(-Inf, 0), c(p, 2 * n))
  )
}

race_highs <- function(work, model) {
  ours <- function() solve_lp(model)$f_opt
  peer <- peer_highs(model, 60)
  stopifnot(abs(ours() / peer() - 1) < 1e-7)
  times <- race_processor(ours, peer, turns = 3)
  report_speedup(paste0(work, ", against highs"), times[1], times[2], "over 1x")
}

function(data) {
  set.seed(1)
  highs <- linear_peers()["highs"]
  highs <- highs[lengths(highs) > 0]
  set <- read_benchmark_set(data, "maros-meszaros", ".qps.gz")
  scores <- compare_solvers(c(solve_qp = our_qp, highs), set, 10, tolerance = 1e-5)
  report_solvers("Maros-Meszaros", scores, c(solve_qp = "95%, none wrong, more than highs"))

  if (nzchar(system.file(package = "quadprog"))) for (n in c(500, 1000)) race_portfolio(n)
  if (length(highs) == 0) return()
  race_highs("Quantile regression, 2,000 x 50", quantile_model(2000, 50))
  race_highs("Transportation, 500 x 500", transportation_model(
    matrix(stats::runif(500^2, 1, 100), 500), stats::runif(500, 60, 140), stats::runif(500, 50, 130)
  ))
}
# nolint end
