#' How objectives are compiled
#'
#' A solver reads the syntax tree of your plain R function and turns it into a program that C++
#' evaluates and differentiates exactly. No compiler is needed. A function that cannot be
#' translated is called in R instead, with finite differences for its derivatives. The result's
#' `engine` is `"compiled"` or `"callback"`, and [objective()] shows the call that stands in the
#' way.
#'
#' @section What compiles:
#' * Arithmetic, comparisons and logic, with R's recycling.
#' * `abs`, `sign`, `sqrt`, `exp`, `expm1`, the logarithms, rounding, the trigonometric and
#'   hyperbolic functions, `gamma`, `lgamma`, `digamma`, `trigamma`, `beta`, `lbeta`, `factorial`,
#'   `lfactorial` and `lchoose`.
#' * Vectors: `c`, `rep`, `rev`, `head`, `tail`, `append`, `seq` with `length.out`, `diff`,
#'   `cumsum`, `cumprod`, `cummax`, `cummin`, `sum`, `prod`, `min`, `max`, `range`, `pmin`, `pmax`,
#'   `ifelse`, `any`, `all`, `length`, `names`, `class`, and tests of type such as `is.logical`.
#' * Statistics: `mean`, `weighted.mean`, `var`, `sd`, `cov`, `cor`, `cov2cor`, `scale`,
#'   `proportions`, `dist`, `mahalanobis`, `embed`, `stats::filter`, and `approx` on a fixed grid.
#'   The self-starting curves, such as `SSlogis`, but for `SSfol`.
#'   Also `sort`, `order`, `rank`, `which.min`, `which.max`, `median` and `quantile`.
#' * Indexing and assignment by position, negative position, name, factor or logical vector.
#'   `v[v > 0]`, `which(v > 0)` and `na.omit(v)`, whose lengths vary, can be used in arithmetic and
#'   then summed, counted, averaged or assigned.
#' * Matrices: `%*%`, `t`, `crossprod`, `tcrossprod`, `outer`, `kronecker`, `matrix`, `cbind`,
#'   `rbind`, `drop`, `diag`, `toeplitz`, `aperm`, `sweep`, `norm`, row and column sums and means,
#'   and products with a fixed sparse matrix of the Matrix package.
#' * `solve`, `det`, `determinant`, `chol`, `chol2inv`, `backsolve` and `forwardsolve`, up to order
#'   1,000. A matrix that does not depend on the point has no limit, and can also be in `qr.fitted`
#'   and `qr.resid`.
#' * The density and the distribution function of the normal, log-normal, logistic, Cauchy, t,
#'   exponential, Weibull, gamma, chi-squared, beta, Poisson, binomial and negative binomial
#'   distributions; `dgeom`, `dunif` and `dmultinom`; `qnorm`, `qlnorm`, `qlogis`, `qexp` and
#'   `qweibull`; a family's `linkinv` and `dev.resids`. `pt`, `pbeta`, `pbinom` and `pnbinom` take
#'   up to 1,000 elements, and leave shapes that sum to 400 or more to R.
#' * Control: `if`, `&&`, `||`, `for`, `while`, `repeat`, `break`, `next`, `return`, `stop`,
#'   `warning`, `stopifnot`, `try`, `tryCatch` for errors, `switch` on a fixed value, `missing`,
#'   `match.arg`, `eval` of fixed code, and `<<-` into a variable of `f` itself.
#' * `sapply`, `vapply`, `lapply`, `apply`, `mapply`, `Map`, `Vectorize`, `Reduce` and `do.call`.
#'   By fixed groups, `split`, `tapply`, `ave` and `rowsum`.
#' * Captured variables, `...`, default arguments, `pkg::name`, `with`, and your own helper
#'   functions. Lists and the columns of data frames can be read and assigned. `data.frame`,
#'   `transform`, `relist`, `coef` of a linear model and arithmetic on data frames work too.
#'   Numbers may be a `ts`, a `table`, a `dist` or within `I()`.
#' * On data that do not depend on the point, factors and dates included, the other pure functions
#'   of base and stats: `grep`, `cut`, `table`, `eigen`, `lm`, `aggregate`, `ecdf`, `integrate`,
#'   every distribution and the like. Such work is done once.
#'
#' A long loop becomes vector operations if its branches and indices do not depend on the point.
#' Otherwise it stays a loop, and its gradient needs memory for each pass; past 1 GB, finite
#' differences take over. A loop in which a vector changes length, or a list is assigned to, has to
#' be written out, which is possible up to some thousands of passes. Calls may nest 600 deep, but
#' a written-out sum or product may be as long as R itself can evaluate.
#'
#' `pt`, `pbeta`, `pbinom` and `pnbinom` gain exact derivatives, but can be slower than R's own. If
#' they take most of the time, try `compile = FALSE` too.
#'
#' @section Calls that are left to R:
#' Where a numerical function of base or stats has no translation, the program goes back to R for
#' that call alone: `besselI`, `qgamma`, `eigen`, `fft`, `integrate`, `uniroot`, `lm`, a function
#' from `splinefun` and the like. A function or formula that is passed to it must be pure too. The
#' `engine` is then `"compiled"`, and [objective()] names the call.
#'
#' The derivatives are not exact. A call with few arguments is differenced by itself, so that a
#' gradient needs only a few calls of it, however many variables there are. Otherwise the whole
#' program is differenced, and R is called only when the arguments of the call move. A function
#' stays a callback if nothing else in it would compile, or if it makes many calls that each do very
#' little.
#'
#' @section Why the answer stays the same:
#' * Only pure operations are translated, and only if the name really means R's own function from
#'   where `f` was defined. Side effects, random draws, active bindings, and classes other
#'   than those above all mean a callback. So do two series whose times differ.
#' * Captured variables are read afresh at each solver call. A lazy argument that `f` mentions is
#'   forced then, even if it stands in a branch that is never taken. If a `callback`, `gradient`
#'   or `hessian` changes a captured variable, the run goes on by callback. While data.table
#'   is loaded, the contents of vectors and tables are compared too, since it changes them in place.
#' * Branches are decided at each evaluation, and one that is not taken adds nothing to the
#'   derivative, not even a `NaN`. On a tie the derivative is taken from just beside the point,
#'   within the bounds. Where values of `f` contradict it, finite differences take over; see
#'   [auto_grad()].
#' * Where R would signal an error or treat a case specially, as for `stop()`, `if (NaN)`, an
#'   integer overflow, a standard deviation of 0 or a nearly singular matrix, R evaluates that
#'   point itself.
#' * The program's value is compared with R's at the start.
#'
#' Values can differ from R's, and between processors, in the last digits of sums, matrix products
#' and densities, and of `exp`, `log` and powers in long vectors and loops. In factorizations the
#' difference grows with the condition number. A program does not tell `NA` from `NaN`, and gives no
#' "NaNs produced" warning.
#'
#' @name optimlab_compiler
#' @examples
#' y <- c(2.1, 1.9, 2.4)
#' gradient_descent(function(m) sum((y - m)^2), 0)$engine
#' gradient_descent(function(m) sum((y - m)^2) + rnorm(1, sd = 1e-12), 0)$engine
NULL

# A list of the `program`, if any. Unless it is whole, the `call` at fault and the `reason` too.
compile_function <- function(f, x, dots, value, seconds = Inf) {
  compile_with(function(report) cpp_compile(f, x, dots, value, report, seconds))
}

compile_with <- function(translate) {
  report <- new.env(FALSE)
  # Evaluating `f` in R has already given the user any warning that its constant parts raise.
  program <- catching(
    withCallingHandlers(translate(report), warning = muffle_warning),
    error = function(e) {
      report$reason <- paste0("R says \"", conditionMessage(e), "\"")
      NULL
    }
  )
  if (is.null(program)) return(list(program = NULL, reason = report$reason, call = report$call))
  reason <- if (!is.null(report$left)) "R evaluates that call"
  list(program = program, reason = reason, call = report$left)
}

# Where R's own functions are called for a program, out of sight of the user's variables. xtabs()
# looks there for its default.
sealed_frame <- function() list2env(list(na.pass = stats::na.pass), parent = baseenv())

# The value of a call that a program leaves to R, in a list. NULL after an error or a warning, since
# the user is to get those from their own function.
evaluate_left_call <- function(call) {
  callCC(function(leave) {
    give_up <- function(condition) leave(check_not_time_limit(condition))
    withCallingHandlers(list(eval(call, sealed_frame())), error = give_up, warning = give_up)
  })
}

muffle_warning <- function(warning) tryInvokeRestart("muffleWarning")

compile_unless_forbidden <- function(f, x, dots, value, compile, arg, seconds) {
  if (isFALSE(compile)) return(NULL)
  attempt <- if (inherits(f, "optimlab_residuals")) {
    compile_residuals(f, x, seconds)
  } else {
    compile_function(f, x, dots, value, seconds)
  }
  insist_on_program(attempt, compile, arg)
}

insist_on_program <- function(attempt, compile, arg) {
  if (is.null(attempt$program) && isTRUE(compile) && !is_out_of_time(attempt)) {
    abort(arg, "`", arg, "` does not compile", obstacle(attempt), kind = "compile")
  }
  attempt
}

is_out_of_time <- function(attempt) identical(attempt$reason, "the time limit was reached")

obstacle <- function(attempt) {
  culprit <- if (!is.null(attempt$call)) paste0(" because of `", one_line(attempt$call), "`")
  paste0(culprit, ": ", attempt$reason, ".")
}

one_line <- function(code, width = 70) {
  text <- paste(trimws(deparse(code, width.cutoff = 500, nlines = 5)), collapse = " ")
  if (nchar(text) > width) paste0(substr(text, 1, width - 3), "...") else text
}
