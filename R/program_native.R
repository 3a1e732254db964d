#' Objectives written in C++
#'
#' @description
#' If your objective is already written in C++, the solvers can call it directly. Pass an external
#' pointer to it as `f`. The result's `engine` is then `"native"`.
#'
#' The function must have one of two signatures. With the first, the solvers take finite
#' differences. With the second, it also writes its gradient.
#'
#' ```cpp
#' double f(const double* x, int n, void* data);
#' double f(const double* x, int n, double* gradient, void* data);  // gradient may be null
#' ```
#'
#' @section Making the pointer:
#' Include the header `optimlab.h`, and call `optimlab::native_objective(f, variables, data, keep)`.
#' Its arguments are:
#'
#' * `f`: the function. One with any other signature fails to compile.
#' * `variables`: the length of `x`, or 0 if any length will do.
#' * `data`: optionally, a pointer that `f` gets as its argument `data`.
#' * `keep`: optionally, an R object that is kept alive as long as the pointer is.
#'
#' The solvers refuse pointers that were made in any other way. A pointer does not survive
#' [saveRDS()], and must not be used after the library that holds the function is unloaded.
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
check_objective <- function(f, dots) {
  if (missing(f)) abort_missing("f")
  if (is.object(f) && inherits(f, "optimlab_objective")) {
    return(open_to(followed_function(f), dots))
  }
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
