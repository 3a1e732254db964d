#include "bridge/convert.h"
#include "bridge/session.h"
#include "descent/gradient_descent.h"
#include "descent/newton_descent.h"
#include "descent/steepest_descent.h"

using optimlab::Session;

// [[Rcpp::export(rng = false)]]
SEXP cpp_gradient_descent(SEXP problem, double rate, bool normalize, double rows) {
  Session session(problem);
  optimlab::GradientDescent method(session.objective(), session.start().x.size(), rate, normalize);
  return session.run(method, rows);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_steepest_descent(SEXP problem, double max_rate, const std::string& search, int points,
                          double rows) {
  Session session(problem);
  optimlab::SteepestDescent method(session.objective(), session.start().x.size(), max_rate,
                                   {search, points});
  return session.run(method, rows);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_newton_descent(SEXP problem, double ridge, double threshold, double rows) {
  Session session(problem);
  optimlab::NewtonDescent method(session.objective(), session.start().x.size(), {ridge, threshold});
  return session.run(method, rows);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_line_search(SEXP problem, SEXP end, const std::string& search, int points) {
  Session session(problem);
  const optimlab::Vector far_end = optimlab::to_vector(end);
  optimlab::Line line(session.objective(), session.start(), far_end, optimlab::kNaN);
  optimlab::LineSearch(search, points).run(line);
  return optimlab::to_r(line.best().t == 0 ? session.start().x : line.point(line.best().t));
}
