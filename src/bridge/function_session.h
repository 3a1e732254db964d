#pragma once

#include "bridge/session.h"
#include "bridge/user_function.h"
#include "bridge/user_map.h"
#include "core/driver.h"
#include "core/sum_of_squares.h"
#include "program/structure/graph_model.h"

namespace optimlab {

// From the `lower` and `upper` of a list, if it has them.
Box box_of(SEXP problem);

// Without an `objective` unless every function has compiled, with no call left to R.
ModelPrograms programs_of(SEXP problem);

// A Session on a function objective, whose methods run under a Driver.
class FunctionSession : public Session {
 public:
  // `problem` is the list that the R function prepare_problem() makes.
  explicit FunctionSession(SEXP problem);

  Objective& objective() { return objective_; }
  UserFunction& function() { return function_; }
  Constrained& constrained();
  const Point& start() const { return start_; }

  // A method that sees points besides its iterates keeps the best feasible one in `incumbent`.
  Rcpp::List drive(Method& method, double max_rows, const Point* incumbent = nullptr);
  // For a method that passes several iterates within one step; see Driver::visit().
  void show(const Point& point) { driver_->visit(point); }

  // What drive() adds to its result, and to its report of progress.
  std::function<Rcpp::List()> more_fields = [] { return Rcpp::List(); };
  std::function<void(Progress&)> more_progress = [](Progress&) {};
  bool shows_incumbents = false;

 private:
  bool observe(const RunState& state);

  Box box_;
  UserFunction function_;
  Point start_;
  // Where the problem has `residuals`, they stand in for `f`, which is the sum of their squares.
  std::unique_ptr<UserMap> residuals_;
  std::unique_ptr<SumOfSquares> squares_;
  Objective objective_;
  std::optional<UserConstraints> constraints_;
  Driver* driver_ = nullptr;
};

}  // namespace optimlab
