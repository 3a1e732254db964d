#' Gradient descent
#'
#' Minimises `f` by steps against its gradient. Each step goes from `x` to `x - a * gradient`, where
#' the learning rate `a` is fixed. The argument `update` chooses a variant that adds momentum, or
#' that gives each variable a rate of its own.
#'
#' `K` counts the rows of the history, the start included, so there are `K - 1` steps. All of them
#' are taken, unless `control` sets a stopping rule or the run diverges.
#'
#' A run diverges if a step leads to a point where `f` is not finite. It then ends with a warning
#' and the status `diverged`, and returns the best point so far. A step that would leave the bounds
#' is cut back to them.
#'
#' @section Updates:
#' These are the formulas of M. J. Kochenderfer and T. A. Wheeler, *Algorithms for Optimization*,
#' MIT Press, 2019. In the table:
#'
#' * `g` is the gradient at `x`, and `k` is the number of the step.
#' * `v` is the velocity, or in Adam the mean gradient. `s` is the sum or the mean of the squared
#'   gradients. Both start at zero.
#' * `beta` is `momentum_decay`, `gamma` is `square_decay`, and `eps` is `update_epsilon`.
#' * Squares, roots and quotients are taken entry by entry.
#'
#' | `update` | What it remembers | The next point |
#' | --- | --- | --- |
#' | `"plain"` | Nothing | `x - a * g` |
#' | `"momentum"` | `v = beta * v - a * g` | `x + v` |
#' | `"nesterov"` | The same, with `g` taken at `x + beta * v` | `x + v` |
#' | `"adagrad"` | `s = s + g^2` | `x - a * g / (eps + sqrt(s))` |
#' | `"rmsprop"` | `s = gamma * s + (1 - gamma) * g^2` | `x - a * g / (eps + sqrt(s))` |
#' | `"adam"` | That `s`, and `v = beta * v + (1 - beta) * g` | `x - a * V / (eps + sqrt(S))` |
#'
#' Adam uses `V = v / (1 - beta^k)` and `S = s / (1 - gamma^k)`, which correct the bias from
#' starting at zero. Nesterov's `x + beta * v` is called the look-ahead point.
#'
#' When maximising, the steps go in the direction of the gradient. A bound cuts back the point and
#' the look-ahead point, but does not change `v` or `s`.
#'
#' @section Comparing with other sources:
#' Here `eps` stands outside the square root, as it does in PyTorch and in Kingma and Ba's paper on
#' Adam. Some texts put it under the root. PyTorch differs in these ways:
#'
#' * Its momentum stores `-v / a` in place of `v`, which gives the same points.
#' * For Nesterov's update it reports the look-ahead points.
#' * Its default `gamma` for RMSProp is 0.99, and its default `eps` for Adagrad is 1e-10.
#'
#' @param f The objective: a function of a numeric vector that returns one number. See
#'   [optimlab_compiler] for how it is evaluated, and [optimlab_native] for C++ objectives.
#' @param x The starting point, a numeric vector. If it has names, so do the points that `f` gets
#'   and the result.
#' @param a The learning rate, a positive number.
#' @param K The number of iterates, the start included.
#' @param ... Named data, which are passed on to `f`, `gradient` and `hessian`.
#' @param normalize If `TRUE`, each step has length `a`, whatever the length of the gradient.
#'   This is for the plain update only.
#' @param update How a gradient becomes a step: `"plain"`, `"momentum"`, `"nesterov"`, `"adagrad"`,
#'   `"rmsprop"` or `"adam"`. It is an error to give a setting that the update does not use.
#' @param momentum_decay The fraction of the velocity that is kept from one step to the next, or in
#'   Adam the fraction of the mean gradient. It is at least 0 and below 1. The default is 0.9.
#' @param square_decay The fraction of the mean squared gradient that is kept from one step to the
#'   next. The default is 0.9 for RMSProp and 0.999 for Adam.
#' @param update_epsilon The positive number that keeps Adagrad, RMSProp and Adam from dividing by
#'   zero. The default is 1e-8.
#' @param maximize If `TRUE`, look for a maximum. The result has the values of `f` itself, not those
#'   of `-f`.
#' @param gradient,hessian Optional functions of the point that return the derivatives of `f`.
#'   Without them, the derivatives are exact if `f` [compiles][optimlab_compiler], and are finite
#'   differences if it does not.
#' @param lower,upper Bounds: one number for all the variables, or one for each. `f` is never
#'   evaluated outside them.
#' @param control A named list of stopping rules and other options; see [optimlab_control()].
#' @return An [optimlab_result].
#' @references D. Kaszyński, optimisation lectures, SGH Warsaw School of Economics.
#' @family descent methods
#' @export
#' @examples
#' bowl <- function(x) x[1]^2 / 8 + x[2]^2
#' run <- gradient_descent(bowl, c(3, 4))
#' run
#' plot(run)
#'
#' heavy <- gradient_descent(bowl, c(3, 4), update = "momentum", momentum_decay = 0.7)
#' show_steps(heavy, 1:2)
#' plot(compare_runs(run, heavy, gradient_descent(bowl, c(3, 4), update = "adam")))
gradient_descent <- function(f, x, a = 0.1, K = 100, ..., normalize = FALSE, maximize = FALSE,
                             gradient = NULL, hessian = NULL, lower = -Inf, upper = Inf,
                             control = list(), update = "plain", momentum_decay = NULL,
                             square_decay = NULL, update_epsilon = NULL) {
  check_call(f)
  a <- check_positive(a, "a")
  K <- check_count(K, "K")
  normalize <- check_flag(normalize, "normalize")
  update <- check_update(update, a, momentum_decay, square_decay, update_epsilon)
  if (normalize && update$name != "plain") abort_unused("normalize", "update", update$name)
  problem <- prepare_problem(
    environment(), f, x, list(...), maximize, gradient, hessian, lower, upper, control
  )
  if (update$name != "plain") {
    return(run_method(
      problem, update_titles[[update$name]], K,
      function(problem) cpp_update_descent(problem, update, K),
      working = c(list(kind = "update", update = update$name), update[-1])
    ))
  }
  run_method(
    problem, "gradient descent", K,
    function(problem) cpp_gradient_descent(problem, a, normalize, K),
    working = list(kind = "gradient", rate = a, normalize = normalize)
  )
}

update_titles <- c(
  plain = "gradient descent", momentum = "gradient descent with momentum",
  nesterov = "Nesterov momentum", adagrad = "Adagrad", rmsprop = "RMSProp", adam = "Adam"
)

# The settings that each update uses, with their defaults.
update_defaults <- list(
  plain = list(), momentum = list(momentum_decay = 0.9), nesterov = list(momentum_decay = 0.9),
  adagrad = list(update_epsilon = 1e-8), rmsprop = list(square_decay = 0.9, update_epsilon = 1e-8),
  adam = list(momentum_decay = 0.9, square_decay = 0.999, update_epsilon = 1e-8)
)

check_update <- function(update, a, momentum_decay, square_decay, update_epsilon) {
  update <- check_choice(update, "update", names(update_defaults))
  settings <- settings_of(
    "update", update, update_defaults[[update]],
    momentum_decay = momentum_decay, square_decay = square_decay, update_epsilon = update_epsilon
  )
  checks <- list(
    momentum_decay = check_decay, square_decay = check_decay, update_epsilon = check_positive
  )
  for (arg in names(settings)) settings[[arg]] <- checks[[arg]](settings[[arg]], arg)
  c(list(name = update, rate = check_positive(a, "a")), settings)
}

check_decay <- function(value, arg) {
  if (!is_number(value) || value < 0 || value >= 1) {
    abort_expected(arg, "a number that is at least 0 and below 1", value)
  }
  as.double(value)
}

# The `defaults` of the `choice` made in the argument `chooser`, replaced by those of `...` that are
# not NULL.
settings_of <- function(chooser, choice, defaults, ...) {
  given <- Filter(Negate(is.null), list(...))
  for (arg in setdiff(names(given), names(defaults))) abort_unused(arg, chooser, choice)
  replace(defaults, names(given), given)
}

abort_unused <- function(arg, chooser, choice) {
  abort(arg, "`", arg, "` does not apply to `", chooser, " = \"", choice, "\"`.")
}
