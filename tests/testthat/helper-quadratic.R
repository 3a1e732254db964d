# The symmetric matrix of a model's quadratic term.
dense_quadratic <- function(model) {
  Q <- diag(0, length(model$cost))
  entries <- model[["quadratic"]]
  Q[cbind(entries$row, entries$column)] <- Q[cbind(entries$column, entries$row)] <- entries$value
  Q
}

# A random_lp() with a convex term of any rank, which leaves some models unbounded.
random_qp <- function(most = 6) {
  lp <- random_lp(most)
  n <- length(lp$c_vec)
  root <- matrix(sample(c(-2:2, 0, 0), n * sample.int(n, 1), TRUE), ncol = n)
  root[1, 1] <- 1
  c(lp, list(quadratic = crossprod(root) * if (lp$maximize) -1 else 1))
}

rescaled_qp <- function(qp, decades) {
  unit <- 10^runif(length(qp$c_vec), -decades, decades)
  row <- 10^runif(length(qp$b_vec), -decades, decades)
  utils::modifyList(qp, list(
    A_mat = qp$A_mat * outer(row, unit), b_vec = qp$b_vec * row, c_vec = qp$c_vec * unit,
    lower = qp$lower / unit, upper = qp$upper / unit, quadratic = qp$quadratic * outer(unit, unit)
  ))
}

# A point is optimal for a convex objective if it is so for the tangent there.
has_quadratic_proof <- function(model, run) {
  Q <- dense_quadratic(model)
  tangent <- model
  tangent$quadratic <- NULL
  if (run$status == "optimal") {
    slopes <- model$cost + drop(Q %*% run$x_opt)
    size <- abs(model$cost) + drop(abs(Q) %*% abs(run$x_opt))
    tangent$cost <- slopes * (abs(slopes) > 1e-9 * (size + 1))
  }
  is_straight <- run$status != "unbounded" || all(abs(Q %*% run$ray) < 1e-9 * max(abs(run$ray)))
  is_straight && has_proof(tangent, run)
}

# Only the constraints and the bounds that a `conflict` names, less the constraint `without`.
conflict_model <- function(model, conflict, without = NULL) {
  rows <- setdiff(conflict$constraints, without)
  named <- function(side) seq_along(model$cost) %in% conflict[[side]]
  lp_model(
    unname(as.matrix(model))[rows, , drop = FALSE], unname(model$rhs[rows]), 0 * unname(model$cost),
    dir = model$dir[rows], ranges = model$ranges[rows], integer = model$integer,
    lower = ifelse(named("lower"), model$lower, -Inf),
    upper = ifelse(named("upper"), model$upper, Inf)
  )
}
