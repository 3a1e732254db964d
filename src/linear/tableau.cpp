#include "linear/tableau.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "linear/tolerances.h"

namespace optimlab {

namespace {

// Keeps the rows whose key is least, up to rounding.
template <class Key>
void keep_least(std::vector<Index>& rows, const Key& key) {
  double least = kInfinity;
  for (const Index row : rows) least = std::min(least, key(row));
  const double limit = least + tol::kTie * std::abs(least);
  rows.erase(std::remove_if(rows.begin(), rows.end(), [&](Index row) { return key(row) > limit; }),
             rows.end());
}

}  // namespace

Tableau::Tableau(Matrix cells, std::vector<Index> basis, PivotTolerances tolerances)
    : cells_(std::move(cells)), basis_(std::move(basis)), tolerances_(tolerances) {}

void Tableau::price(const Vector& cost) {
  Vector basic_cost(rows());
  for (Index i = 0; i < rows(); ++i) basic_cost[i] = cost[basis_[i]];
  for (Index j = 0; j <= columns(); ++j) {
    const auto column = cells_.col(j).head(rows());
    const double own = j < columns() ? cost[j] : 0;
    const double reduced = own - basic_cost.dot(column);
    const double size = std::abs(own) + basic_cost.cwiseAbs().dot(column.cwiseAbs());
    cells_(rows(), j) = std::abs(reduced) <= tolerances_.cancellation * size ? 0 : reduced;
  }
}

Index Tableau::steepest_column(Index count, const Vector& units) const {
  Index best = kNone;
  double best_gain = 0;
  for (Index j = 0; j < count; ++j) {
    const double gain = cells_(rows(), j) / units[j];
    if (gain > best_gain * (1 + tol::kTie)) {
      best = j;
      best_gain = gain;
    }
  }
  return best;
}

Index Tableau::first_column(Index count) const {
  for (Index j = 0; j < count; ++j) {
    if (cells_(rows(), j) > 0) return j;
  }
  return kNone;
}

Index Tableau::leaving_row(Index column, const std::vector<Index>& reference) const {
  const auto entries = cells_.col(column).head(rows());
  const double smallest =
      rows() == 0 ? 0 : tolerances_.smallest_pivot * entries.cwiseAbs().maxCoeff();
  std::vector<Index> tied;
  for (Index i = 0; i < rows(); ++i) {
    if (entries[i] > smallest) tied.push_back(i);
  }
  if (tied.empty()) return kNone;
  keep_least(tied, [&](Index i) { return std::max(rhs(i), 0.0) / entries[i]; });
  if (reference.empty()) {
    keep_least(tied, [&](Index i) { return static_cast<double>(basis_[i]); });
    return tied.front();
  }
  double strongest = 0;
  for (const Index i : tied) strongest = std::max(strongest, entries[i]);
  keep_least(tied,
             [&](Index i) { return entries[i] < tol::kWeakestTiedPivot * strongest ? 1.0 : 0.0; });
  for (auto j = reference.rbegin(); tied.size() > 1 && j != reference.rend(); ++j) {
    keep_least(tied, [&](Index i) { return cells_(i, *j) / entries[i]; });
  }
  return tied.front();
}

void Tableau::pivot(Index row, Index column) {
  const Vector multipliers = cells_.col(column);
  for (Index j = 0; j < cells_.cols(); ++j) {
    if (cells_(row, j) == 0) continue;
    const double scaled = cells_(row, j) / multipliers[row];
    double* entries = cells_.col(j).data();
    for (Index i = 0; i < multipliers.size(); ++i) {
      entries[i] = difference(entries[i], multipliers[i] * scaled, tolerances_.cancellation);
    }
    entries[row] = scaled;
  }
  basis_[row] = column;
}

bool Tableau::rebuild(const Matrix& first_cells, Limiter& limiter) {
  const std::vector<Index> wanted = basis_;
  cells_ = first_cells;
  // Slack columns first: they are still unit columns, so they cost nothing and add no error.
  std::vector<Index> order = wanted;
  std::sort(order.rbegin(), order.rend());
  std::vector<Index> row_of_column(columns());
  std::vector<bool> taken(rows());
  for (const Index column : order) {
    Index best = kNone;
    for (Index i = 0; i < rows(); ++i) {
      if (!taken[i] &&
          (best == kNone || std::abs(cells_(i, column)) > std::abs(cells_(best, column))))
        best = i;
    }
    if (cells_(best, column) == 0) return false;
    limiter.tick(cells_.size());
    pivot(best, column);
    taken[best] = true;
    row_of_column[column] = best;
  }
  const Matrix unordered = cells_;
  for (Index i = 0; i < rows(); ++i) cells_.row(i) = unordered.row(row_of_column[wanted[i]]);
  basis_ = wanted;
  return true;
}

}  // namespace optimlab
