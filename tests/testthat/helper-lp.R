# Small integers make ties and degenerate vertices common. Half of the problems are built around a
# point, so that they are feasible.
random_lp <- function(most = 6) {
  m <- sample.int(most, 1)
  n <- sample.int(most, 1)
  A <- matrix(sample(-3:4, m * n, TRUE) * rbinom(m * n, 1, runif(1, 0.4, 1)), m, n)
  lower <- sample(c(0, -2, 1, -Inf, -1e5), n, TRUE, c(12, 2, 2, 3, 0.5))
  upper <- pmax(lower, -4) + sample(c(Inf, 0, 3, 6), n, TRUE, c(8, 0.5, 3, 3))
  dir <- sample(c("<=", "=", ">="), m, TRUE, c(3, 1, 2))
  b <- if (runif(1) < 0.5) {
    inside <- pmin(pmax(sample(-2:2, n, TRUE), lower), upper)
    drop(A %*% inside) + c("<=" = 1, "=" = 0, ">=" = -1)[dir] * sample(c(0, 0, 1, 4), m, TRUE)
  } else {
    sample(c(-4:8, 0, 0, 0), m, TRUE)
  }
  list(
    A_mat = A, b_vec = unname(b), c_vec = sample(-4:4, n, TRUE), dir = dir,
    maximize = runif(1) < 0.5, lower = lower, upper = upper
  )
}

# lpSolve has only non-negative variables, so each is split in two and bounds become rows.
solve_with_lpsolve <- function(lp) {
  n <- length(lp$c_vec)
  rows <- rbind(lp$A_mat, diag(n), diag(n))
  rhs <- c(lp$b_vec, lp$lower, lp$upper)
  dir <- c(lp$dir, rep(c(">=", "<="), each = n))
  kept <- is.finite(rhs)
  peer <- lpSolve::lp(
    if (lp$maximize) "max" else "min", c(lp$c_vec, -lp$c_vec),
    cbind(rows, -rows)[kept, , drop = FALSE], dir[kept], rhs[kept]
  )
  unbounded <- peer$status == 3 || (peer$status == 0 && abs(peer$objval) > 1e25)
  status <- if (unbounded) "unbounded" else c("optimal", "", "infeasible")[peer$status + 1]
  list(status = status, f_opt = peer$objval)
}

satisfies <- function(lp, x, rhs = lp$b_vec, tolerance = 1e-7) {
  excess <- drop(lp$A_mat %*% x) - rhs
  all(excess[lp$dir != ">="] <= tolerance, excess[lp$dir != "<="] >= -tolerance)
}

is_feasible_path <- function(lp, run) {
  within <- function(x) satisfies(lp, x) && all(x >= lp$lower, x <= lp$upper)
  all(apply(run$x_hist, 1, within), diff(run$f_hist) * (if (lp$maximize) 1 else -1) >= -1e-7)
}

# The same problem with its rows and variables in other units.
rescaled_lp <- function(lp, decades) {
  row <- 10^runif(length(lp$b_vec), -decades, decades)
  unit <- 10^runif(length(lp$c_vec), -decades, decades)
  utils::modifyList(lp, list(
    A_mat = lp$A_mat * outer(row, unit), b_vec = lp$b_vec * row, c_vec = lp$c_vec * unit,
    lower = lp$lower / unit, upper = lp$upper / unit
  ))
}

same_answer <- function(run, expected) {
  identical(run$status, expected$status) &&
    (run$status != "optimal" || abs(run$f_opt - expected$f_opt) <= 1e-6 * (1 + abs(run$f_opt)))
}
