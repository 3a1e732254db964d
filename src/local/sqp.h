#pragma once

#include <optional>
#include <string>

#include "local/constrained_method.h"
#include "local/sqp_model.h"
#include "local/tolerances.h"
#include "verify/optimality.h"
#include "verify/verification.h"

namespace optimlab {

// Sequential quadratic programming: Newton's method on the KKT conditions, with each step checked
// against f plus the weighted violations. It ends with the test that check_kkt() applies, and
// then with the verification by values.
class Sqp final : public ConstrainedMethod {
 public:
  Sqp(Constrained& problem, const Point& start, Vector start_values);

  Step step(const Point& current, Point& next) override;
  std::string name() const override { return "sequential quadratic programming"; }

  // For a search that makes many descents: one step, or false where step() would begin its tests.
  bool descend(Point& next);
  // The largest slopes of f and of the Lagrangian, where descend() stands.
  struct Slopes {
    double own;
    double unbalanced;
  };
  Slopes slopes();
  // Learns the Hessian from the steps, unless it is exact.
  void spare_evaluations() { learns_hessian_ = !problem_.is_exact(); }

 private:
  struct Candidate {
    Point point;
    Vector values;
  };

  Candidate candidate_at(Vector x) const;
  void move_to(Candidate candidate);
  void prepare();
  void linearise();
  void judge_feasibility();
  void update_hessian(const Linearisation& before);
  double merit(double f, const Vector& values) const;
  std::optional<Candidate> improve();
  std::optional<Candidate> search(const SqpModel& model, const Vector& step,
                                  const Vector& values_used);
  bool narrow_differences();
  bool is_fruitless();
  std::optional<Candidate> conclude();
  Outcome failure() const;
  std::optional<Candidate> escape(const Finding& finding);
  std::optional<Candidate> nudge(const Vector& direction, double share) const;

  Constrained& problem_;
  Objective& objective_;
  Point start_;
  Linearisation at_;
  Matrix hessian_;
  bool learns_hessian_;
  Vector multipliers_;
  Vector weights_;
  double damping_ = tol::kFirstDamping;
  bool contradictory_ = false;  // the linearised constraints have had no solution within reach
  // A longer run is likely creeping along a valley that differences along the axes cannot see.
  Index plain_steps_left_ = 100;
  int slow_steps_ = 0;
  int relaxed_steps_ = 0;
  int nudges_ = 0;
  // The least f and violation in the present stretch of steps, and in the one before.
  Eigen::Array2d lows_{kInfinity, kInfinity};
  Eigen::Array2d earlier_lows_{kInfinity, kInfinity};
  int steps_ = 0;
  int escapes_ = 0;
  std::optional<Candidate> best_;
  bool went_back_ = false;
};

}  // namespace optimlab
