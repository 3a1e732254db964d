# The runs behind the methods of optimlab_optim().

optim_descent <- function(f, gr, x, box, control, method, max_evals = Inf) {
  scale <- control$parscale
  x <- moved_inside(x, box$lower, box$upper, "par")
  if (any(scale != 1)) {
    # A power of two changes no digit of the point or of its bounds.
    scale <- 2^round(log2(scale))
    f <- function_of_point(quote(f(x * scale)), list(f = f, scale = scale))
    gr <- if (!is.null(gr)) {
      function_of_point(quote(gr(x * scale) * scale), list(gr = gr, scale = scale))
    }
  }
  aims <- method %in% c("Nelder-Mead", "BFGS", "CG") && isTRUE(is.finite(control$abstol))
  options <- forgiving(list(
    history = FALSE, progress = FALSE, max_evals = max_evals,
    target = if (aims) control$abstol * control$fnscale,
    callback = if (!is.null(control$report)) optim_reporter(control)
  ))
  descend <- function(from, name) {
    suppressWarnings(classes = "optimlab_warning_diverged", minimize(
      f, from, lower = box$lower / scale, upper = box$upper / scale, method = name,
      maximize = control$fnscale < 0, gradient = if (method != "Nelder-Mead") gr,
      K = if (!is.null(control$maxit)) control$maxit + 1, control = options
    ))
  }
  run <- unclass(descend(x / scale, "auto"))
  if (run$status == "stalled" && length(x) <= 1000 && max_evals == Inf) {
    # The method that was asked for may have the better luck on a rough function.
    own_method <- switch(method, "Nelder-Mead" = "nelder_mead", "bfgs")
    run <- better_run(run, descend(x / scale, own_method), control$fnscale)
    run <- settled_at_wall(run, f, descend, control$fnscale)
  }
  if (aims && run$f_opt / control$fnscale <= control$abstol) run$status <- "converged"
  if (!is.null(control$report)) {
    cat(sprintf("final  value %f\n%s\n", run$f_opt / control$fnscale, run$status))
  }
  run$x_opt <- run$x_opt * scale
  run
}

# With the evaluations of both.
better_run <- function(run, other, fnscale) {
  evaluations <- run$evaluations + suppressWarnings(other)$evaluations
  if (other$f_opt / fnscale < run$f_opt / fnscale) run <- unclass(other)
  run$evaluations <- evaluations
  run
}

# A wall is looked for at this share of each parameter. Beside it, `fn` changes by less than the
# next share of its size, and a search that gains less than the last has found nothing.
wall_distance <- 1e-6
wall_height <- 1e-2
wall_gain <- 1e-8

# No test of derivatives can hold where `fn` jumps to a penalty or has no value. There optim() asks
# only that a search from the point gets no further.
settled_at_wall <- function(run, f, descend, fnscale) {
  for (attempt in 1:5) {
    if (run$status != "stalled") break
    size <- abs(run$f_opt) + abs(fnscale)
    is_calm <- function(j, side) {
      x <- run$x_opt
      x[[j]] <- x[[j]] + side * wall_distance * max(abs(x[[j]]), 1)
      value <- catching(suppressWarnings(returned_numbers(f(x), "f", 1)), error = function(e) NA)
      isTRUE(abs(value - run$f_opt) <= wall_height * size)
    }
    calm <- outer(seq_along(run$x_opt), c(-1, 1), Vectorize(is_calm))
    run$evaluations <- run$evaluations + length(calm)
    if (all(calm) || !all(calm[, 1] | calm[, 2])) break
    before <- run$f_opt
    run <- better_run(run, descend(run$x_opt, "nelder_mead"), fnscale)
    if (abs(run$f_opt - before) > wall_gain * size) next
    run[c("status", "message")] <- list("converged", "No move along the wall of `fn` improves it.")
    break
  }
  run
}

optim_reporter <- function(control) {
  function(state) {
    value <- state$f / control$fnscale
    if (state$k == 1) cat(sprintf("initial  value %f\n", value))
    if (state$k > 1 && state$k %% control$report == 0) {
      cat(sprintf("iter %3d value %f\n", state$k, value))
    }
    FALSE
  }
}

# Off the ends, where functions are often not defined, and with the first point of optimize().
best_on_grid <- function(f, x, box, control) {
  places <- box$lower + c((3 - sqrt(5)) / 2, (1:20 - 0.5) / 20) * (box$upper - box$lower)
  values <- vapply(places, function(place) {
    returned_numbers(suppressWarnings(f(replace(x, 1, place))), "f", 1)
  }, 0)
  replace(x, 1, places[[which.min(replace(values / control$fnscale, !is.finite(values), Inf))]])
}

# Each stage has this share of the evaluations, moves this many times `parscale`, and cools from and
# to these shares of `temp`. The first surveys, and the second searches around what that found. Then
# comes a descent, and the last stage has what that leaves.
annealing_stages <- list(
  list(share = 0.3, reach = 1, from = 1, to = 0.02),
  list(share = 0.55, reach = 0.1, from = 0.1, to = 0.002),
  list(descends = TRUE),
  list(share = 1, reach = 0.1, from = 0.02, to = 0.002)
)

# A `temp` is chosen for optim(), which spends nearly all its time at about a tenth of it.
proposing_stage <- list(share = 1, from = 1 / 4, to = 1 / 16)

optim_annealing <- function(f, gr, x, box, control) {
  budget <- if (is.null(control$maxit)) 10000 else control$maxit
  run <- list(x_opt = moved_inside(x, box$lower, box$upper, "par"))
  used <- 0
  report <- if (!is.null(control$report)) annealing_reporter(control)
  for (stage in if (is.null(gr)) annealing_stages else list(proposing_stage)) {
    if (used >= budget) break
    K <- min(max(round(stage$share * budget), 2), budget - used)
    run <- if (isTRUE(stage$descends)) {
      quiet <- control[c("fnscale", "parscale")]
      optim_descent(f, NULL, run$x_opt, box, quiet, "SANN", budget - used)
    } else {
      callback <- if (!is.null(report)) function(state) report(used + state$k - 1, state$f_opt)
      simulated_annealing(
        f, run$x_opt, if (is.null(gr)) stage$reach * control$parscale else 1,
        stage$from * control$temp * abs(control$fnscale), (stage$to / stage$from)^(1 / K), K,
        maximize = control$fnscale < 0, lower = box$lower, upper = box$upper, neighbourhood = gr,
        control = forgiving(list(history = FALSE, progress = FALSE, callback = callback))
      )
    }
    used <- used + run$evaluations
  }
  if (!is.null(report)) {
    value <- run$f_opt / control$fnscale
    cat(sprintf("iter %8.0f value %f\nfinal         value %f\n", used - 1, value, value))
    cat(sprintf("sann stopped after %.0f iterations\n", used - 1))
  }
  list(
    x_opt = run$x_opt, f_opt = run$f_opt, evaluations = used, iterations = 0, status = "converged"
  )
}

annealing_reporter <- function(control) {
  due <- 0
  function(step, best) {
    value <- best / control$fnscale
    if (due == 0) cat(sprintf("sann objective function values\ninitial       value %f\n", value))
    while (step >= due) {
      if (due > 0) cat(sprintf("iter %8.0f value %f\n", due, value))
      due <<- due + control$report
    }
    FALSE
  }
}
