#' Explore a method with sliders
#'
#' Opens an app in which you click a start, move the parameters of a method, and see its path, its
#' working and its answer change at once. For a linear program you move the objective's line and
#' the right sides of the constraints. The app fits a phone as well as a projector, and needs the
#' package shiny.
#'
#' The app opens with the whole run. The slider "Step" goes back through the pictures of
#' `plot(run, step = k)` and the working of [show_steps()]. If a run fails at some setting, the app
#' shows the error and waits for the next setting.
#'
#' @section Functions:
#' These methods come with controls for their main parameters: [gradient_descent()],
#' [steepest_descent()], [conjugate_gradient()], [newton_descent()], [broyden_descent()],
#' [minimize()], [simulated_annealing()], [hill_climbing()], [tabu_search()],
#' [genetic_algorithm()], [particle_swarm()] and [evolution_strategy()]. The last five search
#' within the map, unless you give `lower` and `upper`. In a population, the start is one of the
#' first members.
#'
#' Your own method is called as `method(f, x, ...)`, or with the start as `x0` if it has such an
#' argument. It must return a result or the [five fields][as_run]. Each of its arguments that is a
#' single number, `TRUE` or `FALSE`, by default or in `...`, gets a control.
#'
#' @section Linear programs:
#' The model must have two variables and at most 20 constraints. There is a slider for each
#' coefficient of the objective and for each right side. Another one moves the objective's line,
#' which joins the points at which the objective has one value. The answer lists the slack of each
#' constraint and its dual value, which is the change in the optimum for one more unit on its right
#' side. The methods are [simplex_algorithm()], [vertex_simplex()], [solve_lp()],
#' [branch_and_bound()], [cutting_plane()] and [solve_milp()]. The last three have no dual values.
#'
#' @param f A function of a vector of one or two variables, or an [lp_model()].
#' @param method A function such as `newton_descent`, or the name of one of those listed below. The
#'   default is [gradient_descent()] for a function and [branch_and_bound()] for an integer
#'   program. For a linear program it is [simplex_algorithm()], or [vertex_simplex()] if a tableau
#'   cannot hold the model, as when the objective has a constant.
#' @param x The first start, whose names label the axes. Without it, `f` is taken to have two
#'   variables if its value depends on a second one, and the start is near the map's upper right.
#' @param ... Named arguments of the method, such as `a`, `maximize` or `lower`, and data for `f`.
#'   An argument that has a control starts at the value that you give. The others stay fixed.
#' @param xlim,ylim The limits of the map. For one variable, `ylim` is the range of `f`. By default
#'   the map shows the bounds, or the origin with the start and the first run's best point. With
#'   neither bounds nor a start, it goes from -5 to 5.
#' @param choices A named list with all the values that a control offers, up to 1,000, as in
#'   `list(a = seq(0.05, 1, 0.05))`. Numbers get a slider, and other values a menu. A name may be
#'   that of any argument of the method, or of data for `f`. A single value is fixed, and has no
#'   control.
#' @param seed The seed of every run, so that moving a slider does not change the random numbers.
#'   A method that draws any gets a slider for the seed. R's own random stream is left as it was.
#' @return A Shiny app. Printing it opens it, and so does `shiny::runApp()`, which can also serve it
#'   to other devices. As the last line of a file `app.R`, it can be put on a Shiny server.
#' @seealso [animate_run()] writes one run as a page that needs no R.
#' @export
#' @examplesIf requireNamespace("shiny", quietly = TRUE)
#' valley <- function(x, steepness = 5) (1 - x[1])^2 + steepness * (x[2] - x[1]^2)^2
#' app <- explore(valley, gradient_descent, c(-1.5, 1.5), a = 0.02)
#' if (interactive()) app
#'
#' # A slider for the function itself.
#' app <- explore(valley, newton_descent, c(-1.5, 1.5), choices = list(steepness = 1:100))
#'
#' uses <- rbind(wood = c(2, 1), hours = c(1, 3))
#' app <- explore(lp_model(uses, c(10, 15), c(tables = 3, chairs = 2)))
explore <- function(f, method = NULL, x = NULL, ..., xlim = NULL, ylim = NULL, choices = list(),
                    seed = 1) {
  check_call(f)
  if (missing(f)) abort_missing("f")
  check_shiny()
  given <- list(...)
  if (any(dot_names(given) == "")) abort("...", "The arguments in `...` must be named.")
  limits <- Filter(Negate(is.null), list(xlim = xlim, ylim = ylim))
  limits <- Map(check_limits, limits, names(limits))
  choices <- check_control_choices(choices)
  exploration <- if (inherits(f, "lp_model")) {
    unused <- c(x = !is.null(x), seed = !missing(seed))
    for (arg in names(which(unused))) abort(arg, "`", arg, "` does not apply to a linear program.")
    linear_exploration(f, method, given, limits, choices)
  } else {
    if (!is.function(f)) abort_expected("f", "a function, or a model from lp_model()", f)
    seed <- check_count(seed, "seed", 0, .Machine$integer.max)
    function_exploration(f, method, x, given, limits, choices, seed)
  }
  shiny::shinyApp(explore_page(exploration), explore_server(exploration))
}

check_shiny <- function(installed = requireNamespace("shiny", quietly = TRUE)) {
  if (installed) return()
  abort(
    NULL, "explore() needs the package shiny. Install it with `install.packages(\"shiny\")`.",
    kind = "package"
  )
}
