#' Fit a model by least squares
#'
#' Nonlinear regression, from a formula as in [nls()] or from a function that returns residuals. It
#' uses Levenberg-Marquardt, with exact derivatives where the model [compiles][optimlab_compiler]
#' and differences of the residuals where it does not, as for an ODE. Residuals of zero are fine.
#'
#' `converged` is earned as in [minimize()]. Where terms merge or vanish, as two exponentials do
#' from a poor start, other starts nearby are tried. An error in the model after the start marks a
#' point to back away from, with a warning; see `on_error` in [optimlab_control()].
#'
#' Standard errors and intervals rest on the linearised model and independent errors of equal
#' variance, or of a variance inversely proportional to `weights`. `summary()` names an estimate on
#' a bound, and parameters that the data cannot tell apart. [confint()][confint.optimlab_fit],
#' `profile()`, `vcov()`, `AIC()`, `BIC()`, `anova()` and `tidy()` work too.
#'
#' `plot()` draws the fit beside its residuals. `plot(type = "convergence")` draws the run.
#'
#' @param model A formula such as `y ~ a * exp(-b * x)`, or `~ residual`. Or a function of the
#'   parameters, in the form of `start`, that returns the residuals. It gets `data`, if there are
#'   any, as its second argument.
#' @param start A vector, or a list of vectors and arrays. For a formula, the names tell which of
#'   its variables are parameters, and a `selfStart` model needs no `start`.
#' @param data A data frame or a list. A formula finds its other variables where it was written.
#' @param ... Named data for a function `model`. Empty for the methods.
#' @param weights One non-negative number for each residual. With a formula, this and `subset` can
#'   use the columns of `data`.
#' @param subset Which rows to use, for a formula.
#' @param na.action What to do with rows that have missing values: `na.omit`, `na.exclude` to keep
#'   their places in `fitted()` and `residuals()`, or `na.fail`. For a function, these are the
#'   residuals that are `NA` at the start.
#' @param lower,upper Bounds: one number, one for each parameter, or a vector or list that names
#'   some of them. A start outside is moved onto them, with a message.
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
#' # Residuals from a function
#' least_squares(function(p, data) data$dist - p[1] * data$speed^p[2], c(1, 1), cars)
least_squares <- function(model, start, data = NULL, ..., weights = NULL, subset = NULL,
                          na.action = stats::na.omit, lower = -Inf, upper = Inf, K = NULL, # nolint
                          control = list()) {
  if (missing(model)) abort_missing("model")
  if (is.function(model)) {
    # `data` goes to the second argument, also when R takes that one's name as short for it.
    second <- names(formals(model))[2]
    check_call(model, shared = c("data", second[!is.na(pmatch(second, "data"))]))
  }
  started <- clock()
  if (!missing(start) && is.data.frame(start) && (nrow(start) != 1 || is.list(data))) {
    abort("start", "`start` is a data frame. The order is `least_squares(model, start, data)`.")
  }
  control <- forgiving(check_control(control, local_options))
  if (!is.null(K)) K <- check_count(K, "K")
  stated <- if (is.function(model)) {
    if (!is.null(subset)) abort("subset", "`subset` needs a formula as `model`.")
    function_model(model, start, data, list(...), weights, lower, upper, na.action, control)
  } else {
    refuse_dots(...)
    options <- list(weights = substitute(weights), subset = substitute(subset))
    formula_model(model, start, data, options, parent.frame(), lower, upper, na.action, control)
  }
  problem <- residual_problem(stated$residuals, stated$x, stated$box, control, started, stated)
  solve <- function(problem) cpp_minimize(problem, numeric(), "auto", K)
  run_method(problem, "auto", NA, solve, function(result, raw) {
    if (!is.null(problem$residuals$program)) result$engine <- "compiled"
    as_least_squares(result, stated, problem)
  })
}

# `stated` is what formula_model() or function_model() makes, or NULL for a profile.
residual_problem <- function(residuals, x, box, control, started = clock(), stated = NULL) {
  check_hessian_size(x, 1000)
  f <- function_of_point(quote(sum(residuals(x)^2)), list(residuals = residuals))
  first <- first_residuals(residuals, x, stated)
  problem <- c(box, list(
    frame = call_frame(list(f = f), list()), f = f, x = x, dots = list(), maximize = FALSE,
    has_gradient = FALSE, has_hessian = FALSE, control = control, started = started,
    state = new.env(FALSE), value = sum(first^2)
  ))
  problem <- with_residual_engine(problem, residuals)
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
with_residual_engine <- function(problem, residuals) {
  compile <- problem$control$compile
  attempt <- if (!isFALSE(compile)) compile_function(problem$f, problem$x, list(), problem$value)
  problem$exact <- !is.null(attempt$program) && is.null(attempt$reason)
  if (problem$exact && cpp_is_bare_squares(attempt$program)) {
    problem$program <- attempt$program
    return(problem)
  }
  if (is.null(attempt$program) && is.null(compile)) compile <- FALSE
  cpp_release(attempt$program)
  problem$residuals <- prepare_map(residuals, "model", problem$x, list(), compile)
  problem
}

stored_residuals <- function(object) environment(attr(object, "objective"))$residuals

as_least_squares <- function(result, stated, problem) {
  fields <- stated$fields(result$x_opt)
  result[names(fields)] <- fields
  attr(result, "model") <- c(stated$kept, exact = problem$exact)
  class(result) <- c("optimlab_least_squares", "optimlab_fit", class(result))
  result
}
