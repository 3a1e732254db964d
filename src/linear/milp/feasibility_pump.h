#pragma once

#include "linear/milp/domain.h"
#include "linear/milp/task.h"
#include "linear/simplex/simplex.h"

namespace optimlab::linear {

// The feasibility pump (Fischetti, Glover and Lodi, 2005) rounds a point of the relaxation, finds
// the point of the relaxation that is nearest to that, and so on until the two meet. It rounds with
// propagation, and heeds the objective less and less.
class FeasibilityPump {
 public:
  FeasibilityPump(const Model& model, Task task);

  // Goes on for about that much work. Each new start is from the relaxation's solution.
  void run(const Relaxed& relaxed, Index work);
  bool is_over() const { return is_over_; }

 private:
  void round();
  void leave_cycle();
  bool project();

  const Model& model_;
  Task task_;
  Domain domain_;
  Simplex simplex_;
  Indices integers_;
  Jitter jitter_;
  Numbers x_;
  Numbers target_;
  Numbers seen_;  // hashes of the targets since the last start
  double cost_scale_ = 0;
  double cost_share_ = 1;
  bool is_over_ = false;
};

}  // namespace optimlab::linear
