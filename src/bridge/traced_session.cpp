#include "bridge/traced_session.h"

#include <algorithm>
#include <cmath>

#include "core/pages.h"

namespace optimlab::discrete {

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

Rcpp::List trace_in_r(const Run& run) {
  const Trace& trace = run.trace;
  const auto count = [](const auto& items) { return static_cast<Index>(items.size()); };
  const auto texts = [&](const std::vector<const char*>& words) {
    Rcpp::CharacterVector result(count(words));
    for (Index i = 0; i < count(words); ++i) result[i] = words[i];
    return result;
  };
  return Rcpp::List::create(
      Named("actions") = texts(trace.actions), Named("columns") = texts(trace.columns),
      Named("cells") = matrix_of_rows(trace.cells, count(trace.actions), count(trace.columns)),
      Named("lists") = trace.lists, Named("complete") = !trace.lacks_steps,
      Named("x_hist") = matrix_of_rows(trace.x_hist, count(trace.f_hist), run.size),
      Named("f_hist") = trace.f_hist);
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
  const RObject x = fresh_vector(REALSXP, size);
  std::fill_n(REAL(x), size, 0);
  Watch watch;
  Run run(watch, REAL(x), size);
  run.trace.most_steps = static_cast<Index>(list_number(problem, "most_steps"));
  watch = Watch(list_number(list_element(problem, "control"), "max_time"), [&](double seconds) {
    check_interrupt();
    SEXP progress = list_element(problem, "progress");
    if (progress == R_NilValue) return;
    call_r(progress, {Rcpp::NumericVector{seconds, static_cast<double>(run.iterations), run.f}});
  });
  const auto summary = [&] {
    std::transform(run.x, run.x + size, run.x, or_na);
    return Rcpp::List::create(Named("x_opt") = x, Named("f_opt") = or_na(run.f),
                              Named("status") = status_name(run.outcome.status),
                              Named("message") = run.outcome.message,
                              Named("iterations") = static_cast<double>(run.iterations),
                              Named("evaluations") = static_cast<double>(run.evaluations),
                              Named("trace") = trace_in_r(run), Named("extras") = extras());
  };
  try {
    solve(run);
  } catch (const Halt& halt) {
    run.outcome = halt.outcome;
  } catch (...) {
    const Rcpp::List partial = summary();
    Rf_defineVar(Rf_install("partial"), partial, list_element(problem, "state"));
    throw;
  }
  return summary();
}

}  // namespace optimlab::discrete
