#' Test functions
#'
#' @description
#' Standard objectives for trying out a method. They are plain R functions, and all of them
#' [compile][optimlab_compiler]. Six are exported under their own names. `test_problem()` returns
#' any function in the table, together with its usual bounds and its known minimum.
#'
#' | Name | Variables | What makes it hard |
#' | --- | --- | --- |
#' | `sphere` | Any | Nothing |
#' | `rosenbrock` | 2 or more | A narrow, curved valley |
#' | `powell` | 4 | A singular Hessian at the minimum |
#' | `beale`, `booth`, `goldstein_price` | 2 | Flat regions between steep sides |
#' | `himmelblau`, `branin`, `six_hump_camel` | 2 | Four, three and two global minima |
#' | `schaffer` | 2 | Dense ripples |
#' | `rastrigin`, `griewank`, `ackley` | Any | A lattice of local minima |
#' | `schwefel`, `styblinski_tang` | Any | The next best minima lie far from the best |
#'
#' @param x A numeric vector.
#' @param name The name of a function in the table. Leave it out to list the problems.
#' @param n_vars The number of variables. The default is the smallest number with which the function
#'   is commonly used.
#' @return Each test function returns a number.
#'
#'   `test_problem(name)` returns a list of the function `f`, its bounds `lower` and `upper`, a
#'   global minimiser `x_opt`, the minimum `f_opt` and the `name`.
#'
#'   `test_problem()` returns a data frame with a row for each problem. It has the `name`, the
#'   default `n_vars`, whether the problem is `scalable` to more variables, and `f_opt`.
#' @name test_functions
#' @examples
#' schaffer(c(3, 4))
#' powell(c(3, -1, 0, 1))
#' test_problem()
#' problem <- test_problem("styblinski_tang", 5)
#' set.seed(1)
#' genetic_algorithm(problem$f, problem$lower, problem$upper)$f_opt - problem$f_opt
NULL

#' @rdname test_functions
#' @export
schaffer <- function(x) {
  if (!is.numeric(x) || length(x) != 2) check_variables(x, 2)
  0.5 + (sin(x[[1]]^2 - x[[2]]^2)^2 - 0.5) / (1 + 0.001 * (x[[1]]^2 + x[[2]]^2))^2
}

#' @rdname test_functions
#' @export
powell <- function(x) {
  if (!is.numeric(x) || length(x) != 4) check_variables(x, 4)
  (x[[1]] + 10 * x[[2]])^2 + 5 * (x[[3]] - x[[4]])^2 + (x[[2]] - 2 * x[[3]])^4 +
    10 * (x[[1]] - x[[4]])^4
}

#' @rdname test_functions
#' @export
rosenbrock <- function(x) {
  if (!is.numeric(x) || length(x) < 2) check_variables(x, 2, or_more = TRUE)
  sum(100 * (x[-1] - x[-length(x)]^2)^2 + (1 - x[-length(x)])^2)
}

#' @rdname test_functions
#' @export
rastrigin <- function(x) {
  if (!is.numeric(x) || length(x) < 1) check_variables(x, 1, or_more = TRUE)
  sum(x^2 + 10 * (1 - cos(2 * pi * x)))
}

#' @rdname test_functions
#' @export
ackley <- function(x) {
  if (!is.numeric(x) || length(x) < 1) check_variables(x, 1, or_more = TRUE)
  20 * (1 - exp(-0.2 * sqrt(mean(x^2)))) + (exp(1) - exp(mean(cos(2 * pi * x))))
}

#' @rdname test_functions
#' @export
himmelblau <- function(x) {
  if (!is.numeric(x) || length(x) != 2) check_variables(x, 2)
  (x[[1]]^2 + x[[2]] - 11)^2 + (x[[1]] + x[[2]]^2 - 7)^2
}

#' @rdname test_functions
#' @export
test_problem <- function(name, n_vars = NULL) {
  if (missing(name)) {
    if (!is.null(n_vars)) abort("name", "`n_vars` needs the `name` of a problem.")
    return(test_problem_listing())
  }
  entry <- test_problems[[check_choice(name, "name", names(test_problems))]]
  fixed <- length(entry$x_opt) > 1
  if (is.null(n_vars)) n_vars <- max(2, length(entry$x_opt))
  least <- if (fixed) length(entry$x_opt) else 1 + (name == "rosenbrock")
  n <- check_count(n_vars, "n_vars", least, if (fixed) least else 1e7)
  x_opt <- rep_len(entry$x_opt, n)
  list(
    f = entry$f, lower = rep_len(entry$lower, n), upper = rep_len(entry$upper, n), x_opt = x_opt,
    f_opt = entry$f(x_opt), name = name
  )
}

test_problem_listing <- function() {
  problems <- lapply(names(test_problems), test_problem)
  data.frame(
    name = names(test_problems), n_vars = lengths(lapply(problems, `[[`, "x_opt")),
    scalable = unname(lengths(lapply(test_problems, `[[`, "x_opt")) == 1),
    f_opt = round(vapply(problems, `[[`, 0, "f_opt"), 10)
  )
}

# The callers test the usual case themselves, which costs nothing once compiled.
check_variables <- function(x, count, or_more = FALSE) {
  numbers <- is.numeric(x) || is.complex(x) || inherits(x, "DualNumber")
  if (!numbers || length(x) < count || (length(x) > count && !or_more)) {
    abort_expected("x", paste0("a vector of ", count, if (or_more) " or more", " numbers"), x)
  }
}

test_entry <- function(f, upper, x_opt, lower = -upper) {
  list(f = f, lower = lower, upper = upper, x_opt = x_opt)
}

test_problems <- list(
  sphere = test_entry(function(x) sum(x^2), 5.12, 0),
  rosenbrock = test_entry(rosenbrock, 10, 1, lower = -5),
  powell = test_entry(powell, 5, numeric(4), lower = -4),
  schaffer = test_entry(schaffer, 100, c(0, 0)),
  rastrigin = test_entry(rastrigin, 5.12, 0),
  ackley = test_entry(ackley, 32.768, 0),
  himmelblau = test_entry(himmelblau, 5, c(3, 2)),
  griewank = test_entry(
    function(x) 1 + sum(x^2) / 4000 - prod(cos(x / sqrt(seq_along(x)))), 600, 0
  ),
  schwefel = test_entry(
    function(x) sum(418.9828872724338 - x * sin(sqrt(abs(x)))), 500, 420.968746359982
  ),
  styblinski_tang = test_entry(function(x) sum(x^4 - 16 * x^2 + 5 * x) / 2, 5, -2.903534027771177),
  beale = test_entry(
    function(x) sum((c(1.5, 2.25, 2.625) - x[[1]] * (1 - x[[2]]^(1:3)))^2), 4.5, c(3, 0.5)
  ),
  booth = test_entry(
    function(x) (x[[1]] + 2 * x[[2]] - 7)^2 + (2 * x[[1]] + x[[2]] - 5)^2, 10, c(1, 3)
  ),
  goldstein_price = test_entry(function(x) {
    u <- x[[1]] + x[[2]]
    v <- 2 * x[[1]] - 3 * x[[2]]
    (1 + (u + 1)^2 * (19 - 14 * u + 3 * u^2)) * (30 + v^2 * (18 - 16 * v + 3 * v^2))
  }, 2, c(0, -1)),
  branin = test_entry(function(x) {
    (x[[2]] - 5.1 * (x[[1]] / (2 * pi))^2 + 5 * x[[1]] / pi - 6)^2 +
      10 * (1 - 1 / (8 * pi)) * cos(x[[1]]) + 10
  }, c(10, 15), c(pi, 2.275), lower = c(-5, 0)),
  six_hump_camel = test_entry(function(x) {
    (4 - 2.1 * x[[1]]^2 + x[[1]]^4 / 3) * x[[1]]^2 + x[[1]] * x[[2]] + 4 * (x[[2]]^2 - 1) * x[[2]]^2
  }, c(3, 2), c(0.0898420131, -0.7126564030))
)
