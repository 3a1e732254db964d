# The exploration of a method on a function of one or two variables; see explore_server.R.

function_exploration <- function(f, method, x, given, limits, choices, seed) {
  method <- explored_method(if (is.null(method)) gradient_descent else method, function_controls())
  start <- if (is.null(x)) {
    origin_of(f, given, data_among(control_arguments(given, choices, lapply(choices, `[[`, 1)), f))
  } else {
    check_point(x, "x")
  }
  if (length(start) > 2) {
    arg <- if (is.null(x)) "lower" else "x"
    abort(arg, "`", arg, "` has ", length(start), " variables, and a map has one or two.")
  }
  box <- map_box(start, limits, given)
  # Off the diagonal and the axes, along which many textbook functions are too easy.
  if (is.null(x)) start[] <- signif(box[1, ] + c(0.8, 0.9)[seq_along(start)] * diff(box), 12)
  if (needs_box(method)) {
    given <- utils::modifyList(list(lower = box[1, ], upper = box[2, ]), given)
    attr(box, "open")[] <- FALSE
  }
  controls <- chosen_controls(
    method_controls(method, function_controls(min(diff(box))), given), choices, given,
    c(formals(method), formals(f))
  )
  solve <- function(values, start) {
    arguments <- control_arguments(given, controls, values)
    seeded_run(c(values[[".seed"]], seed)[[1]], method, f, start, arguments)
  }
  first <- suppressMessages(suppressWarnings(solve(control_values(controls), start)))
  if (attr(first, "draws")) {
    controls$.seed <- starting_at(explore_control("Random seed", 1:30), seed)
  }
  limits <- utils::modifyList(map_limits(first, box), limits)
  backdrop_of <- kept_backdrop()
  list(
    hint = "Click the map to choose the start.", controls = controls, limits = limits,
    start = if (!is.null(start_argument(method))) start, solve = solve,
    frames = function(run, values) {
      map_frames(run, limits, backdrop_of(run, data_among(values, f)))
    },
    answer = function(run, values) told_answer(run),
    telling_step = function(count) min(count, 1)
  )
}

data_among <- function(arguments, f) {
  arguments[vapply(dot_names(arguments), has_data_argument, NA, f = f)]
}

# Zeros, one for each variable. The bounds tell how many there are, or else `f` does.
origin_of <- function(f, given, data) {
  bounds <- Filter(function(bound) length(bound) > 1, given[c("lower", "upper")])
  if (length(bounds) > 0) return(stats::setNames(numeric(length(bounds[[1]])), names(bounds[[1]])))
  value_at <- function(...) {
    value <- restoring_stream({
      set.seed(1)
      or_null(with_dots(f, data)(c(...)))
    })
    if (is_number(value)) value
  }
  two <- c(value_at(0.6, 0.7), value_at(0.6, 1.9))
  if (length(two) == 2 && two[[1]] != two[[2]]) return(c(0, 0))
  if (!is.null(value_at(0.6))) return(0)
  abort(
    "x", "Give a start `x` of one or two variables, since `f` gives no single number at 0.6 or at ",
    "c(0.6, 0.7)."
  )
}

# A column of limits for each variable: the user's, or else the bounds, or else room around the
# start. The attribute `open` tells which limits are such guesses.
map_box <- function(start, limits, given) {
  bound <- function(name, none) if (is.null(given[[name]])) none else given[[name]]
  box <- do.call(rbind, check_box(bound("lower", -Inf), bound("upper", Inf), start))
  if (is.null(box)) box <- matrix(c(-Inf, Inf), 2, length(start))
  axes <- c("xlim", "ylim")[seq_along(start)]
  for (axis in intersect(axes, names(limits))) box[, axes == axis] <- sort(limits[[axis]])
  open <- !is.finite(box)
  sizes <- abs(pmin(pmax(start, box[1, ]), box[2, ]))
  reach <- ifelse(sizes > 0, 1.5 * sizes, 5)
  box[open] <- outer(c(-1, 1), reach)[open]
  if (any(diff(box) == 0)) abort("upper", "`upper` must exceed `lower` for each variable.")
  structure(box, dimnames = list(NULL, names(start)), open = open)
}

needs_box <- function(method) {
  lower <- formals(method)[names(formals(method)) == "lower"]
  length(lower) == 1 && (is.null(lower[[1]]) || lacks_default(method, "lower"))
}

# The map also holds the best point of the first run, and for one variable the graph of f.
map_limits <- function(run, box) {
  limits <- lapply(seq_len(ncol(box)), function(i) {
    best <- if (!(run$status %in% c("diverged", "unbounded"))) run$x_opt[[i]]
    wider <- range(box[, i], padded_range(c(best, run$x_hist[1, i]), 0.25), finite = TRUE)
    ifelse(attr(box, "open")[, i], wider, box[, i])
  })
  if (length(limits) == 1) {
    curve <- backdrop(run, 1, limits[[1]], NULL)$curve
    limits[[2]] <- padded_range(c(curve[, 2], run$f_opt), 0.08)
  }
  stats::setNames(lapply(limits, unname), c("xlim", "ylim"))
}

# The same seed at every setting shows what a parameter changes, and not what luck does. The
# attribute `draws` tells whether the seed matters.
seeded_run <- function(seed, method, f, start, arguments) {
  arguments$.seed <- NULL
  own <- !identical(topenv(environment(method)), topenv())
  # The user's method need not know how to hand data on.
  data <- if (own) data_among(arguments[setdiff(names(arguments), names(formals(method)))], f)
  f <- with_dots(f, data)
  restoring_stream({
    set.seed(seed)
    before <- current_seed()
    run <- call_method(method, f, arguments[setdiff(names(arguments), names(data))], start)
    draws <- !identical(before, current_seed())
    if (!inherits(run, "optimlab_result")) run <- as_run(own_run(run, "method"), f)
    structure(run, draws = draws)
  })
}

# Contours are drawn anew only when a control changes the `data` of f.
kept_backdrop <- function() {
  kept <- NULL
  function(run, data) {
    if (is.null(attr(run, "objective")) || anyNA(run$x_opt)) return(NULL)
    if (is.null(kept) || !identical(kept$data, data)) {
      kept <<- list(data = data, backdrop = remembering(run_backdrop(run, seq_along(run$x_opt))))
    }
    kept$backdrop
  }
}

# A function from a step, or NULL for the answer, to the scene. Its first panel is the map.
map_frames <- function(run, limits, backdrop) {
  view <- c(limits, steady = TRUE)
  steps <- NULL
  function(k) {
    if (!is.null(k) && is.null(steps)) steps <<- walkthrough(run)$scenes(view)
    scene <- if (is.null(k)) answer_scene(run, view) else steps(k)
    with_panel(scene, 1, function(map) {
      # The steps of a penalty method have the contours of their own functions.
      penalised <- !is.null(k) && working_kind(run) == "penalty"
      if (!is.null(backdrop) && !penalised) map$backdrop <- backdrop
      # The contours' labels were placed before there was a path, so those on it must give way.
      lines <- kinds_of(map$layers) == "lines"
      map$layers[lines] <- lapply(map$layers[lines], replace, "solid", TRUE)
      framed(map, limits$xlim, limits$ylim)
    })
  }
}
