#pragma once

#include "linear/model/scaling.h"
#include "linear/solve_milp.h"

namespace optimlab::linear {

// The best point so far. Only a point that is feasible in the user's own model, with its integers
// exactly whole, gets in. Points come in the user's units, and values in those of the search.
class Incumbent {
 public:
  Incumbent(const Model& model, double objective_scale, const MilpOptions& options, Watch& watch,
            MilpResult& result);

  // Rounds the integers, and solves for the other variables again. Returns the value of
  // the mended point, which is infinite if there is none.
  double offer(Numbers x);

  double value() const { return value_; }
  // A node whose bound is above this is not worth searching.
  double cutoff() const { return cutoff_; }
  void raise_bound(double bound);

  // A part of the search, in which no value is below `bound`, ended without a clear answer.
  void note_doubt(double bound) { doubt_ = std::min(doubt_, bound); }
  bool in_doubt() const { return doubt_ < kInfinity && doubt_ <= cutoff_; }
  void forget_doubts() { doubt_ = kInfinity; }

 private:
  bool is_feasible(const Numbers& x) const;
  void set_value(double value);
  void solve_for_reals(Numbers& x) const;

  const Model& model_;
  double objective_scale_;
  const MilpOptions& options_;
  Watch& watch_;
  MilpResult& result_;
  Scaling units_;
  double value_ = kInfinity;
  double cutoff_ = kInfinity;
  double doubt_ = kInfinity;
};

}  // namespace optimlab::linear
