#include "bridge/simplex_session.h"

#include <optional>

#include "bridge/convert.h"
#include "bridge/observer.h"
#include "bridge/r_history.h"
#include "linear/two_phase.h"

namespace optimlab {

namespace {

using Rcpp::Named;

constexpr Index kMostRecordedCells = 2000000;

DenseLp lp_of(SEXP problem, double sign) {
  const auto vector = [&](const char* name) { return to_vector(list_element(problem, name)); };
  DenseLp lp{to_matrix(list_element(problem, "rows")),
             {},
             vector("rhs"),
             sign * vector("cost"),
             vector("lower"),
             vector("upper")};
  for (const int sense : Rcpp::IntegerVector(list_element(problem, "senses"))) {
    lp.senses.push_back(static_cast<Sense>(sense));
  }
  return lp;
}

// Positions count from 1 in R, and 0 means none.
Rcpp::List tableaus_of(const TwoPhaseResult& result) {
  Rcpp::List tableaus(result.tableaus.size());
  for (Index i = 0; i < tableaus.size(); ++i) {
    const TableauRecord& record = result.tableaus[i];
    Rcpp::IntegerVector basis(record.basis.begin(), record.basis.end());
    for (int& column : basis) ++column;
    tableaus[i] = Rcpp::List::create(
        Named("cells") = to_r(record.cells), Named("basis") = basis, Named("phase") = record.phase,
        Named("pivot") =
            Rcpp::IntegerVector::create(record.pivot_row + 1, record.pivot_column + 1));
  }
  return tableaus;
}

Rcpp::IntegerMatrix roles_of(const TwoPhaseResult& result) {
  Rcpp::IntegerMatrix roles(static_cast<int>(result.roles.size()), 2);
  for (int j = 0; j < roles.nrow(); ++j) {
    roles(j, 0) = result.roles[j].kind + 1;
    roles(j, 1) = static_cast<int>(result.roles[j].source + 1);
  }
  return roles;
}

}  // namespace

Rcpp::List run_simplex(SEXP problem) {
  SEXP control = list_element(problem, "control");
  SEXP x_names = Rf_getAttrib(list_element(problem, "cost"), R_NamesSymbol);
  const double sign = list_flag(problem, "maximize") ? 1 : -1;
  const DenseLp lp = lp_of(problem, sign);
  TwoPhaseResult result;
  double value = kNaN;
  double vertices = 0;

  Watch watch(list_number(control, "max_time"), [&](double seconds) {
    check_interrupt();
    SEXP progress = list_element(problem, "progress");
    if (progress == R_NilValue) return;
    call_r(progress, {Rcpp::NumericVector{seconds, static_cast<double>(result.pivots), value}});
  });
  std::optional<RHistory> history;
  TwoPhaseHooks hooks;
  hooks.most_recorded_cells = list_flag(control, "history") ? kMostRecordedCells : 0;
  hooks.restart = [&] {
    history.emplace(lp.cost.size(), std::vector<std::string>{}, control, 0);
    vertices = 0;
  };
  hooks.vertex = [&](const Vector& x) {
    value = sign * lp.cost.dot(x) + 0.0;
    ++vertices;
    history->history().record(x.data(), value, nullptr);
    SEXP callback = list_element(control, "callback");
    if (callback == R_NilValue) return false;
    const Point vertex{x, value};
    watch.tick(Watch::kWorkPerCheck);
    return callback_stops(callback, vertices, vertex, vertex, vertices, x_names);
  };

  const auto summary = [&] {
    return Rcpp::List::create(
        Named("x") = to_r(result.x), Named("history") = history->take(x_names),
        Named("status") = status_name(result.outcome.status),
        Named("message") = result.outcome.message,
        Named("iterations") = static_cast<double>(result.pivots), Named("evaluations") = vertices,
        Named("duals") = to_r(Vector(sign * result.duals.array() + 0.0)),
        Named("rhs_ranges") = to_r(result.rhs_ranges), Named("ray") = to_r(result.ray),
        Named("certificate") = to_r(result.certificate), Named("roles") = roles_of(result),
        Named("tableaus") = tableaus_of(result));
  };
  hooks.restart();
  try {
    solve_two_phase(lp, static_cast<PivotRule>(Rf_asInteger(list_element(problem, "rule"))), hooks,
                    watch, result);
  } catch (...) {
    Rf_defineVar(Rf_install("partial"), summary(), list_element(problem, "state"));
    throw;
  }
  return summary();
}

}  // namespace optimlab
