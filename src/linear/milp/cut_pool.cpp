#include "linear/milp/cut_pool.h"

#include <cmath>

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr int kMostCutsPerRound = 1000;
constexpr int kOldestUntakenCut = 3;
constexpr int kOldestCut = 100;

}  // namespace

void CutPool::aim_at(const Model& model, const Numbers& x) {
  model_ = &model;
  x_ = &x;
}

bool CutPool::offer(Entries& entries, double limit) {
  double largest = 0;
  for (const auto [j, value] : entries) {
    if (model_->lower[j] < model_->upper[j]) largest = std::max(largest, std::abs(value));
  }
  if (largest == 0) return false;
  int kept = 0;
  double squares = 0;
  double activity = 0;
  for (const auto [j, value] : entries) {
    if (std::abs(value) >= tol::kSmallCoefficient * largest &&
        model_->lower[j] < model_->upper[j]) {
      entries[kept++] = {j, value};
      squares += value * value;
      activity += value * (*x_)[j];
    } else if (std::abs(value) > tol::kNoiseCoefficient * largest ||
               model_->upper[j] - model_->lower[j] < kInfinity) {
      limit -= value * (value > 0 ? model_->lower[j] : model_->upper[j]);
    }
  }
  entries.resize(kept);
  const double depth = (activity - limit) / std::sqrt(squares);
  // A cut whose terms have all cancelled can be deep by its rounding errors alone.
  if (!(depth > tol::kLeastDepth) || activity - limit < tol::kLeastViolation ||
      std::abs(limit) > tol::kLargestCutLimit * largest || kept > 1000 + model_->columns() / 10)
    return false;
  const double scale = std::ldexp(1.0, -std::ilogb(largest));
  for (Entry& entry : entries) entry.value *= scale;
  rows_.add_line(line_of(entries));
  cuts_.push_back(
      {limit * scale + tol::kCutSlack * std::abs(limit * scale), std::sqrt(squares) * scale});
  return true;
}

// The best first.
Entries CutPool::violated() const {
  Entries merits;
  for (int k = 0; k < rows_.lines(); ++k) {
    const double excess = dot(rows_[k], *x_) - cuts_[k].limit;
    if (excess < tol::kLeastViolation || excess < tol::kLeastDepth * cuts_[k].norm) continue;
    // A long cut slows every pivot after it.
    merits.push_back({k, excess / cuts_[k].norm / (1 + 0.02 * rows_[k].size())});
  }
  std::stable_sort(merits.begin(), merits.end(),
                   [](Entry a, Entry b) { return a.value > b.value; });
  return merits;
}

void CutPool::select(Index most_nonzeros, SparseMatrix& rows, Numbers& limits, Limiter& limiter) {
  limiter.tick(Index{4} * rows_.nonzeros() + Index{20} * model_->columns());
  // The cuts that are taken, by column and of unit length, so that only those that overlap meet.
  std::vector<Entries> taken(model_->columns());
  SparseVector cosines(kMostCutsPerRound);
  for (const auto [k, merit] : violated()) {
    if (size_of(limits) == kMostCutsPerRound || rows.nonzeros() > most_nonzeros) break;
    Cut& cut = cuts_[k];
    cosines.clear();
    for (const auto [j, value] : rows_[k]) {
      for (const auto [other, entry] : taken[j]) cosines.add(other, value * entry);
      limiter.tick(4 + Index{3} * size_of(taken[j]));
    }
    const auto repeats = [&](int other) {
      return cosines.value[other] > tol::kMostParallel * cut.norm;
    };
    if (std::any_of(cosines.begin(), cosines.end(), repeats)) continue;
    for (const auto [j, value] : rows_[k]) taken[j].push_back({size_of(limits), value / cut.norm});
    rows.add_line(rows_[k]);
    limits.push_back(cut.limit);
    cut.age = 0;
    cut.was_taken = true;
  }
  forget_old();
}

void CutPool::forget_old() {
  SparseMatrix rows;
  int kept = 0;
  for (int k = 0; k < rows_.lines(); ++k) {
    if (++cuts_[k].age > (cuts_[k].was_taken ? kOldestCut : kOldestUntakenCut)) continue;
    rows.add_line(rows_[k]);
    cuts_[kept++] = cuts_[k];
  }
  cuts_.resize(kept);
  rows_ = std::move(rows);
}

}  // namespace optimlab::linear
