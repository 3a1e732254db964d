#include "bridge/convert.h"
#include "bridge/function_session.h"
#include "program/sparse/derivatives.h"
#include "solve/fallback_chain.h"

using optimlab::FunctionSession;

namespace {

const optimlab::Program* program_in(SEXP prepared) {
  return prepared == R_NilValue ? nullptr : &optimlab::compiled_in(prepared)->program;
}

optimlab::Problem problem_of(FunctionSession& session, SEXP start_rows) {
  optimlab::Problem problem{
      session.constrained(), session.start(), optimlab::to_vector(start_rows), {}};
  problem.has_own_derivatives = optimlab::list_flag(session.problem(), "has_gradient") ||
                                optimlab::list_flag(session.problem(), "has_hessian");
  for (SEXP part : {session.problem(), session.option("equality"), session.option("inequality")}) {
    if (part == R_NilValue) continue;
    const optimlab::Compiled* compiled = optimlab::compiled_in(part);
    if (compiled == nullptr || !compiled->program.calls.empty()) return problem;
  }
  problem.programs.objective = program_in(session.problem());
  problem.programs.equality = program_in(session.option("equality"));
  problem.programs.inequality = program_in(session.option("inequality"));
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
  return Rcpp::List::create(Rcpp::Named("method") = methods, Rcpp::Named("reason") = reasons,
                            Rcpp::Named("steps") = steps);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_minimize(SEXP prepared, SEXP start_rows, const std::string& method, double rows) {
  FunctionSession session(prepared);
  const optimlab::Problem problem = problem_of(session, start_rows);
  optimlab::FallbackChain chain(problem, method);
  Rcpp::List result = session.drive(chain, rows);
  result.push_back(optimlab::to_r(chain.multipliers()), "multipliers");
  result.push_back(plan_to_r(chain.records()), "plan");
  return result;
}

// [[Rcpp::export(rng = false)]]
bool cpp_fits_sqp(double variables, double rows) {
  return optimlab::fits_sqp(static_cast<optimlab::Index>(variables),
                            static_cast<optimlab::Index>(rows));
}

// [[Rcpp::export(rng = false)]]
bool cpp_calls_r(SEXP program) {
  return !Rcpp::XPtr<optimlab::Compiled>(program)->program.calls.empty();
}

// For tests: the Jacobian and the Hessian of the weighted sum, from the sparse derivatives.
// [[Rcpp::export(rng = false)]]
SEXP cpp_sparse_derivatives(SEXP prepared, SEXP weights) try {
  using optimlab::Matrix;
  optimlab::Limiter limiter = optimlab::interruptible_limiter();
  const optimlab::Vector x = optimlab::to_vector(optimlab::list_element(prepared, "x"));
  const auto tape = optimlab::sparse::record_tape({program_in(prepared)}, x, limiter);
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

// [[Rcpp::export(rng = false)]]
bool cpp_is_sum_of_squares(SEXP problem) {
  return FunctionSession(problem).objective().squares() > 0;
}
