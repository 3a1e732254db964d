# The step of a finite difference for which the user gave none. The lecture's step stays wherever it
# is accurate. Elsewhere it moves to where truncation and rounding errors balance.

# The `multiples` of the step at which `f` is taken, their `weights`, the `order` of the derivative,
# the lecture's `step`, and the relative error within which that is kept.
difference_formulas <- list(
  forward = list(multiples = 1:0, weights = c(1, -1), order = 1, step = 1e-6, tolerance = 2e-6),
  backward = list(multiples = 0:-1, weights = c(1, -1), order = 1, step = 1e-6, tolerance = 2e-6),
  central = list(
    multiples = c(1, -1), weights = c(1, -1) / 2, order = 1, step = 1e-6, tolerance = 1e-8
  ),
  second_forward = list(
    multiples = 2:0, weights = c(1, -2, 1), order = 2, step = 1e-6, tolerance = 1e-8
  ),
  second_central = list(
    multiples = c(2, 0, -2), weights = c(1, -2, 1) / 4, order = 2, step = 1e-3, tolerance = 1e-7
  )
)

# With a larger relative error, a difference says nothing about the derivative.
resolved_error <- 0.01
most_step_changes <- 24

# A step for each of `x`. values(points, at) gives `f` where `x[at]` are replaced by those points.
difference_steps <- function(values, x, formula) {
  x <- unname(x)
  estimate <- function(h, at) difference_estimate(values, x[at], h, at, formula)
  # `x + h` must keep some digits of `h`.
  best <- estimate(pmax(formula$step, power_of_two(1e-13 * abs(x))), seq_along(x))
  first <- best[, "h"]
  relative <- function(rows) rows[, "error"] / abs(rows[, "value"])
  above <- function(rows, error) !((relative(rows) <= error) %in% TRUE | rows[, "error"] %in% 0)
  open <- which(above(best, formula$tolerance))
  # `f` may vary on a far smaller scale than the step, as log() does near 0.
  for (share in list(abs(x), 1e-3, 1e-6, 1e-9)) {
    h <- power_of_two(formula$step * rep_len(share, length(x)))
    at <- which(above(best, resolved_error) & h > 0 & h < first)
    trial <- estimate(h[at], at)
    better <- (relative(trial) <= resolved_error) %in% TRUE
    best[at[better], ] <- trial[better, ]
  }
  for (factor in c(4, 1 / 4)) best <- walk_steps(best, open, factor, pmax(abs(x), 1) / 8, estimate)
  # Where the derivative is 0 or lost in rounding, nothing speaks for a very long step.
  cap <- ifelse(above(best, resolved_error), formula$step * pmax(abs(x), 1), Inf)
  unname(pmin(best[, "h"], cap))
}

# Adding one of these to `x` makes no rounding error.
power_of_two <- function(h) 2^round(log2(h))

# Multiplies the steps `at` by `factor` while the error falls and the value stays within it.
walk_steps <- function(best, at, factor, longest, estimate) {
  for (change in seq_len(most_step_changes)) {
    at <- at[which(best[at, "error"] > 1e-11 * abs(best[at, "value"]))]
    at <- at[factor * best[at, "h"] <= longest[at]]
    if (length(at) == 0) break
    trial <- estimate(power_of_two(factor * best[at, "h"]), at)
    agrees <- abs(trial[, "value"] - best[at, "value"]) <= 4 * best[at, "error"]
    better <- which(agrees & trial[, "error"] < best[at, "error"])
    at <- at[better]
    best[at, ] <- trial[better, ]
  }
  best
}

# A row for each step, with the difference and its error. Half the step shows the truncation error.
difference_estimate <- function(values, x, h, at, formula) {
  if (length(at) == 0) return(cbind(h = h, value = h, error = h))
  quotient <- function(h) {
    heights <- matrix(nrow = length(at), vapply(formula$multiples, function(multiple) {
      catching(
        keeping_stream(suppressWarnings(as.double(values(x + multiple * h, at)))),
        error = function(e) rep(NaN, length(at))
      )
    }, numeric(length(at))))
    misplaced <- abs(((x + h) - x) / h - 1) * abs(heights[, 1] - heights[, ncol(heights)])
    rounding <- .Machine$double.eps * abs(heights) %*% abs(formula$weights) + misplaced
    cbind(heights %*% formula$weights, rounding) / h^formula$order
  }
  whole <- quotient(h)
  cbind(h = h, value = whole[, 1], error = abs(whole[, 1] - quotient(h / 2)[, 1]) + whole[, 2])
}

# The solvers' steps grow with `x`, which beyond this size is too long for a function such as sin().
largest_plain_variable <- 100

# The differences `slopes` of `f`, with a row for each of its values, mended for large variables.
mended_slopes <- function(slopes, f, x) {
  formula <- difference_formulas$central
  for (j in which(abs(x) > largest_plain_variable)) {
    values <- function(points, at) {
      places <- unique(points)
      table <- vapply(places, function(t) as.double(f(replace(x, j, t))), numeric(nrow(slopes)))
      matrix(table, nrow(slopes))[cbind(at, match(points, places))]
    }
    centre <- rep(x[[j]], nrow(slopes))
    h <- difference_steps(values, centre, formula)
    found <- difference_estimate(values, centre, h, seq_along(h), formula)
    wrong <- which(abs(found[, "value"] - slopes[, j]) > 10 * found[, "error"])
    slopes[wrong, j] <- found[wrong, "value"]
  }
  slopes
}
