# How much compiles, how exact the derivatives are, and what they cost.

read_corpus <- function(paths, data = NULL) {
  scope <- new.env()
  read <- function(path) source(path, local = scope)$value
  if (!is.null(data)) read(data)
  do.call(c, lapply(setdiff(paths, data), read))
}

count_compiled <- function(name, corpus) {
  engines <- vapply(corpus, function(case) {
    do.call(objective, c(list(case$f, case$x), case$dots))$engine
  }, "")
  compiled <- engines == "compiled"
  measured <- sprintf("%d of %d (%.0f%%)", sum(compiled), length(corpus), 100 * mean(compiled))
  report(paste(name, "that compile unchanged"), measured, "90%")
  cat("  the others:", toString(names(corpus)[!compiled]), "\n")
}

# From R, where both sides allocate their result. Two points take turns, so that no call can reuse
# the run before it. A gradient call runs the program forwards, which gives the value, then back.
time_from_r <- function(problem) {
  gradient <- objective(problem$f, problem$x)$gradient
  points <- list(problem$x, problem$x + 0.01)
  race(
    ours = function() for (x in points) gradient(x),
    r = function() for (x in points) list(problem$f(x), problem$gradient(x))
  ) / 2
}

# Within solvers: a point of a line search takes a value, and a step of gradient descent a value
# and a gradient. A run of two steps is subtracted from each, to leave out compiling.
time_in_solvers <- function(problem, steps = NULL) {
  if (is.null(steps)) steps <- max(100, round(3e7 / max(length(problem$x), length(problem$y) * 10)))
  search <- function(g) {
    function() line_search(problem$f, problem$x, problem$x + 1, g, search = "full_grid")
  }
  descend <- function(K) {
    function() gradient_descent(problem$f, problem$x, 1e-9, K + 1, control = list(history = FALSE))
  }
  times <- race(search(steps + 2), search(2), descend(steps + 2), descend(2))
  c(value = times[[1]] - times[[2]], both = times[[3]] - times[[4]]) / steps
}

report_derivatives <- function(name, problem) {
  expected <- problem$gradient(problem$x + 0.01)
  error <- max(abs(auto_grad(problem$f, problem$x + 0.01) - expected)) / max(abs(expected))
  report(paste0(name, ": gradient error"), sprintf("%.1e", error), "1e-12")
  ratio <- function(ours, other) {
    sprintf("%.2fx (%.3g ms against %.3g ms)", ours / other, 1e3 * ours, 1e3 * other)
  }
  times <- time_in_solvers(problem)
  report(
    "  value and gradient against the compiled value", ratio(times[["both"]], times[["value"]]),
    "at most 4x"
  )
  from_r <- time_from_r(problem)
  report(
    "  against R's value and hand-written gradient", ratio(from_r[["ours"]], from_r[["r"]]),
    "at most 1x"
  )
  times
}

report_growth <- function(make, size, times) {
  growth <- time_in_solvers(make(10 * size))[["both"]] / times[["both"]]
  report("  time at ten times the size", sprintf("%.1fx", growth), "10x")
  job <- function(size) {
    problem <- make(size)
    invisible(auto_grad(problem$f, problem$x))
  }
  environment(job) <- list2env(list(make = make), parent = globalenv())
  peaks <- vapply(size * c(1, 10), function(size) peak_memory(job, size, 100)$peak, 0)
  measured <- sprintf("%.1fx (%.0f MB against %.0f MB)", peaks[2] / peaks[1], peaks[2], peaks[1])
  report("  peak memory at ten times the size, data included", measured, "10x")
}

report_branching_loop <- function(n) {
  dose <- sin(seq_len(n))
  y <- 1 + 2 * dose + 2 * cos(seq_len(n)^2)
  as_loop <- function(b) {
    total <- 0
    for (i in seq_along(y)) {
      r <- y[i] - b[1] - b[2] * dose[i]
      if (abs(r) <= 1) total <- total + r^2 / 2 else total <- total + (abs(r) - 0.5)
    }
    total
  }
  as_vector <- function(b) {
    r <- y - b[1] - b[2] * dose
    sum(ifelse(abs(r) <= 1, r^2 / 2, abs(r) - 0.5))
  }
  times <- lapply(list(as_loop, as_vector), function(f) {
    time_in_solvers(list(f = f, x = c(0.5, 1.5), y = y), steps = 2000)
  })
  ratio <- times[[1]] / times[[2]]
  measured <- sprintf("%.2fx for the value, %.2fx with the gradient", ratio[[1]], ratio[[2]])
  report("Huber's loss as a loop with `if`, against `ifelse()`", measured, "at most 1.5x")
}

function(data) {
  count_compiled("Everyday objectives", read_corpus("tests/testthat/fixtures/objectives.R"))
  wild <- "tests/testthat/fixtures/wild"
  count_compiled(
    "Objectives in the styles of public code",
    read_corpus(list.files(wild, full.names = TRUE), file.path(wild, "data.R"))
  )
  report_derivatives("Rosenbrock, n = 100", rosenbrock_problem(100))
  times <- report_derivatives("Rosenbrock, n = 100,000", rosenbrock_problem(1e5))
  report_growth(rosenbrock_problem, 1e5, times)
  times <- report_derivatives("Logistic likelihood, 10,000 x 20", logistic_problem(1e4))
  report_growth(logistic_problem, 1e4, times)
  report_branching_loop(1e4)
}
