#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "core/hash.h"
#include "core/random.h"
#include "core/types.h"

namespace optimlab::heuristic {

// Blackman and Vigna's xoshiro256++, seeded from the host's stream. A generator of its own makes
// a search independent of what the objective draws, and of where the objective runs.
class Generator {
 public:
  explicit Generator(Random& host) {
    for (std::uint64_t& word : state_) {
      word = static_cast<std::uint64_t>(host.uniform(0, 0x1p53)) * kGoldenGamma + 1;
    }
    for (int i = 0; i < 16; ++i) bits();
  }

  double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  bool chance(double probability) { return uniform() < probability; }

  // A whole number from 0 to count - 1.
  Index below(Index count) { return static_cast<Index>(uniform() * static_cast<double>(count)); }
  Index below_except(Index count, Index excluded) {
    const Index drawn = below(count - 1);
    return drawn + (drawn >= excluded ? 1 : 0);
  }

  // Marsaglia's polar method, which gives two at a time.
  double normal() {
    has_spare_ = !has_spare_;
    if (!has_spare_) return spare_;
    while (true) {
      const double u = uniform(-1, 1);
      const double v = uniform(-1, 1);
      const double square = u * u + v * v;
      if (square >= 1 || square == 0) continue;
      const double factor = std::sqrt(-2 * std::log(square) / square);
      spare_ = v * factor;
      return u * factor;
    }
  }

 private:
  static std::uint64_t rotated(std::uint64_t word, int by) {
    return (word << by) | (word >> (64 - by));
  }

  std::uint64_t bits() {
    const std::uint64_t result = rotated(state_[0] + state_[3], 23) + state_[0];
    const std::uint64_t shifted = state_[1] << 17;
    state_[2] ^= state_[0];
    state_[3] ^= state_[1];
    state_[1] ^= state_[2];
    state_[0] ^= state_[3];
    state_[2] ^= shifted;
    state_[3] = rotated(state_[3], 45);
    return result;
  }

  std::array<std::uint64_t, 4> state_{};
  double spare_ = 0;
  bool has_spare_ = false;
};

}  // namespace optimlab::heuristic
