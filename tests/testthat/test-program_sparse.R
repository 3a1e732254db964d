sparse_derivatives <- function(f, x, weights = 1) {
  map <- prepare_map(f, "f", x, list())
  if (is.null(map$program)) return(NULL)
  on.exit(cpp_release(map$program))
  cpp_sparse_derivatives(map, rep_len(weights, length(map$value)))
}

test_that("sparse derivatives of random code are those of the dense sweeps", {
  jit <- compiler::enableJIT(0)
  withr::defer(compiler::enableJIT(jit))
  verdicts <- vapply(1:300, function(seed) {
    withr::local_seed(seed)
    f <- random_function()
    x <- stats::runif(4, 0.1, 0.9)
    if (!isTRUE(is.finite(value_in_r(f, x)))) return("skipped")
    found <- suppressWarnings(sparse_derivatives(f, x))
    if (is.null(found)) return("skipped")
    kept <- attr(suppressWarnings(objective(f, x)), "state")$kept
    dense <- list(cpp_kept_evaluate(kept, x, 1), cpp_kept_evaluate(kept, x, 2))
    doubts <- unlist(lapply(dense, attr, "doubt"))
    both <- unname(cbind(unlist(dense), c(found$jacobian, found$hessian)))
    if (length(doubts) > 0 || ncol(both) < 2 || !all(is.finite(both[, 1]))) return("skipped")
    if (!all(is.finite(both[, 2]))) return("different")
    if (max(abs(both[, 1] - both[, 2])) <= 1e-7 * (1 + max(abs(both)))) return("same")
    if (is_touchy_within(f, x)) "skipped" else "different"
  }, "")
  expect_identical(which(verdicts == "different"), integer())
  expect_gt(sum(verdicts == "same"), 120)
})

test_that("long sums, shared parameters and recurrences stay sparse and exact", {
  withr::local_seed(1)
  n <- 300
  wide <- matrix(rnorm(3 * n), 3)
  functions <- list(
    function(x) c(log(sum(exp(x))), sqrt(sum(x^2))),
    function(x) (x / sum(x))^3,
    function(x) exp(x[1] * diff(x)),
    function(x) sin(cumsum(x^2) / n),
    function(x) c(prod(x), tanh(wide %*% x / n)),
    function(x) {
      information <- crossprod(t(wide) * x, t(wide))
      turned <- information[3:1, ] / n
      c(det(turned), solve(turned, 1:3), chol2inv(chol(information)))
    },
    function(x) sort(x)^2 * rank(x) / n + x[order(x)],
    function(x) {
      state <- c(0, 1)
      for (push in x) state <- state + c(state[2], push - sin(state[1])) / 100
      state
    },
    function(x) {
      total <- 0
      for (i in 2:n) total <- total + if (x[i] > x[i - 1]) x[i]^2 else x[i] * x[i - 1]
      total^2 / n
    }
  )
  x <- runif(n, 0.9, 1.1)
  for (f in functions) {
    weights <- rnorm(length(f(x)))
    found <- sparse_derivatives(f, x, weights)
    expect_near(found$jacobian, unname(auto_jacobian(f, x)), 1e-9)
    expect_near(found$hessian, unname(auto_hessian(function(x) sum(weights * f(x)), x)), 1e-9)
    expect_lt(found$entries, 50 * n)
  }
})
