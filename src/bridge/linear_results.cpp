#include "bridge/linear_results.h"

namespace optimlab::linear {

using Rcpp::Named;

namespace {

// The entries come sorted by column, or are NULL.
SparseMatrix matrix_from_r(SEXP entries, int lines, double factor) {
  SparseMatrix matrix;
  if (entries == R_NilValue) {
    matrix.start.resize(lines + 1);
    return matrix;
  }
  const int* rows = INTEGER(list_element(entries, "row"));
  const int* columns = INTEGER(list_element(entries, "column"));
  SEXP values = list_element(entries, "value");
  const Index count = Rf_xlength(values);
  const double* value = REAL(values);
  matrix.entries.reserve(count);
  for (int j = 1, k = 0; j <= lines; ++j) {
    for (; k < count && columns[k] == j; ++k) matrix.add(rows[k] - 1, factor * value[k]);
    matrix.close_line();
  }
  return matrix;
}

}  // namespace

Numbers numbers_from_r(SEXP doubles) {
  if (doubles == R_NilValue) return {};
  return {REAL(doubles), REAL(doubles) + Rf_xlength(doubles)};
}

Rcpp::NumericVector numbers_to_r(const Numbers& numbers, double factor) {
  Rcpp::NumericVector result(numbers.begin(), numbers.end());
  for (double& number : result) number = factor * number + 0.0;
  return result;
}

Rcpp::List conflict_to_r(const Conflict& conflict) {
  const auto from_one = [](Indices positions) {
    for (int& position : positions) ++position;
    return positions;
  };
  return Rcpp::List::create(
      Named("constraints") = from_one(conflict.rows), Named("lower") = from_one(conflict.lower),
      Named("upper") = from_one(conflict.upper), Named("needs_integers") = conflict.needs_integers);
}

Rcpp::NumericVector big_m_to_r(const MilpResult& result) {
  if (!result.big_m) return {};
  return {result.big_m->row + 1.0, result.big_m->column + 1.0, result.big_m->value};
}

Model model_from_r(SEXP model) {
  const auto numbers = [&](const char* name) { return numbers_from_r(list_element(model, name)); };
  const double sign = list_flag(model, "maximize") ? -1 : 1;
  Model result;
  result.cost = numbers("cost");
  for (double& cost : result.cost) cost *= sign;
  result.offset = sign * list_number(model, "constant");
  result.lower = numbers("lower");
  result.upper = numbers("upper");
  const int* integer = LOGICAL(list_element(model, "integer"));
  result.integer.assign(integer, integer + result.columns());

  result.row_lower = result.row_upper = numbers("rhs");
  SEXP dir = list_element(model, "dir");
  const double* ranges = REAL(list_element(model, "ranges"));
  for (int i = 0; i < result.rows(); ++i) {
    const char sense = CHAR(STRING_ELT(dir, i))[0];
    if (sense == '<')
      result.row_lower[i] = std::isinf(ranges[i]) ? -kInfinity : result.row_lower[i] - ranges[i];
    if (sense == '>')
      result.row_upper[i] = std::isinf(ranges[i]) ? kInfinity : result.row_upper[i] + ranges[i];
  }
  result.widen_to_intended();

  result.by_column = matrix_from_r(list_element(model, "entries"), result.columns(), 1);
  return result;
}

QuadraticModel quadratic_model_from_r(SEXP model) {
  QuadraticModel result{model_from_r(model), {}};
  result.triangle = matrix_from_r(list_element(model, "quadratic"), result.linear.columns(),
                                  list_flag(model, "maximize") ? -1 : 1);
  return result;
}

PivotRule pivot_rule_in(SEXP problem) {
  static const Choices<PivotRule> kRules = {{"dantzig", PivotRule::Dantzig},
                                            {"bland", PivotRule::Bland},
                                            {"steepest_edge", PivotRule::SteepestEdge}};
  return kRules.in(problem, "rule");
}

LinearSession::LinearSession(SEXP problem)
    : Session(problem,
              Rf_getAttrib(list_element(list_element(problem, "model"), "cost"), R_NamesSymbol)),
      model_(quadratic_model_from_r(option("model"))),
      iterates_(keep_history(model().columns())) {}

void LinearSession::record(const Numbers& x) {
  if (visit(x.data(), value_of(x))) throw Halt{{Status::Stopped, "The callback asked to stop."}};
}

void LinearSession::record_if_first(const Numbers& x) {
  if (visited().count == 0 && !x.empty()) iterates_.record(x.data(), value_of(x), nullptr);
}

MilpOptions LinearSession::milp_options() {
  MilpOptions options;
  options.most_nodes = limit();
  options.gap = list_number(problem(), "gap", options.gap);
  options.start = numbers_from_r(option("start"));
  options.improved = [this](const Numbers& x) {
    record(x);
    if (sign() * visited().f <= sign() * list_number(control(), "target")) {
      throw Halt{{Status::Converged, "The target was reached."}};
    }
  };
  return options;
}

Rcpp::List LinearSession::report(LpResult& result, const std::function<void()>& solve,
                                 const std::function<void(Rcpp::List&)>& add_fields) {
  const auto progress = [&] {
    return Progress{static_cast<double>(result.steps + result.pivots), visited().f};
  };
  return run(result.outcome, solve, progress, [&] {
    record_if_first(result.x);
    Rcpp::List fields = Rcpp::List::create(
        Named("x") = numbers_to_r(result.x), Named("ray") = numbers_to_r(result.ray),
        Named("duals") = numbers_to_r(result.duals, sign()),
        Named("certificate") = numbers_to_r(result.certificate),
        Named("iterations") = static_cast<double>(result.steps > 0 ? result.steps : result.pivots),
        Named("crossed_over") = result.steps > 0,
        Named("pivots") = static_cast<double>(result.pivots),
        Named("evaluations") = static_cast<double>(result.steps + result.pivots + 1));
    add_fields(fields);
    return fields;
  });
}

Rcpp::List LinearSession::report(MilpResult& result, const std::function<void()>& solve,
                                 const std::function<void(Rcpp::List&)>& add_fields) {
  const auto progress = [&] {
    return Progress{static_cast<double>(result.nodes), visited().f, sign() * result.bound};
  };
  Conflict conflict;
  const auto solve_and_explain = [&] {
    solve();
    if (result.outcome.status == Status::Infeasible)
      conflict = integer_conflict(model(), result, limiter());
  };
  return run(result.outcome, solve_and_explain, progress, [&] {
    record_if_first(result.x);
    Rcpp::List fields = Rcpp::List::create(Named("x") = numbers_to_r(result.x),
                                           Named("ray") = numbers_to_r(result.ray),
                                           Named("bound") = sign() * result.bound + 0.0,
                                           Named("iterations") = static_cast<double>(result.nodes),
                                           Named("evaluations") = visited().count,
                                           Named("pivots") = static_cast<double>(result.pivots));
    fields["big_m"] = big_m_to_r(result);
    fields["conflict"] = conflict_to_r(conflict);
    if (!conflict.needs_integers) fields["certificate"] = numbers_to_r(conflict.certificate);
    add_fields(fields);
    return fields;
  });
}

}  // namespace optimlab::linear
