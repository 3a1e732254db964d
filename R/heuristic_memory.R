# Whether a search may remember the values of `f` in a discrete space.

# "off", "trusted", or "checked" against new evaluations now and then.
memory_policy <- function(problem, f, frame) {
  wanted <- problem$control$cache
  if (problem$space$kind == "real" || isFALSE(wanted)) return("off")
  if (isTRUE(wanted)) return("trusted")
  if (isTRUE(problem$noise$noisy) || !is.null(problem$control$callback)) return("off")
  hooks <- mget(
    c("repair", "neighbourhood", "selection", "crossover", "mutation", "equality", "inequality"),
    frame, ifnotfound = list(NULL)
  )
  hooks <- Filter(is.function, c(hooks, frame$constraints))
  if (!runs_in_r(problem) && length(hooks) == 0) return("trusted")
  read_policy(
    c(f, Filter(is.function, problem$dots)), hooks, reseeds = !is.null(problem$noise)
  )
}

# The user's `hooks` matter only if they change what `f` reads.
read_policy <- function(functions, hooks, reseeds) {
  own <- code_effects(functions)
  if (any(own$calls %in% random_functions) && !reseeds) return("off")
  changed <- c(own$changes, code_effects(hooks)$changes)
  doubtful <- own$opaque || any(own$calls %in% outside_functions) || any(changed %in% own$reads)
  if (doubtful) "checked" else "trusted"
}

random_functions <- c(
  "sample", "sample.int", "jitter", "simulate", "runif", "rnorm", "rexp", "rbinom", "rpois", "rt",
  "rgamma", "rbeta", "rchisq", "rlnorm", "rweibull", "rcauchy", "rlogis", "rgeom", "rnbinom",
  "rhyper", "rmultinom"
)

# Base R's ways to a value that does not follow from the arguments.
outside_functions <- c(
  "Sys.time", "proc.time", "system.time", "date", "system", "system2", "readLines", "readline",
  "scan", "readRDS", "read.csv", "read.table", "source", "load", "get", "get0", "mget", "eval",
  "do.call", "getOption", "Sys.getenv", ".Call", ".C", ".Fortran", ".External"
)

# Of these functions and the user's own that they name: the names that they `calls`, the outer
# variables that they `changes`, and the names that their other statements `reads`. They are
# `opaque` if they use code that was not read.
code_effects <- function(functions, most = 50) {
  effects <- list(calls = NULL, changes = NULL, reads = NULL, opaque = FALSE)
  done <- 0
  while (done < min(length(functions), most)) {
    done <- done + 1
    fun <- functions[[done]]
    if (is.primitive(fun)) next
    home <- environment(fun)
    if (isNamespace(home) || !is.null(attr(fun, "native"))) {
      known <- environmentName(home) %in% c("base", "stats", "utils", "optimlab")
      effects$opaque <- effects$opaque || !known || !is.null(attr(fun, "native"))
      next
    }
    found <- statement_effects(body(fun), c(names(formals(fun)), plain_locals(body(fun))))
    effects[names(found)] <- Map(c, effects[names(found)], found)
    used <- unique(all.names(body(fun)))
    effects$calls <- c(effects$calls, used)
    named <- lapply(setdiff(found$reads, names(formals(fun))), function(name) {
      tryCatch(get0(name, home, "function"), error = function(e) NULL)
    })
    functions <- unique(c(functions, Filter(is.function, named)))
    effects$opaque <- effects$opaque || any(c("::", ":::") %in% used) || calls_member(body(fun))
  }
  effects$opaque <- effects$opaque || done < length(functions)
  effects
}

plain_locals <- function(code) {
  as.character(Filter(is.name, lapply(calls_to(code, c("<-", "=")), `[[`, 2)))
}

# As in `model$run(x)`.
calls_member <- function(code) any(vapply(calls_in(code), function(call) is.call(call[[1]]), NA))

# A statement that only keeps count, such as `calls <<- calls + 1`, reads nothing that reaches the
# value, unless it is the last.
statement_effects <- function(code, locals, is_used = TRUE) {
  if (!any(c("<-", "=", "<<-") %in% all.names(code)) || !is.call(code)) {
    return(list(changes = NULL, reads = all.names(code, unique = TRUE)))
  }
  parts <- as.list(code)
  assigns <- is_call_to(code, c("<-", "=", "<<-"))
  root <- if (assigns) assigned_root(code[[2]])
  if (assigns && (is_call_to(code, "<<-") || !all(root %in% locals))) {
    return(list(changes = root, reads = if (is_used) all.names(code)))
  }
  used <- if (is_call_to(code, "{")) is_used & seq_along(parts) == length(parts) else TRUE
  inner <- Map(statement_effects, parts, list(locals), used)
  list(
    changes = unlist(lapply(inner, `[[`, "changes")),
    reads = setdiff(unlist(lapply(inner, `[[`, "reads")), "")
  )
}

with_memory_note <- function(result, problem) {
  if (problem$memory == "off") return(result)
  result$recalled <- problem$state$recalled
  if (isTRUE(problem$state$changeable)) {
    inform(
      "changeable", "`f` gave two values at one point, so the run stopped looking up the points ",
      "that recur.\nWith `control = list(cache = FALSE)` it never starts to."
    )
  }
  result
}
