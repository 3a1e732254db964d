constrained_methods <- "sqp"

check_method <- function(method, constrained) {
  methods <- c("bfgs", "lbfgs", "newton", "levenberg_marquardt", "nelder_mead")
  # The spellings of optim() and of this package's own results are understood too.
  if (is.character(method)) {
    method <- sub("^l_?bfgs(_b)?$", "lbfgs", chartr("-", "_", tolower(method)))
  }
  method <- check_choice(method, "method", c("auto", methods, constrained_methods))
  if (constrained && method %in% methods) {
    abort("method", "With constraints, `method` must be \"auto\" or \"sqp\".")
  }
  method
}

# `method` is "auto" or one of `constrained_methods`. The run names the one that it used.
constrained_solver <- function(problem, method, K) {
  check_hessian_size(problem$x, 1000)
  check_finite_start(problem$equality)
  check_finite_start(problem$inequality)
  values <- as.double(c(problem$equality$value, problem$inequality$value))
  if (length(values) * length(problem$x) > 2e7) {
    abort("inequality", "The constraints times the variables come to over 20 million, the limit.")
  }
  function(problem) cpp_minimize_constrained(problem, values, K)
}
