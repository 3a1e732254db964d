#include "linear/milp/cut_pool.h"

#include <cmath>
#include <numeric>

#include "linear/tolerances.h"

namespace optimlab::linear {

bool CutPool::offer(Entries& entries, double limit) {
  double largest = 0;
  for (const auto [j, value] : entries) {
    if (model_.lower[j] < model_.upper[j]) largest = std::max(largest, std::abs(value));
  }
  if (largest == 0) return false;
  int kept = 0;
  double squares = 0;
  double activity = 0;
  for (const auto [j, value] : entries) {
    if (std::abs(value) >= tol::kSmallCoefficient * largest && model_.lower[j] < model_.upper[j]) {
      entries[kept++] = {j, value};
      squares += value * value;
      activity += value * x_[j];
    } else if (std::abs(value) > tol::kNoiseCoefficient * largest ||
               model_.upper[j] - model_.lower[j] < kInfinity) {
      limit -= value * (value > 0 ? model_.lower[j] : model_.upper[j]);
    }
  }
  entries.resize(kept);
  const double depth = (activity - limit) / std::sqrt(squares);
  // A cut whose terms have all cancelled can be deep by its rounding errors alone.
  if (!(depth > tol::kLeastDepth) || activity - limit < tol::kLeastViolation ||
      std::abs(limit) > tol::kLargestCutLimit * largest || kept > 1000 + model_.columns() / 10)
    return false;
  const double scale = std::ldexp(1.0, -std::ilogb(largest));
  for (Entry& entry : entries) entry.value *= scale;
  rows_.add_line(line_of(entries));
  limits_.push_back(limit * scale + tol::kCutSlack * std::abs(limit * scale));
  norms_.push_back(std::sqrt(squares) * scale);
  // A long cut slows every pivot after it.
  merits_.push_back(depth / (1 + 0.02 * kept));
  return true;
}

void CutPool::select(int most_cuts, Index most_nonzeros, SparseMatrix& rows,
                     Numbers& limits) const {
  Indices order(rows_.lines());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return merits_[a] > merits_[b]; });
  order.resize(std::min(size_of(order), 10 * most_cuts));
  Numbers dense(model_.columns());
  Indices taken;
  for (const int cut : order) {
    if (size_of(taken) >= most_cuts || rows.nonzeros() > most_nonzeros) break;
    for (const auto [j, value] : rows_[cut]) dense[j] = value / norms_[cut];
    const bool repeats = std::any_of(taken.begin(), taken.end(), [&](int other) {
      return dot(rows_[other], dense) > tol::kMostParallel * norms_[other];
    });
    for (const Entry& entry : rows_[cut]) dense[entry.index] = 0;
    if (repeats) continue;
    taken.push_back(cut);
    rows.add_line(rows_[cut]);
    limits.push_back(limits_[cut]);
  }
}

}  // namespace optimlab::linear
