#include "bridge/compile.h"
#include "bridge/convert.h"
#include "bridge/session.h"
#include "program/structure/matrix_model.h"

namespace {

using optimlab::Index;
using optimlab::list_element;

// All the problem's functions must have compiled.
optimlab::ModelPrograms model_programs(SEXP problem) {
  const auto program = [](SEXP prepared) {
    return prepared == R_NilValue ? nullptr : &optimlab::compiled_in(prepared)->program;
  };
  const auto bound = [&](const char* name) {
    SEXP values = list_element(problem, name);
    return values == R_NilValue ? optimlab::Vector() : optimlab::to_vector(values);
  };
  return {program(problem),
          program(list_element(problem, "equality")),
          program(list_element(problem, "inequality")),
          optimlab::list_flag(problem, "maximize"),
          bound("lower"),
          bound("upper")};
}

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

// NULL if the problem is plainly no linear or quadratic one.
// [[Rcpp::export(rng = false)]]
SEXP cpp_model_outlook(SEXP problem) {
  using optimlab::structure::Outlook;
  for (SEXP part :
       {problem, list_element(problem, "equality"), list_element(problem, "inequality")}) {
    if (part != R_NilValue && optimlab::compiled_in(part) == nullptr) return R_NilValue;
  }
  const optimlab::ModelPrograms programs = model_programs(problem);
  const Outlook outlook = optimlab::structure::outlook_of(programs);
  if (outlook == Outlook::Nonlinear) return R_NilValue;
  return Rcpp::List::create(Rcpp::Named("kinked") = outlook == Outlook::Kinked,
                            Rcpp::Named("work") = static_cast<double>(programs.objective->work));
}

// The matrices of a linear or quadratic model, or else the `culprit`, its `row` and the `reason`.
// At the time limit it has neither.
// [[Rcpp::export(rng = false)]]
SEXP cpp_model_matrices(SEXP problem, const std::vector<int>& rows, bool all_sums) {
  using optimlab::structure::NamedSums;
  using Rcpp::Named;
  optimlab::Session session(problem);
  session.limiter().enforce_limit();
  try {
    const optimlab::structure::MatrixModel model = optimlab::structure::read_matrices(
        model_programs(problem), rows, all_sums ? NamedSums::All : NamedSums::Long,
        session.limiter());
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
  } catch (const optimlab::Halt&) {
    return Rcpp::List();
  }
}
