# What confint() is asked about: some of the parameters, or a formula in them.

random_parts <- function(object) {
  f <- attr(object, "objective")
  model <- if (is_marginal(f)) environment(f)$model
  names(Filter(function(at) at[[1]] %in% model$random, model$shape$positions))
}

# The places in `x_opt` of each part of a list start. Random effects have none.
part_positions <- function(object) {
  parts <- object[["solution"]]
  if (!is.list(parts)) return(list())
  sizes <- lengths(parts[setdiff(names(parts), random_parts(object))])
  Map(seq, cumsum(sizes) - sizes + 1, cumsum(sizes))
}

chosen_parameters <- function(object, parm) {
  all <- stats::setNames(seq_along(object$x_opt), variable_names(object$x_opt))
  if (missing(parm)) return(all)
  if (is.character(parm)) {
    parts <- part_positions(object)
    parm <- unlist(
      lapply(parm, function(name) if (name %in% names(parts)) names(all)[parts[[name]]] else name)
    )
  }
  chosen <- if (is.atomic(parm)) tryCatch(all[parm], error = function(e) NULL)
  if (length(chosen) == 0 || anyNA(chosen)) {
    abort("parm", "`parm` must pick among ", traced_listing(paste0("`", names(all), "`")), ".")
  }
  chosen
}

# A list of the function `at` of the plain vector, its `estimate`, and the `labels` of its values.
derived_quantity <- function(object, formula) {
  if (length(formula) != 2) abort_expected("parm", "a formula with one side, as `~ a / b`", formula)
  code <- formula[[2]]
  labels <- variable_names(object$x_opt)
  places <- c(part_positions(object), stats::setNames(as.list(seq_along(labels)), labels))
  used <- intersect(all.vars(code), names(places))
  if (length(used) == 0) {
    abort("parm", "`parm` uses none of ", traced_listing(paste0("`", labels, "`")), ".")
  }
  steps <- lapply(used, function(name) {
    values <- call("as.double", call("[", quote(.point), places[[name]]))
    like <- if (is.list(object[["solution"]])) object$solution[[name]]
    if (is.array(like)) values <- call("array", values, dim(like), dimnames(like))
    if (is.null(dim(like)) && !is.null(names(like))) {
      values <- as.call(list(quote(stats::setNames), values, names(like)))
    }
    call("<-", as.name(name), values)
  })
  at <- function_of_parameters(code, steps, environment(formula))
  estimate <- catching(at(object$x_opt), error = function(e) {
    abort("parm", "`parm` cannot be evaluated: ", conditionMessage(e), ".")
  })
  if (!is.numeric(estimate) || length(estimate) == 0 || !all(is.finite(estimate))) {
    abort("parm", "`parm` must give finite numbers, but gives ", describe(estimate), ".")
  }
  labels <- one_line(code)
  if (length(estimate) > 1) {
    numbered <- sprintf("%s[%d]", labels, seq_along(estimate))
    labels <- ifelse(dot_names(estimate) == "", numbered, dot_names(estimate))
  }
  list(at = at, estimate = as.double(estimate), labels = labels)
}

# The delta method. A quantity has no standard error if a parameter that moves it has none.
derived_errors <- function(object, found, quantity) {
  slopes <- fit_jacobian(object, quantity$at)
  errors <- sqrt(pmax(rowSums((slopes %*% found$covariance) * slopes), 0))
  unknown <- is.na(standard_errors(found)) & !found$fixed
  moves <- rowSums(abs(slopes %*% found$free)) > sqrt(.Machine$double.eps) * rowSums(abs(slopes))
  replace(errors, rowSums(slopes[, unknown, drop = FALSE] != 0) > 0 | (found$binds & !moves), NA)
}

derived_intervals <- function(object, found, quantity, level, method, replicates) {
  reach <- critical_value(level, found$df)
  errors <- derived_errors(object, found, quantity)
  limits <- switch(method,
    wald = quantity$estimate + errors %o% c(-reach, reach),
    profile = t(vapply(seq_along(errors), function(k) {
      if (is.na(reach) || (is.na(errors[[k]]) && any(found$confounded) && !found$kinked)) {
        return(c(NA_real_, NA_real_))
      }
      problem <- profile_problem(with_quantity(object, found, quantity, k), found, reach)
      on.exit(release(problem))
      profile_limits(length(problem$x), problem, errors[[k]])
    }, numeric(2))),
    bootstrap = {
      draws <- bootstrap_estimates(object, found, replicates)
      value_at <- function(x) if (anyNA(x)) NA * errors else as.double(quantity$at(x))
      values <- apply(draws, 1, value_at)
      percentile_limits(matrix(values, nrow(draws), byrow = TRUE), level)
    }
  )
  dimnames(limits) <- list(quantity$labels, tail_labels(level))
  limits
}

# The same fit with one more parameter, which an equality ties to value k of the quantity.
with_quantity <- function(object, found, quantity, k) {
  n <- length(object$x_opt)
  labels <- names(object$x_opt)
  own <- call("[", quote(x), seq_len(n))
  own <- if (is.null(labels)) call("unname", own) else own
  # A factor such as that of exp(b * year) ranges over many powers of ten, and so goes by its log.
  box <- fit_bounds(object)
  sign <- unname(sign(object$x_opt))
  logged <- which(sign != 0 & abs(log10(abs(object$x_opt))) > 10 & !found$on_bound & !found$fixed)
  if (length(logged) > 0) {
    own <- bquote(replace(.(own), .(logged), .(sign[logged]) * exp(x[.(logged)])))
    ends <- log(pmax(sign * cbind(box$lower, box$upper), 0))[logged, , drop = FALSE]
    box$lower[logged] <- pmin(ends[, 1], ends[, 2])
    box$upper[logged] <- pmax(ends[, 1], ends[, 2])
    object$x_opt[logged] <- log(abs(object$x_opt[logged]))
  }
  maps <- lapply(attr(object, "constraints"), point_only)
  values <- c(maps, list(f = point_only(attr(object, "objective")), at = quantity$at))
  lifted <- function(code) function_of_point(code, values)
  tie <- bquote(at(.(own))[[.(k)]] - x[[.(n + 1)]])
  if (!is.null(maps$equality)) tie <- call("c", call("equality", own), tie)
  x <- c(object$x_opt, quantity$estimate[[k]])
  names(x) <- c(if (is.null(labels)) character(n) else labels, quantity$labels[[k]])
  structure(
    list(x_opt = x, f_opt = object$f_opt, f_hist = object$f_hist, maximize = object$maximize),
    objective = lifted(call("f", own)), bounds = Map(c, box, c(-Inf, Inf)),
    constraints = c(
      list(equality = lifted(tie)),
      if (!is.null(maps$inequality)) list(inequality = lifted(call("inequality", own)))
    )
  )
}
