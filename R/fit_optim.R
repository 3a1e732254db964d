#' A stand-in for optim()
#'
#' @description
#' Takes the place of [optim()] in a script, and has [minimize()] do the work. It has the same
#' arguments, `control` names, result and convergence codes, so you need only change the name of the
#' function.
#'
#' You can also give it to packages that accept an optimiser, such as `stats4::mle(optim = )`,
#' `bbmle::mle2(optimizer = "user", optimfun = )` and
#' `fitdistrplus::fitdist(custom.optim = , hessian = TRUE)`.
#'
#' @section Differences in the methods:
#' * `"Nelder-Mead"`, `"BFGS"`, `"CG"` and `"L-BFGS-B"` all let [minimize()] choose the method. All
#'   four keep within the bounds. A start outside the bounds is moved onto them, with a message.
#' * `"SANN"` anneals, starting at the temperature `temp`. Unless `gr` proposes the points, a local
#'   method then improves the answer. Together they take at most `maxit` evaluations. Its
#'   `convergence` is always 0.
#' * `"Brent"` ignores `par`, and starts from the best point of a coarse grid over the interval.
#'
#' @section Differences in stopping:
#' A run goes on until the optimality test of [minimize()] holds. Without `maxit`, the limit on
#' iterations is also that of [minimize()].
#'
#' `convergence` is 0 only if that test holds, if `abstol` was reached, or if the run ends against a
#' wall. That is a place where `fn` jumps to a penalty or stops being finite. The test fails on a
#' plateau, and where the best value lies at infinity. `convergence` is then 10 for `"Nelder-Mead"`
#' and 52 for the other methods, and `message` says why. `fitdist()` takes these codes as a failure.
#' That can happen, for example, if you fit a negative binomial distribution to Poisson counts.
#'
#' @section Other differences:
#' * These options in `control` have no effect: `reltol`, `factr`, `pgtol`, `alpha`, `beta`,
#'   `gamma`, `type`, `lmm` and `warn.1d.NelderMead`.
#' * An unknown name in `control` gives a warning, as it does in [optim()]. But it is an error if it
#'   looks like an attempt to maximise, such as `maximize` or a misspelt `fnscale`.
#' * If `fn` signals an error at a point other than the start, the run avoids that point and warns
#'   you.
#' * The Hessian is exact if `fn` [compiles][optimlab_compiler]. If not, and without `gr`, it comes
#'   from differences with the steps `ndeps`. Without `ndeps`, the noise in `fn` is measured, and
#'   the steps are made long enough for it. So `fn` may return rounded values.
#' * `counts` has the calls of `fn`, those for finite differences included, and the calls of `gr`.
#'   Without `gr`, the second count is the number of iterates. The Hessian's calls are left out.
#' * Bounds that are named after parameters are matched by name. A parameter that they do not name
#'   has no bound.
#'
#' @param par The starting values. If they have names, so do the parameters that `fn` gets.
#' @param fn A function of the parameters, which returns one number.
#' @param gr The gradient of `fn`, which is optional. For `"SANN"`, it is a function that proposes a
#'   new point.
#' @param ... Passed to `fn` and `gr`.
#' @param method One of the names that [optim()] takes.
#' @param lower,upper Bounds, named after the parameters or recycled to the length of `par`.
#' @param control A list as for [optim()]. `fnscale`, `parscale`, `maxit`, `abstol`, `temp`, `trace`
#'   and `REPORT` act as they do there. `ndeps` affects only the Hessian, and `tmax` only the trace.
#' @param hessian Whether to return the Hessian of `fn` at the solution.
#' @return A list of `par`, `value`, `counts`, `convergence`, `message` and, if asked for,
#'   `hessian`. `convergence` is 1 if `maxit` was reached.
#' @export
#' @examples
#' optimlab_optim(c(-1.2, 1), rosenbrock, method = "BFGS")
#'
#' likelihood <- function(p, y) sum(dnorm(y, p[1], p[2], log = TRUE))
#' fit <- optimlab_optim(c(mean = 10, sd = 10), likelihood,
#'   y = precip, control = list(fnscale = -1), hessian = TRUE
#' )
#' sqrt(diag(solve(-fit$hessian)))
optimlab_optim <- function(par, fn, gr = NULL, ...,
                           method = c("Nelder-Mead", "BFGS", "CG", "L-BFGS-B", "SANN", "Brent"),
                           lower = -Inf, upper = Inf, control = list(), hessian = FALSE) {
  if (missing(par)) abort_missing("par")
  method <- optim_method(method, eval(formals()$method))
  if (is.list(par)) par <- unlist(par)
  wants_hessian <- check_flag(if (is.atomic(hessian)) as.logical(hessian) else hessian, "hessian")
  control <- optim_control(control, length(par), method)
  box <- optim_box(lower, upper, par, method)
  if (method %in% c("Nelder-Mead", "BFGS", "CG") && any(is.finite(unlist(box)))) {
    method <- "L-BFGS-B"
  }
  start <- if (method == "Brent") box$lower else par
  x <- stats::setNames(check_point(c(start), "par", empty = TRUE), names(par))
  dots <- list(...)
  f <- bind_data(check_function(fn, "fn"), dots)
  tally <- new.env(FALSE)
  if (!is.null(gr)) gr <- tallied(bind_data(check_function(gr, "gr"), dots), tally)

  run <- with_optim_names(if (length(x) == 0 || identical(control$maxit, 0)) {
    list(
      x_opt = x, f_opt = returned_numbers(f(x), "f", 1), evaluations = 1, iterations = -1,
      status = "converged"
    )
  } else if (method == "SANN") {
    optim_annealing(f, gr, x, box, control)
  } else {
    optim_descent(
      f, gr, if (method == "Brent") best_on_grid(f, x, box, control) else x, box, control, method
    )
  })
  run$gradients <- if (is.null(gr)) run$iterations + 1 else tally$calls
  result <- optim_result(run, par, method)
  if (wants_hessian) {
    result$hessian <- optim_hessian(f, if (method != "SANN") gr, run$x_opt, control$steps)
  }
  result
}

tallied <- function(f, tally) {
  force(f)
  tally$calls <- 0
  function(x) {
    tally$calls <- tally$calls + 1
    f(x)
  }
}

optim_method <- function(method, methods) {
  if (is.null(method) || identical(method, methods)) return(methods[[1]])
  at <- if (is.character(method) && length(method) == 1) pmatch(method, methods) else NA
  if (is.na(at)) check_choice(method, "method", methods) else methods[[at]]
}

optim_options <- c(
  "trace", "fnscale", "parscale", "ndeps", "maxit", "abstol", "reltol", "alpha", "beta", "gamma",
  "REPORT", "warn.1d.NelderMead", "type", "lmm", "factr", "pgtol", "tmax", "temp"
)

optim_control <- function(control, n, method) {
  control <- as.list(control)
  unknown <- setdiff(dot_names(control), optim_options)
  # Other packages pass options of their own, which optim() lets by. Only these change the answer.
  maximizing <- utils::adist(unknown, "fnscale", ignore.case = TRUE) <= 2 |
    (grepl("^maximi[sz]e$|^maximum$", unknown) & !vapply(control[unknown], isFALSE, NA))
  for (name in unknown[maximizing]) {
    abort("control", "`control` has no option `", name, "`.\nTo maximise, give `fnscale = -1`.")
  }
  if (length(unknown) > 0) {
    warn("argument", "Unknown names in `control`: ", backticked(unknown), ".")
  }
  given <- function(name, default) if (is.null(control[[name]])) default else control[[name]]
  if (!is_number(given("fnscale", 1)) || given("fnscale", 1) %in% c(0, Inf, -Inf)) {
    abort_expected("control$fnscale", "a finite number other than 0", control[["fnscale"]])
  }
  scale <- check_point(given("parscale", rep(1, n)), "control$parscale", empty = TRUE)
  if (length(scale) != n || any(scale == 0)) {
    abort_expected("control$parscale", paste(n, "numbers other than 0"), scale)
  }
  maxit <- control[["maxit"]]
  if (!is.null(maxit)) maxit <- floor(min(check_positive(maxit, "control$maxit", TRUE, TRUE), 1e14))
  list(
    fnscale = given("fnscale", 1), parscale = abs(unname(scale)),
    abstol = if (is_number(control[["abstol"]])) control$abstol,
    maxit = maxit, temp = check_positive(given("temp", 10), "control$temp", zero = TRUE),
    steps = if (!is.null(control[["ndeps"]])) optim_steps(control$ndeps, n) * abs(unname(scale)),
    report = if (isTRUE(given("trace", 0) > 0)) {
      check_count(given("REPORT", if (method == "SANN") 100 else 10), "control$REPORT") *
        if (method == "SANN") check_count(given("tmax", 10), "control$tmax") else 1
    }
  )
}

optim_steps <- function(ndeps, n) {
  steps <- check_point(ndeps, "control$ndeps", empty = TRUE)
  if (!(length(steps) %in% c(1, n)) || any(steps <= 0)) {
    abort_expected("control$ndeps", paste(n, "positive numbers"), ndeps)
  }
  unname(steps)
}

# optim() recycles its bounds, and takes NA as no bound.
optim_box <- function(lower, upper, par, method) {
  n <- length(par)
  side <- function(bound, arg, none) {
    bound <- unlist(bound)
    if (length(bound) == 0) return(rep(none, n))
    if (!is.numeric(bound) && !all(is.na(bound))) abort_expected(arg, "a numeric vector", bound)
    bound <- replace(bound + 0, is.na(bound), none)
    if (!say_nothing(names(bound)) && !say_nothing(names(par))) {
      bound <- check_per_variable(with_others(bound, par, none), arg, par)
    }
    rep_len(unname(bound), n)
  }
  box <- list(lower = side(lower, "lower", -Inf), upper = side(upper, "upper", Inf))
  if (method == "Brent" && (n != 1 || !all(is.finite(unlist(box))))) {
    abort("method", "\"Brent\" needs one parameter, and a finite `lower` and `upper`.")
  }
  box
}

# Conditions speak of the arguments by the names that they have here.
with_optim_names <- function(code) {
  own <- c(f = "fn", x = "par", x0 = "par", gradient = "gr", neighbourhood = "gr")
  renamed <- function(text) {
    for (name in names(own)) {
      text <- gsub(backticked(name), backticked(own[[name]]), text, fixed = TRUE)
    }
    text
  }
  reword <- function(w) {
    w$message <- renamed(w$message)
    warning(w)
    muffle_warning(w)
  }
  withCallingHandlers(code, optimlab_warning_gradient = reword, optimlab_error = function(e) {
    if (!isTRUE(e$arg %in% names(own))) return()
    e[c("arg", "message", "call")] <- list(
      own[[e$arg]], renamed(e$message), quote(optimlab_optim())
    )
    stop(e)
  })
}

optim_code <- function(status, method = "") {
  if (status %in% c("converged", "optimal")) return(0L)
  if (endsWith(status, "_limit")) 1L else if (method == "Nelder-Mead") 10L else 52L
}

optim_result <- function(run, par, method) {
  par[] <- run$x_opt
  counts <- pmin(c(run$evaluations, run$gradients), .Machine$integer.max)
  counts[c(method == "Brent", method %in% c("Nelder-Mead", "SANN", "Brent"))] <- NA
  code <- optim_code(run$status, method)
  list(
    par = par, value = run$f_opt,
    counts = stats::setNames(as.integer(counts), c("function", "gradient")), convergence = code,
    message = if (code > 1 || method == "L-BFGS-B") {
      paste0(if (code == 0) "CONVERGENCE: ", sub("`K`", "`maxit`", run[["message"]], fixed = TRUE))
    }
  )
}

optim_hessian <- function(f, gr, x, steps) {
  if (length(x) == 0) return(matrix(0, 0, 0))
  check_hessian_size(x)
  problem <- prepare_problem(
    call_frame(list(f = f, gradient = gr), list()), f, x, list(),
    gradient = gr, control = forgiving(list()), finite_start = FALSE
  )
  on.exit(release(problem), add = TRUE)
  program <- if (is.null(problem$attempt$reason)) problem[["program"]]
  # A program that rounds its result has derivatives of 0.
  is_smooth <- !is.null(gr) || (!is.null(program) && !cpp_program_size(program)$kinks)
  hessian <- if (!is_smooth) suppressWarnings(cpp_noisy_hessian(problem, steps))
  if (is.null(hessian)) hessian <- suppressWarnings(cpp_solver_derivative(problem, 2))
  label_by_variable(hessian, x)
}
