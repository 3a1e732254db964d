# The runs behind the methods of optimlab_optim().

optim_descent <- function(f, gr, x, box, control, method) {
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
  aims <- method %in% c("Nelder-Mead", "BFGS", "CG") &&
    is_number(control$abstol) && is.finite(control$abstol)
  options <- forgiving(list(
    history = FALSE, progress = FALSE, target = if (aims) control$abstol * control$fnscale,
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
  if (run$status == "stalled" && length(x) <= 1000) {
    # The method that was asked for may have the better luck on a rough function.
    other <- suppressWarnings(
      descend(x / scale, if (method == "Nelder-Mead") "nelder_mead" else "bfgs")
    )
    evaluations <- run$evaluations + other$evaluations
    if (other$f_opt / control$fnscale < run$f_opt / control$fnscale) run <- unclass(other)
    run$evaluations <- evaluations
  }
  if (aims && run$f_opt / control$fnscale <= control$abstol) run$status <- "converged"
  if (!is.null(control$report)) {
    cat(sprintf("final  value %f\n%s\n", run$f_opt / control$fnscale, run$status))
  }
  run$x_opt <- run$x_opt * scale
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
# to these shares of `temp`. The first surveys, and the second searches around what that found.
annealing_stages <- list(
  list(share = 0.3, reach = 1, from = 1, to = 0.02),
  list(share = 0.7, reach = 0.1, from = 0.1, to = 0.002)
)

# A `temp` is chosen for optim(), which spends nearly all its time at about a tenth of it.
proposing_stage <- list(share = 1, from = 1 / 4, to = 1 / 16)

optim_annealing <- function(f, gr, x, box, control) {
  budget <- if (is.null(control$maxit)) 10000 else control$maxit
  stages <- if (is.null(gr)) annealing_stages else list(proposing_stage)
  run <- list(x_opt = moved_inside(x, box$lower, box$upper, "par"))
  for (stage in stages) {
    K <- max(round(stage$share * budget), 2)
    run <- simulated_annealing(
      f, run$x_opt, if (is.null(gr)) stage$reach * control$parscale else 1,
      stage$from * control$temp * abs(control$fnscale), (stage$to / stage$from)^(1 / K), K,
      maximize = control$fnscale < 0, lower = box$lower, upper = box$upper, neighbourhood = gr,
      control = forgiving(list(history = FALSE, progress = FALSE))
    )
  }
  if (is.null(gr)) run <- optim_descent(f, NULL, run$x_opt, box, control, "SANN")
  list(
    x_opt = run$x_opt, f_opt = run$f_opt, evaluations = budget, iterations = 0, status = "converged"
  )
}
