#include <numeric>

#include "bridge/convert.h"
#include "bridge/linear_results.h"
#include "linear/tableau.h"
#include "linear/two_phase.h"

using namespace optimlab;

namespace {

using Rcpp::Named;

constexpr Index kMostRecordedCells = 2000000;

// The tables maximise, so `sign` turns the user's costs into gains.
DenseLp lp_of(SEXP problem, double sign) {
  const auto vector = [&](const char* name) { return to_vector(list_element(problem, name)); };
  DenseLp lp{to_matrix(list_element(problem, "rows")),
             {},
             vector("rhs"),
             sign * vector("cost"),
             vector("lower"),
             vector("upper")};
  for (const int sense : Rcpp::IntegerVector(list_element(problem, "senses"))) {
    lp.senses.push_back(sense == 0 ? Sense::Equal : sense > 0 ? Sense::AtMost : Sense::AtLeast);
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

Rcpp::List roles_of(const TwoPhaseResult& result) {
  static const Choices<ColumnRole::Kind> kKinds = {{"plain", ColumnRole::Plain},
                                                   {"above_lower", ColumnRole::AboveLower},
                                                   {"below_upper", ColumnRole::BelowUpper},
                                                   {"positive_part", ColumnRole::PositivePart},
                                                   {"negative_part", ColumnRole::NegativePart},
                                                   {"slack", ColumnRole::Slack},
                                                   {"surplus", ColumnRole::Surplus},
                                                   {"artificial", ColumnRole::Artificial}};
  std::vector<int> sources;
  sources.reserve(result.roles.size());
  for (const ColumnRole& role : result.roles) sources.push_back(static_cast<int>(role.source + 1));
  return Rcpp::List::create(Named("kind") = kKinds.names_of(
                                result.roles, [](const ColumnRole& role) { return role.kind; }),
                            Named("source") = sources);
}

// A table taken a step at a time is not scaled, so no positive entry is too small to pivot on.
Tableau tableau_of(SEXP cells) {
  constexpr double kRoundingOfOnePivot = 1e-11;
  return {to_matrix(cells), std::vector<Index>(Rf_nrows(cells) - 1), {kRoundingOfOnePivot, 0}};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_simplex_algorithm(SEXP problem) {
  Session session(problem, Rf_getAttrib(list_element(problem, "cost"), R_NamesSymbol));
  const double gain = -session.sign();
  const DenseLp lp = lp_of(problem, gain);
  TwoPhaseResult result;
  TwoPhaseHooks hooks;
  hooks.most_recorded_cells = list_flag(session.control(), "history") ? kMostRecordedCells : 0;
  hooks.restart = [&] { session.keep_history(lp.cost.size()); };
  hooks.vertex = [&](const Vector& x) {
    return session.visit(x.data(), gain * lp.cost.dot(x) + 0.0);
  };
  hooks.restart();
  const auto solve = [&] {
    solve_two_phase(lp, linear::pivot_rule_in(problem), hooks, session.limiter(), result);
  };
  const auto progress = [&] {
    return Session::Progress{static_cast<double>(result.pivots), session.visited().f};
  };
  return session.run(result.outcome, solve, progress, [&] {
    return Rcpp::List::create(
        Named("x") = to_r(result.x), Named("iterations") = static_cast<double>(result.pivots),
        Named("evaluations") = session.visited().count,
        Named("duals") = to_r(Vector(gain * result.duals.array() + 0.0)),
        Named("rhs_ranges") = to_r(result.rhs_ranges), Named("ray") = to_r(result.ray),
        Named("certificate") = to_r(result.certificate), Named("roles") = roles_of(result),
        Named("tableaus") = tableaus_of(result));
  });
}

// The row and column of the next pivot in a table whose last columns are its slacks. 0 is none.
// [[Rcpp::export(rng = false)]]
SEXP cpp_choose_pivot(SEXP cells) {
  const Tableau tableau = tableau_of(cells);
  std::vector<Index> slacks(tableau.rows());
  std::iota(slacks.begin(), slacks.end(), tableau.columns() - tableau.rows());
  const Index column = tableau.steepest_column(tableau.columns(), Vector::Ones(tableau.columns()));
  const Index row = column == Tableau::kNone ? Tableau::kNone : tableau.leaving_row(column, slacks);
  return Rcpp::IntegerVector::create(row + 1, column + 1);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_pivot(SEXP cells, int row, int column) {
  Tableau tableau = tableau_of(cells);
  tableau.pivot(row - 1, column - 1);
  return to_r(tableau.cells());
}
