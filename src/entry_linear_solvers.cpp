#include "bridge/linear_results.h"
#include "linear/conflict.h"

namespace {

using namespace optimlab::linear;

const optimlab::Choices<Place> kPlaces = {{"basic", Place::Basic},
                                          {"lower", Place::Lower},
                                          {"upper", Place::Upper},
                                          {"zero", Place::Zero}};

const optimlab::Choices<LpMethod> kLpMethods = {{"auto", LpMethod::Either},
                                                {"dual", LpMethod::Dual},
                                                {"primal", LpMethod::Primal},
                                                {"interior", LpMethod::Interior}};

Rcpp::NumericMatrix intervals_to_r(const std::vector<Interval>& intervals) {
  Rcpp::NumericMatrix result(size_of(intervals), 2);
  for (int k = 0; k < result.nrow(); ++k) {
    result(k, 0) = intervals[k].from;
    result(k, 1) = intervals[k].to;
  }
  return result;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_solve_lp(SEXP problem) {
  LinearSession run(problem);
  LpOptions options;
  options.presolve = optimlab::list_flag(problem, "presolve");
  options.method = kLpMethods.in(problem, "method");
  options.ranges = optimlab::list_flag(problem, "sensitivity");
  options.most_pivots = run.limit();
  SEXP basis = run.option("basis");
  for (optimlab::Index j = 0; j < Rf_xlength(basis); ++j) {
    options.start.push_back(kPlaces.named(CHAR(STRING_ELT(basis, j))));
  }
  if (optimlab::list_flag(problem, "each_pivot"))
    options.visit = [&](const Numbers& x) { run.record(x); };
  LpResult result;
  return run.report(
      result,
      [&] {
        solve_lp(run.model(), options, run.limiter(), result);
        if (result.outcome.status == optimlab::Status::Infeasible)
          shorten_certificate(run.model(), run.limiter(), result);
      },
      [&](Rcpp::List& fields) {
        fields["basis"] = kPlaces.names_of(result.basis, [](Place place) { return place; });
        fields["cost_room"] = intervals_to_r(result.ranging.cost);
        fields["rhs_room"] = intervals_to_r(result.ranging.rhs);
      });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_solve_milp(SEXP problem) {
  LinearSession run(problem);
  MilpResult result;
  return run.report(
      result, [&] { solve_milp(run.model(), run.milp_options(), run.limiter(), result); },
      [](Rcpp::List&) {});
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_solve_qp(SEXP problem) {
  LinearSession run(problem);
  QpOptions options;
  options.most_steps = run.limit();
  options.visit = [&](const Numbers& x) { run.record(x); };
  QpResult result;
  return run.report(
      result, [&] { solve_qp(run.quadratic_model(), options, run.limiter(), result); },
      [&](Rcpp::List& fields) { fields["nonconvex_variable"] = result.nonconvex_variable + 1; });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_lp_conflict(SEXP model, SEXP certificate) {
  return conflict_to_r(conflict_of(model_from_r(model), numbers_from_r(certificate)));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_reduced_costs(SEXP model, SEXP x, SEXP duals) {
  const double sign = optimlab::list_flag(model, "maximize") ? -1 : 1;
  const Numbers minimised = numbers_from_r(numbers_to_r(numbers_from_r(duals), sign));
  return numbers_to_r(quadratic_model_from_r(model).reduced_costs(numbers_from_r(x), minimised),
                      sign);
}

// b - Ax, or b - A'x, with zeros where only rounding error is left.
// [[Rcpp::export(rng = false)]]
SEXP cpp_lp_residual(SEXP entries, SEXP b, SEXP x, bool transposed) {
  const int* to = INTEGER(optimlab::list_element(entries, transposed ? "column" : "row"));
  const int* from = INTEGER(optimlab::list_element(entries, transposed ? "row" : "column"));
  const Rcpp::NumericVector values(optimlab::list_element(entries, "value"));
  const double* factors = REAL(x);
  Numbers residual = numbers_from_r(b);
  Numbers size(residual.size());
  for (optimlab::Index k = 0, count = values.size(); k < count; ++k) {
    const double term = values[k] * factors[from[k] - 1];
    residual[to[k] - 1] -= term;
    size[to[k] - 1] += std::abs(term);
  }
  for (int i = 0; i < size_of(residual); ++i) {
    if (std::abs(residual[i]) <= optimlab::tol::kReportedZero * size[i]) residual[i] = 0;
  }
  return numbers_to_r(residual);
}

// Whether the entries are within range, finite, not zero, and in order by column and then by row.
// [[Rcpp::export(rng = false)]]
bool cpp_lp_entries_are_tidy(SEXP row, SEXP column, SEXP value, int rows, int columns) {
  const int* i = INTEGER(row);
  const int* j = INTEGER(column);
  const double* a = REAL(value);
  for (optimlab::Index k = 0, count = Rf_xlength(value); k < count; ++k) {
    if (i[k] < 1 || i[k] > rows || j[k] < 1 || j[k] > columns || a[k] == 0 ||
        !(std::abs(a[k]) < optimlab::tol::kFileInfinity))
      return false;
    if (k > 0 && std::pair(j[k], i[k]) <= std::pair(j[k - 1], i[k - 1])) return false;
  }
  return true;
}
