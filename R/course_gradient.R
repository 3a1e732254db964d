#' Gradient descent
#'
#' Steps against the gradient with a fixed learning rate: `x - a * gradient`. Other updates add
#' momentum, or give each variable a rate of its own.
#'
#' `K` counts the rows of the history, the start included, so there are `K - 1` steps. All of them
#' are taken unless `control` sets a stopping rule or the run diverges. A step to where `f` is not
#' finite ends the run with the status `diverged`, a warning and the best point so far. A step that
#' would leave the bounds is cut back to them.
#'
#' @section Updates:
#' These are the formulas of M. J. Kochenderfer and T. A. Wheeler, *Algorithms for Optimization*,
#' MIT Press, 2019. `g` is the gradient at `x`, `k` is the number of the step, and `v` and `s` start
#' at zero. Squares, roots and quotients are taken entry by entry.
#' `beta` stands for `momentum_decay`, `gamma` for `square_decay` and `eps` for `update_epsilon`.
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
#' Adam's `V = v / (1 - beta^k)` and `S = s / (1 - gamma^k)` correct for the start at zero.
#'
#' Here `eps` stands outside the root, as in PyTorch and in Kingma and Ba's paper on Adam; some
#' texts put it under the root. PyTorch's momentum keeps `-v / a` in place of `v`, which gives the
#' same points, but for Nesterov's update it reports the look-ahead points `x + beta * v`. Its
#' defaults differ in RMSProp's `gamma`, 0.99, and Adagrad's `eps`, 1e-10.
#'
#' When maximising, the steps go with the gradient. A bound cuts back the point and the look-ahead
#' point, but not `v` or `s`.
#'
#' @param f The objective: a function of a numeric vector that returns one number. See
#'   [optimlab_compiler] for how it is evaluated, and [optimlab_native] for C++ objectives.
#' @param x The starting point, a numeric vector. Its names reach `f` and the result.
#' @param a The learning rate, a positive number.
#' @param K The number of iterates, the start included.
#' @param ... Named data for `f`, `gradient` and `hessian`.
#' @param normalize If `TRUE`, each step has length `a`, whatever the length of the gradient.
#'   This is for the plain update only.
#' @param update How a gradient becomes a step: `"plain"`, `"momentum"`, `"nesterov"`, `"adagrad"`,
#'   `"rmsprop"` or `"adam"`. It is an error to give a setting that the update does not use.
#' @param momentum_decay The share of the velocity that a step keeps, or in Adam of the mean
#'   gradient. It is at least 0 and below 1, and 0.9 by default.
#' @param square_decay The same for the mean of the squared gradients. The default is 0.9 for
#'   RMSProp and 0.999 for Adam.
#' @param update_epsilon The positive number that keeps Adagrad, RMSProp and Adam from dividing by
#'   zero. The default is 1e-8.
#' @param maximize If `TRUE`, look for a maximum. Values are reported in the sign of `f`.
#' @param gradient,hessian Optional functions of the point that return the derivatives of `f`.
#'   Without them derivatives are exact if `f` compiles, and finite differences if not.
#' @param lower,upper Bounds: one number, or one for each variable. `f` is never evaluated outside
#'   them.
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
