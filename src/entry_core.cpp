#include "bridge/result_matrix.h"
#include "core/decimals.h"
#include "core/limiter.h"

// Seconds since some fixed moment. Sys.time() takes longer than a step of a small problem.
// [[Rcpp::export(name = "clock", rng = false)]]
double cpp_clock() { return optimlab::Limiter::now(); }

// [[Rcpp::export(rng = false)]]
double cpp_intended_decimal(double number) { return optimlab::intended_decimal(number); }

// [[Rcpp::init]]
void register_vectors(DllInfo* library) { optimlab::ResultMatrix::register_with(library); }
