# The data of a model: finding its variables, and choosing and weighting their rows.

# As all.vars(), without the names that a function within the formula has for itself.
formula_variables <- function(code) {
  if (!("function" %in% all.names(code))) return(all.vars(code))
  if (is_call_to(code, "function")) {
    return(setdiff(formula_variables(code[[3]]), c(names(code[[2]]), assigned_names(code[[3]]))))
  }
  unique(unlist(lapply(as.list(code)[-1], formula_variables)))
}

# In the `model` and the `data`, `cars$speed` becomes a variable of that name.
with_members_as_variables <- function(model, data) {
  replaced <- function(code) {
    if (!is.call(code) || is_call_to(code, "function")) return(code)
    if (!is_call_to(code, "$")) return(as.call(lapply(as.list(code), replaced)))
    data[[deparse1(code)]] <<- eval(code, data, environment(model))
    as.name(deparse1(code))
  }
  if ("$" %in% all.names(model)) {
    data <- as.list(data)
    for (side in seq_along(model)[-1]) model[[side]] <- replaced(model[[side]])
  }
  list(model = model, data = data)
}

# The names of the groups, for each parameter that is indexed as in `top[state]`. R takes a factor
# by its codes, and text by name.
parameter_groups <- function(code, start, scope) {
  groups <- list()
  if (!("[" %in% all.names(code))) return(groups)
  for (call in calls_to(code, "[", function(call) !is_call_to(call, "function"))) {
    name <- deparse1(call[[2]])
    if (length(call) != 3 || !(name %in% names(start))) next
    if (any(all.vars(call[[3]]) %in% names(start))) next
    labels <- group_labels(call, start[[name]], scope)
    if (!is.null(labels)) groups[[name]] <- labels
  }
  groups
}

group_labels <- function(call, part, scope) {
  index <- catching(eval(call[[3]], scope), error = function(e) NULL)
  if (!inherits(index, c("factor", "character"))) return(NULL)
  levels <- levels(as.factor(index))
  if (!fits_groups(part, index)) {
    abort(
      "start", "For `", deparse1(call), "`, `start` must give `", deparse1(call[[2]]),
      "` a value for each group, named and ordered as ",
      traced_listing(paste0("`", levels, "`")), "."
    )
  }
  labels <- if (is.character(index)) names(part) else levels[seq_along(part)]
  if (!anyNA(labels) && !is.array(part)) labels
}

fits_groups <- function(part, index) {
  if (is.character(index)) return(all(index %in% names(part)))
  reordered <- any(match(names(part), levels(index)) != seq_along(names(part)), na.rm = TRUE)
  length(part) >= max(as.integer(index)) && !reordered
}

model_variables <- function(names, data, home) {
  values <- unclass(data)[names[names %in% names(data)]]
  for (name in names[!(names %in% names(data))]) {
    value <- get0(name, home)
    # A function may be passed to another by name, but not one of R's, such as `c`, `t` or `time`.
    if (is.null(value) || (is.function(value) && is_part_of_r(value))) {
      abort(
        "data", "`model` uses `", name, "`, which is neither in `data` nor in `start`.",
        on_new_line(did_you_mean(name, as.character(names(data))))
      )
    }
    values[name] <- list(value)
  }
  as.list(values)
}

# The value of `weights` or `subset`. A variable that is not in `data` may be where the formula was
# written, as for nls(), or where the call was. One that only that place can see is the one meant.
row_option <- function(code, arg, data, model, caller) {
  if (!is.language(code)) return(code)
  home <- environment(model)
  own <- list()
  for (name in if (!identical(home, caller)) setdiff(all.vars(code), names(data))) {
    at_home <- owner_of(name, home)
    at_call <- owner_of(name, caller)
    if (is.null(at_home) || is_within(caller, at_home)) next
    if (!is.null(at_call) && !is_within(home, at_call) &&
          !identical(at_home[[name]], at_call[[name]])) {
      abort(
        arg, "`", arg, "` uses `", name, "`, which has one value where the formula was written ",
        "and another in this call.\nRename one of them, or make it a column of `data`."
      )
    }
    own[name] <- list(at_home[[name]])
  }
  eval(code, data, if (length(own) == 0) caller else list2env(own, parent = caller))
}

owner_of <- function(name, env) {
  while (!identical(env, emptyenv())) {
    if (exists(name, env, inherits = FALSE)) return(env)
    env <- parent.env(env)
  }
  NULL
}

is_within <- function(env, outer) {
  while (!identical(env, outer) && !identical(env, emptyenv())) env <- parent.env(env)
  identical(env, outer)
}

column_rows <- function(column, rows) {
  if (is.null(dim(column))) column[rows] else column[rows, , drop = FALSE]
}

# The `variables` and `weights` on the rows that are used. `columns` names those that have rows.
model_rows <- function(model, variables, options, na_action) {
  sizes <- vapply(variables, function(v) if (is.atomic(v) || is.data.frame(v)) NROW(v) else 0, 0)
  response <- if (length(model) == 3) names(variables) %in% all.vars(model[[2]])
  count <- max(0, if (any(sizes[response] > 1)) sizes[response] else sizes)
  columns <- names(variables)[sizes == count & sizes > 0]
  weights <- check_weights(options$weights, count)
  used <- chosen_rows(options$subset, count)
  given <- c(unname(variables[columns]), if (!is.null(weights)) list(weights))
  omitted <- if (anyNA(given, recursive = TRUE)) {
    omitted_rows(do.call(stats::complete.cases, given)[used], na_action)
  }
  if (!is.null(omitted)) used <- used[-omitted]
  if (length(used) == 0 && (count > 0 || any(lengths(variables) == 0))) {
    abort("data", "`data` has no complete row to fit.")
  }
  if (!is.null(options$subset) || !is.null(omitted)) {
    variables[columns] <- lapply(variables[columns], column_rows, used)
  }
  check_numeric_columns(model, variables)
  list(variables = variables, columns = columns, weights = weights[used], omitted = omitted)
}

chosen_rows <- function(subset, count) {
  if (is.null(subset) || isTRUE(subset)) return(seq_len(count))
  if (is.logical(subset) && length(subset) == count) return(which(subset))
  if (!is.numeric(subset) || anyNA(subset) || any(abs(subset) > count) || prod(range(subset)) < 0) {
    abort_expected(
      "subset", paste("TRUE or FALSE for each of", count, "rows, or row numbers"), subset
    )
  }
  seq_len(count)[subset]
}

# NULL, or the rows that are not `complete`, with the class that `na_action` gives them.
omitted_rows <- function(complete, na_action) {
  if (all(complete)) return(NULL)
  if (is.character(na_action)) na_action <- get0(na_action[[1]], globalenv(), "function")
  check_function(na_action, "na.action")
  marks <- tryCatch(na_action(ifelse(complete, 0, NA)), error = function(e) NULL)
  if (is.null(attr(marks, "na.action"))) {
    abort(
      "na.action", "Row ", which.min(complete),
      " has a missing value, which `na.action` keeps or forbids."
    )
  }
  attr(marks, "na.action")
}

check_weights <- function(weights, count) {
  if (is.null(weights)) return(NULL)
  if (!is.numeric(weights) || length(weights) != count) {
    abort_expected("weights", paste(count, "numbers, one for each residual"), weights)
  }
  if (any(weights < 0 | weights == Inf, na.rm = TRUE) || !any(weights > 0, na.rm = TRUE)) {
    abort("weights", "`weights` must be finite and not negative, and some must be positive.")
  }
  as.double(weights)
}

# Arithmetic on text or a factor would fail, or give NA, in words that name no column.
check_numeric_columns <- function(code, variables) {
  wordy <- names(variables)[vapply(variables, inherits, NA, c("factor", "character"))]
  if (length(wordy) == 0) return()
  operations <- calls_to(code, c("~", "+", "-", "*", "/", "^", "exp", "log", "sqrt"))
  operands <- unlist(lapply(operations, function(call) Filter(is.name, as.list(call)[-1])))
  name <- intersect(as.character(operands), wordy)
  if (length(name) > 0) {
    abort(
      "data", "`model` does arithmetic with `", name[[1]], "`, which is not numeric.\n",
      "Convert it, or use it to index a parameter, as in `a[", name[[1]], "]`."
    )
  }
}
