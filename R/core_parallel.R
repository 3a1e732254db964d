# A worker's BLAS or processor may round otherwise, and still compute the same function.
worker_tolerance <- 1e-10

# Without the future package loaded, no plan can have been set.
has_workers <- function() isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")

# What a worker needs besides these objects: the globals and packages that their code refers to.
worker_needs <- function(objects) {
  functions <- Filter(is.function, objects)
  names(functions) <- sprintf(".optimlab_function_%d", seq_along(functions))
  code <- as.call(c(quote(list), lapply(names(functions), as.name)))
  found <- tryCatch(
    future::getGlobalsAndPackages(code, list2env(functions, parent = baseenv())),
    error = function(e) NULL
  )
  list(globals = as.list(found$globals), packages = found$packages)
}

# What no search for globals finds, such as an option or an S3 method, shows only in the values.
same_values <- function(here, there) {
  isTRUE(all.equal(here, there, tolerance = worker_tolerance, scale = NULL))
}

note_workers_differ <- function(failure = NULL) {
  inform(
    "workers", "On the workers of `future::plan()`, `f` ",
    if (is.null(failure)) "gives other values than here" else "fails, but here it does not",
    if (!is.null(failure)) paste0(" (", conditionMessage(failure), ")"),
    ", so the run goes on without them.\n",
    "They may lack an option, a method, a package or a global variable that it uses."
  )
}

# job(task, ...) for each task, with the arguments in the list `shared`. A task whose worker was
# lost gives the error.
on_workers <- function(tasks, job, shared, needs) {
  environment(job) <- baseenv()
  code <- quote(do.call(.optimlab_job, .optimlab_arguments, quote = TRUE))
  futures <- lapply(tasks, function(task) {
    given <- list(.optimlab_job = job, .optimlab_arguments = c(list(task), shared))
    tryCatch(
      future::future(
        code,
        substitute = FALSE, globals = c(given, needs$globals), packages = needs$packages,
        seed = NULL
      ),
      FutureError = identity
    )
  })
  lapply(futures, function(one) {
    if (inherits(one, "error")) one else tryCatch(future::value(one), FutureError = identity)
  })
}

# Workers run this, with or without optimlab, so it uses base R only. It stops short of a point that
# would probably take it past `seconds`.
evaluate_share <- function(share, f, dots, kinds, seconds) {
  started <- unclass(Sys.time())
  elapsed <- function() unclass(Sys.time()) - started
  values <- list()
  at <- do.call(function(...) function(x) f(x, ...), dots, quote = TRUE)
  if (!identical(RNGkind(), kinds)) suppressWarnings(do.call(RNGkind, as.list(kinds)))
  failure <- tryCatch(
    for (j in seq_along(share$seeds)) {
      if (seconds < Inf && j > 1 && elapsed() * j / (j - 1) > seconds) break
      set.seed(share$seeds[[j]])
      values[j] <- list(at(share$points[, j]))
    },
    error = identity
  )
  list(values = values, failure = failure, seconds = elapsed())
}

# NULL, or the function through which C++ evaluates many points: on workers, or with a seed for
# each point so that a noisy f gives what it would there. C++ asks for the points that no worker did
# one by one, so that limits and interrupts act between them.
parallel_batch <- function(problem, noisy) {
  force(noisy)
  remote <- has_workers()
  if (!noisy && !remote) return(NULL)
  needs <- if (remote) worker_needs(c(problem$f, problem$dots))
  shared <- list(problem$f, problem$dots, RNGkind())
  at <- with_dots(problem$f, problem$dots)
  sign <- if (problem$maximize) -1 else 1
  losses <- batches <- 0
  function(points, deadline) {
    rownames(points) <- names(problem$x)
    count <- ncol(points)
    draw <- function() sample.int(.Machine$integer.max, count)
    seeds <- if (noisy) draw() else keeping_stream(draw()) - batches
    batches <<- batches + 1
    here <- function(j) seeded_value(at, points[, j], seeds[[j]])
    if (!remote) return(batch_answer(empty_batch(count), here, noisy))
    ways <- min(future::nbrOfWorkers(), count)
    parts <- split(seq_len(count), ceiling(seq_len(count) * ways / count))
    shares <- lapply(parts, function(j) list(points = points[, j, drop = FALSE], seeds = seeds[j]))
    started <- clock()
    given <- c(shared, deadline - started)
    answers <- keeping_stream(on_workers(shares, evaluate_share, given, needs))
    busy <- sum(unlist(lapply(answers, `[[`, "seconds")))
    losses <<- if (busy < clock() - started) losses + 1 else 0
    batch <- batch_values(answers, parts)
    checked <- unique(c(which.min(sign * batch$values), spot_checks(parts, batches)))
    sound <- is_sound(batch, checked, here, deadline)
    remote <<- sound && losses < 3
    if (sound) return(batch_answer(batch, here, remote || noisy))
    batch_answer(empty_batch(count), redoing(here, count, batch$failure), noisy)
  }
}

seeded_value <- function(f, x, seed) {
  force(x)
  keeping_stream({
    set.seed(seed)
    returned_numbers(f(x), "f", 1)
  })
}

# Whether the workers' values are those of this process. Past the deadline, one check must do.
is_sound <- function(batch, checked, here, deadline) {
  # A point that killed a worker is not tried in this process.
  if (!is.null(batch$failure)) return(inherits(batch$failure, "FutureError"))
  for (j in checked[batch$done[checked]]) {
    if (!same_values(catching(here(j), error = identity), batch$values[[j]])) return(FALSE)
    if (clock() >= deadline) break
  }
  TRUE
}

# Besides the best of each batch: a point of every worker at first, and one now and then.
spot_checks <- function(parts, batch) {
  if (batch == 1) return(vapply(parts, max, 0, USE.NAMES = FALSE))
  if (batch %% 4 == 0) 1 + batch %% sum(lengths(parts))
}

# The workers are blamed only once the last of the points has succeeded here.
redoing <- function(here, count, failure) {
  function(j) {
    value <- here(j)
    if (j == count) note_workers_differ(failure)
    value
  }
}

empty_batch <- function(count) list(values = rep(NaN, count), done = logical(count))

batch_answer <- function(batch, here, again) {
  fail <- if (!is.null(batch$failure)) function() stop(batch$failure)
  list(values = batch$values, left = which(!batch$done), here = here, fail = fail, again = again)
}

batch_values <- function(answers, parts) {
  batch <- empty_batch(sum(lengths(parts)))
  for (i in rev(seq_along(parts))) {
    answer <- answers[[i]]
    if (inherits(answer, "error")) answer <- list(failure = answer)
    done <- parts[[i]][seq_along(answer$values)]
    batch$values[done] <- vapply(answer$values, returned_numbers, 0, "f", 1)
    batch$done[done] <- TRUE
    if (!is.null(answer$failure)) batch$failure <- answer$failure
  }
  batch
}
