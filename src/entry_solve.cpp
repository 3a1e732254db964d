#include "bridge/convert.h"
#include "bridge/function_session.h"
#include "bridge/linear_results.h"
#include "program/sparse/derivatives.h"
#include "solve/fallback_chain.h"
#include "solve/solve.h"

using optimlab::FunctionSession;

namespace {

optimlab::Problem problem_of(FunctionSession& session, SEXP start_rows) {
  using optimlab::list_flag;
  SEXP given = session.problem();
  optimlab::Problem problem{session.constrained(), session.start(), optimlab::to_vector(start_rows),
                            optimlab::programs_of(given)};
  problem.has_own_derivatives = list_flag(given, "has_gradient") || list_flag(given, "has_hessian");
  SEXP model = session.option("as_model");
  if (model == R_NilValue) return problem;
  const Rcpp::LogicalVector integer(optimlab::list_element(model, "integer"));
  problem.integer.assign(integer.begin(), integer.end());
  problem.may_be_read = true;
  problem.most_work = optimlab::as_count(optimlab::list_number(model, "most_work"));
  problem.shows_pivots = list_flag(model, "shows_pivots");
  problem.show = [&session](const optimlab::Point& point) { session.show(point); };
  return problem;
}

Rcpp::List plan_to_r(const std::vector<optimlab::FallbackChain::Record>& records) {
  std::vector<std::string> methods;
  std::vector<std::string> reasons;
  std::vector<double> steps;
  for (const optimlab::FallbackChain::Record& record : records) {
    methods.push_back(record.method);
    reasons.emplace_back(record.reason);
    steps.push_back(static_cast<double>(record.steps));
  }
  Rcpp::List plan =
      Rcpp::List::create(Rcpp::Named("method") = methods, Rcpp::Named("reason") = reasons,
                         Rcpp::Named("steps") = steps);
  Rf_setAttrib(plan, R_ClassSymbol, Rf_mkString("data.frame"));
  Rf_setAttrib(plan, R_RowNamesSymbol,
               Rcpp::IntegerVector::create(NA_INTEGER, -static_cast<int>(steps.size())));
  return plan;
}

Rcpp::List findings_to_r(const optimlab::FallbackChain& chain, double sign) {
  using Rcpp::Named;
  const optimlab::ModelFindings& found = chain.findings();
  const Rcpp::List plain = Rcpp::List::create(
      Named("multipliers") = optimlab::to_r(chain.multipliers()),
      Named("plan") = plan_to_r(chain.records()), Named("unsuited") = chain.was_unsuited());
  if (found.kind == nullptr) return plain;
  return optimlab::joined(
      plain, Rcpp::List::create(Named("ray") = optimlab::linear::numbers_to_r(found.ray),
                                Named("conflict") = optimlab::linear::conflict_to_r(found.conflict),
                                Named("bound") = sign * found.search.bound + 0.0,
                                Named("big_m") = optimlab::linear::big_m_to_r(found.search)));
}

}  // namespace

// `unsuited` is set if no method can take the problem.
// [[Rcpp::export(rng = false)]]
SEXP cpp_minimize(SEXP prepared, SEXP start_rows, const std::string& method, SEXP most_iterates) {
  FunctionSession session(prepared);
  const optimlab::Problem problem = problem_of(session, start_rows);
  const std::vector<optimlab::Turn> turns = optimlab::plan(problem, method);
  if (turns.empty()) return Rcpp::List::create(Rcpp::Named("unsuited") = true);
  optimlab::FallbackChain chain(problem, method, turns);
  const optimlab::ModelFindings& found = chain.findings();
  session.more_fields = [&] { return findings_to_r(chain, session.sign()); };
  session.shows_incumbents = !problem.integer.empty();
  session.more_progress = [&](FunctionSession::Progress& now) {
    if (problem.integer.empty()) return;
    now = {static_cast<double>(found.search.nodes), found.search.x.empty() ? optimlab::kNaN : now.f,
           session.sign() * found.search.bound};
  };
  const double rows = most_iterates == R_NilValue
                          ? static_cast<double>(optimlab::default_iterates(problem.variables()))
                          : Rf_asReal(most_iterates);
  return session.drive(chain, rows, &found.incumbent);
}

// For tests: the Jacobian and the Hessian of the weighted sum, from the sparse derivatives.
// [[Rcpp::export(rng = false)]]
SEXP cpp_sparse_derivatives(SEXP prepared, SEXP weights) try {
  using optimlab::Matrix;
  optimlab::Limiter limiter = optimlab::interruptible_limiter();
  const optimlab::Vector x = optimlab::to_vector(optimlab::list_element(prepared, "x"));
  const auto tape =
      optimlab::sparse::record_tape({&optimlab::compiled_in(prepared)->program}, x, limiter);
  optimlab::sparse::Derivatives derivatives(tape, limiter);
  const optimlab::sparse::Jacobian& jacobian = derivatives.differentiate(tape.graph.values(x));
  const optimlab::sparse::Rows lower = derivatives.hessian(optimlab::to_vector(weights));
  Matrix slopes(jacobian.outputs.rows(), x.size());
  Matrix bends(x.size(), x.size());
  for (optimlab::Index j = 0; j < x.size(); ++j) {
    const optimlab::Vector move = jacobian.extended(optimlab::Vector::Unit(x.size(), j));
    slopes.col(j) = jacobian.outputs * move;
    optimlab::Vector change = lower.selfadjointView<Eigen::Lower>() * move;
    jacobian.pass_back(change);
    bends.col(j) = change.head(x.size());
  }
  const optimlab::Index entries =
      jacobian.outputs.nonZeros() + jacobian.links.nonZeros() + lower.nonZeros();
  return Rcpp::List::create(Rcpp::Named("jacobian") = optimlab::to_r(slopes),
                            Rcpp::Named("hessian") = optimlab::to_r(bends),
                            Rcpp::Named("entries") = static_cast<double>(entries));
} catch (const optimlab::structure::Obstacle&) {
  return R_NilValue;
}
