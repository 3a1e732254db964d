#pragma once

#include <functional>

#include "bridge/choice.h"
#include "bridge/session.h"
#include "linear/conflict.h"
#include "linear/pivot_rule.h"
#include "linear/solve_lp.h"
#include "linear/solve_milp.h"
#include "linear/solve_qp.h"

namespace optimlab {

// A count of R's, which may be Inf.
inline Index as_count(double limit) {
  constexpr Index kNoLimit = std::numeric_limits<Index>::max();
  return limit < static_cast<double>(kNoLimit) / 2 ? static_cast<Index>(limit) : kNoLimit;
}

}  // namespace optimlab

// The models and results of the linear solvers, in R's terms.
namespace optimlab::linear {

Numbers numbers_from_r(SEXP doubles);
Rcpp::NumericVector numbers_to_r(const Numbers& numbers, double factor = 1);
// The positions from 1 of its `constraints`, and of the variables with a `lower` or `upper` part.
Rcpp::List conflict_to_r(const Conflict& conflict);
// The row and the column from 1, and the coefficient. Empty if there is none.
Rcpp::NumericVector big_m_to_r(const MilpResult& result);
PivotRule pivot_rule_in(SEXP problem);

// A checked lp_model as a minimisation, so the costs of a maximisation are negated.
Model model_from_r(SEXP model);
QuadraticModel quadratic_model_from_r(SEXP model);

// A Session on an lp_model.
class LinearSession : public Session {
 public:
  explicit LinearSession(SEXP problem);

  Index limit() const { return as_count(list_number(problem(), "K")); }
  const Model& model() const { return model_.linear; }
  const QuadraticModel& quadratic_model() const { return model_; }

  void record(const Numbers& x);
  // The options of an integer solver, with each incumbent recorded.
  MilpOptions milp_options();

  // Calls `solve`, which fills `result`, and returns that as a list with any fields of its own.
  Rcpp::List report(LpResult& result, const std::function<void()>& solve,
                    const std::function<void(Rcpp::List&)>& add_fields);
  Rcpp::List report(MilpResult& result, const std::function<void()>& solve,
                    const std::function<void(Rcpp::List&)>& add_fields);

 private:
  double value_of(const Numbers& x) const { return sign() * model_.objective(x) + 0.0; }
  void record_if_first(const Numbers& x);

  QuadraticModel model_;
  History& iterates_;
};

}  // namespace optimlab::linear
