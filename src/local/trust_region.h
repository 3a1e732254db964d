#pragma once

#include <vector>

#include "core/factorizations.h"
#include "local/stage.h"

namespace optimlab {

// Minimises a quadratic model within a region that grows while the model proves right. With the
// Hessian as its curvature this is Newton's method, and with the Gauss-Newton matrix of a sum of
// squares it is Levenberg-Marquardt.
class TrustRegion final : public Stage {
 public:
  // A frugal one spends no evaluations on a fall that may be noise.
  TrustRegion(Objective& objective, bool gauss_newton, bool is_frugal = false)
      : objective_(objective), gauss_newton_(gauss_newton), is_frugal_(is_frugal) {}

  bool advance(const Point& current, Point& next) override;

 private:
  bool build_model(const Point& at);
  void decompose();
  void note_curvature(const Vector& step, double rise, double f);
  Vector model_step() const;
  Vector step_within_bounds(const Vector& x);

  Objective& objective_;
  bool gauss_newton_;
  bool is_frugal_;
  bool settled_ = false;
  double first_value_ = kNaN;
  double last_promise_ = kInfinity;
  double radius_ = 0;
  Vector gradient_;
  Matrix curvature_;
  Matrix gauss_newton_part_;
  Vector last_step_;
  double missed_curvature_ = 0;  // along that step, as a share of the Gauss-Newton part
  Vector scale_;                 // the region is a ball in the variables scale * x
  std::vector<Index> free_;
  Spectrum spectrum_;
  Vector slopes_;  // the scaled gradient along each eigenvector
};

}  // namespace optimlab
