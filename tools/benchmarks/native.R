# Compiled objectives beside scalar C++ written by hand and beside TMB, both built at R's flags.

build_peers <- function() {
  folder <- tempfile()
  dir.create(folder)
  file.copy(Sys.glob("tools/benchmarks/native/*.cpp"), folder)
  hand <- new.env()
  Rcpp::sourceCpp(file.path(folder, "by_hand.cpp"), env = hand)
  TMB::compile(file.path(folder, "by_tmb.cpp"), framework = "TMBad", openmp = FALSE)
  dyn.load(TMB::dynlib(file.path(folder, "by_tmb")))
  hand
}

# Points take turns, so that no call can reuse the run before it.
at_new_points <- function(gradient, x) {
  points <- rep(list(x, x + 1e-3), 5)
  function() for (point in points) gradient(point)
}

# A call from R, where each side allocates its result.
time_calls <- function(problem, hand) {
  tmb <- TMB::MakeADFun(problem[c("name", "y")], problem["x"], DLL = "by_tmb", silent = TRUE)
  gradients <- list(
    ours = objective(problem$f, problem$x)$gradient,
    hand = function(x) hand$gradient_by_hand(problem$name, x, problem$y), tmb = tmb$gr
  )
  for (gradient in gradients) {
    stopifnot(all.equal(as.vector(gradient(problem$x)), gradients$hand(problem$x), 1e-10))
  }
  do.call(race_processor, lapply(gradients, at_new_points, problem$x)) / 10
}

# A step of gradient descent, where neither side allocates. A run of two steps is subtracted from
# ours, to leave out compiling.
time_steps <- function(problem, hand, steps) {
  descend <- function(K) {
    control <- list(history = FALSE, threads = 1)
    function() gradient_descent(problem$f, problem$x, 1e-9, K, control = control)
  }
  times <- race_processor(descend(steps + 2), descend(2), function() {
    hand$descend_by_hand(problem$name, problem$x, problem$y, 1e-9, steps)
  })
  c(ours = (times[[1]] - times[[2]]) / steps, hand = times[[3]] / steps, start = times[[2]])
}

report_native <- function(work, make, size, target, hand) {
  problem <- make(size)
  calls <- time_calls(problem, hand)
  report_ratio(paste0(work, ": a call, in times C++"), calls[["ours"]], calls[["hand"]], target)
  steps <- time_steps(problem, hand, ceiling(0.15 / calls[["ours"]]))
  report_ratio("  a step of descent, in times C++", steps[["ours"]], steps[["hand"]], target)
  report_speedup("  a call, against TMB", calls[["ours"]], calls[["tmb"]], "2x")
  report("  compiling and two steps", sprintf("%.3g ms", 1e3 * steps[["start"]]), "")

  large <- make(10 * size)
  call <- race_processor(at_new_points(objective(large$f, large$x)$gradient, large$x), turns = 3)
  report_ratio("  time at ten times the size", call / 10, calls[["ours"]], "10x")
  job <- function(problem) invisible(auto_grad(problem$f, problem$x))
  environment(job) <- globalenv()
  peaks <- vapply(list(problem, large), function(one) peak_memory(job, one, make(300))$peak, 0)
  report("  peak memory at both sizes", sprintf("%.0f MB and %.0f MB", peaks[1], peaks[2]), "10x")
}

report_schaffer <- function(hand) {
  f <- function(x) 0.5 + (sin(x[1]^2 - x[2]^2)^2 - 0.5) / (1 + 0.001 * (x[1]^2 + x[2]^2))^2
  times <- race_processor(
    function() gradient_descent(f, c(3, 4), 0.02, 3e5),
    function() hand$descend_schaffer_by_hand(3, 4, 0.02, 3e5)
  )
  report_ratio("Descent on Schaffer, 300,000 steps, in times C++", times[[1]], times[[2]], "1.5")
}

report_hessian <- function(problem) {
  compiled <- objective(problem$f, problem$x)
  times <- race_processor(
    at_new_points(compiled$hessian, problem$x), at_new_points(compiled$gradient, problem$x)
  ) / 10
  report_ratio("The mixture's Hessian, in gradients", times[[1]], times[[2]], "at most 6")
}

report_logistic <- function(problem) {
  times <- race_processor(
    function() minimize(problem$f, problem$x, control = list(threads = 1)),
    function() stats::optim(problem$x, problem$f, problem$gradient, method = "L-BFGS-B"),
    function() stats::optim(problem$x, problem$f, problem$gradient, method = "BFGS")
  )
  report_speedup("Logistic fit, 100,000 x 50, against L-BFGS-B", times[[1]], times[[2]], "3x")
  report_speedup("  against BFGS", times[[1]], times[[3]], "3x")
}

# optim() spends its time in R's BLAS and LAPACK, so the ratio depends on which those are.
report_gaussian_process <- function(forms) {
  for (form in names(forms)) {
    ours <- function() minimize(forms[[form]], numeric(3), control = list(threads = 1))
    peer <- function(method) function() stats::optim(numeric(3), forms[[form]], method = method)
    stopifnot(ours()$f_opt <= peer("L-BFGS-B")()$value + 1e-6)
    times <- race_processor(ours, peer("L-BFGS-B"), peer("Nelder-Mead"), turns = 3)
    work <- paste0("Gaussian process by ", form, ", in times optim()")
    report_ratio(work, times[[1]], min(times[-1]), "0.5")
  }
}

report_threads <- function(work, problem) {
  fit <- function(threads) {
    function() minimize(problem$f, problem$x, control = list(threads = threads))
  }
  times <- race(fit(2), fit(1))
  report_speedup(paste0(work, ": two threads against one"), times[[1]], times[[2]], "")
}

function(data) {
  hand <- build_peers()
  report_schaffer(hand)
  report_native("Rosenbrock, 100,000, vectors", rosenbrock_vector_problem, 1e5, "2", hand)
  report_native("Rosenbrock, 100,000, a loop", rosenbrock_loop_problem, 1e5, "2", hand)
  report_native("Lennard-Jones, 100 atoms", lennard_jones_problem, 5000, "2", hand)
  report_native("GARCH, 10,000 days", garch_problem, 1e4, "4", hand)
  report_native("Mixture, 100,000 points", mixture_problem, 1e5, "0.6", hand)
  report_hessian(mixture_problem(1e5))
  report_logistic(logistic_problem(1e5, 50))
  report_gaussian_process(gaussian_process_problems(300))
  report_threads("Logistic fit", logistic_problem(1e5, 50))
  report_threads("Mixture fit, a million points", mixture_problem(1e6))
}
