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

# Tells why C++ has found no method for the problem.
refuse_problem <- function(problem, method, whole) {
  if (any(whole)) return(refuse_integer_model(problem, whole))
  listing <- constraint_listing(problem)
  labels <- split(listing$label[order(listing$row)], listing$dir[order(listing$row)] == "=")
  check_finite_start(problem$equality, labels[["TRUE"]])
  check_finite_start(problem$inequality, labels[["FALSE"]])
  if (method == "levenberg_marquardt") {
    abort(
      "method", "This `method` needs an `f` that compiles to a sum of squares, with no branch or ",
      "long loop.\nWrite it as `sum(residuals^2)`, or use `method = \"auto\"`."
    )
  }
  if (method == "sqp") {
    abort(
      "inequality", "The constraints times the variables come to over 20 million, the limit of ",
      "`method = \"sqp\"`.\nUse `method = \"auto\"`."
    )
  }
  abort_uncompiled(first_uncompiled(problem), method)
}

refuse_integer_model <- function(problem, whole) {
  read <- read_model(problem, whole)
  if (isTRUE(read$bad_data)) abort(read$culprit, read$reason, ".")
  abort(
    "integer", "`integer` needs a linear model.\n", c(read$reason, "`f` is quadratic")[[1]],
    ".\nFor a nonlinear one, use `minimize_global()`, which takes the same `integer` and ",
    "`constraints`, or a search such as `genetic_algorithm()` with `space = \"integer\"` or ",
    "`\"binary\"`.", kind = "nonlinear"
  )
}

first_uncompiled <- function(problem) {
  functions <- list(c(problem, arg = "f"), problem$equality, problem$inequality)
  Find(function(one) {
    !is.null(one) && (is.null(one[["program"]]) || cpp_program_size(one$program)$routines)
  }, functions)
}

abort_uncompiled <- function(one, method) {
  why <- if (!is.null(one[["native"]])) {
    "`f` is native code."
  } else if (is.null(one$attempt)) {
    "`compile = FALSE` forbids that."
  } else if (is.null(one$attempt$reason)) {
    paste0("`", one$arg, "` uses a numerical method such as `ode()` or `integrate()`.")
  } else {
    paste0("`", one$arg, "` does not compile in full", obstacle(one$attempt))
  }
  who <- if (method == "auto") {
    "With constraints, a problem of this size needs the interior-point method, which"
  } else {
    "The interior-point method"
  }
  abort(
    one$arg, who, " works on plain compiled functions, but ", why,
    "\nWrite them with the operations in ",
    "`?optimlab_compiler`. `method = \"sqp\"` needs no compiling, and takes up to 1,000 ",
    "variables, and 20 million for constraints times variables.",
    kind = "compile"
  )
}
