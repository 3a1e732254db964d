#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace optimlab::heuristic {

// The temperatures of an annealing run, one for each step.
struct Cooling {
  enum class Schedule : std::uint8_t { Geometric, Linear, Inverse, Logarithmic };

  Schedule schedule = Schedule::Geometric;
  double first = 1;
  double factor = 1;
  double steps = 1;
  double taken = 0;
  double temperature = first;

  void cool() {
    ++taken;
    if (schedule == Schedule::Geometric) {
      temperature *= factor;
    } else if (schedule == Schedule::Linear) {
      temperature = first * std::max(0.0, 1 - taken / steps);
    } else {
      temperature = first / (schedule == Schedule::Inverse ? taken + 1 : std::log2(taken + 2));
    }
  }

  // Metropolis's rule for a move that makes f worse by `rise`.
  double chance(double rise) const {
    if (rise <= 0) return 1;
    const double exponent = -rise / temperature;
    // exp() is slow where it underflows, which is at nearly every step of a cold run.
    return exponent >= -746 ? std::exp(exponent) : 0;
  }
};

}  // namespace optimlab::heuristic
