#' Fit a model by least squares
#'
#' @description
#' Fits a nonlinear regression model by minimising the sum of its squared residuals. Give the model
#' as a formula, as for [nls()], or as a function that returns the residuals.
#'
#' ```r
#' fit <- least_squares(dist ~ a * speed^b, start = c(a = 1, b = 1), data = cars)
#' ```
#'
#' `summary()` gives the estimates with their standard errors, and `plot()` draws the fit beside its
#' residuals. `plot(fit, type = "convergence")` draws the progress of the run.
#'
#' @section The method:
#' The method is chosen as in [minimize()]. It is Levenberg-Marquardt, unless there are many
#' parameters. Derivatives are exact if the model [compiles][optimlab_compiler]. If it does not, as
#' when it solves a differential equation, they are finite differences of the residuals. A model
#' that fits the data exactly, with residuals of zero, is no problem.
#'
#' No step crosses a *pole*, where a denominator of a compiled model passes through zero. If
#' progress is slow, *variable projection* takes over. It steps only in the parameters that enter
#' the model nonlinearly, and finds the others by linear regression. That also fits growth against
#' calendar years, where a factor can be as small as `1e-60`.
#'
#' With `constraints`, the method is sequential quadratic programming or an interior-point method.
#'
#' The status is `converged` only if the tests of [minimize()] hold, or else a test for fits, which
#' needs fewer values of the model. In that test the Jacobian must have full rank, the Gauss-Newton
#' step must be negligible, and the sum of squares must rise in every direction as the Jacobian
#' predicts. For a model that runs in R, negligible means a fall of under a millionth of that sum,
#' which allows for the errors of a solver within the model.
#'
#' If the model signals an error at a point other than the start, the run avoids that point and
#' warns you; see `on_error` in [optimlab_control()].
#'
#' @section Other starts:
#' A sum of squares can have several local minima. So other starts are tried in these cases:
#'
#' * The run stalls, or terms of the model merge or vanish, as when two exponentials get one rate.
#' * The fit is worse than a constant would be.
#' * Every parameter has two finite bounds.
#' * The start is *naive*: its values are all 0, 1 or -1, or all the same.
#'
#' In the last two cases, a fit that is nearly exact is left alone. So is one that explains four
#' fifths of the variation, if the model runs in R or has many thousands of rows.
#'
#' The other starts are guessed from the data and the bounds, and use none of R's random numbers.
#' The search is limited, and does not prove that a fit is the best of all. It prefers a curve with
#' no pole among the data. If the residuals are not finite at a start of all ones, the run begins
#' at smaller, unequal values instead, with a message.
#'
#' @section Standard errors and intervals:
#' These are based on the linear approximation of the model at the estimates. They assume that the
#' errors are independent and have equal variances. With `weights`, they assume that each variance
#' is inversely proportional to its weight.
#'
#' `summary()` points out any estimate that lies on a bound, and any parameters that the data cannot
#' tell apart. [confint()][confint.optimlab_fit], `profile()`, `vcov()`, `AIC()`, `BIC()`, `anova()`
#' and `tidy()` work too, and so do the methods in [optimlab_model_methods].
#'
#' @param model A formula such as `y ~ a * exp(-b * x)`, or a one-sided formula, whose response is
#'   zero. It may also be a function that returns the residuals. Its first argument is the
#'   parameters, in the form of `start`, and its second is `data`, if you give any. A complex
#'   residual counts as two, its real and its imaginary part.
#' @param start The starting values of the parameters: a vector, or a list of vectors and arrays.
#'   Its names tell which variables of a formula are parameters. A `selfStart` model needs no
#'   `start`. A vector that a factor indexes, as in `top[state]`, gets the names of the levels.
#' @param data A data frame or a list. A variable of the formula that is not in it is looked up
#'   where the formula was written.
#' @param ... Named data for a `model` that is a function. For the methods, it must be empty.
#' @param weights One non-negative number for each residual. With a formula, this and `subset` can
#'   use the columns of `data`, and the variables where the formula or the call was written.
#' @param subset Which rows to use, for a formula.
#' @param na.action What to do with rows that have missing values. `na.omit` drops them.
#'   `na.exclude` drops them too, but keeps their places in `fitted()` and `residuals()`. `na.fail`
#'   makes them an error. If `model` is a function, this applies to the residuals that are `NA` at
#'   the start. If you give none, R's option of that name applies.
#' @param constraints A function of the parameters, in the form of `start`, that returns comparisons
#'   such as `p["a"] + p["b"] == 1`; see [optimlab_models]. The result then has their `slacks` and
#'   `duals`.
#' @param lower,upper Bounds: one number for all the parameters, or one for each, or a vector or
#'   list that names some of them. A start outside the bounds is moved onto them, with a message.
#' @inheritParams minimize
#' @return An [optimlab_result] whose `f_opt` is the weighted sum of squares. It also has `nobs`,
#'   the `residuals`, and for a formula with two sides the `fitted` values.
#' @export
#' @examples
#' treated <- Puromycin[Puromycin$state == "treated", ]
#' fit <- least_squares(rate ~ top * conc / (half + conc), c(top = 100, half = 1), treated)
#' summary(fit)
#' predict(fit, data.frame(conc = c(0.1, 0.5)), interval = "prediction")
#' plot(fit)
#'
#' # A parameter for each group
#' least_squares(
#'   rate ~ top[state] * conc / (half + conc), list(top = c(200, 200), half = 1), Puromycin
#' )
#'
#' # Shares that add up to 1
#' least_squares(mpg ~ top * wt^-a * hp^-b, c(top = 100, a = 0.5, b = 0.5), mtcars,
#'   constraints = function(p) p["a"] + p["b"] == 1
#' )
#'
#' # Residuals from a function
#' least_squares(function(p, data) data$dist - p[1] * data$speed^p[2], c(1, 1), cars)
least_squares <- function(model, start, data = NULL, ..., weights = NULL, subset = NULL,
                          na.action = stats::na.omit, lower = -Inf, upper = Inf, K = NULL, # nolint
                          control = list(), constraints = NULL) {
  if (missing(model)) abort_missing("model")
  if (is.function(model)) check_call(model, shared = names_for_data(model))
  started <- clock()
  given_start <- if (!missing(start)) check_start_is_no_data(start, data)
  if (missing(na.action)) na.action <- getOption("na.action", "na.omit") # nolint
  given_control <- control
  control <- forgiving(control, local_options[is.null(constraints) | local_options != "grad_norm"])
  if (!is.null(K)) K <- check_count(K, "K")
  options <- list(weights = substitute(weights), subset = substitute(subset))
  stated <- if (is.function(model)) {
    if (!is.null(subset)) abort("subset", "`subset` needs a formula as `model`.")
    function_model(model, start, data, list(...), weights, lower, upper, na.action, control)
  } else {
    refuse_dots(...)
    formula_model(model, start, data, options, parent.frame(), lower, upper, na.action, control)
  }
  stated <- with_finite_start(stated)
  problem <- residual_problem(stated$residuals, stated$x, stated$box, control, started, stated)
  if (!is.null(constraints)) {
    dots <- c(if (!is.null(data)) list(data = data), list(...))
    rules <- with_dots(constraints, dots[takes(constraints, dots)])
    shape <- if (is.function(model) || is.list(given_start)) stated$shape
    problem <- with_fit_constraints(problem, list(constraints = rules), shape)
  }
  stated$kept$arguments <- kept_arguments(
    list(start = given_start, lower = lower, upper = upper, K = K),
    c(options, list(data = substitute(data))), na.action, given_control, constraints
  )
  run_method(problem, "auto", NA, function(problem) solve_fit(problem, K), function(result, raw) {
    if (!is.null(problem$residuals$program)) result$engine <- "compiled"
    if (!is.null(constraints)) result <- as_fit(result, raw, problem)
    as_least_squares(result, stated, problem)
  })
}

# `data` goes to the second argument, also when R takes that one's name as short for it.
names_for_data <- function(model) {
  second <- names(formals(model))[2]
  c("data", second[!is.na(pmatch(second, "data"))])
}

check_start_is_no_data <- function(start, data) {
  if (is.data.frame(start) && (nrow(start) != 1 || is.list(data))) {
    abort("start", "`start` is a data frame. The order is `least_squares(model, start, data)`.")
  }
  start
}

solve_fit <- function(problem, K) {
  start_rows <- as.double(c(problem$equality$value, problem$inequality$value))
  raw <- cpp_minimize(problem, start_rows, "auto", K)
  if (raw$unsuited) refuse_problem(problem, "auto", FALSE) else raw
}

# `maps` has some of `equality`, `inequality` and `constraints`, as functions of the point alone.
with_fit_constraints <- function(problem, maps, shape = NULL) {
  problem$shape <- shape
  problem <- with_constraints(problem, maps, list())
  if (identical(problem$control$on_error, "avoid")) {
    for (kind in constraint_kinds[lengths(problem[constraint_kinds]) > 0]) {
      problem[[kind]] <- guarded_map(problem[[kind]], problem$state)
    }
  }
  problem
}

# Ones say nothing about the parameters. They overflow in a curve such as exp(b * year), and equal
# values divide by 0 in one such as a / (b - c).
with_finite_start <- function(stated) {
  is_finite <- function(gaps) is.numeric(gaps) && is.finite(sum(gaps^2))
  if (!all(stated$x == 1) || !is.numeric(stated$first) || is_finite(stated$first)) return(stated)
  apart <- stated$x - seq_along(stated$x) / (200 * length(stated$x))
  for (size in 10^-(0:10)) {
    x <- pmax(size * apart, c(stated$box$lower, -Inf * apart)[seq_along(apart)])
    first <- catching(suppressWarnings(stated$residuals(x)), error = function(e) NULL)
    if (!is_finite(first)) next
    inform("moved", "The residuals are not finite at ones, so the start was moved near ", size, ".")
    return(utils::modifyList(stated, list(x = x, first = first)))
  }
  stated
}

# `stated` is what formula_model() or function_model() makes, or NULL for a profile.
residual_problem <- function(residuals, x, box, control, started = clock(), stated = NULL) {
  check_hessian_size(x, 1000)
  f <- function_of_point(quote(sum(residuals(x)^2)), list(residuals = residuals))
  first <- first_residuals(residuals, x, stated)
  problem <- c(box, list(
    frame = call_frame(list(f = f), list()), f = f, x = x, dots = list(), maximize = FALSE,
    has_gradient = FALSE, has_hessian = FALSE, control = control, started = started,
    state = new.env(FALSE), value = sum(first^2), variation = stated$variation
  ))
  problem <- with_residual_engine(problem, residuals, first)
  if (identical(control$on_error, "avoid")) avoiding_errors(problem) else problem
}

first_residuals <- function(residuals, x, stated) {
  first <- if (is.null(stated[["first"]])) residuals(x) else stated$first
  if (!is.numeric(first) || length(first) == 0) {
    abort("model", "`model` must give numbers, not ", describe(first), ".", kind = "objective")
  }
  if (!is.finite(sum(first^2))) {
    at <- which.max(!is.finite(first^2))
    abort(
      "start", "The residuals must be finite at `start`, but number ", at, " is ", first[[at]],
      ".\nChoose another start, and check the data for infinite values.",
      kind = "objective"
    )
  }
  if (length(first) * length(x) > 2e8) {
    abort("model", "The residuals times the parameters come to over 200 million, the limit.")
  }
  first
}

# A plain sum of squares shows its residuals to the solver. Otherwise they go as a map of their own.
with_residual_engine <- function(problem, residuals, first) {
  compile <- problem$control$compile
  attempt <- if (!isFALSE(compile)) compile_function(problem$f, problem$x, list(), problem$value)
  problem$exact <- !is.null(attempt$program) && is.null(attempt$reason)
  problem$approximates <- attempt$approximates
  if (problem$exact && cpp_is_bare_squares(attempt$program)) {
    problem$program <- attempt$program
    return(problem)
  }
  if (is.null(attempt$program) && is.null(compile)) compile <- FALSE
  cpp_release(attempt$program)
  problem$residuals <- prepare_map(residuals, "model", problem$x, list(), compile, returned = first)
  problem
}

stored_residuals <- function(object) environment(attr(object, "objective"))$residuals

as_least_squares <- function(result, stated, problem) {
  fields <- stated$fields(result$x_opt)
  result[names(fields)] <- fields
  if (isTRUE(problem$approximates)) result$f_opt <- sum(weighted_residuals(result)^2)
  attr(result, "model") <- c(stated$kept, exact = problem$exact)
  class(result) <- unique(c("optimlab_least_squares", "optimlab_fit", class(result)))
  result
}
