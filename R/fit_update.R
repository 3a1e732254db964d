# Fitting again with other arguments. A result keeps no call, since a call can hold whole data sets.

# What update() needs beside the result. Of the `code` of the arguments, that of `data` is kept only
# as a name. That of `weights` and `subset` is NA if it is a value, which suits no other data.
kept_arguments <- function(values, code, na_action, control, constraints) {
  if (is.name(code$data)) values$data_name <- code$data
  for (arg in c("weights", "subset")) {
    if (!is.null(code[[arg]])) values[[arg]] <- if (is_plain_code(code[[arg]])) code[[arg]] else NA
  }
  if (is.function(na_action)) {
    is_it <- function(name) identical(na_action, getExportedValue("stats", name))
    na_action <- Find(is_it, c("na.omit", "na.exclude", "na.fail"))
  }
  values$na.action <- na_action
  if (length(control) > 0) values$control <- Filter(is.atomic, unclass(control))
  if (!is.null(constraints)) values$constraints <- cpp_pack(constraints)
  values
}

is_plain_code <- function(code) {
  is_plain <- function(part) is.language(part) || (is.atomic(part) && length(part) <= 1)
  if (!is.call(code)) return(is.name(code) || isTRUE(code))
  all(vapply(calls_in(code), function(call) all(vapply(as.list(call), is_plain, NA)), NA))
}

#' @rdname optimlab_model_methods
#' @importFrom stats update
#' @export
update.optimlab_least_squares <- function(object, formula., ...) { # nolint: object_name_linter.
  caller <- parent.frame()
  old <- attr(object, "model")$arguments
  if (is.null(old)) {
    abort("object", "`object` was saved without its arguments. Call `least_squares()` instead.")
  }
  code <- as.list(substitute(list(...)))[-1]
  if (any(dot_names(code) == "")) abort("...", "Give each changed argument by its name.")
  has_formula <- !is.null(object[["formula"]])
  if (!has_formula && length(code) > 0) {
    names(code)[names(code) %in% names_for_data(stored_model(object)$model)] <- "data"
  }
  # These two are evaluated among the columns.
  is_lazy <- has_formula & names(code) %in% c("weights", "subset")
  changes <- code
  for (k in which(!is_lazy)) changes[k] <- list(...elt(k))
  if (is.null(changes[["data"]])) changes$data <- code$data <- NULL
  if (!missing(formula.)) changes$model <- formula.
  arguments <- if (has_formula && !is.function(changes[["model"]])) {
    updated_formula_fit(object, old, changes, caller)
  } else {
    updated_function_fit(object, old, changes)
  }
  shared <- old[names(old) %in% c("lower", "upper", "K", "na.action", "control", "constraints")]
  # These two have had their changes merged in.
  is_merged <- names(arguments) %in% c("model", "start")
  arguments <- c(arguments[is_merged], changes, arguments[!is_merged], shared)
  keys <- dot_names(arguments)
  fit <- eval(as.call(c(least_squares, arguments[keys == "" | !duplicated(keys)])), caller)
  if (is.name(code$data)) attr(fit, "model")$arguments$data_name <- code$data
  if (is.null(code$data)) with_origin_of(old, fit, names(code)) else fit
}

# A fit to the rows that were kept has the same origin as the one that kept them.
with_origin_of <- function(old, fit, changed) {
  for (arg in setdiff(c("data_name", "weights", "subset"), changed)) {
    attr(fit, "model")$arguments[[arg]] <- old[[arg]]
  }
  fit
}

updated_formula_fit <- function(object, old, changes, caller) {
  model <- updated_formula(object, changes[["model"]], caller)
  start <- updated_start(object, old$start, changes[["start"]], formula_variables(model))
  arguments <- c(list(model = model), if (!is.null(start)) list(start = start))
  data <- changes[["data"]]
  if (is.null(data)) {
    kept <- fitted_columns(object)
    needed <- c(formula_variables(model), all.vars(changes$weights), all.vars(changes$subset))
    needed <- setdiff(needed, c(names(kept), names(start), all.vars(object$formula)))
    chooses_rows <- any(c("weights", "subset", "na.action") %in% names(changes))
    lacks_rows <- chooses_rows && !is.null(c(old$subset, object[["na.action"]]))
    if (length(needed) > 0 || lacks_rows) data <- original_data(object, old, caller)
    if (is.null(data) && lacks_rows) {
      abort("data", "The fit kept only the rows that it used, so give `data` again.")
    }
    if (is.null(data)) {
      return(c(arguments, on_kept_rows(object, kept, changes)))
    }
  }
  again <- old[setdiff(intersect(c("weights", "subset"), names(old)), names(changes))]
  for (arg in names(again)) if (identical(again[[arg]], NA)) abort_for_old_rows(arg)
  c(arguments, list(data = data), again)
}

# The rows that were left out come back as missing ones, so that they keep their places.
on_kept_rows <- function(object, kept, changes) {
  omitted <- object[["na.action"]]
  rows <- seq_len(if (length(kept) > 0) NROW(kept[[1]]) else 0)
  rows <- stats::naresid(if (!is.null(omitted)) structure(omitted, class = "exclude"), rows)
  arguments <- list(data = lapply(kept, column_rows, unname(rows)))
  if (!("weights" %in% names(changes))) arguments$weights <- row_weights(object)[rows]
  arguments
}

abort_for_old_rows <- function(arg) {
  abort(arg, "The fit had `", arg, "` for its own rows. Give it again, or give `", arg, " = NULL`.")
}

# The data frame of the name that was given, unless it is gone or has changed.
original_data <- function(object, old, caller) {
  data <- if (!is.null(old$data_name)) get0(as.character(old$data_name), caller)
  if (!is.list(data) || identical(old$subset, NA)) return(NULL)
  holds_fit <- function() {
    columns <- as.list(data)[intersect(names(data), names(fitted_columns(object)))]
    rows <- chosen_rows(eval(old$subset, data, caller), NROW(columns[[1]]))
    rows <- rows[setdiff(seq_along(rows), object[["na.action"]])]
    has_fitted_rows(object, lapply(columns, column_rows, rows))
  }
  if (catching(holds_fit(), error = function(e) FALSE)) data
}

# It finds the constants and functions of the old one as they were, but not its columns.
updated_formula <- function(object, new, caller) {
  old <- object$formula
  if (is.null(new)) new <- structure(old, .Environment = caller)
  if (is.character(new)) new <- tryCatch(stats::as.formula(new, caller), error = function(e) new)
  if (!inherits(new, "formula")) abort_expected("formula.", "a formula or a function", new)
  filled <- function(code, side) {
    if (identical(code, quote(.))) return(side)
    do.call(substitute, list(code, list(. = if (is.call(side)) call("(", side) else side)))
  }
  response <- if (length(old) == 3) old[[2]]
  if (length(new) == 3) response <- filled(new[[2]], if (is.null(response)) 0 else response)
  curve <- filled(new[[length(new)]], old[[length(old)]])
  names <- setdiff(all.names(old), names(fitted_columns(object)))
  known <- mget(names, model_scope(object), ifnotfound = list(NULL), inherits = TRUE)
  is_own <- function(value) !is.null(value) && !(is.function(value) && is_part_of_r(value))
  home <- list2env(Filter(is_own, known), parent = environment(new))
  structure(as.call(c(quote(`~`), response, curve)), class = "formula", .Environment = home)
}

# NULL for a model that starts itself.
updated_start <- function(object, old, new, used) {
  if (!is.null(new) && (is.null(names(new)) || !(is.numeric(new) || is.list(new)))) return(new)
  if (is.null(old) && !is.null(new)) old <- object$x_opt
  old <- old[names(old) %in% used]
  if (is.list(new)) old <- as.list(old)
  old[names(new)] <- new
  if (length(old) > 0) old
}

updated_function_fit <- function(object, old, changes) {
  # The data that were kept are only those that the old model reads.
  is_same <- is.null(changes[["model"]])
  arguments <- if (is_same) stored_model(object) else changes["model"]
  if (!is_same && isTRUE(attr(object, "model")$has_data) &&
        all(names(changes) %in% setdiff(names(formals(least_squares)), "data"))) {
    abort("data", "The fit kept only the data that its own model reads, so give them again.")
  }
  arguments$start <- updated_start(object, old$start, changes[["start"]], names(old$start))
  if (is.null(names(old$start)) && is.null(changes[["start"]])) arguments$start <- old$start
  if (!is.null(object[["weights"]]) && !("weights" %in% names(changes))) {
    if (any(names(changes) %in% c("data", names(arguments)[-1]) & names(changes) != "start")) {
      abort_for_old_rows("weights")
    }
    arguments$weights <- on_kept_rows(object, list(row_weights(object)), list())$weights
  }
  arguments
}

# The function that was fitted and its data, out of the wrappers that function_model() made.
stored_model <- function(object) {
  kept <- attr(object, "model")
  model <- stored_residuals(object)
  if (kept$is_wrapped) model <- environment(model)$plain
  if (!is.null(kept$shape)) model <- environment(model)$f
  if (!kept$has_data) return(list(model = model))
  data <- lapply(as.list(body(model))[-(1:2)], eval, environment(model))
  names(data) <- replace(dot_names(data), match("", dot_names(data), 0), "data")
  c(list(model = environment(model)$f), data)
}
