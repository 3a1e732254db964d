#pragma once

#include <functional>

#include "bridge/r_history.h"
#include "core/status.h"
#include "core/watch.h"
#include "linear/solve_lp.h"
#include "linear/solve_milp.h"

namespace optimlab::linear {

Numbers numbers_from_r(SEXP doubles);
Rcpp::NumericVector numbers_to_r(const Numbers& numbers, double factor = 1);

// A checked lp_model as a minimisation, so the costs of a maximisation are negated.
Model model_from_r(SEXP model);

// What the linear solvers share in a run from R: the watch, progress, the history, the callback,
// and leaving the result as `partial` in the problem's `state` if R cuts the run short.
class LinearRun {
 public:
  explicit LinearRun(SEXP problem);

  SEXP option(const char* name) const { return list_element(problem_, name); }
  Index limit() const;
  const Model& model() const { return model_; }
  Watch& watch() { return watch_; }
  // Turns a value of the minimisation into the user's.
  double sign() const { return sign_; }

  void record(const Numbers& x);
  // The options of an integer solver, with each incumbent recorded.
  MilpOptions milp_options();

  // Calls `solve`, which fills `result`, and returns that as a list with any fields of its own.
  Rcpp::List run(LpResult& result, const std::function<void()>& solve,
                 const std::function<void(Rcpp::List&)>& add_fields);
  Rcpp::List run(MilpResult& result, const std::function<void()>& solve,
                 const std::function<void(Rcpp::List&)>& add_fields);

 private:
  Rcpp::List guarded(Outcome& outcome, const std::function<void()>& solve,
                     const std::function<Rcpp::List()>& fields);
  void poll(double seconds);
  void record_if_first(const Numbers& x);

  SEXP problem_;
  SEXP control_;
  SEXP x_names_;
  double sign_;
  Model model_;
  RHistory history_;
  Watch watch_;
  const Index* count_ = nullptr;
  const double* bound_ = nullptr;
  double value_ = kNaN;
  double records_ = 0;
};

}  // namespace optimlab::linear
