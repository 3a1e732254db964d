#include "bridge/convert.h"
#include "bridge/function_session.h"
#include "descent/interior/interior_point.h"
#include "descent/minimizer.h"
#include "descent/relay.h"
#include "descent/sqp.h"

using optimlab::FunctionSession;

namespace {

const optimlab::Program* program_in(SEXP prepared) {
  return prepared == R_NilValue ? nullptr : &optimlab::compiled_in(prepared)->program;
}

// "sqp", "interior", "interior_for_kinks" or "interior_for_feasibility".
optimlab::Relay::Runner runner(FunctionSession& session, const std::string& name,
                               const optimlab::Vector& start_values) {
  using Started = std::unique_ptr<optimlab::ConstrainedMethod>;
  return [&session, name, &start_values](const optimlab::Point& start,
                                         bool has_feasible_point) -> Started {
    if (name == "interior_for_feasibility" && has_feasible_point) return nullptr;
    optimlab::Constrained& problem = session.constrained();
    const optimlab::Vector values =
        start.x == session.start().x ? start_values : problem.values(start.x);
    if (name == "sqp") return std::make_unique<optimlab::Sqp>(problem, start, values);
    optimlab::ModelPrograms programs;
    programs.objective = program_in(session.problem());
    programs.equality = program_in(session.option("equality"));
    programs.inequality = program_in(session.option("inequality"));
    return std::make_unique<optimlab::InteriorPoint>(problem, programs, start, values,
                                                     name == "interior_for_kinks");
  };
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_minimize(SEXP problem, const std::string& method, double rows) {
  FunctionSession session(problem);
  optimlab::Minimizer minimizer(session.objective(), session.start(), method);
  return session.drive(minimizer, rows);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_minimize_constrained(SEXP problem, SEXP start_values,
                              const std::vector<std::string>& methods, double rows) {
  FunctionSession session(problem);
  const optimlab::Vector values = optimlab::to_vector(start_values);
  std::vector<optimlab::Relay::Runner> runners;
  runners.reserve(methods.size());
  for (const std::string& name : methods) runners.push_back(runner(session, name, values));
  optimlab::Relay method(std::move(runners), session.start());
  Rcpp::List result = session.drive(method, rows);
  result.push_back(optimlab::to_r(method.multipliers()), "multipliers");
  return result;
}

// [[Rcpp::export(rng = false)]]
bool cpp_calls_r(SEXP program) {
  return !Rcpp::XPtr<optimlab::Compiled>(program)->program.calls.empty();
}

// [[Rcpp::export(rng = false)]]
bool cpp_has_kinks(SEXP problem) { return program_in(problem)->kinks; }

// For tests: the Jacobian and the Hessian of the weighted sum, from the sparse derivatives.
// [[Rcpp::export(rng = false)]]
SEXP cpp_sparse_derivatives(SEXP prepared, SEXP weights) try {
  using optimlab::Matrix;
  optimlab::Watch watch = optimlab::interruptible_watch();
  const optimlab::Vector x = optimlab::to_vector(optimlab::list_element(prepared, "x"));
  const auto tape = optimlab::sparse::record_tape({program_in(prepared)}, x, watch);
  optimlab::sparse::Derivatives derivatives(tape, watch);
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
