#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "core/algebra.h"
#include "core/limiter.h"
#include "program/program.h"

namespace optimlab::laplace {

// Why there is no Laplace approximation at a point.
struct Failure {
  enum Kind : std::uint8_t { None, NotFinite, NoMode, Singular, Unrecordable };

  Kind kind = None;
  int effect = -1;          // for Singular, a random effect that is not determined
  std::string reason = {};  // for Unrecordable, as in structure::Obstacle
};

// The minimisation of a joint negative log-density over its random effects, by Newton's method on
// sparse matrices, and the Laplace approximation at that minimum.
class InnerProblem {
 public:
  // The density is exp(-sign * joint), and `random` lists the inputs that are integrated out.
  InnerProblem(const Program& joint, std::vector<int> random, double sign, Limiter& limiter);
  ~InnerProblem();

  // Moves the random effects in x to their modes, and returns the negative logarithm of the
  // integral. It is NaN after a failure.
  double solve(Vector& x);
  const Failure& failure() const { return failure_; }

  // These are at the point where solve() last succeeded.
  double joint() const;
  // The gradient of solve()'s value by the fixed inputs, in their places among all the inputs.
  Vector gradient();
  // The diagonal of the inverse Hessian.
  Vector conditional_variances();

 private:
  struct Recording;

  double evaluate(const Vector& x);
  bool differentiate();
  bool factorize();
  bool factorize_damped();
  bool search(Vector& x, const Vector& step, double decrement, bool is_trusted);
  double fail(Failure failure);

  const Program& joint_;
  std::vector<int> random_;
  double sign_;
  Limiter& limiter_;
  std::unique_ptr<Recording> recording_;
  std::vector<double> values_;  // of the nodes
  Vector slope_;
  Vector hessian_;  // the entries of its lower triangle
  Vector trial_;
  double damping_ = 0;
  Failure failure_;
};

}  // namespace optimlab::laplace
