#' Objectives written in C++
#'
#' If your objective is C++ already, pass the solvers an external pointer to it as `f`. The header
#' `optimlab.h` makes one from a function with either of two signatures:
#'
#' ```cpp
#' double f(const double* x, int n, void* data);
#' double f(const double* x, int n, double* gradient, void* data);  // gradient may be null
#' ```
#'
#' `optimlab::native_objective(f, variables, data, keep)` takes the function, the length of `x`
#' (0 for any), and optionally a pointer to pass as `data` and an R object to keep alive with it.
#' Any other signature fails to compile, and the solvers refuse pointers made in any other way. The
#' result's `engine` is `"native"`. Without a gradient, the solvers take finite differences.
#'
#' A pointer does not survive [saveRDS()], and must not outlive the library that it points into.
#'
#' @name optimlab_native
#' @examples
#' code <- "
#'   // [[Rcpp::depends(optimlab)]]
#'   #include <Rcpp.h>
#'   #include <optimlab.h>
#'
#'   double bowl(const double* x, int, void*) { return x[0] * x[0] / 8 + x[1] * x[1]; }
#'
#'   // [[Rcpp::export]]
#'   SEXP bowl_pointer() { return optimlab::native_objective(bowl, 2); }
#' "
#' \dontrun{
#' Rcpp::sourceCpp(code = code) # needs a compiler
#' gradient_descent(bowl_pointer(), c(3, 4))
#' }
NULL

# `f` as an R function. One that stands for a native objective carries the pointer.
check_objective <- function(f) {
  if (missing(f)) abort_missing("f")
  if (is.object(f) && inherits(f, "optimlab_objective")) return(followed_function(f))
  if (typeof(f) != "externalptr") return(check_function(f, "f"))
  check_native(f)
  structure(function(x) {
    x <- check_point(x, "x")
    check_native(f, x)
    cpp_native_value(f, x)
  }, native = f)
}

check_native <- function(pointer, x = NULL) {
  variables <- cpp_inspect_native(pointer)
  if (variables == -1) {
    abort("f", "`f` is an external pointer that `optimlab::native_objective()` did not make.")
  }
  if (variables == -2) abort("f", "`f` is a pointer from an earlier R process; make it again.")
  if (!is.null(x) && !(variables %in% c(0, length(x)))) {
    abort("x", "`x` has ", length(x), " variables, but the native `f` takes ", variables, ".")
  }
}
