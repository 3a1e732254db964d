# The layers of all the panels of a scene, with the rows that are shown.
layers_of <- function(scene) {
  contents <- lapply(panels_of(scene), panel_contents, c(38, 24))
  lapply(flattened(lapply(contents, `[[`, "layers")), function(layer) {
    replace(layer, "data", list(shown_rows(layer)))
  })
}

keyed <- function(scene, key) {
  Find(function(layer) identical(layer$key, key), layers_of(scene))$data
}

keys_of <- function(scene) vapply(legend_keys(scene$layers), `[[`, "", "key")

texts_of <- function(scene) unlist(lapply(layers_of(scene), function(layer) layer$data$label))

steps_of <- function(run, steps = 0:1000) as.data.frame(show_steps(run, steps))

working_text <- function(run, steps) {
  gsub(" +", " ", paste(format(show_steps(run, steps)), collapse = " "))
}

teaching_roads <- data.frame(
  from = c("a", "a", "b", "b", "c", "c", "d", "d", "e"),
  to = c("b", "c", "c", "d", "d", "e", "e", "f", "f"),
  capacity = c(7, 4, 3, 3, 2, 6, 2, 5, 4), cost = c(4, 2, 1, 5, 8, 10, 2, 6, 3)
)

teaching_model <- function() lp_model(rbind(c(1, 1), c(5, 9)), c(6, 45), c(5, 8), integer = TRUE)

# A short run of each kind of walkthrough.
teaching_runs <- function() {
  withr::local_seed(1)
  packed <- function(x) sum(c(10, 13, 7, 8) * x)
  excess <- function(x) sum(c(5, 7, 3, 4) * x) - 10
  on_bits <- function(solver, ...) {
    solver(packed, space = "binary", n_vars = 4, maximize = TRUE, inequality = excess, K = 4, ...)
  }
  in_box <- function(solver, ...) solver(himmelblau, c(-5, -5), 5, K = 4, ...)
  walled <- function(method) {
    penalty_method(bowl, c(2, 2), inequality = function(x) 1 - sum(x), method = method, K = 3)
  }
  roads <- stats::setNames(teaching_roads[-3], c("from", "to", "weight"))
  sack <- function(method) knapsack(c(5, 6, 3), c(4, 5, 2), 9, method)
  list(
    gradient = gradient_descent(bowl, c(3, 4), K = 3),
    steepest = steepest_descent(bowl, c(3, 4), K = 3),
    momentum = gradient_descent(bowl, c(3, 4), K = 3, update = "momentum"),
    nesterov = gradient_descent(bowl, c(3, 4), K = 3, update = "nesterov", lower = c(0, 3)),
    adagrad = gradient_descent(bowl, c(3, 4), K = 3, update = "adagrad"),
    rmsprop = gradient_descent(function(x) -x^2, 1, K = 3, update = "rmsprop", maximize = TRUE),
    adam = gradient_descent(bowl, c(3, 4), K = 3, update = "adam"),
    armijo = steepest_descent(bowl, c(3, 4), K = 3, search = "armijo"),
    wolfe = steepest_descent(bowl, c(3, 4), K = 3, search = "wolfe"),
    parabola = steepest_descent(bowl, c(3, 4), K = 3, search = "parabola"),
    conjugate = conjugate_gradient(bowl, c(8, 1), 3),
    bfgs = minimize(bowl, c(3, 4), method = "bfgs", K = 3),
    nelder_mead = minimize(bowl, c(3, 4), method = "nelder_mead", K = 4),
    penalty = walled("penalty"), barrier = walled("barrier"),
    augmented = walled("augmented_lagrangian"),
    newton = newton_descent(powell, c(3, -1, 0, 1), 3),
    safeguarded = newton_descent(function(x) x^4 - x^2, 0.1, 3, safeguard = TRUE),
    broyden = broyden_descent(rosenbrock, c(0, 0), 3),
    root = newton_raphson(function(x) x^2 - 2, 3, 3),
    system = newton_raphson(function(x) c(sum(x^2) - 4, x[1] * x[2] - 1), c(3, 1), 3),
    interval = interval_search(function(x) (x - 2)^2, 0, 8, g = 4),
    minimize = minimize(bowl, c(2, 2), inequality = function(x) 1 - sum(x)),
    annealing = simulated_annealing(bowl, c(3, 4), 1, 10, 0.9, 4),
    climbing = in_box(hill_climbing), tabu = on_bits(tabu_search),
    genetic = on_bits(genetic_algorithm, population = 4), swarm = in_box(particle_swarm),
    cma = in_box(evolution_strategy), plus = in_box(evolution_strategy, method = "plus"),
    global = in_box(minimize_global),
    tour = solve_tsp(cbind(runif(14), runif(14)), method = "tabu_search", K = 3),
    tableau = simplex_algorithm(rbind(c(1, 1), c(1, 3)), c(2, 12), c(1, 2), dir = c(">=", "<=")),
    solid = simplex_algorithm(rbind(c(1, 1, 1), c(0, 1, 1)), c(6, 3), c(1, 3, 2)),
    vertex = vertex_simplex(teaching_model(), relax = TRUE),
    cuts = cutting_plane(teaching_model()),
    branches = branch_and_bound(teaching_model()),
    revised = solve_lp(teaching_model(), relax = TRUE),
    table = sack("dynamic"), recursion = sack("recursion"), nodes = sack("branch_and_bound"),
    greedy = sack("relaxation"), subsets = sack("enumeration"),
    depth = depth_first_search(roads, "a"), tree = spanning_tree(roads),
    dijkstra = dijkstra(roads, "a"), bellman = bellman_ford(roads, "a"),
    floyd = floyd_warshall(roads), sides = check_bipartite(roads),
    matching = bipartite_matching(data.frame(from = c("a", "a", "b"), to = c("x", "y", "x"))),
    flow = maximum_flow(teaching_roads, "a", "f", "ford_fulkerson"),
    cost = min_cost_flow(teaching_roads, "a", "f", "cycle_cancelling"),
    minibatch = neural_network(
      dist ~ speed, cars, 2, method = "gradient_descent", batch_size = 20, K = 3
    )
  )
}
