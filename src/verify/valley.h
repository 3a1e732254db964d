#pragma once

#include <functional>

#include "verify/prober.h"
#include "verify/verification.h"

namespace optimlab {

// Walks both ways along each direction in which f hardly curves, keeping to the floor of the valley
// where that bends. At an optimum f rises on both sides, and with a redundant parameter on neither.
// If it rises on one side only, the point is far along an asymptote.
Finding explore_valleys(Constrained& problem, const Prober& prober, const Claim& claim,
                        double scale, const std::function<double()>& noise);

}  // namespace optimlab
