#' Refit, tabulate and simulate a least-squares fit
#'
#' @description
#' These methods do for a result of [least_squares()] what they do for one of [nls()] or [lm()].
#'
#' * `update()` fits again with some arguments changed.
#' * `model.frame()` gives the variables of the formula, on the rows that were fitted.
#' * `augment()` adds the columns `.fitted` and `.resid` to those. It needs the package generics or
#'   broom.
#' * `simulate()` draws new responses: the fitted values plus normal errors of the estimated size.
#' * `formula()` and `weights()` give those of the fit.
#'
#' @section The data of `update()`:
#' A fit keeps only the rows and columns that it used, and `update()` fits those again unless you
#' give `data`. A new formula, `subset` or `weights` may need more of them. The data frame is then
#' looked up by the name that it had, and used if it still holds the fitted rows. Otherwise you are
#' asked for `data`.
#'
#' With other `data`, the code that you gave as `subset` and `weights` is evaluated again.
#'
#' @param object,x,formula A result of [least_squares()].
#' @param formula. A new model. In a formula, a dot stands for that side of the old one, as in
#'   `. ~ . + base`.
#' @param ... For `update()`, arguments of [least_squares()] by name. `start` need name only the
#'   parameters that are new or that should start elsewhere. Otherwise it must be empty.
#' @param data The data frame that was fitted, if its other columns are wanted too.
#' @param newdata Other rows, for which to predict.
#' @param nsim The number of responses to draw for each row.
#' @param seed `NULL`, or a seed for these draws alone.
#' @return `update()` gives a new fit. `model.frame()`, `augment()` and `simulate()` give a data
#'   frame.
#' @name optimlab_model_methods
#' @examples
#' fit <- least_squares(dist ~ a * speed^b, c(a = 1, b = 1), cars)
#' coef(update(fit, subset = speed > 10))
#' anova(fit, update(fit, . ~ . + base, start = c(base = 0)))
#' head(simulate(fit, 3, seed = 1))
NULL

#' @rdname optimlab_model_methods
#' @importFrom stats formula
#' @export
formula.optimlab_least_squares <- function(x, ...) {
  refuse_dots(..., passing = "env")
  if (is.null(x[["formula"]])) abort("x", "This fit has a function as its model, not a formula.")
  x$formula
}

#' @rdname optimlab_model_methods
#' @importFrom stats weights
#' @export
weights.optimlab_least_squares <- function(object, ...) {
  refuse_dots(...)
  stats::napredict(object[["na.action"]], row_weights(object))
}

row_weights <- function(object) object[["weights"]][seq_len(row_count(object))]

# The variables of the formula that have a value for each row that was fitted.
fitted_columns <- function(object) {
  names <- setdiff(formula_variables(formula(object)), names(attr(object, "model")$shape$parts))
  values <- mget(names, model_scope(object), ifnotfound = list(NULL))
  # A matrix as the response has several residuals in each row.
  sizes <- vapply(values, function(v) if (is.atomic(v) || is.data.frame(v)) NROW(v) else 0, 0)
  counts <- c(row_count(object), sizes[attr(object, "model")$columns])
  values[sizes == c(intersect(counts, sizes), -1)[[1]]]
}

#' @rdname optimlab_model_methods
#' @importFrom stats model.frame
#' @export
model.frame.optimlab_least_squares <- function(formula, ...) {
  refuse_dots(...)
  columns <- fitted_columns(formula)
  columns[["(weights)"]] <- row_weights(formula)
  count <- if (length(columns) > 0) NROW(columns[[1]]) else row_count(formula)
  omitted <- formula[["na.action"]]
  rows <- setdiff(seq_len(count + length(omitted)), omitted)
  structure(columns, class = "data.frame", row.names = rows, na.action = omitted)
}

#' @rdname optimlab_model_methods
#' @exportS3Method generics::augment
augment.optimlab_least_squares <- function(x, data = NULL, newdata = NULL, ...) { # nolint
  refuse_dots(...)
  check_has_response(x)
  if (!is.null(newdata)) {
    table <- as.data.frame(check_model_data(newdata, "newdata"))
    table$.fitted <- predict(x, table)
    response <- x$formula[[2]]
    if (all(all.vars(response) %in% names(table))) {
      columns <- names(fitted_columns(x))
      response <- remembering_fit(response, model_scope(x), columns, NULL, row_count(x))
      table$.resid <- as.vector(eval(response, table, model_scope(x))) - table$.fitted
    }
    return(table)
  }
  table <- if (is.null(data)) model.frame(x) else as.data.frame(check_model_data(data, "data"))
  omitted <- if (nrow(table) > row_count(x)) x[["na.action"]]
  rows <- setdiff(seq_len(nrow(table)), omitted)
  if (length(rows) != row_count(x) || !has_fitted_rows(x, table[rows, , drop = FALSE])) {
    abort("data", "`data` must have the rows that were fitted. For other rows, use `newdata`.")
  }
  place <- match(seq_len(nrow(table)), rows)
  table$.fitted <- in_own_numbers(x$fitted, x)[place]
  table$.resid <- in_own_numbers(x$residuals, x)[place]
  if (inherits(omitted, "omit")) table[rows, , drop = FALSE] else table
}

# As far as the `columns` have the names of the fitted ones.
has_fitted_rows <- function(object, columns) {
  old <- fitted_columns(object)
  shared <- intersect(names(old), names(columns))
  isTRUE(all.equal(old[shared], as.list(columns)[shared], tolerance = 0, check.attributes = FALSE))
}

#' @rdname optimlab_model_methods
#' @importFrom stats simulate
#' @export
simulate.optimlab_least_squares <- function(object, nsim = 1, seed = NULL, ...) {
  refuse_dots(...)
  check_has_response(object)
  nsim <- check_count(nsim, "nsim")
  if (!is.null(seed) && !(is.numeric(seed) && isTRUE(abs(seed) < 2^31))) {
    abort_expected("seed", "NULL or a whole number", seed)
  }
  weights <- if (is.null(object[["weights"]])) 1 else object$weights
  # A row without weight has no known spread.
  spread <- sqrt(sound_uncertainty(object)$variance / replace(weights, weights == 0, NA))
  draw <- function() {
    if (!is.null(seed)) set.seed(seed)
    lapply(seq_len(nsim), function(k) {
      values <- object$fitted + spread * stats::rnorm(length(object$fitted))
      stats::napredict(object[["na.action"]], in_own_numbers(values, object))
    })
  }
  draws <- if (is.null(seed)) draw() else restoring_stream(draw())
  list2DF(stats::setNames(draws, paste0("sim_", seq_len(nsim))))
}
