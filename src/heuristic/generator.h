#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "core/hash.h"
#include "core/random.h"
#include "core/steps.h"
#include "core/types.h"

namespace optimlab::heuristic {

// Turns uniform numbers into choices. They are given, for work by hand, or else come from Blackman
// and Vigna's xoshiro256++, seeded from the host's stream. A generator of its own makes a search
// independent of what the objective draws, and of where the objective runs.
class Generator {
 public:
  explicit Generator(Random& host) {
    for (std::uint64_t& word : state_) {
      word = static_cast<std::uint64_t>(host.uniform(0, 0x1p53)) * kGoldenGamma + 1;
    }
    for (int i = 0; i < 16; ++i) bits();
  }

  static Generator following(Random& host) { return Generator(&host); }

  // Given draws are spent sparingly, and in ways that are easy on paper rather than fast.
  bool is_given() const { return host_ != nullptr; }

  // From now on noted() keeps each draw in the working.
  void record_in(Steps& working) { working_ = &working; }

  // Gives the draws since the last call their `use`: a row with the number, value and outcome.
  template <class Outcome>
  Outcome noted(const char* use, Outcome outcome) {
    for (const double draw : unnoted_)
      working_->note_row(use, {++noted_count_, draw, static_cast<double>(outcome)});
    unnoted_.clear();
    return outcome;
  }

  double uniform() {
    if (host_ == nullptr) return static_cast<double>(bits() >> 11) * 0x1p-53;
    const double draw = host_->uniform(0, 1);
    if (working_ != nullptr) unnoted_.push_back(draw);
    return draw;
  }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  bool chance(double probability) { return uniform() < probability; }

  // A whole number from 0 to count - 1.
  Index below(Index count) {
    if (count == 1 && is_given()) return 0;
    return static_cast<Index>(uniform() * static_cast<double>(count));
  }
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
  explicit Generator(Random* host) : host_(host) {}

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
  Random* host_ = nullptr;
  Steps* working_ = nullptr;
  std::vector<double> unnoted_;
  double noted_count_ = 0;
};

}  // namespace optimlab::heuristic
