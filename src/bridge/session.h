#pragma once

#include "bridge/user_function.h"
#include "bridge/user_map.h"
#include "core/driver.h"

namespace optimlab {

// Everything that a run on a function objective needs from R, and the way back to R.
class Session {
 public:
  // `problem` is the list that the R function prepare_problem() makes.
  explicit Session(SEXP problem);

  Objective& objective() { return objective_; }
  UserFunction& function() { return function_; }
  Constrained& constrained();
  RStream& random() { return stream_; }
  const Point& start() const { return start_; }

  // If an R error or interrupt ends the run, the result so far is left as `partial` in the
  // problem's `state` environment before the condition goes on its way.
  // A method that sees points besides its iterates keeps the best feasible one in `incumbent`.
  Rcpp::List run(Method& method, double max_rows, const Point* incumbent = nullptr);

 private:
  void poll(double seconds);
  bool observe(const RunState& state);

  SEXP problem_;
  SEXP control_;
  SEXP x_names_;
  RStream stream_;
  Watch watch_;
  Box box_;
  UserFunction function_;
  Point start_;
  Objective objective_;
  std::optional<UserConstraints> constraints_;
  const RunState* state_ = nullptr;
};

}  // namespace optimlab
