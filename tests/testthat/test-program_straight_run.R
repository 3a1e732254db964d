# A run of 30 iterates is too short to get a straight run, and so shows the machine's own numbers.
in_short_runs <- function(f, x, rate, count, ...) {
  rows <- rbind(x, deparse.level = 0)
  for (piece in seq_len(count)) {
    run <- gradient_descent(f, rows[nrow(rows), ], rate, 30, ...)
    rows <- rbind(rows, run$x_hist[-1, , drop = FALSE])
  }
  rows
}

unnoted <- list(steps = 0)

test_that("a long descent takes the steps of the formula worked in R", {
  f <- function(x) sum((x - 1:3)^2) + sin(x[1] * x[2]) - exp(-x[3]) / (2 + x[1]^2)
  slope <- function(x) {
    wave <- cos(x[1] * x[2])
    share <- exp(-x[3]) / (2 + x[1]^2)
    2 * (x - 1:3) + c(wave * x[2] + 2 * x[1] * share / (2 + x[1]^2), wave * x[1], share)
  }
  path <- Reduce(function(x, k) x - 0.002 * slope(x), 1:999, c(3, -1, 2), accumulate = TRUE)
  path <- do.call(rbind, path)
  for (control in list(list(), unnoted, list(steps = 0, callback = function(state) FALSE))) {
    run <- gradient_descent(f, c(3, -1, 2), 0.002, 1000, control = control)
    expect_equal(run$x_hist, path, tolerance = 1e-12)
    expect_equal(run$f_hist, apply(path, 1, f), tolerance = 1e-12)
    expect_identical(c(run$x_opt, run$evaluations), c(run$x_hist[1000, ], 1000))
  }
  up <- gradient_descent(\(x) -f(x), c(3, -1, 2), 0.002, 1000, maximize = TRUE, control = unnoted)
  expect_equal(up$x_hist, path, tolerance = 1e-12)
  expect_identical(up$f_opt, max(up$f_hist))
})

test_that("random functions descend alike in one long run and in short ones", {
  compared <- 0
  for (seed in 1:150) {
    withr::local_seed(seed)
    f <- random_function()
    x <- stats::runif(4, 0.1, 0.9)
    short <- tryCatch(
      in_short_runs(f, x, 1e-4, 3, control = list(compile = TRUE)),
      error = function(e) NULL, warning = function(w) NULL
    )
    # Finite differences, as of a call that is left to R, take their steps from the run's start.
    if (NROW(short) != 88 || !is.null(attr(objective(f, x), "state")$attempt$reason)) next
    long <- gradient_descent(f, x, 1e-4, 88, control = unnoted)
    expect_equal(long$x_hist, short, tolerance = 1e-9, label = paste("seed", seed))
    compared <- compared + 1
  }
  expect_gt(compared, 50)
})

test_that("steps taken in batches end as single steps do", {
  watched <- list(steps = 0, callback = function(state) FALSE)
  fields <- c("x_opt", "f_opt", "x_hist", "f_hist", "status", "message", "evaluations")
  alike <- function(f, x, rate, ...) {
    runs <- lapply(list(unnoted, watched), function(control) {
      run <- suppressWarnings(gradient_descent(f, x, rate, 5000, control = c(control, ...)))
      unclass(run)[fields]
    })
    expect_equal(runs[[1]], runs[[2]], tolerance = 1e-12)
    runs[[1]]
  }
  expect_identical(alike(bowl, c(3, 4), 1.1)$status, "diverged")
  expect_identical(alike(function(x) log(x), 3, 0.01)$status, "diverged")
  expect_match(alike(function(x) (x - 1)^2, 3, 0.1)$message, "stopped moving")
  expect_identical(alike(bowl, c(3, 4), 0.01, max_evals = 777)$evaluations, 777)
  expect_lte(nrow(alike(bowl, c(3, 4), 0.01, history = 100)$x_hist), 100)
})

test_that("a straight run leaves a non-smooth point to the machine", {
  # The steps are exact, and the 64th lands on 0, where sqrt(x^2) has no derivative.
  run <- gradient_descent(function(x) sqrt(x^2), 64, 1, 100, control = unnoted)
  expect_identical(run$x_hist[, 1], pmax(64 - 0:99, 0))
})
