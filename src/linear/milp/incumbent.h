#pragma once

#include "linear/model/scaling.h"
#include "linear/solve_milp.h"

namespace optimlab::linear {

// The best point so far. Only a point that is feasible in the user's own model, with its integers
// exactly whole, gets in. Points come in the user's units, and values in those of the search.
class Incumbent {
 public:
  Incumbent(const Model& model, double objective_scale, const MilpOptions& options,
            Limiter& limiter, MilpResult& result);

  // Rounds the integers and, to mend the point, solves for the other variables again. Returns the
  // value of the result, which is infinite if it is not feasible.
  double offer(Numbers x, bool mend = true);

  // For a point that another incumbent of the same model has let in.
  void adopt(Numbers x);
  // `listener` sees each new best point that was offered here.
  void on_find(std::function<void(const Numbers&)> listener) { listener_ = std::move(listener); }
  Index finds() const { return finds_; }

  const Numbers& point() const { return result_.x; }
  double value() const { return value_; }
  // A node whose bound is above this is not worth searching.
  double cutoff() const { return cutoff_; }
  // It is lower where some optimum's value is `offset` and a whole number of steps; 0 means none.
  double cutoff(double step, double offset) const;
  // The same for the user's model, as the search scales it.
  void set_step(double step) { step_ = step; }
  void raise_bound(double bound);

  // A part of the search, in which no value is below `bound`, ended without a clear answer.
  void note_doubt(double bound) { doubt_ = std::min(doubt_, bound); }
  double doubt() const { return doubt_; }
  bool in_doubt() const { return doubt_ < kInfinity && doubt_ <= cutoff_; }
  void forget_doubts() { doubt_ = kInfinity; }

 private:
  bool is_feasible(const Numbers& x) const;
  bool beats_best(double value) const;
  void set_value(double value);
  double step_below(double step, double offset) const;
  void solve_for_reals(Numbers& x) const;

  const Model& model_;
  double objective_scale_;
  const MilpOptions& options_;
  Limiter& limiter_;
  MilpResult& result_;
  Scaling units_;
  std::function<void(const Numbers&)> listener_;
  Index finds_ = 0;
  double step_ = 0;
  double value_ = kInfinity;
  double cutoff_ = kInfinity;
  double doubt_ = kInfinity;
};

}  // namespace optimlab::linear
