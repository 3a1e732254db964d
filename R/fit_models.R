# The `model` of least_squares() as a list of: the start `x`, its `box`, the function `residuals` of
# the plain vector, weights applied, their `first` values, the `variation` that a constant leaves,
# `fields(x)` for the result, and what is `kept` for predict().

formula_model <- function(model, start, data, options, caller, lower, upper, na_action, control) {
  if (is.character(model) && length(model) == 1) {
    model <- tryCatch(stats::as.formula(model, caller), error = function(error) model)
  }
  if (!inherits(model, "formula")) abort_expected("model", "a formula or a function", model)
  data <- check_model_data(data, "data")
  if (missing(start)) start <- self_start(model, data)
  picked <- with_members_as_variables(model, data)
  model <- picked$model
  data <- picked$data
  code <- as.call(as.list(model))
  used <- formula_variables(code)
  start <- check_parameters(start, used, data)
  variables <- model_variables(used[!(used %in% names(start))], data, environment(model))
  options <- Map(row_option, options, names(options), list(data), list(model), list(caller))
  rows <- model_rows(code, variables, options, na_action)
  scope <- list2env(rows$variables, parent = environment(model))
  groups <- parameter_groups(code, start, scope)
  point <- fit_start(start, lower, upper, control, groups)
  naming <- parameter_steps(point$shape)

  response <- if (length(code) == 3) code[[2]]
  curve <- code[[length(code)]]
  gap <- if (is.null(response)) call("-", curve) else call("-", response, curve)
  if (!is.null(rows$weights)) {
    scope$.root_weights <- sqrt(rows$weights)
    gap <- call("*", quote(.root_weights), gap)
  }
  residuals <- function_of_parameters(gap, naming, scope)
  first <- residuals(point$x)
  is_complex <- is.complex(first)
  if (is_complex) residuals <- function_of_parameters(real_code(gap), naming, scope)
  fields <- function(x) {
    sides <- function_of_parameters(call("list", response, curve), naming, scope)(x)
    fitted <- as.vector(sides[[2]], if (is_complex) "complex" else "double")
    gaps <- as.vector(if (is.null(response)) 0 else sides[[1]]) - fitted
    if (length(fitted) != length(gaps)) fitted <- rep_len(fitted, length(gaps))
    c(
      list(formula = bare_formula(model)), fit_fields(as_real(gaps), rows, x, point),
      if (!is.null(response)) list(fitted = as_real(fitted))
    )
  }
  kept <- list(shape = point$shape, columns = rows$columns[rows$columns %in% all.vars(curve)])
  if (is_complex) kept$is_complex <- TRUE
  observed <- if (!any(all.vars(response) %in% names(start))) eval(response, scope)
  c(point, list(
    residuals = residuals, first = as_real(first), variation = variation_of(observed, rows$weights),
    fields = fields, kept = kept
  ))
}

# The sum of squares that the best constant leaves, or NA.
variation_of <- function(observed, weights) {
  if (!is.numeric(observed) || length(observed) < 2) return(NA_real_)
  variation <- if (is.null(weights)) {
    stats::var(as.vector(observed)) * (length(observed) - 1)
  } else {
    sum(weights * (observed - sum(weights * observed) / sum(weights + 0 * observed))^2)
  }
  if (isTRUE(variation > 0)) variation else NA_real_
}

# Complex numbers are fitted and kept as all their real parts, and then all their imaginary parts.
as_real <- function(values) if (is.complex(values)) c(Re(values), Im(values)) else values

real_code <- function(code) call("{", call("<-", quote(.z), code), quote(c(Re(.z), Im(.z))))

in_own_numbers <- function(values, object) {
  if (!is_complex_fit(object)) return(values)
  half <- seq_len(length(values) / 2)
  complex(real = values[half], imaginary = values[-half])
}

is_complex_fit <- function(object) isTRUE(attr(object, "model")$is_complex)

# Its environment would bring all that lies there into a saved result.
bare_formula <- function(model) {
  structure(cpp_pack(as.call(as.list(model))), class = "formula", .Environment = globalenv())
}

check_model_data <- function(data, arg) {
  if (is.matrix(data) && !is.null(colnames(data))) data <- as.data.frame(data)
  if (!is.null(data) && !is.list(data) && !is.environment(data)) {
    abort_expected(arg, "a data frame or a list", data)
  }
  if (is.environment(data)) as.list(data) else data
}

self_start <- function(model, data) {
  curve <- model[[length(model)]]
  maker <- if (is.call(curve) && is.name(curve[[1]])) {
    get0(as.character(curve[[1]]), environment(model), "function")
  }
  if (!inherits(maker, "selfStart")) {
    abort(
      "start", "`start` is missing. Give a value for each parameter, as in `c(a = 1, b = 0.1)`."
    )
  }
  parameters <- all.vars(as.expression(as.list(match.call(maker, curve))[attr(maker, "pnames")]))
  visible <- c(names(data), ls(environment(model)))
  columns <- intersect(setdiff(all.vars(model), parameters), visible)
  known <- model_variables(columns, data, environment(model))
  stats::getInitial(model, stats::na.omit(as.data.frame(known)))
}

check_parameters <- function(start, used, data) {
  labels <- dot_names(start)
  if (!(is.numeric(start) || is.list(start)) || length(start) == 0 || any(labels == "")) {
    abort_expected("start", "a vector or a list with a name for each parameter", start)
  }
  unused <- labels[!(labels %in% used)]
  if (length(unused) > 0) {
    abort(
      "start", "`start` names ", backticked(unused), ", which `model` does not use.",
      on_new_line(did_you_mean(unused[[1]], setdiff(used, labels)))
    )
  }
  if (any(labels %in% names(data))) {
    both <- backticked(intersect(labels, names(data)))
    abort(
      "start", both, " is in both `start` and `data`, so it could be a parameter or a column.\n",
      "Rename the parameter, or leave the name out of one of them."
    )
  }
  as.list(start)
}

# The start as a plain vector within its bounds. It has the names that nls() gives, except for the
# parts whose `groups` are known.
fit_start <- function(start, lower, upper, control, groups = list()) {
  if (missing(start)) abort_missing("start")
  for (name in names(groups)) names(start[[name]]) <- groups[[name]]
  shape <- shape_of(start, "start")
  x <- check_point(if (is.null(shape)) start else flat_parameters(start, groups), "start")
  if (is_unbounded(lower, upper)) return(list(x = x, shape = shape, box = no_box))
  by_name <- function(bound, arg, otherwise) {
    names_parts <- is.list(bound) || !all(dot_names(bound) %in% c("", names(x)))
    if (is.null(shape) || !names_parts) unlist(bound) else by_parts(bound, arg, shape, otherwise)
  }
  lower <- by_name(lower, "lower", -Inf)
  upper <- by_name(upper, "upper", Inf)
  c(bounded_start(x, lower, upper, "start", control$on_outside), list(shape = shape))
}

flat_parameters <- function(start, groups) {
  if (!is.list(start)) return(c(start))
  # A number from coef() brings a name of its own, which would change that of the parameter.
  for (k in which(lengths(start) == 1)) names(start[[k]]) <- NULL
  x <- unlist(start)
  for (name in names(groups)) {
    names(x)[rep(names(start), lengths(start)) == name] <- paste0(name, "[", groups[[name]], "]")
  }
  x
}

# Code that takes each parameter out of the plain vector.
parameter_steps <- function(shape) {
  lapply(names(shape$parts), function(name) {
    part <- shape$parts[[name]]
    at <- shape$positions[[name]]
    values <- if (length(at) == 1) {
      call("[[", quote(.point), at)
    } else {
      call("as.double", call("[", quote(.point), call(":", at[[1]], at[[length(at)]])))
    }
    if (!is.null(part$dim)) values <- call("array", values, part$dim, part$dimnames)
    if (length(at) > 1 && !is.null(part$names)) {
      values <- as.call(list(quote(stats::setNames), values, part$names))
    }
    call("<-", as.name(name), values)
  })
}

function_of_parameters <- function(code, steps, scope) {
  eval(call("function", formals(function(.point) NULL), as.call(c(quote(`{`), steps, code))), scope)
}

fit_fields <- function(gaps, rows, x, point) {
  fields <- list(residuals = gaps, nobs = length(gaps))
  if (!is.null(rows$weights)) {
    fields$weights <- rep_len(rows$weights, length(gaps))
    fields$nobs <- sum(fields$weights > 0)
  }
  fields$na.action <- rows$omitted
  if (any(lengths(point$shape$positions) > 1)) fields$solution <- in_shape(x, point$shape)
  fields
}

function_model <- function(model, start, data, dots, weights, lower, upper, na_action, control) {
  point <- fit_start(start, lower, upper, control)
  if (!is.null(data)) {
    if (length(formals(model)) < 2) {
      abort("data", "`model` has no second argument to take `data`.")
    }
    dots <- c(if ("data" %in% names(formals(model))) list(data = data) else list(data), dots)
  }
  check_signature(model, dots, parent.frame())
  check_parts_used(model, "model", point$shape)
  plain <- on_flat_point(model, dots, point$shape)
  first <- plain(point$x)
  if (!is.numeric(as_real(first)) || length(first) == 0) {
    first_residuals(function(x) first, point$x, NULL)
  }
  if (length(first) == 1 && length(point$x) > 1 && ends_in_squares(model)) {
    abort("model", "`model` must return the residuals themselves, not the sum of their squares.")
  }
  used <- used_residuals(plain, first, check_weights(weights, length(first)), na_action)
  type <- if (is.complex(first)) "complex" else "double"
  fields <- function(x) {
    fit_fields(as_real(as.vector(plain(x), type)[used$complete]), used, x, point)
  }
  kept <- list(shape = point$shape, has_data = length(dots) > 0, is_wrapped = used$is_wrapped)
  if (is.complex(first)) kept$is_complex <- TRUE
  c(point, used, list(variation = NA_real_, fields = fields, kept = kept))
}

# The function of the `residuals` that are `complete` at the start, with their `weights` applied.
used_residuals <- function(plain, first, weights, na_action) {
  if (is.null(weights) && !anyNA(first) && !is.complex(first)) {
    return(list(residuals = plain, first = first, complete = TRUE, is_wrapped = FALSE))
  }
  complete <- c(!is.na(first) | is.nan(first)) & if (is.null(weights)) TRUE else !is.na(weights)
  if (!any(complete)) abort("model", "Every residual is NA at `start`.", kind = "objective")
  weights <- weights[complete]
  gaps <- if (all(complete)) quote(plain(x)) else quote(plain(x)[used])
  if (!is.null(weights)) gaps <- call("*", quote(roots), gaps)
  values <- list(plain = plain, used = which(complete), roots = sqrt(as.double(weights)))
  if (is.complex(first)) gaps <- real_code(gaps)
  list(
    residuals = function_of_point(gaps, values), complete = complete, weights = weights,
    first = as_real(first[complete] * if (is.null(weights)) 1 else values$roots),
    omitted = omitted_rows(complete, na_action), is_wrapped = TRUE
  )
}
