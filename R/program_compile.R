#' How objectives are compiled
#'
#' @description
#' Before a solver starts, it tries to *compile* your R function: it reads the function's code and
#' translates it into a program that the package's C++ core can run. That makes the function faster,
#' and gives exact derivatives. It happens by itself, and needs no C++ compiler.
#'
#' A function that cannot be translated still works. The solver then calls it in R, which is known
#' as a *callback*, and takes finite differences for its derivatives.
#'
#' The result's field `engine` says which happened: it is `"compiled"` or `"callback"`. To see which
#' call keeps a function from compiling, use [objective()]:
#'
#' ```r
#' objective(function(x) sum(x^2) + runif(1), c(1, 2))
#' ```
#'
#' @section What compiles:
#' Below, a value is *fixed* if it does not depend on the point at which `f` is evaluated.
#'
#' * **Operators:** arithmetic, comparisons and logic, with R's recycling.
#' * **Mathematical functions:** `abs`, `sign`, `sqrt`, `exp`, `expm1`, the logarithms, rounding,
#'   the trigonometric and hyperbolic functions, `gamma`, `lgamma`, `digamma`, `trigamma`, `beta`,
#'   `lbeta`, `factorial`, `lfactorial` and `lchoose`.
#' * **Vectors:** `c`, `rep`, `rev`, `head`, `tail`, `append`, `seq` with `length.out`, `diff`,
#'   `cumsum`, `cumprod`, `cummax`, `cummin`, `sum`, `prod`, `min`, `max`, `range`, `pmin`, `pmax`,
#'   `ifelse`, `any`, `all`, `length`, `names`, `class`, and tests of type such as `is.logical`.
#' * **Sorting:** `sort`, `order`, `rank`, `which.min`, `which.max`, `median` and `quantile`.
#' * **Statistics:** `mean`, `weighted.mean`, `var`, `sd`, `cov`, `cor`, `cov2cor`, `scale`,
#'   `proportions`, `dist`, `mahalanobis`, `embed`, `stats::filter`, and `approx` on a fixed grid.
#'   The self-starting curves such as `SSlogis` compile too, except `SSfol`.
#' * **Indexing and assignment:** by position, negative position, name, factor or logical vector.
#'   The lengths of `v[v > 0]`, `which(v > 0)` and `na.omit(v)` vary with the point. Such a vector
#'   can be used in arithmetic, and must then be summed, counted, averaged or assigned.
#' * **Matrices:** `%*%`, `t`, `crossprod`, `tcrossprod`, `outer`, `kronecker`, `matrix`, `cbind`,
#'   `rbind`, `drop`, `diag`, `toeplitz`, `aperm`, `sweep`, `norm`, row and column sums and means,
#'   and products with a fixed sparse matrix of the Matrix package.
#' * **Linear algebra:** `solve`, `det`, `determinant`, `chol`, `chol2inv`, `backsolve` and
#'   `forwardsolve`, for matrices of up to 1,000 rows. A fixed matrix may have any size, and may
#'   also be used in `qr.fitted` and `qr.resid`.
#' * **Distributions:** the density and the distribution function of the normal, log-normal,
#'   logistic, Cauchy, t, exponential, Weibull, gamma, chi-squared, beta, Poisson, binomial and
#'   negative binomial distributions. Others that compile are `dgeom`, `dunif`, `dmultinom`,
#'   `mvtnorm::dmvnorm`, `qnorm`, `qlnorm`, `qlogis`, `qexp` and `qweibull`, and the `linkinv` and
#'   `dev.resids` of a model family.
#' * **Control flow:** `if`, `&&`, `||`, `for`, `while`, `repeat`, `break`, `next`, `return`,
#'   `stop`, `warning`, `stopifnot`, `try`, `tryCatch` for errors, `switch` on a fixed value,
#'   `missing`, `match.arg`, `eval` of fixed code, and `<<-` into a variable of `f` itself.
#' * **Applying functions:** `sapply`, `vapply`, `lapply`, `apply`, `mapply`, `Map`, `Vectorize`,
#'   `Reduce` and `do.call`. `split`, `tapply`, `ave` and `rowsum` compile if the groups are fixed.
#' * **Your own variables and functions:** variables from outside `f`, `...`, default arguments,
#'   `pkg::name`, `with`, pipes, and your helper functions. `assign`, `get` and `list2env` compile
#'   for the function's own variables, and so does reading a new environment that `list2env` has
#'   made.
#' * **Data:** lists and the columns of data frames can be read and assigned, also in the grouped
#'   data frames of nlme and dplyr. `data.frame`, `transform`, `within`, `subset` with a fixed
#'   choice of rows, `relist`, `coef` of a linear model and arithmetic on data frames work too.
#'   Numbers may be held in a `ts`, a `table`, a `dist` or a `Surv`, or be wrapped in `I()`.
#' * **Numerical methods:** `deSolve::ode`, `uniroot`, `integrate`, `eigen` of a symmetric matrix,
#'   the Bessel functions, and `expm` of the packages Matrix and expm. See the next section.
#' * **Work on fixed data,** factors and dates included: the other pure functions of base and stats,
#'   such as `grep`, `cut`, `table`, `eigen`, `lm`, `aggregate`, `ecdf`, `integrate` and every
#'   distribution. A function is *pure* if its value depends only on its arguments and it has no
#'   side effects. Such work is done only once.
#'
#' @section Differential equations, roots and integrals:
#' A call of `ode()`, `uniroot()` or `integrate()` compiles if the function that you pass to it
#' does. It then has exact first and second derivatives, by everything that depends on the point:
#' parameters, starting values, times, doses and limits.
#'
#' R's methods stop at a tolerance, which leaves their results slightly rough as the parameters
#' change. A program meets your tolerance, and goes on to about nine digits if you asked for fewer.
#' Its values can therefore differ from R's by as much as your tolerance allows. The `f_opt` of
#' [minimize()] and [least_squares()] is R's own value.
#'
#' * `ode()` takes `rtol`, `atol`, `hmax`, further outputs, and `events` at fixed times, as a table
#'   or as a function. The equations may use a function that `approxfun()` made. All the adaptive
#'   methods become the extrapolated midpoint rule, which turns implicit if up to 500 equations are
#'   stiff. `"euler"` and `"rk4"` take the same steps as in deSolve. `lsoda()` and its relatives
#'   compile too. Root finding, delays, mass matrices and models in C stay in R.
#' * `uniroot()` gives `root` and `f.root`, and `integrate()` gives `value`. An infinite limit has
#'   to be fixed. Split an integral at a jump whose place depends on the point: like R, a program
#'   can overlook a small move of it.
#' * `eigen()` and `expm()` take up to 200 rows. Where eigenvalues are equal, their vectors have no
#'   derivatives, and finite differences are taken.
#' * The derivative of a Bessel function by its order is a finite difference with about 11 digits.
#'
#' The interior-point method and random effects cannot use these operations.
#'
#' @section Limits:
#' A long loop is turned into vector operations if its indices and its number of passes are fixed.
#' Where an `if` depends on the variables, both branches are computed and one result is selected, as
#' in `ifelse()`. The other has no effect on the value or on a derivative.
#'
#' A loop stays a loop if the variables decide an index, a `break` or a `return()`, or if computing
#' both branches would take longer. Its gradient then needs memory for each pass. If that comes to
#' more than 1 GB, finite differences are used instead.
#'
#' A loop in which a vector changes its length, or in which a list is assigned to, is translated
#' pass by pass. That is possible for up to some thousands of passes.
#'
#' Calls may be nested 600 deep. A sum or a product that is written out term by term may be as long
#' as R itself can evaluate.
#'
#' `pt`, `pbeta`, `pbinom` and `pnbinom` compile for up to 1,000 elements. They leave the work to R
#' if the two shape parameters of the underlying beta distribution sum to 400 or more, or if one is
#' at most 0.001. Compiled, they have exact derivatives but can be slower than in R. If they take
#' most of the time, also try `control = list(compile = FALSE)`.
#'
#' @section Calls that are left to R:
#' Some numerical functions of base and stats have no translation. Examples are `qgamma`, `svd`,
#' `fft`, `optimize`, `lm` and a function made by `splinefun`. The rest of `f`
#' is then compiled, and the program goes back to R for that call alone. Any function or formula
#' that you pass to the call must be pure too.
#'
#' The `engine` is then `"compiled"`, and [objective()] names the call. But `f` has not compiled *in
#' full*, and its derivatives are not exact:
#'
#' * If the call has few arguments, finite differences are taken of that call alone. A gradient then
#'   needs only a few calls to R, however many variables there are.
#' * Otherwise finite differences are taken of the whole program, and R is called only when the
#'   arguments of the call change.
#'
#' The whole function stays a callback if nothing else in it would compile, or if it makes many such
#' calls that each do very little.
#'
#' @section Fitting many data sets:
#' A loop that fits the same function to new data, such as a bootstrap or a simulation, compiles it
#' only once. This needs no change to your code. The data may come through `...` or from variables
#' that `f` reads, and `f` may be defined anew in each pass.
#'
#' A program is used again if the code is the same, if the data have the same types and sizes, and
#' if every value that shaped the program is the same. Such values are indices, exponents, most
#' names and the outcomes of `if` on the data. So are all the data of a function with a loop of more
#' than 256 passes or a `while` loop. Everything is looked up and compared at each call, and
#' otherwise `f` is compiled again. The result is the same either way.
#'
#' The last eight programs are kept until R ends, each with a copy of the numbers that it last used.
#' One is not kept if that would take over 200,000 numbers, if it leaves a call to R or uses one of
#' the numerical methods above, or if it is for constraints that are written as comparisons.
#'
#' @section Why compiling does not change the answer:
#' * **Only pure operations are translated.** A name is translated only if it means R's own function
#'   in the place where `f` was defined. A function is a callback if it has side effects, draws
#'   random numbers, reads an active binding, or uses a class that is not listed above. It is also
#'   one if it combines two time series whose times differ.
#' * **Variables from outside `f` are read afresh at each call of a solver.** An unevaluated
#'   argument that `f` mentions is evaluated then, even if it stands in a branch that is never
#'   taken.
#' * **Changes during a run are noticed.** If your `gradient`, `hessian` or `control$callback`
#'   changes a variable that `f` reads, the rest of the run calls `f` in R. The package data.table
#'   changes vectors and tables in place, so while it is loaded their contents are compared too.
#' * **Branches are decided at each evaluation.** A branch that is not taken adds nothing to the
#'   derivative, not even a `NaN`. Exactly between two branches, the derivative is taken just beside
#'   the point, within the bounds. If values of `f` contradict the derivative, finite differences
#'   are used instead; see [auto_grad()].
#' * **R evaluates the special cases itself.** These are the points at which R would signal an error
#'   or has a rule of its own: `stop()`, `if (NaN)`, an integer overflow, a standard deviation of 0
#'   or a nearly singular matrix.
#' * **The program is checked.** Its value at the start is compared with R's.
#'
#' Small differences remain. Values can differ from R's, and between processors, in their last
#' digits. This affects sums, matrix products and densities, and also `exp`, `log` and powers in
#' long vectors and loops. In a matrix factorisation, the difference grows with the condition
#' number. A program does not tell `NA` from `NaN`, and gives no "NaNs produced" warning.
#'
#' @name optimlab_compiler
#' @examples
#' y <- c(2.1, 1.9, 2.4)
#' gradient_descent(function(m) sum((y - m)^2), 0)$engine
#' gradient_descent(function(m) sum((y - m)^2) + rnorm(1, sd = 1e-12), 0)$engine
NULL

# A list of the `program`, if any. Unless it is whole, the `call` at fault and the `reason` too.
# It `approximates` if it stands for a method of R's that stops at a tolerance.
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
  list(program = program, reason = reason, call = report$left, approximates = report$approximates)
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

refuse_routines <- function(program, arg, purpose) {
  if (!cpp_program_size(program)$routines) return()
  abort(
    arg, "`", arg, "` uses a numerical method, such as `integrate()` or `besselJ()`, and so ",
    "has no ", purpose, ".", kind = "compile"
  )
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
