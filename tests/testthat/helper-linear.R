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

model_of <- function(lp) do.call(lp_model, lp)

# The helpers below check answers with dense algebra in R, apart from the solver's own proofs.
row_limits <- function(model) {
  rhs <- unname(model$rhs)
  list(
    lower = ifelse(model$dir == "<=", rhs - model$ranges, rhs),
    upper = ifelse(model$dir == ">=", rhs + model$ranges, rhs)
  )
}

is_feasible_point <- function(model, x, tolerance = 1e-7) {
  A <- as.matrix(model)
  allowed <- tolerance * (1 + drop(abs(A) %*% abs(x)))
  limits <- row_limits(model)
  all(
    A %*% x >= limits$lower - allowed, A %*% x <= limits$upper + allowed,
    x >= model$lower - 1e-9, x <= model$upper + 1e-9
  )
}

# The least value of sum(weights * v) with v between the bounds.
least_sum <- function(weights, lower, upper) {
  used <- weights != 0
  sum((weights * ifelse(weights > 0, lower, upper))[used])
}

has_proof <- function(model, run) {
  A <- as.matrix(model)
  limits <- row_limits(model)
  way <- if (model$maximize) -1 else 1
  cleaned <- function(sum, size) drop(sum * (abs(sum) > 1e-8 * size))
  switch(run$status,
    optimal = {
      y <- way * run$duals
      reduced <- cleaned(way * model$cost - y %*% A, abs(y) %*% abs(A) + 1e-3)
      bound <- least_sum(y, limits$lower, limits$upper) + least_sum(
        reduced, model$lower, model$upper
      )
      value <- way * sum(model$cost * run$x_opt)
      is_feasible_point(model, run$x_opt) && abs(bound - value) <= 1e-6 * (1 + abs(value))
    },
    infeasible = {
      y <- run$certificate
      combined <- cleaned(y %*% A, abs(y) %*% abs(A))
      least_sum(combined, model$lower, model$upper) + least_sum(-y, limits$lower, limits$upper) > 0
    },
    unbounded = {
      rates <- cleaned(A %*% run$ray, abs(A) %*% abs(run$ray))
      way * sum(model$cost * run$ray) < 0 && all(
        limits$upper[rates > 0] == Inf, limits$lower[rates < 0] == -Inf,
        model$upper[run$ray > 1e-12] == Inf, model$lower[run$ray < -1e-12] == -Inf
      )
    },
    FALSE
  )
}

# Few entries a row, so that presolve has much to do. Most are feasible.
random_sparse_model <- function(m, n, integer = FALSE) {
  A <- matrix(
    sample(c(-3:3, 0.5), m * n, TRUE) * rbinom(m * n, 1, min(1, runif(1, 1.5, 4) / n)), m, n
  )
  if (m > 2) A[m, ] <- -2 * A[1, ]
  lower <- sample(c(0, -2, -Inf), n, TRUE, c(8, 2, 1))
  upper <- sample(c(Inf, 0, 1, 4), n, TRUE, c(3, 0.5, 3, 3))
  dir <- sample(c("<=", "=", ">="), m, TRUE)
  inside <- pmin(pmax(sample(-1:3, n, TRUE), lower), upper)
  room <- sample(c(0, 0, 1, 2.5, -1), m, TRUE, c(1, 1, 1, 1, 0.5 / m))
  lp_model(
    A, drop(A %*% inside) + unname(c("<=" = 1, "=" = 0, ">=" = -1)[dir]) * room,
    sample(-4:4, n, TRUE),
    dir = dir, maximize = runif(1) < 0.5, lower = lower, upper = upper, integer = integer,
    ranges = ifelse(dir != "=" & runif(m) < 0.2, 3, Inf), constant = sample(0:3, 1)
  )
}

# The same model with its rows and variables in another order and, but for integers, other units.
disguised <- function(model, decades) {
  i <- sample.int(length(model$rhs))
  j <- sample.int(length(model$cost))
  row <- 10^runif(length(i), -decades, decades)
  unit <- 10^(runif(length(j), -decades, decades) * !model$integer[j])
  lp_model(
    as.matrix(model)[i, j, drop = FALSE] * outer(row, unit), model$rhs[i] * row,
    model$cost[j] * unit,
    dir = model$dir[i], maximize = model$maximize, lower = model$lower[j] / unit,
    upper = model$upper[j] / unit, integer = model$integer[j], ranges = model$ranges[i] * row,
    constant = model$constant
  )
}

# Small enough to enumerate.
random_integer_model <- function(n, m = sample.int(4, 1)) {
  A <- matrix(sample(-6:12, m * n, TRUE) * rbinom(m * n, 1, 0.8), m, n) / sample(1:2, m, TRUE)
  lower <- sample(c(0, 0, -1), n, TRUE)
  upper <- lower + sample.int(if (n > 6) 1 else 4, n, TRUE)
  lp_model(
    A, round(drop(A %*% runif(n, lower, upper)), sample(0:1, 1)), sample(-9:9, n, TRUE),
    dir = sample(c("<=", "=", ">="), m, TRUE, c(5, 1, 3)), maximize = runif(1) < 0.5,
    lower = lower, upper = upper, integer = TRUE, constant = 0.5
  )
}

whole_points <- function(model) {
  points <- t(as.matrix(expand.grid(Map(seq, model$lower, model$upper))))
  values <- as.matrix(model) %*% points
  limits <- row_limits(model)
  points[, colSums(values < limits$lower | values > limits$upper) == 0, drop = FALSE]
}

solve_by_enumeration <- function(model) {
  values <- drop(model$cost %*% whole_points(model)) + model$constant
  if (length(values) == 0) return(list(status = "infeasible"))
  list(status = "optimal", f_opt = if (model$maximize) max(values) else min(values))
}

# Depots with opening costs and capacities serve customers.
random_depot_model <- function(depots, customers) {
  demand <- sample(5:20, customers, TRUE)
  capacity <- sample(2:4, depots, TRUE) * sum(demand) / depots
  A <- rbind(
    cbind(diag(customers) %x% t(rep(1, depots)), matrix(0, customers, depots)),
    cbind(t(rep(1, customers)) %x% diag(depots), -diag(capacity))
  )
  routes <- depots * customers
  lp_model(
    A, c(demand, numeric(depots)), c(runif(routes, 1, 9), runif(depots, 50, 200)),
    dir = rep(c("=", "<="), c(customers, depots)), maximize = FALSE,
    upper = rep(c(Inf, 1), c(routes, depots)), integer = routes + seq_len(depots)
  )
}

# A market split problem: it has points in plenty, and its optimum takes hours to prove.
hard_integer_model <- function() {
  A <- withr::with_seed(1, matrix(sample.int(99, 6 * 50, TRUE), 6))
  lp_model(
    cbind(A, diag(6)), floor(rowSums(A) / 2), rep(0:1, c(50, 6)),
    dir = "=", maximize = FALSE, upper = rep(c(1, Inf), c(50, 6)), integer = 1:50
  )
}

# A random_lp() as the arguments of minimize().
lp_as_functions <- function(lp) {
  rows <- function(senses) {
    kept <- lp$dir %in% senses
    side <- ifelse(lp$dir[kept] == ">=", -1, 1)
    if (any(kept)) function(x) side * (lp$A_mat[kept, , drop = FALSE] %*% x - lp$b_vec[kept])
  }
  list(
    function(x) sum(lp$c_vec * x), pmin(pmax(0, lp$lower), lp$upper), lower = lp$lower,
    upper = lp$upper, equality = rows("="), inequality = rows(c("<=", ">=")), maximize = lp$maximize
  )
}
