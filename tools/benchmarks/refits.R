# Many small fits of one model to new data, as in a bootstrap or a simulation.

local_level <- function(p, y) {
  noise <- exp(p[1])
  drift <- exp(p[2])
  level <- y[1]
  variance <- 1e7
  total <- 0
  for (t in seq_along(y)) {
    surprise <- y[t] - level
    spread <- variance + noise
    gain <- variance / spread
    total <- total + 0.5 * (log(2 * pi) + log(spread) + surprise^2 / spread)
    level <- level + gain * surprise
    variance <- variance * (1 - gain) + drift
  }
  total
}

report_refits <- function(work, sets, ours, peer, target) {
  times <- race_processor(
    function() lapply(sets, ours), function() suppressWarnings(lapply(sets, peer))
  ) / length(sets)
  report_ratio(work, times[[1]], times[[2]], target)
}

against_bfgs <- function(work, f, start, sets, target) {
  report_refits(
    paste0(work, ", in times optim()"), sets, function(y) minimize(f, start, y = y),
    function(y) stats::optim(start, f, y = y, method = "BFGS"), target
  )
}

function(data) {
  set.seed(1)
  walk <- function() 1000 + cumsum(stats::rnorm(100, 0, 38)) + stats::rnorm(100, 0, 123)
  series <- replicate(150, walk(), FALSE)
  against_bfgs("Kalman filter, 100 observations", local_level, c(9.6, 7.3), series, "0.33")

  samples <- replicate(400, stats::rgamma(60, 3, 2), FALSE)
  gamma <- function(p, y) -sum(stats::dgamma(y, exp(p[1]), exp(p[2]), log = TRUE))
  normal <- function(p, y) -sum(stats::dnorm(y, p[1], exp(p[2]), log = TRUE))
  against_bfgs("Gamma density, 60 observations", gamma, c(0, 0), samples, "0.5")
  against_bfgs("Normal density, 60 observations", normal, c(0, 0), samples, "0.5")

  x <- 1:20
  curves <- replicate(400, 5 * exp(-0.2 * x) + stats::rnorm(20, 0, 0.05), FALSE)
  gaps <- function(p, y) y - p[1] * exp(-p[2] * x)
  report_refits(
    "Curve on 20 rows, in times nls.lm()", curves,
    function(y) least_squares(gaps, c(1, 0.1), y = y),
    function(y) minpack.lm::nls.lm(c(1, 0.1), fn = gaps, y = y), "1"
  )
}
