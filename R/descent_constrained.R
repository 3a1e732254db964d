constrained_methods <- c("sqp", "interior")

check_method <- function(method, constrained) {
  methods <- c("bfgs", "lbfgs", "newton", "levenberg_marquardt", "nelder_mead")
  # The spellings of optim() and of this package's own results are understood too.
  if (is.character(method)) {
    method <- sub("^l_?bfgs(_b)?$", "lbfgs", chartr("-", "_", tolower(method)))
  }
  method <- check_choice(method, "method", c("auto", methods, constrained_methods))
  if (constrained && method %in% methods) {
    abort("method", "With constraints, `method` must be \"auto\", \"sqp\" or \"interior\".")
  }
  method
}

# `method` is "auto" or one of `constrained_methods`. The run names the one that it used.
constrained_solver <- function(problem, method, K) {
  labels <- function(is_equality) {
    listing <- constraint_listing(problem)
    listing$label[order(listing$row)][(listing$dir[order(listing$row)] == "=") == is_equality]
  }
  check_finite_start(problem$equality, labels(TRUE))
  check_finite_start(problem$inequality, labels(FALSE))
  values <- as.double(c(problem$equality$value, problem$inequality$value))
  methods <- methods_in_turn(problem, method, length(values))
  function(problem) cpp_minimize_constrained(problem, values, methods, K)
}

# Each takes over if the one before it stalls.
methods_in_turn <- function(problem, method, rows) {
  n <- as.double(length(problem$x))
  fits_sqp <- n <= 1000 && rows * n <= 2e7
  uncompiled <- first_uncompiled(problem)
  if (method == "sqp" && !fits_sqp) {
    abort(
      "inequality", "The constraints times the variables come to over 20 million, the limit of ",
      "`method = \"sqp\"`.\nUse `method = \"auto\"`."
    )
  }
  if (method == "interior" || !fits_sqp) {
    if (!is.null(uncompiled)) abort_uncompiled(uncompiled, method, fits_sqp)
    return("interior")
  }
  if (any(method == "sqp", !is.null(uncompiled), has_own_derivatives(problem))) return("sqp")
  if (any(n > 100, rows > 2000)) return(c("interior", "sqp"))
  c("interior_for_kinks", "sqp", "interior_for_feasibility")
}

has_own_derivatives <- function(problem) problem$has_gradient || problem$has_hessian

# Without constraints too, an optimum on convex kinks is found best with them rewritten. Kinks that
# do no harm are common, though, so the usual methods get these iterates to finish in.
iterates_before_rewriting <- 100

may_rewrite_kinks <- function(problem, K) {
  if (!is_whole(problem[["program"]]) || !cpp_has_kinks(problem)) return(FALSE)
  !any(
    K <= iterates_before_rewriting, has_own_derivatives(problem),
    follows_iterates(problem$control), is.finite(problem$control$max_evals)
  )
}

minimize_with_kinks <- function(problem, K) {
  usual <- cpp_minimize(problem, "auto", iterates_before_rewriting)
  if (!(usual$status %in% c("stalled", "iteration_limit"))) return(usual)
  rewritten <- cpp_minimize_constrained(problem, numeric(), "interior_for_kinks", K)
  if (rewritten$status %in% c("stalled", "iteration_limit", "diverged")) {
    return(if (usual$status == "stalled") usual else cpp_minimize(problem, "auto", K))
  }
  sign <- if (problem$maximize) -1 else 1
  if (rewritten$status != "converged" && sign * usual$f_opt < sign * rewritten$f_opt) {
    rewritten[c("x_opt", "f_opt")] <- usual[c("x_opt", "f_opt")]
  }
  rewritten$multipliers <- rewritten$history$violation_k <- NULL
  rewritten$evaluations <- rewritten$evaluations + usual$evaluations
  rewritten
}

first_uncompiled <- function(problem) {
  functions <- list(c(problem, name = "f"), problem$equality, problem$inequality)
  found <- Find(function(one) !is.null(one) && !is_whole(one[["program"]]), functions)
  if (!is.null(found)) found$forbidden <- isFALSE(problem$control$compile)
  found
}

is_whole <- function(program) !is.null(program) && !cpp_calls_r(program)

abort_uncompiled <-  function(one, method, fits_sqp) {
  if (!is.null(one[["arg"]])) one$name <- one$arg
  why <- if (one$forbidden) {
    "`compile = FALSE` forbids that."
  } else if (!is.null(one[["native"]])) {
    "`f` is native code."
  } else {
    attempt <- compile_function(one$f, one$x, one$dots, one$value)
    attempt$call <- unmarked(attempt$call)
    paste0("`", one$name, "` does not compile in full", obstacle(attempt))
  }
  who <- if (method == "auto") {
    "With constraints, a problem of this size needs the interior-point method, which"
  } else {
    "The interior-point method"
  }
  remedy <- if (fits_sqp) {
    "Use `method = \"sqp\"`"
  } else {
    "Keep to 1,000 variables, and to 20 million for constraints times variables"
  }
  abort(
    one$name, who, " works on compiled functions, but ", why, "\n", remedy,
    ", or write the functions with the operations in `?optimlab_compiler`.",
    kind = "compile"
  )
}
