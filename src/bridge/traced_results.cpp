#include "bridge/traced_results.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "bridge/result_matrix.h"
#include "bridge/session.h"
#include "core/pages.h"

namespace optimlab {

namespace {

using Rcpp::Named;

double or_na(double number) { return std::isnan(number) ? NA_REAL : number; }

Rcpp::NumericMatrix matrix_of_rows(const std::vector<double>& cells, Index rows, Index columns) {
  Rcpp::NumericMatrix matrix(static_cast<int>(rows), static_cast<int>(columns));
  for (Index i = 0; i < rows; ++i) {
    for (Index j = 0; j < columns; ++j) matrix[j * rows + i] = or_na(cells[i * columns + j]);
  }
  return matrix;
}

}  // namespace

RObject fresh_vector(SEXPTYPE type, Index size) {
  RObject vector = Rcpp::unwindProtect([&] { return Rf_allocVector(type, size); });
  if (type == REALSXP) expect_to_fill(REAL(vector), size * Index{sizeof(double)});
  if (type == INTSXP) expect_to_fill(INTEGER(vector), size * Index{sizeof(int)});
  return vector;
}

RObject positions_in_r(const int* positions, Index count) {
  RObject result = fresh_vector(INTSXP, count);
  std::transform(positions, positions + count, INTEGER(result),
                 [](int position) { return position == kNone ? NA_INTEGER : position + 1; });
  return result;
}

Rcpp::List run_traced(SEXP problem, Index size, const std::function<void(Run&)>& solve,
                      const std::function<Rcpp::List()>& extras) {
  Session session(problem);
  SEXP labels = session.option("square_labels");
  std::optional<ResultMatrix> square;
  RObject x;
  if (labels != R_NilValue) {
    square.emplace(Rf_length(labels), Rf_length(labels));
  } else {
    x = fresh_vector(REALSXP, size);
    std::fill_n(REAL(x), size, 0.0);
  }
  Run run(session.limiter(), square ? square->cells() : REAL(x), size);
  if (square) run.f = kNaN;
  session.keep_steps(run.steps);
  const auto progress = [&] {
    return Session::Progress{static_cast<double>(run.iterations), run.f};
  };
  return session.run(
      run.outcome,
      [&] {
        if (square) square->clear(run.limiter);
        solve(run);
      },
      progress,
      [&] {
        if (square) {
          x = square->value(Rcpp::List::create(labels, labels));
        } else {
          std::transform(run.x, run.x + size, run.x, or_na);
        }
        const Iterates& iterates = run.iterates;
        const auto rows = static_cast<Index>(iterates.f_hist.size());
        return Rcpp::List::create(Named("x_opt") = x, Named("f_opt") = or_na(run.f),
                                  Named("x_hist") = matrix_of_rows(iterates.x_hist, rows, size),
                                  Named("f_hist") = iterates.f_hist,
                                  Named("iterations") = static_cast<double>(run.iterations),
                                  Named("evaluations") = static_cast<double>(run.evaluations),
                                  Named("extras") = extras());
      });
}

}  // namespace optimlab
