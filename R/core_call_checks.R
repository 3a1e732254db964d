# Mistakes in how a call fits the user's functions, which R itself would pass over or misreport.

# A name that both the solver and the user's function have goes to the solver, as R's rules say.
# For these, which are the lectures' and optim()'s, that is what people mean.
solvers_own_names <- c(
  "x", "x0", "x1", "a", "g", "d", "t0", "h", "lower", "upper", "method", "control", "hessian"
)

# The first line of each function that passes `...` on to `f`.
check_call <- function(f) {
  if (missing(f)) return()
  frame <- parent.frame()
  stated <- if (is.function(frame$constraints)) frame$constraints
  others <- c(frame$equality, frame$inequality, frame$repair, stated)
  if (is.null(others) && is.function(f) && length(formals(f)) < 2) return()
  call <- match.call(function(...) NULL, sys.call(-1), envir = parent.frame(2))
  given <- dot_names(as.list(call)[-1])
  solver <- sys.function(-1)
  for (position in which(!(given %in% c("", later_arguments)))) {
    route <- argument_route(given, position, solver)
    if (is.na(route$target)) next
    if (means_data(route, f)) {
      data <- stats::setNames(list(frame[[route$target]]), route$name)
      again <- call_with_data(solver, call[-(position + 1)], data, parent.frame(2))
      again[[1]] <- solver
      # The solver's arguments are all in the wrong places, so it returns this instead of going on.
      do.call("return", list(eval(again, parent.frame(2))), quote = TRUE, envir = frame)
    }
    check_route(route, Filter(is.function, c(list(f), others)), frame)
  }
}

# As in `optim(start, f, x = data)`: the start has been given by position, and `f` wants the name.
means_data <- function(route, f) {
  route$displaces && (route$is_start || route$name != route$target) &&
    has_data_argument(f, route$name) &&
    !("missing" %in% all.names(body(f)))
}

has_data_argument <- function(f, name) is.function(f) && name %in% names(formals(f))[-1]

# The call with `data` put where each of the user's functions finds it.
call_with_data <- function(solver, call, data, caller) {
  call <- match.call(solver, call, envir = caller)
  roles <- c(solver_functions, "equality", "inequality", "constraints", "repair")
  for (role in intersect(roles, names(call))) {
    fun <- eval(call[[role]], caller)
    if (has_data_argument(fun, names(data))) {
      formals(fun)[[names(data)]] <- NULL
      environment(fun) <- list2env(data, parent = environment(fun))
    }
    call[role] <- list(fun)
  }
  call
}

# Where R sends a named argument, and whether it pushes an unnamed one out of that place.
argument_route <- function(given, position, solver) {
  own <- names(formals(solver))
  leading <- own[seq_len(match("...", own) - 1)]
  name <- given[[position]]
  open <- setdiff(leading, given[-position])
  target <- if (name %in% own) name else open[pmatch(name, open)]
  list(
    name = name, target = target, is_start = target %in% own[1:2],
    displaces = isTRUE(match(target, open) <= sum(given[seq_len(position)] == "")),
    has_spare = sum(given == "") > length(setdiff(open, target)),
    is_lectures = target %in% intersect(leading, "K")
  )
}

check_route <- function(route, functions, frame) {
  name <- route$name
  rivals <- Filter(function(f) {
    (has_data_argument(f, name) && name %in% all.names(body(f))) || forwards_to(f, name)
  }, functions)
  if (length(rivals) == 0) {
    open <- name == "f" || "..." %in% unlist(lapply(functions, function(f) names(formals(f))))
    if (route$displaces && route$is_start && open) abort_astray(route)
    return()
  }
  check_rivalry(route, formals(rivals[[1]])[name], frame)
}

# `defaults` is what the user's function has for the name that both of them want.
check_rivalry <- function(route, defaults, frame) {
  name <- route$name
  if (identical(defaults[[1]], frame[[route$target]])) return()
  lacks_it <- identical(as.character(defaults), "") && !route$has_spare
  stays <- route$is_lectures || route$target %in% solvers_own_names
  if (route$displaces || name != route$target || lacks_it || !stays) abort_astray(route)
  warn("argument", astray_message(route, "is taken as"))
}

abort_astray <- function(route) abort(route$name, astray_message(route, "would be taken as"))

astray_message <- function(route, verb) {
  name <- route$name
  point <- if (name == "p") "par" else "p"
  paste0(
    "`", name, " = ...` ", verb, " this function's own `", route$target, "`, and not as data for ",
    "your function.\nTo pass it as data, rename that argument of your function, or write ",
    "`function(", point, ") your_function(", point, ", ", name, " = ...)`.",
    if (!route$displaces) {
      paste0(
        "\nTo mean this function's own, write `function(", point, ") your_function(", point, ")`."
      )
    }
  )
}

# How many variables `f` seems to have, if it fails on the single number `x`; otherwise NA.
wanted_variables <- function(f, x) {
  works <- function(count) {
    point <- unname(x) + (seq_len(count) - 1) * 1e-3 * abs(x)
    value <- tryCatch(suppressWarnings(f(point)), error = function(e) NULL)
    is.numeric(value) && length(value) == 1 && (!is.na(value) || is.nan(value))
  }
  count <- keeping_stream(Position(works, 1:20))
  if (count %in% 1) NA else count
}

# `arg` is the argument from which the number of variables was taken.
check_single_variable <- function(f, x, arg) {
  count <- wanted_variables(f, x)
  if (is.na(count)) return()
  give <- if (arg == "lower") "`lower` and `upper` give" else paste0("`", arg, "` gives")
  example <- if (arg == "lower") "..." else format(unname(x))
  value <- if (arg == "n_vars") count else paste0("rep(", example, ", ", count, ")")
  abort(
    arg, "`f` needs at least ", count, " variables, but ", give, " only one.\n",
    "Give them all, as in `", arg, " = ", value, "`."
  )
}

# Catches the mistakes that R would report in terms of a call that the user never wrote.
check_signature <- function(f, dots, frame) {
  if (is.primitive(f)) return(invisible())
  parameters <- formals(f)
  if (length(parameters) == 1 && length(dots) == 0) return(invisible())
  if (length(parameters) == 0) {
    abort("f", "`f` must take the point as its first argument, but it takes none.")
  }
  used <- all.names(body(f))
  check_dots_wanted(dots, names(parameters), used, frame)

  placeholders <- lapply(dots, function(dot) 0)
  matched <- tryCatch(match.call(f, as.call(c(quote(f), 0, placeholders))), error = function(e) {
    abort("...", "The arguments in `...` do not fit `f`: ", conditionMessage(e), ".")
  })
  required <- names(parameters)[as.character(parameters) == "" & vapply(parameters, is.name, NA)]
  absent <- intersect(setdiff(required, c(names(matched), "...")), used)
  if (length(absent) > 0 && !any(c("missing", "hasArg", "nargs") %in% used)) {
    abort(
      "f", "`f` must take all the variables as one vector, but it also needs ", backticked(absent),
      ".\nWrite `function(x)` with `x[1]`, `x[2]` and so on, or pass data by name, as in `",
      absent[[1]], " = ...`."
    )
  }
}

check_dots_wanted <- function(dots, parameters, used, frame) {
  unclaimed <- setdiff(names(dots), "")
  unclaimed <- unclaimed[is.na(charmatch(unclaimed, parameters))]
  if (length(unclaimed) == 0) return(invisible())
  options <- setdiff(names(formals(solver_of(frame))), "...")
  for (name in unclaimed) {
    # A function with `...` takes anything, so there only a near miss is suspect.
    # Later options and arguments may be the names of data in a released call.
    known <- setdiff(c(options, names(default_control)), c(later_options, later_arguments))
    misspelt <- nchar(name) > 4 && !is.null(nearest_name(name, known, 1 + !("..." %in% used)))
    if (misspelt || !("..." %in% parameters)) {
      abort_unknown_argument(name, c(options, parameters), ", here or in `f`")
    }
  }
}

solver_of <- function(frame) {
  sys.function(match(TRUE, vapply(sys.frames(), identical, NA, frame), 0))
}
