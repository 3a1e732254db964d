# Problems with a known optimum, made of smooth convex functions in kinked or branching spellings.

# Each is a function of a vector t that is least, and 0, at t = 0, and curves there. Its ties and
# seams lie at t = k.
spellings <- list(
  function(t, k) (pmax(t - k, 0) + pmin(t - k, 0) + k)^2,
  function(t, k) (ifelse(t > k, t, 0) + ifelse(t > k, 0, t))^2,
  function(t, k) (sign(t - k) * abs(t - k) + k)^2,
  function(t, k) (max(t[1] - k[1], 0) - max(k[1] - t[1], 0) + k[1])^2 + t^2,
  function(t, k) abs(t - k)^2 + 2 * k * t - k^2,
  function(t, k) t^2 + (t >= k) * t + (t < k) * t - t,
  function(t, k) (sqrt((t - k)^2)^2 + 2 * k * t - k^2),
  function(t, k) ifelse(t == k, k^2, t^2),
  function(t, k) ifelse(abs(t - k) < 1e-7, k^2, t^2),
  # The overflow-safe logistic loss, with the share of successes that puts its minimum at 0.
  function(t, k) {
    pmax(t - k, 0) + log1p(exp(-abs(t - k))) - plogis(-k) * t - log1p(exp(-k))
  },
  # Huber's loss, with its joint on the tie where that is not the minimum.
  function(t, k) {
    joint <- ifelse(k == 0, 1, abs(k))
    ifelse(abs(t) <= joint, t^2 / 2, joint * (abs(t) - joint / 2))
  },
  # Box and Cox's transformation, which rises with t.
  function(t, k) {
    at_zero <- ifelse(k == 0, log(2), (1 - 2^-k) / k)
    (ifelse(t == k, log(2), expm1((t - k) * log(2)) / (t - k)) - at_zero)^2 + t^2 / 4
  },
  # The identity, by bisection.
  function(t, k) {
    low <- 0 * t - 64
    high <- 0 * t + 64
    for (i in 1:56) {
      middle <- (low + high) / 2
      above <- middle^3 + middle > t^3 + t
      high <- ifelse(above, middle, high)
      low <- ifelse(above, low, middle)
    }
    middle^2 + pmax(abs(t) - 60, 0)^2
  }
)

# The same for the identity, from which constraints are made.
identity_spellings <- list(
  function(t, k) t,
  function(t, k) pmax(t, k) + pmin(t, k) - k,
  function(t, k) sign(t - k) * abs(t - k) + k,
  function(t, k) ifelse(t == k, k, t),
  function(t, k) ifelse(abs(t - k) < 1e-7, k, t)
)

# The numbers are multiples of a quarter, so that the ties at the start are exact. Active bounds
# and constraints are given multipliers, by a linear term that makes `best` meet the KKT conditions.
spelt_problem <- function() {
  pick <- function(choices, n = 1) choices[sample.int(length(choices), n, TRUE)]
  n <- pick(1:5)
  best <- pick(-8:8, n) / 4
  start <- ifelse(runif(n) < 0.4, 0, pick(-8:8, n) / 4)
  mix <- diag(n)
  if (runif(1) < 0.5) mix[lower.tri(mix)] <- pick(-2:2, n * (n - 1) / 2) / 4
  tie <- drop(mix %*% (start - best)) * (runif(n) < 0.8)
  tilt <- numeric(n)
  problem <- list(x = start, lower = rep(-Inf, n), upper = rep(Inf, n))
  for (i in which(runif(n) < pick(c(0, 0.5, 1)))) {
    side <- pick(c("lower", "upper"))
    problem[[side]][i] <- if (side == "lower") min(start[i], best[i]) else max(start[i], best[i])
    if (problem[[side]][i] == best[i]) tilt[i] <- pick(0:2) / 64 * if (side == "lower") 1 else -1
  }
  kind <- pick(c("none", "none", "inactive", "inequality", "equality"))
  if (kind != "none") {
    normal <- pick(c(-2, -1, 1, 2), n)
    same <- pick(identity_spellings)[[1]]
    room <- if (kind == "inactive") 30 else 0
    constraint <- function(x) sum(normal * (same(x, start) - best)) - room
    problem[[if (kind == "equality") kind else "inequality"]] <- constraint
    if (kind != "inactive") tilt <- tilt - normal / 256
  }
  loss <- pick(spellings)[[1]]
  unit <- pick(c(1, 1, 1e-4, 1e4))
  floor <- pick(c(0, 1, 100))
  problem$f <- function(x) {
    unit * (floor + sum(loss(drop(mix %*% (x - best)), tie)) + sum(tilt * (x - best)))
  }
  list(arguments = problem, best = best, least = unit * floor, unit = unit)
}

# "solved", "no claim", or a fault that starts with "false".
solve_spelt <- function(seed) {
  problem <- withr::with_seed(seed, spelt_problem())
  control <- list(compile = seed %% 2 == 0)
  fit <- suppressWarnings(do.call(minimize, c(problem$arguments, list(control = control))))
  judge_spelt(fit, problem)
}

# The same by the interior-point method. Even seeds get 100 more variables, with which it has to do
# without the dense verification.
solve_spelt_inside <- function(seed) {
  problem <- withr::with_seed(seed, spelt_problem())
  arguments <- problem$arguments
  own <- seq_along(problem$best)
  extra <- if (seed %% 2 == 0) 100 else 0
  arguments$x <- c(arguments$x, numeric(extra))
  arguments$lower <- c(arguments$lower, rep(-Inf, extra))
  arguments$upper <- c(arguments$upper, rep(Inf, extra))
  widened <- function(f, weight) {
    force(f)
    force(weight)
    function(x) f(x[own]) + weight * sum((x[-own] - 1)^2)
  }
  for (name in intersect(c("f", "equality", "inequality"), names(arguments))) {
    arguments[[name]] <- widened(problem$arguments[[name]], if (name == "f") problem$unit else 0)
  }
  problem$best <- c(problem$best, rep(1, extra))
  judge_spelt(suppressWarnings(do.call(minimize, c(arguments, method = "interior"))), problem)
}

judge_spelt <- function(fit, problem) {
  if (fit$status == "infeasible") return("false infeasible")
  if (!(fit$status %in% c("converged", "optimal"))) return("no claim")
  right <- abs(fit$f_opt - problem$least) < 1e-7 * problem$unit &&
    max(abs(fit$x_opt - problem$best)) < 1e-2
  if (right) "solved" else "false converged"
}
