# Mistakes in how a call fits the user's functions, which R itself would pass over or misreport.

# The first line of each function that passes `...` on to `f`. R gives a name that both the solver
# and the user's function have to the solver, which may not be what was meant. `shared` names the
# arguments that the solver hands on itself.
check_call <- function(f, shared = NULL) {
  if (missing(f)) return()
  frame <- parent.frame()
  functions <- users_functions(f, frame)
  if (!pays_to_byte_compile(functions)) pause_jit(frame)
  call <- match.call(function(...) NULL, sys.call(-1), envir = parent.frame(2))
  given <- names(call)[-1]
  if (is.null(given)) return()
  solver <- sys.function(-1)
  for (position in which(clashing(given, solver, f, functions) & !(given %in% shared))) {
    route <- argument_route(given, position, solver)
    if (is.na(route$target)) next
    if (means_data(route, f)) {
      data <- stats::setNames(list(frame[[route$target]]), route$name)
      again <- call_with_data(solver, call[-(position + 1)], data, parent.frame(2))
      again[[1]] <- solver
      # The solver's arguments are all in the wrong places, so it returns this instead of going on.
      do.call("return", list(eval(again, parent.frame(2))), quote = TRUE, envir = frame)
    }
    ousts_f <- route$displaces && route$name == "f"
    if (ousts_f || any(vapply(functions, may_want, NA, route))) abort_two_readings(route)
  }
}

users_functions <- function(f, frame) {
  functions <- list()
  for (fun in list(f, frame$equality, frame$inequality, frame$constraints, frame$repair)) {
    if (is.function(fun)) functions <- c(functions, fun)
  }
  functions
}

# Only a name that begins one of the solver's own can go there, and only data can be meant instead.
clashing <- function(given, solver, f, functions) {
  clashes <- nzchar(given) & !is.na(charmatch(given, names(formals(solver))))
  clashes & (any(clashes) && (!is.function(f) || any(vapply(functions, may_take_data, NA))))
}

# R's byte compiler takes as long as thousands of calls, cannot be interrupted, and fails on a long
# sum. It pays only for loops, which a helper function may have too.
pays_to_byte_compile <- function(functions) {
  pays <- FALSE
  for (f in functions) {
    used <- all.names(body(f))
    is_short <- length(used) < 50
    # Beside the briefest runs, even pausing it would show.
    loops <- (is_short && length(functions) == 1) || may_loop(f, used)
    if (!loops && !is_short) return(FALSE)
    pays <- pays || loops
  }
  pays
}

may_loop <- function(f, used) {
  if (any(used == "for" | used == "while" | used == "repeat")) return(TRUE)
  if (length(used) == 0 || length(used) > 1000) return(FALSE)
  helpers <- mget(unique(used), environment(f), "function", list(NULL), inherits = TRUE)
  for (helper in helpers) if (!is.primitive(helper) && is_users_closure(helper)) return(TRUE)
  FALSE
}

pause_jit <- function(frame) {
  level <- compiler::enableJIT(0)
  do.call(on.exit, list(bquote(compiler::enableJIT(.(level))), add = TRUE), envir = frame)
}

# As in `optim(start, f, x = data)`: the start has been given by position, and `f` wants the name.
means_data <- function(route, f) {
  route$displaces && (route$is_start || route$name != route$target) &&
    has_data_argument(f, route$name) && !("missing" %in% all.names(body(f)))
}

# Whether the argument can be read as data for `f`. It cannot if the solver would then lack it,
# unless `f` would lack it too.
may_want <- function(f, route) {
  name <- route$name
  if (route$displaces && route$is_start && takes_dots(f)) return(TRUE)
  reads <- has_data_argument(f, name) && name %in% all.names(body(f))
  if (route$needed) return(reads && lacks_default(f, name))
  reads || forwards_to(f, name)
}

may_take_data <- function(f) length(formals(f)) > 1 || takes_dots(f)

takes_dots <- function(f) "..." %in% names(formals(f))

lacks_default <- function(f, name) {
  is.name(formals(f)[[name]]) && as.character(formals(f)[[name]]) == ""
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
  place <- match(target, open)
  displaces <- isTRUE(place <= sum(given[seq_len(position)] == ""))
  is_start <- target %in% own[1:2]
  optional <- function() !lacks_default(solver, target) || "missing" %in% all.names(body(solver))
  list(
    name = name, target = target, is_start = is_start, displaces = displaces,
    needed = !is.na(target) && !isTRUE(place <= sum(given == "")) && (is_start || !optional())
  )
}

abort_two_readings <- function(route) {
  name <- route$name
  point <- if (name == "p") "par" else "p"
  wrapper <- paste0("`function(", point, ") your_function(", point)
  abort(
    name, "`", name, " = ...` can be read as this function's own `", route$target, "`, or as data ",
    "for your function.\nTo pass it as data, rename that argument of your function, or write ",
    wrapper, ", ", name, " = ...)`.",
    if (!route$displaces) paste0("\nTo mean this function's own, write ", wrapper, ")`.")
  )
}

# How many variables `f` seems to have, if it fails on the single number `x`; otherwise NA.
wanted_variables <- function(f, x) {
  works <- function(count) {
    point <- unname(x) + (seq_len(count) - 1) * 1e-3 * abs(x)
    value <- catching(suppressWarnings(f(point)), error = function(e) NULL)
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
  # The usual call gives each of the other arguments, in order.
  usual <- length(parameters) == length(dots) + 1 && all(names(parameters)[-1] == dot_names(dots))
  if (usual) return(invisible())
  if (length(parameters) == 0) {
    abort("f", "`f` must take the point as its first argument, but it takes none.")
  }
  used <- all.names(body(f))
  check_dots_wanted(dots, f, used, frame)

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

check_dots_wanted <- function(dots, f, used, frame) {
  parameters <- names(formals(f))
  unclaimed <- setdiff(names(dots), "")
  unclaimed <- unclaimed[is.na(charmatch(unclaimed, parameters))]
  if (length(unclaimed) == 0) return(invisible())
  options <- setdiff(names(formals(solver_of(frame))), "...")
  for (name in unclaimed) {
    # A function with `...` takes anything, so there only a near miss is suspect.
    known <- c(options, names(default_control), "integer", "constraints")
    misspelt <- nchar(name) > 4 && !is.null(nearest_name(name, known, 1 + !("..." %in% used))) &&
      !(name %in% used) && !forwards_to(f, name)
    if (misspelt || !("..." %in% parameters)) {
      abort_unknown_argument(name, c(options, parameters), ", here or in `f`")
    }
  }
}

solver_of <- function(frame) {
  sys.function(match(TRUE, vapply(sys.frames(), identical, NA, frame), 0))
}
