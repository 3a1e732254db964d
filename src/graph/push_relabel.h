#pragma once

#include "graph/residual.h"

namespace optimlab::graph {

// Fills an empty network with a flow that is maximum but for rounding. It does nothing if both
// the source and the sink have an edge of infinite capacity.
void push_relabel(Residual& network, Run& run);

}  // namespace optimlab::graph
