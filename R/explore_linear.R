# The exploration of a linear or integer program in two variables; see explore_server.R.

most_explored_rows <- 20

linear_exploration <- function(model, method, given, limits, choices) {
  model <- lp_check_model(model, quadratic = TRUE)
  if (length(model$cost) != 2 || length(model$rhs) > most_explored_rows || is_quadratic(model)) {
    abort(
      "f", "A model `f` must be linear, with two variables and at most ", most_explored_rows,
      " constraints."
    )
  }
  if (is.null(method)) method <- default_linear_method(model, isTRUE(given[["relax"]]))
  method <- explored_method(method, linear_controls())
  own <- model_controls(model)
  settings <- chosen_controls(
    method_controls(method, linear_controls(), given), choices, given, formals(method)
  )
  solve <- function(values, start = NULL) {
    values_of <- function(kind, was) {
      keys <- paste0(".", kind, seq_along(was))
      replace(was, keys %in% names(values), as.double(values[intersect(keys, names(values))]))
    }
    model$cost <- values_of("cost", model$cost)
    model$rhs <- values_of("rhs", model$rhs)
    arguments <- control_arguments(given, settings, values[names(values) %in% names(settings)])
    run <- call_method(method, model, arguments)
    if (!inherits(run, "optimlab_simplex") || is.null(drawn_model(run))) {
      abort_expected("method", "a solver of linear programs, such as simplex_algorithm", run)
    }
    structure(run, explored = model)
  }
  solve(control_values(c(own, settings)))
  # The frame leaves the region room to grow, and changes only if the optimum would leave it.
  corners <- lp_landmarks(lp_drawn_model(model))
  usual <- apply(rbind(corners, 1.3 * corners), 2, padded_range, 0.08)
  limits_of <- function(run) {
    stays <- anyNA(run$x_opt) || is_in_window(rbind(run$x_opt), usual, -0.02)
    held <- if (stays) usual else apply(rbind(usual, run$x_opt), 2, padded_range, 0.05)
    utils::modifyList(list(xlim = held[, 1], ylim = held[, 2]), limits)
  }
  level_of <- function(run, values) objective_level(run, limits_of(run), values$.level)
  list(
    hint = "Push the objective's line as far as the region allows.", controls = c(own, settings),
    solve = solve, telling_step = identity,
    frames = function(run, values) region_frames(run, limits_of(run), level_of(run, values)),
    answer = function(run, values) linear_answer(run, level_of(run, values)),
    readouts = function(run, values) list(.level = level_of(run, values))
  )
}

default_linear_method <- function(model, relax) {
  if (any(model$integer) && !relax) return(branch_and_bound)
  fits_tableau <- model$constant == 0 && length(model$rhs) > 0 &&
    all(is.finite(model$rhs), model$ranges == Inf)
  if (fits_tableau) simplex_algorithm else vertex_simplex
}

# The dots keep these names apart from the arguments of any method.
model_controls <- function(model) {
  movable <- function(kind, labels, numbers, reach) {
    usual <- max(abs(numbers[is.finite(numbers)]), 0)
    controls <- Map(function(label, number) {
      if (!is.finite(number)) return(NULL)
      size <- c(abs(number)[number != 0], usual[usual > 0], 1)[[1]]
      starting_at(explore_control(label, values_around(number, reach * size)), number)
    }, labels, unname(numbers))
    names(controls) <- paste0(".", kind, seq_along(numbers), recycle0 = TRUE)
    Filter(length, controls)
  }
  c(
    list(.level = starting_at(explore_control("Level of the objective's line", 0:100 / 100), 0.3)),
    movable("cost", paste("Coefficient of", variable_names(model$cost)), model$cost, 2),
    movable("rhs", paste("Right side of", lp_row_names(model), recycle0 = TRUE), model$rhs, 1)
  )
}

# The value of f at that share of the way across the window, as a round number. The slider's
# nearest stop is the optimum itself, or the line could never quite touch it.
objective_level <- function(run, limits, share) {
  model <- attr(run, "explored")
  ends <- range(as.matrix(expand.grid(limits)) %*% model$cost) + model$constant
  level <- ends[[1]] + share * diff(ends)
  if (run$status == "optimal" && abs(level - run$f_opt) <= diff(ends) / 200) return(run$f_opt)
  if (diff(ends) > 0) round(level, -floor(log10(diff(ends) / 100))) else level
}

region_frames <- function(run, limits, level) {
  model <- attr(run, "explored")
  line <- if (any(model$cost != 0)) {
    lp_line_layers(
      rbind(c(model$cost, level - model$constant)), cbind(sort(limits$xlim), sort(limits$ylim)),
      run_colours[[3]], size = 3, solid = TRUE, key = "the objective's line"
    )
  }
  steps <- NULL
  function(k) {
    if (!is.null(k) && is.null(steps)) steps <<- walkthrough(run)$scenes(c(limits, steady = TRUE))
    scene <- if (is.null(k)) lp_region_scene(run, limits$xlim, limits$ylim) else steps(k)
    region <- Position(function(panel) panel$axes, panels_of(scene))
    with_panel(untitled(scene), region, function(panel) {
      replace(panel, "layers", list(c(panel$layers, line)))
    })
  }
}

linear_answer <- function(run, level) {
  answer <- told_answer(run)
  if (run$status != "optimal") return(answer)
  model <- attr(run, "explored")
  verdict <- if (level == run$f_opt) {
    "goes through the optimum"
  } else if ((level > run$f_opt) == run$maximize) {
    "is beyond every feasible point"
  } else {
    "has not reached the optimum"
  }
  answer$lines <- c(
    answer$lines, say("The line $f = #$ #.", number_text(level, 6), verdict),
    if (length(run[["duals"]]) == length(model$rhs)) {
      say_table(most = most_explored_rows, working_table(
        constraint = lp_row_names(model), slack = run[["slacks"]], "dual value" = run$duals
      ))
    }
  )
  answer
}
