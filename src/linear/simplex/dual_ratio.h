#pragma once

#include "linear/simplex/vertex.h"

namespace optimlab::linear {

// The dual ratio test. It passes breakpoints for as long as flipping those variables to their other
// bounds leaves the row infeasible, and takes them in Harris's groups of near ties, so as to end on
// a large pivot.
class DualRatioTest {
 public:
  explicit DualRatioTest(const Vertex& vertex)
      : vertex_(vertex), candidates_(vertex.variables + 1) {}

  // `excess` is how far the leaving variable is above its upper bound or, if negative, below its
  // lower one. Returns the entering variable and its entry in `row`; the index is -1 if none can.
  Entry choose(Line row, double excess, double smallest_pivot);

  const Indices& flips() const { return flips_; }

 private:
  struct Candidate {
    int variable;
    double rate;  // at which the dual step uses up
    double room;  // the reduced cost
  };

  int take_within(int first, int last, double step, double& slope, double& next_step);

  const Vertex& vertex_;
  std::vector<Candidate> candidates_;
  Indices group_ends_;
  Indices flips_;
};

}  // namespace optimlab::linear
