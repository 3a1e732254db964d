#' Stopping rules and other options
#'
#' @description
#' Every solver has an argument `control`, which sets its stopping rules and other options. Give it
#' a named list of the options on this page, or the value of `optimlab_control()`. This run stops
#' when the gradient is small, or after two seconds:
#'
#' ```r
#' gradient_descent(f, x, K = 1e6, control = list(grad_norm = 1e-6, max_time = 2))
#' ```
#'
#' An unknown name is an error, and so is an option that the solver does not use.
#'
#' @section Stopping rules:
#' The course has five stopping rules. One is the limit `K` on the number of iterates, which is an
#' argument of the solver itself. The other four are the *tolerances* `f_abs`, `f_rel`, `grad_norm`
#' and `step_norm`. The lecture functions use only `K`, unless you set another rule. A run stops at
#' the first rule that is met.
#'
#' A tolerance can be met at a point that is no optimum: on a plateau, at a saddle point, or after a
#' step that jumps across a valley. So before a descent method reports `converged`, it checks the
#' curvature and evaluates `f` at some points nearby. If the point is not the minimum or maximum
#' that you asked for, the status is `stalled` and the message gives the reason. These extra
#' evaluations count in `evaluations`.
#'
#' In [simulated_annealing()] the tolerances apply to the moves that are accepted, and a run that
#' meets one has the status `stopped`.
#'
#' @section Which solver uses which option:
#' Every solver but [line_search()] uses `max_time`, `history` and `progress`. The table has the
#' other options that each uses.
#'
#' | Solvers | Other options |
#' | --- | --- |
#' | The graph methods and [knapsack()] | `steps` |
#' | Linear and quadratic programs | `callback` |
#' | [branch_and_bound()] | `callback`, `target` |
#' | [solve_milp()] | `callback`, `target`, `threads` |
#' | [minimize()] with `integer` | `callback`, `target`, `threads`, `compile`, `on_outside` |
#' | [solve_tsp()] | `callback`, `target`, `max_evals`, `steps` |
#' | [solve_tsp()] with a population | Those four, `threads` and `cache` |
#' | [neural_network()] | `callback`, `target`, `max_evals`, `steps`, the tolerances |
#'
#' The remaining solvers take a function `f`. They use `callback`, `target`, `max_evals`, `compile`
#' and `threads`, and these where they apply:
#'
#' * The tolerances apply to the descent methods, [newton_raphson()], [penalty_method()],
#'   [minimize()], [least_squares()] and [simulated_annealing()]. `grad_norm` needs a method that
#'   follows the gradient of `f`, and a problem with no constraints other than bounds.
#' * `steps` applies to all but [least_squares()]. In [minimize()] it needs `method = "bfgs"` or
#'   `"nelder_mead"`.
#' * `on_error` applies to all but [newton_raphson()].
#' * `on_outside` applies to the solvers that take both a start and bounds.
#' * `cache` applies to searches in a discrete space.
#' * `draws` applies to the random methods that [optimlab_draws] lists.
#'
#' [line_search()] uses only `compile`, and `draws` for the Monte Carlo search.
#'
#' @param f_abs Stop when a step changes `f` by less than this.
#' @param f_rel Stop when a step changes `f` by less than this fraction of `abs(f)`.
#' @param grad_norm Stop when the Euclidean norm of the gradient is less than this. A variable that
#'   is held at a bound does not count.
#' @param step_norm Stop when a step is shorter than this.
#' @param target Stop when `f` is at least as good as this value. The status is then `converged`. In
#'   [minimize()] and [least_squares()] it is `stopped`, unless the point is an optimum.
#' @param max_time The time limit in seconds. A run ends within about 0.2 s of it, but a call of `f`
#'   that has begun is finished first. With millions of variables, nonzero coefficients or passes of
#'   a loop, copying the data or compiling `f` can add a second or so.
#' @param max_evals The largest number of evaluations of `f`, those for finite differences included.
#' @param history How many iterates to keep in `x_hist` and `f_hist`. `TRUE` keeps them all, up to
#'   256 MB. A number keeps at most that many, and `FALSE` keeps only the first and the last. When
#'   some must go, the last and evenly spaced earlier ones are kept, and the result's `k_hist` has
#'   their numbers.
#' @param compile Whether to [compile][optimlab_compiler] `f`. `NULL` compiles it if that is
#'   possible. `TRUE` makes it an error if it is not. `FALSE` always calls `f` in R.
#' @param progress Whether a run that lasts over two seconds shows a progress bar. `NULL` shows one
#'   in interactive use only. R's option `cli.progress_show_after` sets the delay.
#' @param callback A function that is called at each iterate, the start included. It gets one
#'   argument, a list of `k`, `x`, `f`, `x_opt`, `f_opt` and `evaluations`. If it returns `TRUE`,
#'   the run stops.
#' @param threads The largest number of threads that a solver may use. Threads share the long sums
#'   and the products with tall matrices in a compiled objective, the points of a population, and
#'   the search of [solve_milp()]. Results do not depend on the number.
#' @param steps The number of steps whose working is kept for [show_steps()]. `NULL` keeps the first
#'   10,000 steps, as far as they fit into a million numbers, or into 30,000 numbers for a problem
#'   of over 30 variables. It keeps none if `history` is `FALSE`.
#' @param on_error What to do if your function signals an error at a point other than the start.
#'   `"stop"` ends the run. `"avoid"` treats the value there as `NaN`, so that the solver tries
#'   another point, and a warning then reports the first error. A search whose own random start
#'   fails then draws a new one. `NULL` means `"avoid"` in [least_squares()] and [optimlab_optim()],
#'   and `"stop"` elsewhere.
#' @param on_outside What to do with a start outside the bounds. `"stop"` makes it an error, and
#'   `"move"` moves it onto the bounds, with a message. `NULL` means `"move"` in [minimize()],
#'   [penalty_method()], [least_squares()] and [optimlab_optim()], and `"stop"` elsewhere.
#' @param cache Whether a search in a discrete space stores the values of `f`, and reuses them when
#'   it meets a point again. `NULL` does so unless `f` seems to change from call to call; see
#'   [optimlab_search].
#' @param draws Numbers that are at least 0 and below 1, to be used in place of R's uniform random
#'   numbers. They let you work a random method by hand. [optimlab_draws] lists the methods, and the
#'   order in which each uses the numbers.
#' @param ... Must be empty.
#' @return A list of the options.
#' @export
#' @examples
#' bowl <- function(x) x[1]^2 / 8 + x[2]^2
#' gradient_descent(bowl, c(3, 4), K = 1000, control = list(grad_norm = 1e-3))
#'
#' halfway <- optimlab_control(callback = function(state) state$x[1] < 1.5)
#' gradient_descent(bowl, c(3, 4), control = halfway)
optimlab_control <- function(f_abs = NULL, f_rel = NULL, grad_norm = NULL, step_norm = NULL,
                             target = NULL, max_time = Inf, max_evals = Inf, history = TRUE,
                             compile = NULL, progress = NULL, callback = NULL, threads = 2,
                             ..., steps = NULL, on_error = NULL, on_outside = NULL,
                             cache = NULL, draws = NULL) {
  check_control(c(mget(names(default_control), envir = environment()), list(...)))
}

default_control <- as.list(formals(optimlab_control))
default_control[["..."]] <- NULL

# Each solver lists the options that it uses, from these groups.
run_options <- c("max_time", "history", "progress")
function_options <- c(
  run_options, "target", "max_evals", "callback", "compile", "threads", "on_error"
)
tolerances <- c("f_abs", "f_rel", "grad_norm", "step_norm")
step_tolerances <- setdiff(tolerances, "grad_norm")
local_options <- c(function_options, tolerances, "on_outside")

check_tolerance <- function(value, arg) check_positive(value, arg, zero = TRUE)

control_checks <- list(
  f_abs = check_tolerance,
  f_rel = check_tolerance,
  grad_norm = check_tolerance,
  step_norm = check_tolerance,
  target = function(value, arg) {
    if (!is_number(value) || is.infinite(value)) abort_expected(arg, "a finite number", value)
    as.double(value)
  },
  max_time = function(value, arg) {
    if (inherits(value, "difftime")) value <- as.double(value, units = "secs")
    check_positive(value, arg, zero = TRUE, infinite = TRUE)
  },
  max_evals = function(value, arg) check_count(value, arg, most = Inf),
  history = function(value, arg) {
    if (is.logical(value)) check_flag(value, arg) else check_count(value, arg, 2, 2e9)
  },
  compile = check_flag,
  progress = check_flag,
  cache = check_flag,
  draws = function(value, arg) {
    value <- unname(check_point(value, arg, empty = TRUE))
    check_elements(value, arg, "at least 0 and below 1", value >= 0 & value < 1)
  },
  callback = check_function,
  threads = function(value, arg) check_count(value, arg, most = 1024),
  steps = function(value, arg) check_count(value, arg, 0, Inf),
  on_error = function(value, arg) check_choice(value, arg, c("stop", "avoid")),
  on_outside = function(value, arg) check_choice(value, arg, c("stop", "move"))
)

# An option that is not among those that the solver `uses` may only have its default.
check_control <- function(control, uses = names(default_control)) {
  if (!is.list(control) && !is.null(control)) abort_expected("control", "a named list", control)
  checked <- default_control
  given <- names(control)
  if (length(control) > 0 && (is.null(given) || any(given == "") || anyDuplicated(given))) {
    abort("control", "Each element of `control` must have a name of its own.")
  }
  for (name in given) {
    value <- control[[name]]
    if (!(name %in% names(checked))) abort_unknown_option(name, uses)
    if (is.null(value) || identical(value, checked[[name]])) next
    arg <- paste0("control$", name)
    if (!(name %in% uses)) abort(arg, "`", arg, "` does not apply here.\n", option_listing(uses))
    checked[[name]] <- control_checks[[name]](value, arg)
  }
  checked
}

option_listing <- function(uses) paste0("This call can use ", backticked(uses), ".")

abort_unknown_option <- function(name, uses) {
  hint <- if (name %in% iteration_limit_names) {
    "The iteration limit is the argument `K`."
  } else {
    did_you_mean(name, uses)
  }
  if (is.null(hint)) hint <- option_listing(uses)
  abort("control", "`control` has no option `", name, "`.\n", hint)
}
