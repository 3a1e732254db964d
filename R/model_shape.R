# A start that is a list of vectors and arrays, or one array, and the plain vector that solvers see.

# The `parts` and their `positions` in the vector; `bare` if the start is an array and not a list.
# NULL for a start that is a plain vector already.
shape_of <- function(x, arg = "x") {
  if (missing(x)) abort_missing(arg)
  if (!has_shape(x)) return(NULL)
  if (!is.list(x)) {
    return(list(parts = list(x = blank_part(x)), positions = list(x = seq_along(x)), bare = TRUE))
  }
  check_parts(x, arg)
  ends <- cumsum(lengths(x))
  list(parts = lapply(x, blank_part), positions = Map(`:`, ends - lengths(x) + 1L, ends))
}

has_shape <- function(x) {
  !missing(x) && if (is.list(x)) !is.data.frame(x) else is.numeric(x) && sum(dim(x) > 1) > 1
}

check_parts <- function(x, arg) {
  labels <- dot_names(x)
  if (length(x) == 0 || any(is.na(labels) | labels == "") || anyDuplicated(labels)) {
    abort(
      arg, "`", arg, "` must be a numeric vector, or a list in which each part has a name of its ",
      "own, as in `list(a = 0, b = c(0, 0))`."
    )
  }
  for (name in labels) {
    part <- paste0(arg, "$", name)
    if (!is.numeric(x[[name]]) || length(x[[name]]) == 0) {
      abort(
        arg, "`", part, "` must be a numeric vector or array, not ", describe(x[[name]]), "."
      )
    }
    check_finite(x[[name]], part)
  }
}

# All that gives a part its shape.
blank_part <- function(part) {
  if (!is.array(part)) return(list(names = names(part)))
  list(dim = dim(part), dimnames = dimnames(part))
}

flat_point <- function(x) as.double(unlist(x, use.names = FALSE))

# Code that gives the vector `x` its shape, in terms that compile.
shaping_code <- function(shape) {
  parts <- Map(function(part, at) {
    values <- call("[", quote(x), call(":", at[[1]], at[[length(at)]]))
    if (!is.null(part$dim)) return(call("array", values, part$dim, part$dimnames))
    call("setNames", values, part$names)
  }, shape$parts, shape$positions)
  if (isTRUE(shape$bare)) parts[[1]] else as.call(c(quote(list), parts))
}

in_shape <- function(x, shape) {
  eval(shaping_code(shape), list(x = unname(x)), asNamespace("stats"))
}

# `f` with its data, as a function of the plain vector.
on_flat_point <- function(f, dots, shape) {
  if (is.null(shape)) return(with_dots(f, dots))
  values <- list(f = with_dots(f, dots), setNames = stats::setNames)
  function_of_point(call("f", shaping_code(shape)), values)
}

# R reads a misspelt part as NULL, whose sum is 0, so a term would vanish without a word.
check_parts_used <- function(f, arg, shape) {
  if (is.null(shape) || isTRUE(shape$bare) || typeof(f) != "closure") return()
  point <- names(formals(f))[1]
  if (point %in% assigned_names(body(f)) || "is.null" %in% all.names(body(f))) return()
  used <- unique(members_read(body(f), point))
  unknown <- used[is.na(pmatch(used, names(shape$parts), duplicates.ok = TRUE))]
  if (length(unknown) > 0) abort_unknown_part(arg, "uses", unknown[[1]], names(shape$parts))
}

members_read <- function(code, name) {
  sees_it <- function(call) !(is_call_to(call, "function") && name %in% names(call[[2]]))
  unlist(lapply(calls_to(code, "$", sees_it), function(call) {
    if (identical(call[[2]], as.name(name))) as.character(call[[3]])
  }))
}

abort_unknown_part <- function(arg, verb, name, known) {
  hint <- did_you_mean(name, known)
  abort(
    arg, "`", arg, "` ", verb, " `", name, "`, which is not a part of the start.\n",
    if (is.null(hint)) paste0("Its parts are ", traced_listing(paste0("`", known, "`")), "."), hint
  )
}

# A frame in which the solver's `f`, `gradient` and `hessian` take the plain vector.
shaped_frame <- function(frame, dots, shape) {
  if (!is.null(attr(frame$f, "native"))) abort("x", "A native `f` needs a plain vector as `x`.")
  if (is_marginal(frame$f)) return(call_frame(list(f = frame$f), list()))
  given <- Filter(is.function, mget(solver_functions, frame, ifnotfound = list(NULL)))
  check_parts_used(given$f, "f", shape)
  functions <- lapply(given, on_flat_point, dots, shape)
  if (!is.null(given$gradient)) functions$gradient <- flat_result(functions$gradient, shape)
  call_frame(functions, list())
}

# For a function that may return a list like the start.
flat_result <- function(f, shape) {
  if (is.null(shape)) return(f)
  force(f)
  function(x) {
    value <- f(x)
    if (!is.list(value)) return(value)
    unlist(if (is.null(names(value))) value else value[names(shape$parts)], use.names = FALSE)
  }
}

# As in R code: `name`, `name[2]` or `name[Oslo,Rome]`.
element_labels <- function(name, part, count) {
  if (count == 1 && is.null(part$names) && is.null(part$dimnames) && name != "") return(name)
  extents <- if (is.null(part$dim)) count else part$dim
  given <- if (is.null(part$dim)) list(part$names) else part$dimnames
  before <- cumprod(c(1, extents))
  axes <- lapply(seq_along(extents), function(k) {
    labels <- labels_or_numbers(given[[k]], extents[[k]])
    last <- k == length(extents)
    rep(paste0(if (k == 1) paste0(name, "["), labels, if (last) "]" else ","), each = before[[k]])
  })
  do.call(paste0, c(axes, recycle0 = TRUE))
}

labels_or_numbers <- function(labels, count, prefix = "") {
  numbers <- paste0(prefix, seq_len(count), recycle0 = TRUE)
  if (is.null(labels)) numbers else ifelse(is.na(labels) | labels == "", numbers, labels)
}

shape_labels <- function(shape) {
  labels <- Map(element_labels, names(shape$parts), shape$parts, lengths(shape$positions))
  unlist(labels, use.names = FALSE)
}

# A bound, or `integer`, with a value for each variable if it was given by parts.
by_parts <- function(value, arg, shape, otherwise) {
  if (isTRUE(shape$bare) && length(value) > 1) value <- list(x = value)
  size <- sum(lengths(shape$positions))
  known <- names(shape$parts)
  if (!names_parts(value, known, size)) return(value)
  if (is.null(names(value)) && length(value) == length(known)) names(value) <- known
  check_part_names(dot_names(value), arg, known)
  result <- rep(otherwise, size)
  for (name in names(value)) {
    label <- if (isTRUE(shape$bare)) arg else paste0(arg, "$", name)
    at <- shape$positions[[name]]
    result[at] <- part_values(value[[name]], label, shape$parts[[name]], length(at), otherwise)
  }
  result
}

names_parts <- function(value, known, size) {
  is.list(value) ||
    (!is.null(names(value)) && (length(value) < size || all(names(value) %in% known)))
}

check_part_names <- function(given, arg, known) {
  unknown <- setdiff(given, known)
  if (any(given == "") || anyDuplicated(given)) {
    abort(arg, "Each element of `", arg, "` must name a part of the start, and only once.")
  }
  if (length(unknown) > 0) abort_unknown_part(arg, "names", unknown[[1]], known)
}

part_values <- function(value, arg, part, count, otherwise) {
  if (is.data.frame(value)) value <- as.matrix(value)
  labels <- if (length(part$dim) == 1) part$dimnames[[1]] else part$names
  if (!is.null(labels) && is.numeric(otherwise)) {
    value <- with_others(value, stats::setNames(numeric(count), labels), otherwise)
  }
  several <- length(part$dim) > 1 && length(dim(value)) > 1
  if (several) value <- oriented(value, part$dimnames[[1]], part$dimnames[[2]])
  fits <- if (several) identical(dim(value), part$dim) else length(value) == count
  if (mode(value) != mode(otherwise) || anyNA(value) || !any(fits, length(value) == 1)) {
    abort_part_values(value, arg, if (is.null(part$dim)) count else part$dim, otherwise)
  }
  if (length(value) > 1) return(in_order_of_part(value, arg, part))
  if (is.null(labels)) value else check_for_all(value, arg, labels)
}

abort_part_values <- function(value, arg, extents, example) {
  kind <- if (is.logical(example)) "of TRUE and FALSE" else "numbers, none of them NA"
  abort_expected(arg, paste("1 or", paste(extents, collapse = " x "), kind), value)
}

in_order_of_part <- function(value, arg, part) {
  if (length(part$dim) < 2) return(in_order_of(drop(value), arg, c(part$names, part$dimnames[[1]])))
  if (length(dim(value)) < 2) return(value)
  orders <- lapply(seq_along(part$dim), function(k) {
    order <- name_order(dimnames(value)[[k]], part$dimnames[[k]], arg)
    if (is.null(order)) TRUE else order
  })
  do.call(`[`, c(list(value), orders))
}

# The start as a vector, with its `shape` and its bounds.
flat_start <- function(x, lower, upper, arg = "x") {
  shape <- shape_of(x, arg)
  if (!is.null(shape)) {
    x <- check_finite(stats::setNames(flat_point(x), shape_labels(shape)), arg)
    if (!is.null(lower)) lower <- by_parts(lower, "lower", shape, -Inf)
    if (!is.null(upper)) upper <- by_parts(upper, "upper", shape, Inf)
  }
  if (is.numeric(lower) && any(lower == Inf, na.rm = TRUE)) abort("lower", "`lower` cannot be Inf.")
  if (is.numeric(upper) && any(upper == -Inf, na.rm = TRUE)) {
    abort("upper", "`upper` cannot be -Inf.")
  }
  list(x = x, shape = shape, lower = lower, upper = upper)
}

# TRUE or FALSE for each variable.
check_integer <- function(integer, x, shape) {
  if (is.null(integer) || isFALSE(integer)) return(FALSE)
  if (is.character(integer) && !is.null(shape)) {
    single <- integer[!(integer %in% names(shape$parts)) & integer %in% names(x)]
    parts <- setdiff(integer, single)
    check_part_names(parts, "integer", names(shape$parts))
    integer <- unique(c(unlist(shape$positions[parts], use.names = FALSE), match(single, names(x))))
    return(replace(logical(length(x)), integer, TRUE))
  }
  if (!is.null(shape) && !is.numeric(integer)) integer <- by_parts(integer, "integer", shape, FALSE)
  lp_check_integer(integer, "integer", x)
}
