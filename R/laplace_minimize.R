# What minimize() does with `random`, before its run and after it.

# The `f`, `x`, `dots`, `lower` and `upper` of the problem in the fixed parameters.
integrated_out <- function(random, f, x, dots, lower, upper, maximize, frame) {
  maps <- mget(c("equality", "inequality", "constraints"), frame)
  for_maps <- dots[Reduce(`|`, lapply(maps, takes, dots))]
  dots <- own_dots(f, dots, maps)
  f <- check_objective(f, dots)
  if (!is.null(attr(f, "native"))) abort_joint_uncompiled("it is native code.")
  shape <- shape_of(x)
  check_random(random, shape)
  check_signature(f, dots, frame)
  check_parts_used(f, "f", shape)
  for (arg in names(maps)) check_fixed_only(maps[[arg]], arg, random)
  is_random <- names(x) %in% random
  places <- function(parts) as.integer(unlist(shape$positions[parts], use.names = FALSE))
  model <- list(
    shape = shape, start = flat_point(x), fixed = places(!is_random), random = places(is_random),
    maximize = check_flag(maximize, "maximize")
  )
  outer <- list(
    x = x[!is_random], dots = for_maps, lower = fixed_bound(lower, "lower", -Inf, model, random),
    upper = fixed_bound(upper, "upper", Inf, model, random)
  )
  c(outer, f = marginal_function(on_flat_point(f, dots, shape), with_fixed_box(model, outer)))
}

# A factor changes the integral, so nothing could correct for it afterwards.
check_joint_scale <- function(marginal) {
  reading <- joint_reading(marginal)
  if (is.null(reading) || reading$scale == 1) return()
  abort(
    "f", "With `random`, `f` must be the joint log-density or its negative, but it is ",
    format(reading$scale, digits = 3), " times that.\n",
    "Remove the factor, or use `sum()` for `mean()`.", kind = "objective"
  )
}

check_random <- function(random, shape) {
  if (is.null(shape) || isTRUE(shape$bare)) {
    abort(
      "x", "With `random`, the start `x` must be a list with named parts, as in ",
      "`list(mean = 0, log_sd = 0, u = numeric(10))`."
    )
  }
  if (!is.character(random) || length(random) == 0 || anyNA(random)) {
    abort_expected("random", "the names of parts of the start", random)
  }
  check_part_names(random, "random", names(shape$parts))
}

check_fixed_only <- function(f, arg, random) {
  if (typeof(f) != "closure" || length(formals(f)) == 0) return()
  used <- intersect(members_read(body(f), names(formals(f))[[1]]), random)
  if (length(used) == 0) return()
  abort(
    arg, "`", arg, "` uses `", used[[1]], "`, but random effects are integrated out, and cannot ",
    "be constrained."
  )
}

check_random_options <- function(frame, method, control) {
  refuse <- function(arg, why) abort(arg, "`", arg, "` cannot be used with `random`: ", why, ".")
  for (arg in c("gradient", "hessian")) {
    if (!is.null(frame[[arg]])) refuse(arg, "the derivatives come from the compiled `f`")
  }
  if (!is.null(frame$integer) && !isFALSE(frame$integer)) {
    refuse("integer", "the Laplace approximation is for continuous variables")
  }
  if (method %in% c("interior", "levenberg_marquardt")) {
    abort("method", "With `random`, `method` cannot be \"", method, "\".")
  }
  if (is.list(control) && isFALSE(control[["compile"]])) {
    abort("control", "With `random`, `f` has to be compiled, so `compile` cannot be FALSE.")
  }
}

# A bound may be given for the fixed parameters alone, or for the whole start.
fixed_bound <- function(bound, arg, none, model, random) {
  is_whole <- length(bound) > 1 &&
    length(bound) == length(if (is.list(bound)) model$shape$parts else model$start)
  if (!is_whole && !any(names(bound) %in% random)) return(bound)
  bound <- by_parts(bound, arg, model$shape, none)
  if (!is.numeric(bound) || any(is.finite(bound[model$random]))) {
    abort(
      arg, "`", arg, "` cannot bound a random effect, which is integrated over all numbers.\n",
      "For a positive effect, let `f` use `exp()` of it."
    )
  }
  unname(bound[model$fixed])
}

with_fixed_box <- function(model, outer) {
  x <- model$start[model$fixed]
  box <- if (length(x) > 0) {
    start <- flat_start(outer$x, outer$lower, outer$upper)
    check_box(start$lower, start$upper, start$x)
  }
  if (is.null(box$lower)) box <- list(lower = x - Inf, upper = x + Inf)
  model[c("lower", "upper")] <- lapply(box, as.double)
  model$start[model$fixed] <- x <- pmin(pmax(x, model$lower), model$upper)
  model$sizes <- abs(x) + (x == 0)
  model
}

# Adds the modes to a result, and has the user's own function confirm the joint there.
with_modes <- function(result, problem) {
  marginal <- problem$marginal
  home <- environment(attr(result, "objective"))
  if (is.na(result$f_opt)) result$x_opt[] <- NA_real_
  x <- unname(result$x_opt)
  if (!is.null(marginal) && !anyNA(x)) {
    has_time <- is.null(problem$state$partial) && result$status != "time_limit"
    last <- if (has_time) cpp_marginal_value(marginal$pointer, x, Inf)
    home$model$start <- cpp_marginal_inputs(marginal$pointer, x)
    if (result$status == "converged" && differs_in_r("f", marginal, home$model$start, last$joint)) {
      result$status <- "stalled"
      result$message <- "`f` does not give what its compiled program does at the end of the run."
    }
  }
  point <- replace(home$model$start, home$model$fixed, x)
  result$solution <- if (!is.na(result$f_opt)) in_shape(point, home$model$shape)
  result
}

# The result where every part is random, so that there is only an integral to find.
integral_result <- function(f, control, constrained) {
  if (constrained) abort("random", "`random` names every part, so nothing is left to constrain.")
  problem <- list(
    f = f, x = numeric(), maximize = environment(f)$model$maximize, started = clock(),
    control = check_control(control, local_options)
  )
  problem <- with_marginal(problem, finite_start = TRUE)
  on.exit(release(problem))
  is_late <- is.na(problem$value)
  raw <- list(
    x_opt = numeric(), f_opt = problem$value, iterations = 0, evaluations = 1, engine = "compiled",
    history = list(x_hist = matrix(0, 1, 0), f_hist = problem$value),
    status = if (is_late) "time_limit" else "converged",
    message = if (is_late) {
      "The time limit was reached; raise `max_time` to go further."
    } else {
      "There is no fixed parameter, and the modes of the random effects were found."
    }
  )
  method <- "Laplace approximation"
  with_modes(new_result(raw, method, problem, cpp_pack(f), class = "optimlab_integral"), problem)
}
