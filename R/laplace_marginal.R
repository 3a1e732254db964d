# A likelihood whose random effects are integrated out, as a function of the fixed parameters.

is_marginal <- function(f) inherits(f, "optimlab_marginal")

# `f` is the joint, as a function of one plain vector. The `model` has that vector's `shape` and
# `start`, the positions in it that are `fixed` and `random`, `maximize`, and the `lower` and
# `upper` bounds and the `sizes` of the fixed parameters.
marginal_function <- function(f, model) {
  home <- list2env(list(f = f, model = model), parent = topenv())
  code <- quote(marginal_at(f, x, model))
  structure(as.function(c(point_formals, code), home), class = c("optimlab_marginal", "function"))
}

# Saved results call this by its name.
marginal_at <- function(f, x, model) {
  x <- check_point(x, "x")
  if (length(x) != length(model$fixed)) {
    abort_expected("x", paste("the", counted(length(model$fixed), "fixed parameter")), x)
  }
  marginal <- open_marginal(f, model)
  on.exit(release_marginal(marginal))
  cpp_marginal_value(marginal$pointer, x, Inf)$value
}

# The model with its `program` and the `pointer` through which C++ evaluates it, or NULL if the time
# ran out. Call release_marginal() on it afterwards.
open_marginal <- function(f, model, seconds = Inf) {
  model$frame <- call_frame(list(f = f), list())
  value <- returned_numbers(first_call(model$frame, "f", model$start)$value, "f", 1)
  if (!is.finite(value)) abort_bad_start(list(value = value, x = model$start), "x")
  attempt <- compile_function(f, model$start, list(), value, seconds)
  if (is_out_of_time(attempt)) return(NULL)
  if (!is.null(attempt$reason)) {
    cpp_release(attempt$program)
    abort_joint_uncompiled(paste0("it does not compile", obstacle(attempt)))
  }
  model$program <- attempt$program
  model$pointer <- cpp_marginal(model)
  model
}

release_marginal <- function(marginal) {
  if (is.null(marginal)) return()
  cpp_release_marginal(marginal$pointer)
  cpp_release(marginal$program)
}

# What prepare_problem() does in place of evaluating and compiling `f`.
with_marginal <- function(problem, finite_start) {
  home <- environment(problem$f)
  problem$value <- NA_real_
  problem$marginal <- open_marginal(home$f, home$model, seconds_left(problem))
  if (is.null(problem$marginal)) return(problem)
  first <- cpp_marginal_value(problem$marginal$pointer, problem$x, seconds_left(problem))
  if (finite_start && !is.null(first$failure) && first$failure != "late") {
    release(problem)
    abort_no_marginal(first, home$model)
  }
  problem$value <- first$value
  problem
}

abort_joint_uncompiled <- function(why) {
  abort(
    "f", "With `random`, `f` must compile in full and have exact third derivatives, but ", why,
    "\nSee `?optimlab_random` for what a joint density may use.",
    kind = "compile"
  )
}

abort_no_marginal <- function(first, model) {
  refuse <- function(...) abort("random", paste(c(...), collapse = ""), kind = "objective")
  switch(first$failure,
    unrecordable = abort_joint_uncompiled(paste0("it ", first$reason, ".")),
    dense = refuse(
      "Too many of the random effects depend on each other for their Hessian to be computed.\n",
      "Let each term of `f` involve few of them. In a time series, make the states the random ",
      "effects, and not the steps between them."
    ),
    singular = refuse(
      "The Hessian of `f` by the random effects is not positive definite at their modes",
      if (first$effect > 0) {
        label <- shape_labels(model$shape)[[model$random[[first$effect]]]]
        c(", where `", label, "` is free to move")
      },
      ", so the integral has no Laplace approximation.\n", density_advice(model)
    ),
    "no mode" = refuse(
      "At the start, Newton's method found no smooth ",
      if (model$maximize) "maximum" else "minimum", " of `f` over the random effects.\n",
      density_advice(model)
    ),
    abort(
      "x", "The derivatives of `f` by the random effects are not finite at the start `x`.\n",
      "Choose another start.",
      kind = "objective"
    )
  )
}

density_advice <- function(model) {
  paste0(
    "Check that `f` includes a smooth density for every random effect, and that it is ",
    if (model$maximize) "the log-density." else "minus the log-density, or set `maximize = TRUE`."
  )
}
