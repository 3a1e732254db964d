#pragma once

#include "linear/interior/newton_system.h"

namespace optimlab::linear {

// A point with the duals of the rows.
struct PrimalDual {
  Numbers x;
  Numbers duals;
};

// Mehrotra's predictor-corrector method, with Gondzio's further correctors, on a scaled model.
// Each finite bound of a variable or a row has a positive slack and a positive multiplier. The
// steps drive their products to zero together, and make the slacks true as they go.
class PathFollower {
 public:
  PathFollower(const QuadraticModel& model, const Tactics& tactics, Limiter& limiter);

  // Both return false after a breakdown.
  bool start();
  bool step();

  const PrimalDual& point() const { return point_; }
  // The sum of the products of slacks and multipliers.
  double complementarity() const { return slack_.dot(multiplier_); }
  double barrier() const { return sides() == 0 ? 0 : complementarity() / sides(); }
  // The largest errors of the two kinds of equation.
  double primal_error() const { return primal_error_; }
  double dual_error() const { return dual_residual_.lpNorm<Eigen::Infinity>(); }
  // Where each variable and each row seems to end: at a limit, or Basic if between them.
  std::vector<Place> places() const;
  NewtonSystem& system() { return system_; }

 private:
  using Array = Eigen::ArrayXd;

  struct Direction {
    Vector items;  // dx, then dy
    Vector slack;
    Vector multiplier;
    double primal_reach = 0;  // the longest steps that keep the signs
    double dual_reach = 0;
  };

  int sides() const { return size_of(item_); }
  void measure();
  void shift_start();
  void factorize(const Vector& of_sides);
  bool find_direction(double target, const Vector& change, Direction& direction);
  Vector products_after(const Direction& direction, double extra) const;
  void improve_centrality(double target);
  // One plain Newton step towards the point of the central path where each product is `target`.
  bool approach_centre(double target);
  bool move(double share);

  const QuadraticModel& model_;
  Tactics tactics_;
  Limiter& limiter_;
  int columns_;
  int items_;
  NewtonSystem system_;

  // By item: the variables, then the rows.
  Numbers lower_;
  Numbers upper_;
  Numbers value_;
  Vector barrier_diagonal_;
  Vector rhs_;
  Vector pull_;

  // By side: sign * (value of the item - limit) is to equal the slack.
  Indices item_;
  Numbers sign_;
  Numbers limit_;
  Vector slack_;
  Vector multiplier_;
  Vector slack_residual_;
  Vector change_;  // that the step is to make in each product

  PrimalDual point_;
  Vector dual_residual_;
  double primal_error_ = 0;
  Direction direction_;
  Direction trial_;
  int steps_ = 0;
  double proximal_ = 0;  // the weight of the pull towards 0, for each unit of the barrier
};

}  // namespace optimlab::linear
