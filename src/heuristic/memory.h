#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/types.h"

namespace optimlab::heuristic {

// The values of f at the points of a discrete space that a run has met.
class Memory {
 public:
  // A checked memory now and then has a known point evaluated again, and gives up if f has changed.
  enum class Policy : std::uint8_t { Off, Checked, Trusted };

  // 128 bits stand for a point of any length: two points share them with a chance below 1e-25.
  using Key = std::array<std::uint64_t, 2>;

  struct Entry {
    Key key{};
    double f = kNaN;
    Index awaited_at = -1;  // its column in the batch that is being evaluated
  };

  // `budget` is the number of evaluations that the run may make.
  Memory(Policy policy, double budget);

  static Key key_of(const double* x, Index size);

  bool active() const { return policy_ != Policy::Off; }

  // Null if the point has to be evaluated.
  const Entry* recall(const Key& key);
  void await(const Key& key, Index column);
  void store(const Key& key, double f);

  // Known points cost no evaluation, so `max_evals` alone might never end a run. This throws Halt.
  void check_novelty() const;

  bool trusted() const { return policy_ == Policy::Trusted; }
  double size() const { return static_cast<double>(filled_); }
  double recalled() const { return recalled_; }
  bool contradicted() const { return contradicted_; }

 private:
  Entry& slot(const Key& key);
  void make_room();

  Policy policy_;
  double most_recalled_;
  std::vector<Entry> table_;
  std::size_t filled_ = 0;
  double recalled_ = 0;
  double repeats_ = 0;
  double next_check_ = 1;
  bool contradicted_ = false;
};

}  // namespace optimlab::heuristic
