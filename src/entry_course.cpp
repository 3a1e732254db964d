#include "bridge/choice.h"
#include "bridge/convert.h"
#include "bridge/draws.h"
#include "bridge/function_session.h"
#include "bridge/updates.h"
#include "course/broyden.h"
#include "course/conjugate_gradient.h"
#include "course/gradient_descent.h"
#include "course/interval_search.h"
#include "course/newton_descent.h"
#include "course/newton_raphson.h"
#include "course/safeguarded_newton.h"
#include "course/steepest_descent.h"
#include "course/update_descent.h"

namespace {

using optimlab::FunctionSession;

// More iterates than any run reaches.
constexpr double kNoRowLimit = 1e15;

// `rule` is the list that the R function check_search() makes.
optimlab::LineSearch search_of(SEXP rule, optimlab::Random& draws) {
  const auto count = [&](const char* name) {
    return static_cast<optimlab::Index>(optimlab::list_number(rule, name));
  };
  optimlab::LineSearch search(Rcpp::as<std::string>(optimlab::list_element(rule, "name")),
                              count("points"), count("samples"), draws);
  search.armijo_constant = optimlab::list_number(rule, "armijo_constant", 0);
  search.wolfe_constant = optimlab::list_number(rule, "wolfe_constant", 0);
  search.backtrack_factor = optimlab::list_number(rule, "backtrack_factor", 0);
  return search;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_gradient_descent(SEXP problem, double rate, bool normalize, double rows) {
  FunctionSession session(problem);
  optimlab::GradientDescent method(session.objective(), session.start().x.size(), rate, normalize);
  return session.drive(method, rows);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_update_descent(SEXP problem, SEXP update, double rows) {
  FunctionSession session(problem);
  optimlab::UpdateDescent method(session.objective(), session.start().x.size(),
                                 optimlab::update_of(update, session));
  return session.drive(method, rows);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_steepest_descent(SEXP problem, double max_rate, SEXP rule, double rows) {
  FunctionSession session(problem);
  optimlab::Draws draws(session.option("next_draws"), session.random());
  optimlab::SteepestDescent method(session.objective(), session.start().x.size(), max_rate,
                                   search_of(rule, draws));
  return session.drive(method, rows);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_conjugate_gradient(SEXP problem, const std::string& update, double max_rate, SEXP rule,
                            double rows) {
  using Formula = optimlab::ConjugateGradient::Formula;
  const optimlab::Choices<Formula> formulas = {{"polak_ribiere", Formula::PolakRibiere},
                                               {"fletcher_reeves", Formula::FletcherReeves}};
  FunctionSession session(problem);
  optimlab::Draws draws(session.option("next_draws"), session.random());
  optimlab::ConjugateGradient method(session.objective(), session.start().x.size(), max_rate,
                                     search_of(rule, draws), formulas.named(update.c_str()));
  return session.drive(method, rows);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_newton_descent(SEXP problem, double ridge, double threshold, double damping, double rows) {
  FunctionSession session(problem);
  optimlab::NewtonDescent method(session.objective(), session.start().x.size(), {ridge, threshold},
                                 damping);
  return session.drive(method, rows);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_safeguarded_newton(SEXP problem, double damping, double rows) {
  FunctionSession session(problem);
  optimlab::SafeguardedNewton method(session.objective(), session.start().x.size(), damping);
  return session.drive(method, rows);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_broyden_descent(SEXP problem, double rows) {
  FunctionSession session(problem);
  optimlab::Broyden method(session.objective(), session.start().x.size());
  return session.drive(method, rows);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_newton_raphson(SEXP problem, SEXP start_residuals, double rows) {
  FunctionSession session(problem);
  session.constrained().count_equalities_as_evaluations();
  optimlab::NewtonRaphson method(session.constrained(), optimlab::to_vector(start_residuals));
  return session.drive(method, rows);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_line_search(SEXP problem, SEXP end, SEXP rule) {
  FunctionSession session(problem);
  optimlab::Draws draws(session.option("next_draws"), session.random());
  const optimlab::Vector far_end = optimlab::to_vector(end);
  optimlab::Line line(session.objective(), session.start(), far_end, optimlab::kNaN);
  search_of(rule, draws).run(line);
  session.random().hand_to_r();
  return optimlab::to_r(line.best().t == 0 ? session.start().x : line.point(line.best().t));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_interval_search(SEXP problem, SEXP end, SEXP rule) {
  FunctionSession session(problem);
  optimlab::Draws draws(session.option("next_draws"), session.random());
  optimlab::IntervalSearch method(session.objective(), session.start(), optimlab::to_vector(end),
                                  search_of(rule, draws));
  return session.drive(method, kNoRowLimit);
}
