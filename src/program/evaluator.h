#pragma once

#include <memory>

#include "core/algebra.h"
#include "program/jet.h"
#include "program/machine.h"
#include "program/squares.h"

namespace optimlab {

class SummedGroup;

// Values and exact derivatives of a program. Each call returns false where the program
// leaves the point to R. One evaluator serves one thread.
class Evaluator {
 public:
  using View = Eigen::Ref<const Vector>;

  Evaluator(const Program& program, Limiter& limiter);

  // Runs the program at x unless its last run was there. The result is in output().
  bool evaluate(const View& x);
  const double* output() { return machine_.values() + program_.output.start; }

  // False where routines leave the derivatives to differences of the whole program. With calls to R
  // there are no second derivatives in any case.
  bool is_differentiable() const;

  // The gradient of one element of the output, by a reverse sweep.
  bool gradient(const View& x, Eigen::Ref<Vector> result, Index element = 0);

  // The same for the usual case, with the least overhead: the last run was at x and met nothing
  // unusual, and the answer is finite. Otherwise false, and nothing is known.
  bool plain_gradient(const Vector& x, Vector& result);

  // The Hessian of the weighted sum of the output, by reverse sweeps on jets.
  bool hessian(const Vector& x, const Vector& weights, Matrix& result);

  // The derivatives of the whole output, by whichever of sweeps and jets takes fewer runs.
  bool jacobian(const Vector& x, Matrix& result);

  // 2 J' W J, for the Jacobian J of the residuals and their weights W.
  bool gauss_newton(const Vector& x, const Squares& squares, Matrix& result);

  // The whole memory after a run that keeps every result, or null; and the Jacobian of some of it.
  const double* inner_values(const Vector& x);
  bool inner_jacobian(const Vector& x, const std::vector<Address>& addresses, Matrix& result);

  // The derivative of the whole output along one direction.
  bool along(const Vector& x, const Vector& direction, Vector& result);

  // How many operations were non-smooth in the last call. Its derivative is then in doubt.
  Index nonsmooth_count() const { return nonsmooth_count_; }

  // See Machine::forgive().
  bool forgive();
  void stop_forgiving();

  // How far R's values may be from those of the last run, for the tolerances of its methods.
  Vector allowed_errors();

  // The largest finite number of the last run, which sets the scale of its rounding errors.
  double largest_value();

 private:
  bool ran_at(const double* x);
  bool run(const View& x, bool record);
  template <class AddressOf>
  bool forward_jacobian(const Vector& x, const AddressOf& address_of, Matrix& result);
  bool regression_hessian(const Vector& x, const Vector& weights, Matrix& result);
  bool summed_gauss_newton(const Vector& x, Matrix& result);
  Jet* load_jets(const Vector& x);
  bool run_loaded_jets(bool record);
  bool run_jets(const Vector& x, Index first_variable, bool record);

  const Program& program_;
  Limiter& limiter_;
  Machine<double> machine_;
  std::unique_ptr<Machine<Jet>> jets_;
  Vector jets_at_;  // where they hold the whole Jacobian of a program that approximates
  std::shared_ptr<SummedGroup> squares_;
  Matrix residual_jacobian_;
  Index nonsmooth_count_ = 0;
  int rough_gradients_ = 0;
  bool has_values_ = false;
  bool can_sweep_ = false;
  bool gradients_wanted_ = false;
};

}  // namespace optimlab
