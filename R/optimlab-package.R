#' @keywords internal
#' @useDynLib optimlab, .registration = TRUE
#' @importFrom Rcpp evalCpp
"_PACKAGE"
