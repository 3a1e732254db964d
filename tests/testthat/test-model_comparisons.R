weight <- c(a = 3, b = 4, c = 5)
at_most <- function(value, limit) value <= limit

rows_of <- function(constraints) {
  model <- as_lp_model(function(v) 0, list(y = 0 * weight), constraints = constraints)
  sign <- ifelse(model$dir == ">=", -1, 1)
  unname(cbind(as.matrix(model), model$rhs) * sign)
}

test_that("every way of writing the same constraints gives the same rows", {
  rules <- lapply(1:3, function(i) {
    force(i)
    function(v) v$y[i] <= weight[i]
  })
  up_to <- function(v, k) if (k == 0) list() else c(up_to(v, k - 1), list(v$y[k] <= weight[k]))
  ways <- list(
    function(v) v$y <= weight,
    function(v) list(limit = weight >= v$y),
    function(v) c(v$y[1] <= 3, v$y[weight >= 4] <= 4:5),
    function(v) at_most(v$y, weight),
    function(v) with(v, all(y <= weight)),
    function(v) v$y[1] <= 3 && v$y[2] <= 4 & v$y[3] <= 5,
    function(v) lapply(names(weight), function(name) v$y[name] <= weight[name]),
    function(v) vapply(1:3, function(i) v$y[[i]] <= weight[[i]], logical(1)),
    function(v) sapply(0:3, function(i) if (i >= 1) v$y[i] <= weight[i]),
    function(v) list(sapply(1, function(i) v$y[i] <= 3 & v$y[i + 1] <= 4), v$y[3] <= 5),
    function(v) Map(`<=`, v$y, weight),
    function(v) mapply(at_most, v$y, weight),
    function(v) do.call(rbind, lapply(rules, function(rule) rule(v))),
    function(v) unlist(list(list(v$y[1] <= 3), list(v$y[-1] <= 4:5)), recursive = FALSE),
    function(v) up_to(v, 3),
    function(v) {
      found <- list()
      for (i in 1:3) if (weight[i] <= 9) found[[length(found) + 1]] <- v$y[i] <= weight[i]
      names(found) <- letters[1:3]
      found
    },
    function(v) {
      holds <- matrix(TRUE, 3, 3)
      i <- 1
      while (i <= 3) {
        holds[i, i] <- v$y[i] <= weight[i]
        i <- i + 1
      }
      return(list(holds))
    }
  )
  for (way in ways) expect_equal(rows_of(way), cbind(diag(3), 3:5), info = deparse(way))
  skip_if_not_installed("Matrix")
  unit <- Matrix::sparseMatrix(1:3, 1:3, x = 1)
  expect_equal(rows_of(function(v) unit %*% v$y <= weight), cbind(diag(3), 3:5))
})

test_that("what is no constraint is refused, and never dropped", {
  refused <- function(pattern, constraints) {
    expect_error(rows_of(constraints), pattern, class = "optimlab_error")
  }
  refused("must be a function", list(1 <= 2))
  refused("`v\\$y < 1`", function(v) v$y < 1)
  refused("`v\\$y != 1`", function(v) v$y != 1)
  refused("`gap\\[a\\]` is not one", function(v) list(ok = v$y <= 1, gap = v$y - 1))
  refused("`either` is not one", function(v) list(either = v$y[1] <= 1 | v$y[2] <= 1))
  refused("`hidden` is not one", function(v) list(hidden = isTRUE(sum(v$y) <= 1)))
  refused("`text` is not one", function(v) list(ok = v$y <= 1, text = "y <= 1"))
  refused("is NULL", function(v) v$y <= list(limit = 1)$most)
  expect_error(rows_of(function(v) stop("my own")), "^my own$")
})

test_that("comparisons may be joined, selected and passed about like any other value", {
  used <- c(TRUE, FALSE, TRUE)
  cost <- c(1, 5, 2)
  parts <- function(x) list(use = cost <= 3, cap = x <= 1)
  cases <- list(
    list(14, function(x) (x >= 1 & x <= 2)[used]),
    list(4, function(x) ifelse(used, x >= 1 & x <= 2, x == 0)),
    list(4, function(x) lapply(1:3, \(i) ifelse(used[i], x[i] >= 1 & x[i] <= 2, x[i] == 0))),
    list(14, function(x) replace(x >= 1 & x <= 2, 2, TRUE)),
    list(12, function(x) apply(cbind(x, x + 1), 1, function(row) all(row <= 2))[c(1, 3)]),
    list(14, function(x) head(x >= 1 & x <= 2, 2)),
    list(3, function(x) do.call(\(v, strict) if (strict) v <= 1 else v <= 2, list(x, TRUE))),
    list(12, function(x) Map(function(holds, use) if (use) holds, x <= 1, cost <= 3)),
    list(12, function(x) with(parts(x), ifelse(use, cap, TRUE))),
    list(6, function(x) if (x[1] <= 5) x <= 2 else x <= 2.5)
  )
  for (case in cases) for (compile in list(NULL, FALSE)) {
    run <- minimize(sum, numeric(3),
      lower = -10, upper = 10, maximize = TRUE, constraints = case[[2]],
      control = list(compile = compile)
    )
    expect_equal(run$f_opt, case[[1]], tolerance = 1e-7, info = deparse(case[[2]]))
  }
  most <- function(rule) minimize(sum, numeric(3), upper = 10, maximize = TRUE, constraints = rule)
  expect_equal(most(function(x) !used | x <= 1)$f_opt, 12)
  expect_equal(most(function(x) !any(x > 2))$f_opt, 6)
  expect_equal(most(function(x) all(x <= 2, na.rm = TRUE))$f_opt, 6, tolerance = 1e-7)
  expect_equal(most(function(x) Filter(is.logical, list("note", x <= 1)))$f_opt, 3)
  expect_identical(most(function(x) list(x <= 1, data = cost <= 3))$status, "infeasible")
  expect_equal(most(\(x) list(band = x >= 1 & x <= 2))$duals$band, list(numeric(3), rep(1, 3)))
})

test_that("random constraints allow just the points that they call TRUE", {
  verdicts <- vapply(1:120, solve_random_logic, "")
  expect_identical(unique(verdicts), "solved")
})

test_that("constraints from a long loop compile, and a result that holds them can be saved", {
  n <- 3000
  run <- minimize(sum, numeric(n), maximize = TRUE, constraints = function(x) {
    holds <- logical(n)
    for (i in 1:n) holds[i] <- x[i] >= 0 && x[i] <= i
    holds
  })
  expect_identical(run$status, "optimal")
  expect_equal(run$f_opt, n * (n + 1) / 2)
  saved <- unserialize(serialize(run, NULL))
  expect_equal(attr(saved, "constraints")$inequality(run$x_opt + 1), c(-1 - 1:n, rep(1, n)))
})

test_that("duals are the slopes of the optimum, whichever solver runs", {
  limits <- c(total = 4, least = 1.5, tie = 0.5, loose = 9)
  rules <- function(v, at) {
    list(
      total = sum(v$y) <= at[["total"]], pair = list(least = v$y[1] >= at[["least"]]),
      tie = v$y[3] - v$y[2] == at[["tie"]], loose = v$y <= at[["loose"]]
    )
  }
  objectives <- list(
    function(v) -sum(weight * v$y), function(v) sum((v$y - c(0, 5, 5))^2),
    function(v) sum(exp(-v$y) * c(0.1, 5, 5))
  )
  for (f in objectives) for (sign in c(1, -1)) for (compile in c(TRUE, FALSE)) {
    solved <- function(at) {
      minimize(
        function(v) sign * f(v), list(y = 0 * weight), at = at, constraints = rules,
        maximize = sign < 0, control = list(compile = compile)
      )
    }
    fit <- solved(limits)
    moved <- function(k) solved(replace(limits, k, limits[k] + 1e-4))$f_opt
    slopes <- (vapply(1:3, moved, 0) - fit$f_opt) / 1e-4
    expect_equal(unlist(fit$duals, use.names = FALSE), c(slopes, 0, 0, 0), tolerance = 1e-3)
    expect_named(fit$duals$pair, "least")
    expect_equal(fit$slacks$loose, 9 - fit$solution$y)
  }
})

test_that("constraints work where nothing compiles, and beside equality and inequality", {
  fit <- minimize(function(x) sum((x - 3)^2), c(0, 0, 0),
    equality = function(x) x[3] - 1, inequality = function(x) x[2] - 2.5,
    constraints = function(x) {
      found <- list()
      add <- function(name, rule) found[[name]] <<- rule
      add("first", stats::uniroot(function(r) r - x[1], c(-99, 99), tol = 1e-13)$root <= 2)
      found
    }
  )
  expect_equal(fit$x_opt, c(2, 2.5, 1), tolerance = 1e-5)
  expect_equal(c(fit$lambda, fit$mu), c(4, 1, 2), tolerance = 1e-4)
  expect_equal(fit$duals, list(first = -2), tolerance = 1e-4)
})

test_that("a function that does not compile is read once, and then called once for each point", {
  calls <- 0
  run <- particle_swarm(bowl, c(-2, -2), 2, K = 20, constraints = function(x) {
    calls <<- calls + 1
    if (x[1] > 9) stop("never")
    sum(x) >= 1
  })
  expect_lt(calls, run$evaluations + 30)
  expect_gte(sum(run$x_opt), 1)
})

test_that("check_kkt() takes constraints and a list", {
  report <- check_kkt(function(v) v$a^2 + v$b^2, list(a = 1, b = 1), constraints = function(v) {
    list(sum = v$a + v$b >= 2, same = v$a == v$b, far = v$a <= 5)
  })
  expect_true(report$satisfied)
  expect_equal(report$duals, list(sum = 2, same = 0, far = 0))
  expect_equal(report$slacks$far, 4)
  expect_identical(report$constraints$name, c("same", "sum", "far"))
})

test_that("the search methods take constraints and a list", {
  value <- c(6, 5, 8, 9, 6, 7)
  size <- c(2, 3, 6, 7, 5, 9)
  all <- all_choices(0:1, 6)
  best <- max((all %*% value)[all %*% size <= 15 & all[, 1] <= all[, 6]])
  searches <- list(
    tabu_search, genetic_algorithm, \(...) simulated_annealing(..., t0 = 5, a = 0.999, K = 5000)
  )
  set.seed(1)
  for (search in searches) {
    found <- search(function(v) sum(value * v$take),
      x0 = list(take = numeric(6)), space = "binary", maximize = TRUE,
      constraints = \(v) list(room = sum(size * v$take) <= 15, needs = v$take[1] <= v$take[6])
    )
    expect_equal(found$f_opt, best)
    expect_equal(found$slacks$room, 15 - sum(size * found$solution$take))
  }
  for (search in list(particle_swarm, evolution_strategy, hill_climbing)) {
    found <- search(
      function(x) sum(x^2), c(-2, -2), c(2, 2), constraints = function(x) sum(x) >= 1, polish = TRUE
    )
    expect_equal(found$f_opt, 0.5, tolerance = 1e-6)
  }
})
