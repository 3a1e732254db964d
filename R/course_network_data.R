# From a formula and a data frame to the matrices of a network. In each list, `values` comes first
# and the rest is what predict() needs.

blaming <- function(arg, code) {
  tryCatch(
    code, error = function(e) abort(arg, "`", arg, "` does not fit: ", conditionMessage(e), ".")
  )
}

network_frame <- function(formula, data) {
  if (missing(formula)) abort_missing("formula")
  if (missing(data)) abort_missing("data")
  if (!inherits(formula, "formula") || length(formula) != 3) {
    abort_expected("formula", "a formula with a response, such as `y ~ a + b`", formula)
  }
  if (!is.data.frame(data)) abort_expected("data", "a data frame", data)
  frame <- blaming("formula", stats::model.frame(
    used_terms(formula, data), data, na.action = stats::na.omit, drop.unused.levels = TRUE
  ))
  if (nrow(frame) == 0) abort("data", "`data` has no row without NA.")
  frame
}

# The formula without a column that it only removes, as in `y ~ . - name`, and with no more of its
# environment than it needs beside the data.
used_terms <- function(formula, data) {
  written <- stats::formula(stats::terms(formula, data = data, simplify = TRUE))
  columns <- sapply(intersect(all.vars(written), names(data)), function(name) NULL)
  sides <- as.call(c(quote(list), as.list(written)[-1]))
  reader <- cpp_pack(as.function(c(columns, sides), environment(formula)))
  structure(bare_formula(written), .Environment = environment(reader))
}

standardised <- function(values) {
  check_finite(values, "data")
  centre <- colMeans(values)
  spread <- sqrt(colMeans(sweep(values, 2, centre)^2))
  spread[spread <= 1e-12 * abs(centre)] <- 1
  list(values = t((t(values) - centre) / spread), centre = centre, spread = spread)
}

without_intercept <- function(matrix) matrix[, attr(matrix, "assign") != 0, drop = FALSE]

network_inputs <- function(frame) {
  terms <- stats::delete.response(attr(frame, "terms"))
  matrix <- blaming("formula", stats::model.matrix(terms, frame))
  if (all(attr(matrix, "assign") == 0)) abort("formula", "`formula` needs at least one predictor.")
  c(standardised(without_intercept(matrix)), list(
    terms = terms, levels = stats::.getXlevels(terms, frame), contrasts = attr(matrix, "contrasts")
  ))
}

new_network_inputs <- function(inputs, newdata) {
  if (!is.data.frame(newdata)) abort_expected("newdata", "a data frame", newdata)
  matrix <- blaming("newdata", {
    frame <- stats::model.frame(
      inputs$terms, newdata, na.action = stats::na.pass, xlev = inputs$levels
    )
    stats::.checkMFClasses(attr(inputs$terms, "dataClasses"), frame)
    stats::model.matrix(inputs$terms, frame, contrasts.arg = inputs$contrasts)
  })
  t((t(without_intercept(matrix)) - inputs$centre) / inputs$spread)
}

# `output` is 1 for numbers, 2 for probabilities by squared error, and 3 for those by cross-entropy.
network_response <- function(y, loss) {
  if (is.null(loss)) loss <- if (is.numeric(y)) "mse" else "cross_entropy"
  entropy <- check_choice(loss, "loss", c("mse", "cross_entropy")) == "cross_entropy"
  if (is.numeric(y) && !entropy) return(c(standardised(as.matrix(y) + 0), list(output = 1)))
  if (is.numeric(y)) {
    if (NCOL(y) > 1 || any(y < 0 | y > 1)) {
      abort("loss", "Cross-entropy needs classes, or one response between 0 and 1.")
    }
    return(list(values = cbind(as.double(y)), centre = 0, spread = 1, output = 3))
  }
  classes <- factor(y)
  if (nlevels(classes) < 2 || NCOL(y) > 1) {
    abort("data", "The response in `data` needs at least two classes.")
  }
  columns <- if (nlevels(classes) == 2) 2 else seq_len(nlevels(classes))
  list(
    values = outer(as.integer(classes), columns, "==") + 0,
    levels = levels(classes), logical = is.logical(y), output = 2 + entropy
  )
}
