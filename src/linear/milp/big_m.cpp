#include "linear/milp/big_m.h"

#include <algorithm>
#include <cmath>

#include "linear/model/implied_bounds.h"
#include "linear/model/sum.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

// Where the magnitudes in a row jump from `small` to `big`, with only integers from there on.
struct Gap {
  double small = 0;
  double big = 0;
};

Gap widest_gap(const Model& model, Line row) {
  double largest_real = 0;
  Numbers sizes;
  for (const auto [j, entry] : row) {
    sizes.push_back(std::abs(entry));
    if (!model.integer[j]) largest_real = std::max(largest_real, std::abs(entry));
  }
  std::sort(sizes.begin(), sizes.end());
  Gap gap;
  double widest = tol::kBigGap;
  for (int k = 1; k < size_of(sizes); ++k) {
    if (sizes[k] <= largest_real || sizes[k] < widest * sizes[k - 1]) continue;
    widest = sizes[k] / sizes[k - 1];
    gap = {sizes[k - 1], sizes[k]};
  }
  return gap;
}

// An inequality with a gap, turned to read  small terms + big terms <= limit.
struct Switch {
  Switch(const Model& model, Line line, int i)
      : row(line), gap(widest_gap(model, line)), sign(std::isinf(model.row_upper[i]) ? -1 : 1) {
    ExactSum rest;
    rest.add(sign > 0 ? model.row_upper[i] : -model.row_lower[i]);
    for (const auto [j, entry] : row) {
      if (is_big(entry)) rest.add(-sign * entry * on_value(model, j, entry));
    }
    const bool one_sided = std::isinf(model.row_lower[i]) != std::isinf(model.row_upper[i]);
    room = one_sided && gap.big > 0 ? rest.value() : kNaN;
  }

  bool is_big(double entry) const { return std::abs(entry) >= gap.big; }
  double on_value(const Model& model, int j, double entry) const {
    return sign * entry > 0 ? model.upper[j] : model.lower[j];
  }

  Line row;
  Gap gap;
  double sign;
  double room = kNaN;  // for the small terms when the row is on; not finite if it is no switch
};

// excess(switch) is how much one step of an integer has to free, for the row to be off.
template <class Excess>
Model shrunk(const Model& model, const SparseMatrix& rows, Limiter& limiter, const Excess& excess) {
  Model result = model;
  SparseMatrix changed = rows;
  for (int i = 0; i < model.rows(); ++i) {
    limiter.tick(rows[i].size());
    const Switch row(model, rows[i], i);
    if (!std::isfinite(row.room)) continue;
    // No smaller than its neighbours in the row, which would only turn the gap round.
    const double enough = std::max(std::ceil(excess(row) / row.gap.small), 1.0) * row.gap.small;
    if (!(enough < kInfinity)) continue;
    ExactSum limit;
    limit.add(row.room);
    for (int k = rows.start[i]; k < rows.start[i + 1]; ++k) {
      auto& [j, entry] = changed.entries[k];
      if (!row.is_big(entry)) continue;
      entry = std::copysign(std::min(std::abs(entry), enough), entry);
      limit.add(row.sign * entry * row.on_value(model, j, entry));
    }
    (row.sign > 0 ? result.row_upper : result.row_lower)[i] = row.sign * limit.value();
  }
  result.by_column = changed.transposed(model.columns(), &limiter);
  return result;
}

// A guess at how large the variables get: the limits and bounds that are no big-M, added up.
double size_of_data(const Model& model, const SparseMatrix& rows, Limiter& limiter) {
  double size = 1;
  for (int i = 0; i < model.rows(); ++i) {
    limiter.tick(rows[i].size());
    const Switch row(model, rows[i], i);
    double largest = 0;
    for (const auto [j, entry] : rows[i]) largest = std::max(largest, std::abs(entry));
    const double limit = std::min(std::abs(model.row_lower[i]), std::abs(model.row_upper[i]));
    const double share = row.gap.big > 0 ? std::abs(row.room) / row.gap.small : limit / largest;
    if (std::isfinite(share) && (row.gap.big == 0 || share < tol::kBigGap)) size += share;
  }
  return size;
}

}  // namespace

bool has_big_m(const Model& model, Limiter& limiter) {
  const SparseMatrix rows = model.by_column.transposed(model.rows(), &limiter);
  for (int i = 0; i < model.rows(); ++i) {
    limiter.tick(rows[i].size());
    if (widest_gap(model, rows[i]).big > 0) return true;
  }
  return false;
}

Model with_tight_big_ms(const Model& model, double cutoff, Limiter& limiter) {
  const SparseMatrix rows = model.by_column.transposed(model.rows(), &limiter);
  const Bounds bounds = implied_bounds(model, rows, cutoff, limiter);
  return shrunk(model, rows, limiter, [&](const Switch& row) {
    double most = 0;
    for (const auto [j, entry] : row.row) {
      if (!row.is_big(entry))
        most += row.sign * entry * (row.sign * entry > 0 ? bounds.upper[j] : bounds.lower[j]);
    }
    return most - row.room;
  });
}

Model with_capped_big_ms(const Model& model, double factor, Limiter& limiter) {
  const SparseMatrix rows = model.by_column.transposed(model.rows(), &limiter);
  const double size = factor * size_of_data(model, rows, limiter);
  return shrunk(model, rows, limiter,
                [&](const Switch& row) { return size * row.gap.small + std::max(-row.room, 0.0); });
}

std::optional<BigM> unprovable_big_m(const Model& model, const Numbers& x, Limiter& limiter) {
  const SparseMatrix rows = model.by_column.transposed(model.rows(), &limiter);
  std::vector<Gap> gaps;
  double size = 1;
  for (int i = 0; i < model.rows(); ++i) {
    limiter.tick(rows[i].size());
    gaps.push_back(widest_gap(model, rows[i]));
    for (const auto [j, entry] : rows[i]) {
      if (!x.empty() && std::abs(entry) < gaps[i].big) size = std::max(size, std::abs(x[j]));
    }
  }
  std::optional<BigM> worst;
  double widest = tol::kUnprovableGap * size;
  for (int i = 0; i < model.rows(); ++i) {
    const Gap gap = gaps[i];
    if (!(gap.big > widest * gap.small)) continue;
    double span = 0;
    int column = 0;
    for (const auto [j, entry] : rows[i]) {
      if (std::abs(entry) < gap.big) span += std::abs(entry) * (model.upper[j] - model.lower[j]);
      if (std::abs(entry) == gap.big) column = j;
    }
    if (span < tol::kDust) continue;
    widest = gap.big / gap.small;
    worst = BigM{i, column, 0};
  }
  return worst;
}

}  // namespace optimlab::linear
