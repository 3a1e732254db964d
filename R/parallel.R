# Without the future package loaded, no plan can have been set.
has_workers <- function() isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")

# What a worker needs besides these objects: the globals and packages that their code refers to.
worker_needs <- function(objects) {
  functions <- Filter(is.function, objects)
  names(functions) <- sprintf(".optimlab_function_%d", seq_along(functions))
  code <- as.call(c(quote(list), lapply(names(functions), as.name)))
  found <- future::getGlobalsAndPackages(code, list2env(functions, parent = baseenv()))
  list(globals = as.list(found$globals), packages = found$packages)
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

# Runs `code` and puts R's random stream back as it was.
keeping_stream <- function(code) {
  seed <- globalenv()$.Random.seed
  if (!is.null(seed)) on.exit(assign(".Random.seed", seed, envir = globalenv())) # nolint
  code
}

# Workers run this, with or without optimlab, so it uses base R only.
evaluate_share <- function(share, f, dots, kinds) {
  started <- unclass(Sys.time())
  values <- vector("list", ncol(share$points))
  at <- do.call(function(...) function(x) f(x, ...), dots, quote = TRUE)
  if (!identical(RNGkind(), kinds)) suppressWarnings(do.call(RNGkind, as.list(kinds)))
  failure <- tryCatch(
    for (j in seq_along(values)) {
      set.seed(share$seeds[[j]])
      values[j] <- list(at(share$points[, j]))
    },
    error = identity
  )
  list(
    values = values[seq_len(j - !is.null(failure))], failure = failure,
    seconds = unclass(Sys.time()) - started
  )
}

# NULL, or the function through which C++ evaluates many points: on workers, or with a seed for
# each point so that a noisy f gives what it would there.
parallel_batch <- function(problem, noisy) {
  force(noisy)
  remote <- has_workers()
  if (!noisy && !remote) return(NULL)
  needs <- if (remote) worker_needs(c(problem$f, problem$dots))
  shared <- list(problem$f, problem$dots, RNGkind())
  losses <- batches <- 0
  function(points) {
    rownames(points) <- names(problem$x)
    count <- ncol(points)
    draw <- function() sample.int(.Machine$integer.max, count)
    seeds <- if (noisy) draw() else keeping_stream(draw()) - batches
    batches <<- batches + 1
    ways <- if (remote) min(future::nbrOfWorkers(), count) else 1
    parts <- split(seq_len(count), ceiling(seq_len(count) * ways / count))
    shares <- lapply(parts, function(j) list(points = points[, j, drop = FALSE], seeds = seeds[j]))
    started <- clock()
    answers <- keeping_stream(if (remote) {
      on_workers(shares, evaluate_share, shared, needs)
    } else {
      list(do.call(evaluate_share, c(unname(shares), shared)))
    })
    busy <- sum(unlist(lapply(answers, `[[`, "seconds")))
    losses <<- if (busy < clock() - started) losses + 1 else 0
    remote <<- remote && losses < 3
    c(batch_values(answers, parts), list(again = remote || noisy))
  }
}

batch_values <- function(answers, parts) {
  values <- rep(NaN, sum(lengths(parts)))
  failure <- NULL
  for (i in rev(seq_along(parts))) {
    answer <- answers[[i]]
    if (inherits(answer, "error")) answer <- list(failure = answer)
    numbers <- vapply(answer$values, returned_numbers, 0, "f", 1)
    values[parts[[i]][seq_along(numbers)]] <- numbers
    if (!is.null(answer$failure)) failure <- answer$failure
  }
  list(values = values, fail = if (!is.null(failure)) function() stop(failure))
}
