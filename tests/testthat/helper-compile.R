compiles <- function(f, x, ...) {
  gradient_descent(f, x, 1e-9, 1, ...)$engine == "compiled"
}
