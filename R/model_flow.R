# Finds the comparisons that a function returns, as opposed to those that it uses as tests, by
# following its result backwards through variables, loops, `lapply()` and helper functions. The
# result, and whatever becomes a part of it, is said to "flow".

# The arguments whose values, or whose results if they are functions, end up in a function's result.
# "" stands for all of them, and "1" for the first.
flowing_arguments <- c(
  sapply(c("list", "c", "cbind", "rbind", "(", "invisible", "modifyList", "do.call"), \(x) ""),
  sapply(c(
    "unlist", "setNames", "set_names", "unname", "matrix", "array", "structure", "as.list", "drop",
    "as.vector", "as.matrix", "t", "rev", "rep", "head", "tail", "aperm", "split", "diag", "[",
    "[[", "$", "suppressWarnings", "simplify2array", "identity", "Vectorize", "local", "flatten"
  ), function(x) "1"),
  sapply(
    c("lapply", "sapply", "vapply", "mapply", "apply", "outer", "tapply", "sweep", "combn"),
    function(x) "FUN"
  ),
  sapply(c("map", "imap", "map2", "pmap"), function(x) ".f"),
  list(
    Map = "f", Filter = "x", Reduce = c("f", "x", "init"), append = c("x", "values"),
    with = "expr", replicate = "expr", ifelse = c("yes", "no")
  )
)

measuring_functions <- c(
  "length", "lengths", "names", "seq_along", "dim", "nrow", "ncol", "dimnames", "is.null"
)

# `f` and its data, with a call of a function `site_name()` for each comparison that flows. The
# caller defines those in each of `homes`; `sites` has the code that they stand for.
mark_comparisons <- function(f, dots, arg) {
  job <- list2env(list(sites = list(), helpers = list(), homes = list(), joins = FALSE, arg = arg))
  marked <- marked_closure(f, job)
  for (at in which(dot_names(dots) %in% marked$carriers)) {
    dots[at] <- list(marked_value(dots[[at]], job))
  }
  list(f = marked$f, dots = dots, sites = job$sites, homes = job$homes, joins = job$joins)
}

# What `a & b` becomes. Single numbers stay a vector, which sapply() and apply() can collect.
both_comparisons <- local(envir = baseenv(), function(first, ...) {
  if (is.list(first)) return(c(first, list(...)))
  for (part in list(first, ...)) if (length(part) != 1) return(list(first, ...))
  c(first, ...)
})

# For a message: marked code, nearly as the user wrote it.
unmarked <- function(code) {
  if (is.name(code) && grepl("[.]marked$", code)) return(as.name(sub("[.]marked$", "", code)))
  if (!is.call(code)) return(code)
  head <- called_name(code[[1]])
  if (head == ".both") code[[1]] <- quote(`&`)
  if (startsWith(head, ".compare_")) code[[1]] <- as.name(sub("^[^ ]* ", "", head))
  as.call(lapply(as.list(code), unmarked))
}

site_name <- function(k, site) paste0(".compare_", k, " ", site_operator(site))

site_operator <- function(site) if (is.call(site)) as.character(site[[1]]) else "TRUE"

is_users_closure <- function(value) {
  typeof(value) == "closure" &&
    !(environmentName(topenv(environment(value))) %in% c("base", "stats", "utils", "purrr"))
}

holds_closures <- function(value) {
  if (is.list(value) && !is.object(value)) {
    any(vapply(value, holds_closures, NA))
  } else {
    is_users_closure(value)
  }
}

marked_value <- function(value, job) {
  if (!holds_closures(value)) return(value)
  if (is.list(value)) lapply(value, marked_value, job) else marked_closure(value, job)$f
}

# The closure as `f`, and the `carriers` among its arguments, whose values flow.
marked_closure <- function(f, job) {
  known <- Find(function(helper) identical(helper$original, f), job$helpers)
  if (!is.null(known)) return(known)
  home <- new.env(parent = environment(f))
  helper <- list2env(list(original = f))
  # Stands in while a function that calls itself is being read.
  helper$f <- function(...) helper$f(...)
  job$helpers <- c(job$helpers, helper)
  job$homes <- c(job$homes, home)
  reading <- list2env(list(job = job, home = home, scopes = list(), sites = integer(), grew = TRUE))
  while (reading$grew) {
    reading$grew <- FALSE
    reading$scope_count <- reading$site_count <- 0
    code <- walk_function(call("function", formals(f), body(f)), TRUE, NULL, reading)
  }
  for (scope in reading$scopes) check_single_use(scope, job$arg)
  helper$f <- as.function(c(formals(f), list(code[[3]])), home)
  helper$carriers <- intersect(names(formals(f)), reading$scopes[[1]]$carriers)
  helper
}

check_single_use <- function(scope, arg) {
  both <- intersect(scope$compared, scope$tested)
  if (length(both) == 0) return()
  abort(
    arg, "`", arg, "` returns the comparisons of `", both[[1]], "`, and also computes ",
    "with them.\nA constraint has no TRUE or FALSE yet, so write the test separately.",
    kind = "objective"
  )
}

# The scope in which `name` is a variable, or NULL if it comes from outside.
owner_of <- function(name, scope) {
  while (!is.null(scope) && !(name %in% scope$locals)) scope <- scope$parent
  scope
}

note_name <- function(scope, field, name, reading) {
  if (name %in% scope[[field]]) return()
  scope[[field]] <- c(scope[[field]], name)
  if (field == "carriers") reading$grew <- TRUE
}

walk_code <- function(code, flows, scope, reading) {
  if (is.name(code)) return(walk_name(code, flows, scope, reading))
  if (!is.call(code)) return(if (flows && isTRUE(code)) comparison_site(code, reading) else code)
  if (!flows && is_bystander(code, scope)) return(code)
  name <- called_name(code[[1]])
  special <- switch(name,
    "function" = walk_function,
    "<-" = , "=" = , "<<-" = walk_assignment,
    "{" = , "if" = , "switch" = , "for" = , "while" = , "repeat" = , "return" = walk_control,
    "quote" = , "~" = , "::" = function(code, ...) code,
    walk_call
  )
  special(code, flows, scope, reading)
}

# Whether code that does not flow has nothing in it that could.
is_bystander <- function(code, scope) {
  involved <- c("function", "<-", "=", "<<-", "return", "for")
  while (!is.null(scope)) {
    involved <- c(involved, scope$carriers, names(scope$functions))
    scope <- scope$parent
  }
  !any(all.names(code) %in% involved)
}

called_name <- function(head) {
  if (is_call_to(head, "::")) head <- head[[3]]
  if (is.name(head)) as.character(head) else ""
}

# `flows` has an entry for each argument of the call; NA leaves that one alone.
walk_arguments <- function(code, flows, scope, reading) {
  # A call is a linked list, in which each element takes longer to reach than the last.
  parts <- as.list(code)
  for (k in which(!is.na(flows))) {
    if (is.language(parts[[k + 1]]) || flows[[k]]) {
      parts[k + 1] <- list(walk_code(parts[[k + 1]], flows[[k]], scope, reading))
    }
  }
  as.call(parts)
}

# A call that stands for the comparison or the TRUE `code`. Each pass meets them in the same order.
comparison_site <- function(code, reading) {
  count <- reading$site_count <- reading$site_count + 1
  job <- reading$job
  if (count > length(reading$sites)) reading$sites[[count]] <- length(job$sites) + 1L
  job$sites[[reading$sites[[count]]]] <- code
  as.call(c(as.name(site_name(reading$sites[[count]], code)), as.list(code)[-1]))
}

walk_name <- function(code, flows, scope, reading, mode = "any") {
  name <- as.character(code)
  if (name == "") return(code)
  owner <- owner_of(name, scope)
  if (!is.null(owner)) note_name(owner, if (flows) "carriers" else "tested", name, reading)
  if (!is.null(owner) || !flows) return(code)
  value <- get0(name, reading$home, mode)
  if (!holds_closures(value)) return(code)
  assign(paste0(name, ".marked"), marked_value(value, reading$job), reading$home)
  as.name(paste0(name, ".marked"))
}

walk_function <- function(code, flows, scope, reading) {
  count <- reading$scope_count <- reading$scope_count + 1
  if (count > length(reading$scopes)) {
    locals <- c(names(code[[2]]), assigned_names(code[[3]]))
    reading$scopes[[count]] <- list2env(list(parent = scope, locals = locals, formals = code[[2]]))
  }
  own <- reading$scopes[[count]]
  own$flows <- flows
  own$tested <- NULL
  call("function", code[[2]], walk_code(code[[3]], flows, own, reading))
}

walk_control <- function(code, flows, scope, reading) {
  last <- length(code) - 1
  each <- switch(called_name(code[[1]]),
    "{" = flows & seq_len(last) == last,
    "if" = , "switch" = flows & seq_len(last) > 1,
    "for" = c(NA, as.character(code[[2]]) %in% scope$carriers, FALSE),
    "return" = rep(scope$flows, last),
    logical(last)
  )
  walk_arguments(code, each, scope, reading)
}

walk_assignment <- function(code, flows, scope, reading) {
  name <- assigned_root(code[[2]])
  owner <- owner_of(name, if (is_call_to(code, "<<-")) scope$parent else scope)
  if (is.null(owner)) return(walk_arguments(code, c(NA, flows), scope, reading))
  if (flows) note_name(owner, "carriers", name, reading)
  stores <- !is.call(code[[2]]) || is_call_to(code[[2]], c("[", "[[", "$", "diag"))
  sites <- reading$site_count
  scopes <- reading$scope_count
  code <- walk_arguments(code, c(NA, stores && name %in% owner$carriers), scope, reading)
  if (reading$site_count > sites) note_name(owner, "compared", name, reading)
  if (is_call_to(code[[3]], "function")) owner$functions[[name]] <- reading$scopes[[scopes + 1]]
  code
}

walk_call <- function(code, flows, scope, reading) {
  name <- called_name(code[[1]])
  count <- length(code) - 1
  local <- owner_of(name, scope)
  defined <- local$functions[[name]]
  outer <- if (is.name(code[[1]])) get0(name, reading$home, "function")
  if (is.null(defined) && !is_users_closure(outer) && (is.null(local) || !is.null(outer))) {
    if (name != "") return(walk_known_call(code, name, flows, scope, reading))
  }
  each <- logical(count)
  if (!is.null(defined)) {
    each <- matched_to(code, as.function(c(defined$formals, list(NULL)))) %in% defined$carriers
  } else if (flows && is.null(local) && is_users_closure(outer)) {
    each <- matched_to(code, outer) %in% marked_closure(outer, reading$job)$carriers
  }
  code[[1]] <- if (is.name(code[[1]])) {
    walk_name(code[[1]], flows, scope, reading, "function")
  } else {
    walk_code(code[[1]], flows, scope, reading)
  }
  walk_arguments(code, each, scope, reading)
}

# The formal argument that each of the call's arguments goes to.
matched_to <- function(code, f) {
  numbered <- code
  numbered[-1] <- as.list(seq_len(length(code) - 1))
  matched <- tryCatch(as.list(match.call(f, numbered))[-1], error = function(e) NULL)
  formals <- dot_names(matched)[match(seq_len(length(code) - 1), unlist(matched))]
  replace(formals, !(formals %in% names(formals(f))), "...")
}

walk_known_call <- function(code, name, flows, scope, reading) {
  count <- length(code) - 1
  if (name %in% measuring_functions && count == 1 && is.name(code[[2]])) return(code)
  if (name == "$") return(walk_arguments(code, c(flows, NA), scope, reading))
  if (!flows) return(walk_arguments(code, logical(count), scope, reading))
  if (name %in% c("&", "&&", "all")) return(walk_conjunction(code, name, scope, reading))
  wanted <- flowing_arguments[[name]]
  if (is.null(wanted)) {
    code <- walk_arguments(code, logical(count), scope, reading)
    if (name %in% c(comparison_operators, "!=")) code <- comparison_site(code, reading)
    return(code)
  }
  if (!(wanted[[1]] %in% c("", "1"))) return(walk_functional(code, wanted, scope, reading))
  is_option <- dot_names(as.list(code)[-1]) %in% c("use.names", "recursive", "quote")
  walk_arguments(code, !is_option & (wanted == "" | seq_len(count) == 1), scope, reading)
}

# A chain of `&` becomes one call, however long it is.
walk_conjunction <- function(code, name, scope, reading) {
  reading$job$joins <- TRUE
  reading$home$.both <- both_comparisons
  parts <- as.list(code)[-1]
  while (name != "all" && is_call_to(parts[[1]], c("&", "&&"))) {
    parts <- c(as.list(parts[[1]])[-1], parts[-1])
  }
  code <- as.call(c(if (length(code) == 3) quote(.both) else quote(base::c), parts))
  walk_arguments(code, rep(TRUE, length(parts)), scope, reading)
}

walk_functional <- function(code, wanted, scope, reading) {
  f <- tryCatch(eval(code[[1]], reading$home), error = function(e) NULL)
  if (!is.function(f)) f <- get0(called_name(code[[1]]), baseenv())
  formals <- matched_to(code, f)
  for (k in which(formals %in% intersect(wanted, c("FUN", "f", ".f"))) + 1) {
    given <- if (!is.call(code[[k]])) as.character(code[[k]])
    if (isTRUE(given %in% comparison_operators)) {
      code[[k]] <- call("function", formals(function(a, b) NULL), call(given, quote(a), quote(b)))
    }
  }
  scopes <- reading$scope_count
  code <- walk_arguments(code, ifelse(formals %in% wanted, TRUE, NA), scope, reading)
  # What is mapped flows if the function returns its argument, or calls it.
  mapped <- if (reading$scope_count > scopes) reading$scopes[[scopes + 1]]
  passes <- any(names(mapped$formals) %in% mapped$carriers) & formals %in% c("X", "...", ".x")
  code <- walk_arguments(code, ifelse(formals %in% wanted, NA, passes), scope, reading)
  for (k in which(formals == "FUN.VALUE") + 1) code[[k]] <- call("+", code[[k]], 0)
  code
}
