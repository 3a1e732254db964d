# What explore() lets the class move in each method. A new method needs only a row here.

# `width` is that of the map, which sets the scale of a move.
function_controls <- function(width = 1) {
  iterates <- function(most, initial) {
    explore_control("Iterates", unique(c(2:10, round(round_numbers(10, most)))), initial)
  }
  move <- explore_control(
    "Size of a move", round_numbers(width / 1000, width), signif(width / 10, 1)
  )
  members <- function(initial) explore_control("Population", seq(4, 100, 2), initial)
  share <- function(label, ...) explore_control(label, 0:20 / 20, ...)
  pull <- function(label) explore_control(label, 0:30 / 10)
  decay <- function(argument, label) {
    using <- Filter(function(settings) argument %in% names(settings), update_defaults)
    explore_control(label, near_one, 0.9, list(update = names(using)))
  }
  gridded <- c("grid", "full_grid", "golden", "bisection")
  line_search <- list(
    search = explore_control("Line search", c(gridded, "exact", "armijo", "wolfe", "parabola")),
    a = explore_control(
      "Largest or first learning rate", round_numbers(0.01, 100), 5,
      list(search = c(gridded, "armijo", "wolfe"))
    ),
    g = explore_control("Points tried", c(3:19, 2:20 * 10), 100, list(search = gridded))
  )
  list(
    gradient_descent = list(
      a = explore_control("Learning rate", round_numbers(1e-4, 10)),
      update = explore_control("Update", names(update_defaults)),
      momentum_decay = decay("momentum_decay", "Decay of the momentum"),
      square_decay = decay("square_decay", "Decay of the squares"), K = iterates(500, 100)
    ),
    steepest_descent = c(line_search, list(K = iterates(500, 100))),
    conjugate_gradient = c(line_search, list(
      update = explore_control("Update", c("polak_ribiere", "fletcher_reeves")),
      K = iterates(500, 100)
    )),
    newton_descent = list(
      damping = explore_control("Share of the Newton step", 1:20 / 20),
      safeguard = explore_control("Every step must improve f", c(FALSE, TRUE)),
      K = iterates(500, 20)
    ),
    broyden_descent = list(K = iterates(500, 100)),
    minimize = list(
      method = explore_control("Method", c("auto", "bfgs", "newton", "nelder_mead", "sqp"))
    ),
    simulated_annealing = list(
      d = move, t0 = explore_control("First temperature", c(0, round_numbers(0.01, 1e4)), 10),
      a = explore_control("Cooling factor", c(near_one, 1), 0.95), K = iterates(2000, 100)
    ),
    hill_climbing = list(
      d = move, restarts = explore_control("Restarts", 0:10), K = iterates(500, 100)
    ),
    tabu_search = list(
      d = move, tenure = explore_control("Tabu tenure", 1:30, 7),
      neighbours = explore_control("Neighbours", 1:40, 10), K = iterates(200, 50)
    ),
    genetic_algorithm = list(
      population = members(20),
      selection = explore_control("Selection", c("tournament", "rank", "roulette")),
      crossover_rate = share("Chance of a crossover"),
      mutation_rate = share("Chance of a mutation", 0.2), K = iterates(100, 30)
    ),
    particle_swarm = list(
      population = members(20), inertia = share("Inertia"),
      cognitive = pull("Pull to its own best"), social = pull("Pull to its informants' best"),
      K = iterates(100, 30)
    ),
    evolution_strategy = list(
      method = explore_control("Strategy", c("cma", "plus", "comma")), population = members(20),
      sigma = explore_control("First step size", round_numbers(0.01, 1)), K = iterates(100, 30)
    )
  )
}

linear_controls <- function() {
  rule <- list(rule = explore_control("Pivot rule", c("dantzig", "bland", "steepest_edge")))
  list(
    simplex_algorithm = rule, vertex_simplex = rule,
    solve_lp = list(method = explore_control("Method", c("dual", "primal", "interior"))),
    branch_and_bound = list(
      node_order = explore_control("Next node", c("depth_first", "breadth_first", "best_first")),
      first_child = explore_control("First child", c("up", "down"))
    ),
    cutting_plane = list(), solve_milp = list()
  )
}

near_one <- c(0:17 / 20, 90:99 / 100, 0.995, 0.999)

# The function that `method` is or names, which may be the user's own.
explored_method <- function(method, table) {
  if (is.function(method)) {
    others <- setdiff(c(names(function_controls()), names(linear_controls())), names(table))
    name <- name_among(others, method)
    if (is.null(name)) return(method)
    abort("method", name, "() does not apply to this kind of `f`. Try ", names(table)[[1]], "().")
  }
  if (!is.character(method)) abort_expected("method", "a function, or the name of one", method)
  get(check_choice(method, "method", names(table)), topenv())
}

name_among <- function(names, method) {
  Find(function(name) identical(get(name, topenv()), method), names)
}

# The method's row of the table. Any other function gets a control for each argument that has a
# number or a flag, as its default or among those `given`.
method_controls <- function(method, table, given) {
  row <- name_among(names(table), method)
  if (!is.null(row)) return(table[[row]])
  settings <- formals(method)[-1]
  known <- intersect(names(given), names(settings))
  settings[known] <- given[known]
  settings <- settings[!(names(settings) %in% c(start_argument(method), stating_the_problem))]
  settings <- Filter(function(value) is_setting(value) && !is.character(value), settings)
  lapply(settings, function(value) explore_control(NULL, guessed_values(value)))
}

stating_the_problem <- c("lower", "upper", "maximize", "integer", "n_vars")

guessed_values <- function(value) {
  if (is.logical(value)) return(c(FALSE, TRUE))
  if (value <= 0) return(values_around(value, max(abs(value), 1)))
  values <- round_numbers(value / 100, value * 10)
  # A whole number may well be a count.
  if (value > 1 && value == round(value)) unique(ceiling(values)) else values
}
