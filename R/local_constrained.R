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

# The values of the constraints at the start, once it is known that `method` can take them.
checked_start_rows <- function(problem, method) {
  labels <- function(is_equality) {
    listing <- constraint_listing(problem)
    listing$label[order(listing$row)][(listing$dir[order(listing$row)] == "=") == is_equality]
  }
  check_finite_start(problem$equality, labels(TRUE))
  check_finite_start(problem$inequality, labels(FALSE))
  values <- as.double(c(problem$equality$value, problem$inequality$value))
  fits_sqp <- length(values) == 0 || cpp_fits_sqp(length(problem$x), length(values))
  if (method == "sqp" && !fits_sqp) {
    abort(
      "inequality", "The constraints times the variables come to over 20 million, the limit of ",
      "`method = \"sqp\"`.\nUse `method = \"auto\"`."
    )
  }
  uncompiled <- if (method == "interior" || !fits_sqp) first_uncompiled(problem)
  if (!is.null(uncompiled)) {
    abort_uncompiled(uncompiled, method, cpp_fits_sqp(length(problem$x), length(values)))
  }
  values
}

first_uncompiled <- function(problem) {
  functions <- list(c(problem, arg = "f"), problem$equality, problem$inequality)
  Find(function(one) !is.null(one) && !is_whole(one[["program"]]), functions)
}

is_whole <- function(program) !is.null(program) && !cpp_calls_r(program)

abort_uncompiled <- function(one, method, fits_sqp) {
  why <- if (!is.null(one[["native"]])) {
    "`f` is native code."
  } else if (is.null(one$attempt)) {
    "`compile = FALSE` forbids that."
  } else {
    paste0("`", one$arg, "` does not compile in full", obstacle(one$attempt))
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
    one$arg, who, " works on compiled functions, but ", why, "\n", remedy,
    ", or write the functions with the operations in `?optimlab_compiler`.",
    kind = "compile"
  )
}
