#pragma once

#include <array>

#include "linear/milp/domain.h"
#include "linear/milp/task.h"

namespace optimlab::linear {

// Large neighbourhood search: fixes most integers as the incumbent has them, and gives the rest to
// a short branch and cut. Each rule learns how many it can leave free.
class Neighbourhoods {
 public:
  // Which integers are left free.
  enum class Rule : std::uint8_t {
    Rins,         // those on which the relaxation disagrees; RENS without an incumbent
    Cheap,        // those with small reduced costs; the others stay as in the relaxation
    Scattered,    // some at random
    Linked,       // some that share rows
    Stars,        // all that share rows with a few variables
    Consecutive,  // a run in the order of the model, which often follows time or place
    Unused,       // all that are at their lower bounds, and some others at random
    LinkedUnused  // the same, with others that share rows
  };
  static constexpr int kRules = 8;
  // These need no incumbent.
  static bool uses_relaxation(Rule rule) { return rule == Rule::Rins || rule == Rule::Cheap; }

  Neighbourhoods(const Model& model, Task task);

  void search(Rule rule, const Relaxed& relaxed, Index most_work);

 private:
  struct Freedom {
    double share = 0.2;
    int changes = 0;

    void adapt(bool was_exhausted);
  };

  Indices freest_first(Rule rule, const Numbers& x, const Numbers& reduced_costs);
  Indices linked_order();
  Indices star_order();

  const Model& model_;
  Task task_;
  Domain domain_;
  Guide guide_;
  Jitter jitter_;
  Indices integers_;
  std::array<Freedom, kRules> freedoms_;
};

}  // namespace optimlab::linear
