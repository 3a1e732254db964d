#pragma once

#include <optional>
#include <vector>

#include "core/residuals.h"
#include "local/stage.h"

namespace optimlab {

// Whether the objective has residuals, and few enough for dense factorisations of their Jacobian.
bool can_separate(const Objective& objective, Index variables);

// Splits the variables of a sum of squares into those in which the residuals are jointly linear,
// and the rest. Values show which they are, so it serves every engine.
class Separation {
 public:
  // Tests for linearity around both points.
  Separation(Objective& objective, const Vector& start, const Vector& reached);

  const std::vector<Index>& linear() const { return linear_; }
  const std::vector<Index>& nonlinear() const { return nonlinear_; }

  // Gives the linear variables their best values for the others. Returns the sum of squares that
  // linearity predicts there, which is infinite after a failure.
  double project(Vector& x);

  // A counted evaluation.
  bool values(const Vector& x, Vector& result);

 private:
  // Empty if the residuals do not feel the last of the variables.
  std::optional<bool> is_linear_at(const Vector& x, const std::vector<Index>& variables);
  bool find_column(const Vector& base, const Vector& there, Index j, double size, Vector& column);

  Objective& objective_;
  Residuals& residuals_;
  std::vector<Index> linear_;
  std::vector<Index> nonlinear_;
};

// Golub and Pereyra's variable projection, with Kaufman's Jacobian: Levenberg-Marquardt steps in
// the nonlinear variables, after each of which the linear ones are solved for. No step depends on
// units.
class VariableProjection final : public Stage {
 public:
  VariableProjection(Objective& objective, Separation& separation)
      : objective_(objective), separation_(separation) {}

  bool advance(const Point& current, Point& next) override;

  // Whether the latest model promised next to nothing, which it never does along an asymptote.
  bool has_settled() const { return has_settled_; }

 private:
  bool take(const Point& current, Vector x, Point& next);

  Objective& objective_;
  Separation& separation_;
  bool has_begun_ = false;
  bool has_settled_ = false;
  double damping_ = kNaN;
  Vector longest_;  // the greatest length that each column of the Jacobian has had
};

}  // namespace optimlab
