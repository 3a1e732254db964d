#' Stopping rules and other options
#'
#' Every solver takes a `control` argument: a named list of these options, or the value of this
#' function. An unknown name is an error, and so is an option that the solver does not use.
#'
#' The course has five stopping rules: the limit `K`, and the four tolerances here. The lecture
#' functions use only `K` unless you set another, and stop at the first rule that is met.
#'
#' A tolerance can be met where there is no optimum: on a plateau, at a saddle, or by a step that
#' jumps across a valley. So before a descent method reports `converged`, it looks at the
#' curvature and probes `f` nearby, and reports `stalled` with the reason if the point is not what
#' you asked for. These probes count in `evaluations`. In [simulated_annealing()] the tolerances
#' apply to accepted moves and give the status `stopped`.
#'
#' @section Which solver uses which:
#' All use `max_time`, `history` and `progress`, except that [line_search()] uses only `compile`.
#'
#' | Solvers | Further options |
#' | --- | --- |
#' | Graphs and [knapsack()] | `steps` |
#' | Linear and quadratic programs | `callback` |
#' | [branch_and_bound()] | `callback`, `target` |
#' | [solve_milp()] | `callback`, `target`, `threads` |
#' | [solve_tsp()] | `callback`, `target`, `max_evals`, `steps` |
#' | Those of a function `f` | The same, and `compile`, `threads` and `on_error` |
#'
#' Among the last, the local methods and annealing also use the tolerances, those with bounds use
#' `on_outside`, and searches in a discrete space use `cache`. `grad_norm` needs a method that
#' follows the gradient of `f`, with no constraints but bounds. [minimize()] uses `steps` only
#' with `method = "bfgs"` or `"nelder_mead"`. [least_squares()] has no use for it, nor
#' [newton_raphson()] for `on_error`. The lectures' random methods also use `draws`.
#'
#' @param f_abs Stop when a step changes `f` by less than this.
#' @param f_rel Stop when a step changes `f` by less than this share of `abs(f)`.
#' @param grad_norm Stop when the Euclidean norm of the gradient is less than this. Variables that
#'   a bound holds do not count.
#' @param step_norm Stop when a step is shorter than this.
#' @param target Stop, as `converged`, when `f` is at least as good as this.
#' @param max_time The time limit in seconds. A run ends within about 0.2 s of it, plus a call of
#'   `f` that is under way. With millions of variables, nonzeros or passes of a loop, copying the
#'   data or compiling `f` can add a second or so.
#' @param max_evals The most evaluations of `f`, finite differences included.
#' @param history `TRUE` keeps every iterate, up to 256 MB. A number keeps at most that many rows,
#'   and `FALSE` only the first and the last. Rows are left out evenly, and the result's `k_hist`
#'   then tells which remain.
#' @param compile `NULL` compiles `f` if it can, `TRUE` makes it an error if it cannot, and `FALSE`
#'   always calls it in R. See [optimlab_compiler].
#' @param progress Whether a run that lasts over two seconds shows a progress bar. `NULL` means
#'   in interactive use only. The delay is the option `cli.progress_show_after`.
#' @param callback A function that is called at each iterate, the start included, with a list of
#'   `k`, `x`, `f`, `x_opt`, `f_opt` and `evaluations`. If it returns `TRUE`, the run stops.
#' @param threads The most threads that a solver may use. A compiled objective shares out its long
#'   sums and products with tall matrices, a population method its points, and [solve_milp()]
#'   its search. Results do not depend on the number.
#' @param steps For how many steps the working is kept, for [show_steps()]. `NULL` keeps the first
#'   100, or fewer where each holds many numbers, and none if `history` is `FALSE`.
#' @param on_error What an error in your function means after the start: `"stop"`, or `"avoid"` to
#'   back away from that point as if the value were `NaN`. A warning then reports the first error.
#'   A search draws again if its own random start fails. `NULL` stops, except in
#'   [least_squares()] and [optimlab_optim()].
#' @param on_outside What to do with a start outside the bounds: `"stop"`, or `"move"` it onto them
#'   with a message. `NULL` stops, except in those two and in [minimize()].
#' @param cache Whether a search in a discrete space looks up the points that recur. `NULL` does so
#'   unless `f` seems to change; see [optimlab_search].
#' @param draws Numbers from 0 to below 1 that replace R's uniform ones, so that a random method can
#'   be done by hand. [optimlab_draws] lists the methods, and the order in which they draw.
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
