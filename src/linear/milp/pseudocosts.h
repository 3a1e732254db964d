#pragma once

#include <array>
#include <utility>

#include "linear/milp/domain.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

// What branching on each variable has brought so far: the rise of the bound for each unit of
// change, how often a branch ended at once, and in how many learned conflicts it took part.
class Pseudocosts {
 public:
  static constexpr int kReliableSamples = 5;

  explicit Pseudocosts(int columns) : records_(columns), conflicts_(columns) {}

  struct Sample {
    BoundChange branch;
    double rate;
  };

  void note_gain(BoundChange branch, double distance, double gain) {
    const Sample sample{branch, std::max(gain, 0.0) / std::max(distance, tol::kIntegral)};
    if (records_[branch.column][branch.is_upper].gains < kReliableSamples) news_.push_back(sample);
    add(sample);
  }
  void add(const Sample& sample) {
    for (Record* record : {&records_[sample.branch.column][sample.branch.is_upper], &overall_}) {
      record->gain += sample.rate;
      ++record->gains;
    }
  }
  // The first samples of each variable cost the most, so they are worth passing on.
  std::vector<Sample> take_news() { return std::exchange(news_, {}); }

  void note_dead_end(BoundChange branch) {
    ++records_[branch.column][branch.is_upper].dead_ends;
    ++overall_.dead_ends;
  }

  void note_conflict(const Indices& columns) {
    for (const int j : columns) ++conflicts_[j];
    all_conflicts_ += size_of(columns);
  }

  double samples(int j) const { return std::min(records_[j][0].gains, records_[j][1].gains); }

  double expected_gain(int j, double value, bool down) const {
    const Record& own = records_[j][down];
    const double fraction = value - std::floor(value);
    return (own.gains > 0 ? own.mean() : overall_.mean()) * (down ? fraction : 1 - fraction);
  }

  double score(int j, double down_gain, double up_gain) const {
    const double usual = std::max(overall_.mean(), tol::kLeastGain);
    const double product = std::max(down_gain / usual, tol::kLeastGainShare) *
                           std::max(up_gain / usual, tol::kLeastGainShare);
    const double usual_conflicts = 1 + all_conflicts_ / size_of(conflicts_);
    return product * (1 + conflicts_[j] / (conflicts_[j] + usual_conflicts)) *
           (1 + records_[j][0].dead_share()) * (1 + records_[j][1].dead_share());
  }
  double expected_score(int j, double value) const {
    return score(j, expected_gain(j, value, true), expected_gain(j, value, false));
  }

 private:
  struct Record {
    double gain = 0;
    double gains = 0;
    double dead_ends = 0;

    double mean() const { return gains > 0 ? gain / gains : 1; }
    double dead_share() const { return dead_ends / (dead_ends + gains + 1); }
  };

  std::vector<std::array<Record, 2>> records_;
  Record overall_;
  std::vector<Sample> news_;
  Numbers conflicts_;
  double all_conflicts_ = 0;
};

}  // namespace optimlab::linear
