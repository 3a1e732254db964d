#include "bridge/function_session.h"
#include "program/structure/matrix_model.h"

namespace {

using optimlab::Index;

// The entries of the transpose, in order of their columns.
Rcpp::List transposed_entries(const optimlab::structure::SparseRows& matrix) {
  const auto count = static_cast<Index>(matrix.values.size());
  Rcpp::IntegerVector rows = Rcpp::no_init(count);
  Rcpp::IntegerVector columns = Rcpp::no_init(count);
  for (Index j = 0; j < matrix.rows(); ++j) {
    for (Index k = matrix.starts[j]; k < matrix.starts[j + 1]; ++k) {
      rows[k] = matrix.columns[k] + 1;
      columns[k] = static_cast<int>(j) + 1;
    }
  }
  return Rcpp::List::create(Rcpp::Named("row") = rows, Rcpp::Named("column") = columns,
                            Rcpp::Named("value") = matrix.values);
}

}  // namespace

// The matrices of a linear or quadratic model, or else the `culprit`, its `row` and the `reason`.
// [[Rcpp::export(rng = false)]]
SEXP cpp_model_matrices(SEXP problem, const std::vector<int>& rows) {
  using optimlab::structure::NamedSums;
  using Rcpp::Named;
  optimlab::Limiter limiter = optimlab::interruptible_limiter();
  try {
    const optimlab::structure::MatrixModel model = optimlab::structure::read_matrices(
        optimlab::programs_of(problem), rows, NamedSums::Long, limiter);
    return Rcpp::List::create(
        Named("cost") = model.cost, Named("constant") = model.constant,
        Named("quadratic") = transposed_entries(model.quadratic),
        Named("entries") = transposed_entries(model.columns), Named("rhs") = model.rhs,
        Named("lower") = model.lower, Named("upper") = model.upper,
        Named("extras") = Rcpp::CharacterVector(model.extras.begin(), model.extras.end()));
  } catch (const optimlab::structure::Nonlinearity& found) {
    return Rcpp::List::create(Named("culprit") = found.function,
                              Named("row") = static_cast<double>(found.row),
                              Named("reason") = found.reason);
  }
}
