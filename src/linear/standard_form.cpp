#include "linear/standard_form.h"

#include <algorithm>
#include <cmath>

#include "linear/tolerances.h"

namespace optimlab {

namespace {

constexpr double kWellScaled = 256;
constexpr int kScalingPasses = 8;

// The power of two that brings the largest and smallest of these nearest to either side of 1.
template <class Entries>
double balancing_factor(const Entries& entries) {
  double smallest = kInfinity;
  double largest = 0;
  for (Index i = 0; i < entries.size(); ++i) {
    if (entries[i] == 0) continue;
    smallest = std::min(smallest, std::abs(entries[i]));
    largest = std::max(largest, std::abs(entries[i]));
  }
  return largest == 0 ? 1 : std::ldexp(1.0, -(std::ilogb(smallest) + std::ilogb(largest)) / 2);
}

}  // namespace

StandardForm::StandardForm(const DenseLp& lp, double cancellation, Limiter& limiter)
    : lp_(lp), cancellation_(cancellation), shift_(Vector::Zero(lp.cost.size())) {
  for (Index i = 0; i < lp.rhs.size(); ++i) rows_.push_back({i, false, lp.senses[i], lp.rhs[i]});
  for (Index j = 0; j < lp.cost.size(); ++j) add_variable(j);
  for (Row& row : rows_) {
    limiter.tick(shift_.size());
    const double moved = row.is_bound ? shift_[row.source] : lp.rows.row(row.source).dot(shift_);
    const double size =
        row.is_bound ? 0 : lp.rows.row(row.source).cwiseAbs().dot(shift_.cwiseAbs());
    row.rhs = std::abs(row.rhs - moved) <= tol::kTermRounding * size ? 0 : row.rhs - moved;
    if (row.rhs < 0 || (row.rhs == 0 && row.sense == Sense::AtLeast)) row.factor = -1;
  }
  lay_out(limiter);
}

void StandardForm::add_variable(Index j) {
  const double lower = lp_.lower[j];
  const double upper = lp_.upper[j];
  const bool from_lower = lower >= -tol::kFarBound;
  const bool from_upper = !from_lower && upper <= tol::kFarBound;
  if (from_lower) {
    shift_[j] = lower;
    roles_.push_back({lower == 0 ? ColumnRole::Plain : ColumnRole::AboveLower, j});
  } else if (from_upper) {
    shift_[j] = upper;
    roles_.push_back({ColumnRole::BelowUpper, j});
  } else {
    roles_.push_back({ColumnRole::PositivePart, j});
    roles_.push_back({ColumnRole::NegativePart, j});
  }
  if (!from_lower && std::isfinite(lower)) rows_.push_back({j, true, Sense::AtLeast, lower});
  if (!from_upper && std::isfinite(upper)) rows_.push_back({j, true, Sense::AtMost, upper});
}

void StandardForm::lay_out(Limiter& limiter) {
  const auto variable_columns = static_cast<Index>(roles_.size());
  const auto m = static_cast<Index>(rows_.size());
  const auto has_slack = [&](const Row& row) {
    return row.factor * static_cast<double>(row.sense) > 0;
  };
  for (Index i = 0; i < m; ++i) {
    if (rows_[i].sense == Sense::Equal) continue;
    roles_.push_back({has_slack(rows_[i]) ? ColumnRole::Slack : ColumnRole::Surplus, i});
  }
  first_artificial_ = static_cast<Index>(roles_.size());
  for (Index i = 0; i < m; ++i) {
    if (!has_slack(rows_[i])) roles_.push_back({ColumnRole::Artificial, i});
  }

  const auto n = static_cast<Index>(roles_.size());
  cells_.setZero(m + 1, n + 1);
  cost_.setZero(n);
  units_.setOnes(n);
  basis_.resize(m);
  for (Index j = 0; j < variable_columns; ++j) {
    limiter.tick(m);
    for (Index i = 0; i < m; ++i) {
      const Row& row = rows_[i];
      const double in_bound_row = row.source == roles_[j].source ? 1 : 0;
      const double entry = row.is_bound ? in_bound_row : lp_.rows(row.source, roles_[j].source);
      if (entry != 0) cells_(i, j) = row.factor * roles_[j].direction() * entry;
    }
  }
  scale(variable_columns, limiter);
  for (Index j = 0; j < n; ++j) {
    const ColumnRole role = roles_[j];
    if (role.is_variable()) {
      cost_[j] = role.direction() * lp_.cost[role.source] * units_[j];
      continue;
    }
    cells_(role.source, j) = role.kind == ColumnRole::Surplus ? -1 : 1;
    units_[j] = 1 / std::abs(rows_[role.source].factor);
    if (role.kind != ColumnRole::Surplus) basis_[role.source] = j;
  }
  for (Index i = 0; i < m; ++i) cells_(i, n) = std::abs(rows_[i].factor * rows_[i].rhs);
}

void StandardForm::scale(Index variable_columns, Limiter& limiter) {
  auto entries = cells_.topLeftCorner(cells_.rows() - 1, variable_columns);
  const auto sizes = entries.array().abs();
  if ((sizes == 0 || (sizes <= kWellScaled && sizes >= 1 / kWellScaled)).all()) return;
  for (int pass = 0; pass < kScalingPasses; ++pass) {
    for (Index i = 0; i < entries.rows(); ++i) {
      limiter.tick(entries.cols());
      const double factor = balancing_factor(entries.row(i));
      entries.row(i) *= factor;
      rows_[i].factor *= factor;
    }
    for (Index j = 0; j < entries.cols(); ++j) {
      limiter.tick(entries.rows());
      const double factor = balancing_factor(entries.col(j));
      entries.col(j) *= factor;
      units_[j] *= factor;
    }
  }
}

Vector StandardForm::point(const Tableau& tableau) const {
  Vector x = shift_;
  for (Index i = 0; i < tableau.rows(); ++i) {
    const Index j = tableau.basis()[i];
    if (!roles_[j].is_variable()) continue;
    double& value = x[roles_[j].source];
    value = difference(value, -roles_[j].direction() * units_[j] * tableau.rhs(i), cancellation_);
  }
  return x.cwiseMax(lp_.lower).cwiseMin(lp_.upper);
}

Vector StandardForm::ray(const Tableau& tableau, Index entering) const {
  Vector ray = Vector::Zero(shift_.size());
  const auto add = [&](Index j, double rate) {
    if (!roles_[j].is_variable()) return;
    double& value = ray[roles_[j].source];
    value = difference(value, -roles_[j].direction() * units_[j] * rate, cancellation_);
  };
  add(entering, 1);
  for (Index i = 0; i < tableau.rows(); ++i) {
    add(tableau.basis()[i], std::max(-tableau.cells()(i, entering), 0.0));
  }
  const double largest = ray.lpNorm<Eigen::Infinity>();
  return largest > 0 ? Vector(ray / largest) : ray;
}

Vector StandardForm::duals(const Tableau& tableau, const Vector& cost) const {
  Vector duals(lp_.rhs.size());
  for (Index i = 0; i < duals.size(); ++i) {
    const double reduced = tableau.cells()(tableau.rows(), basis_[i]);
    duals[i] = rows_[i].factor * difference(cost[basis_[i]], reduced, cancellation_) + 0.0;
  }
  return duals;
}

Matrix StandardForm::rhs_ranges(const Tableau& tableau) const {
  Matrix ranges(lp_.rhs.size(), 2);
  for (Index row = 0; row < ranges.rows(); ++row) {
    double down = -kInfinity;
    double up = kInfinity;
    for (Index i = 0; i < tableau.rows(); ++i) {
      const double rate = rows_[row].factor * tableau.cells()(i, basis_[row]);
      const ColumnRole role = roles_[tableau.basis()[i]];
      if (rate == 0 || role.is_free_part()) continue;
      const double limit = -tableau.rhs(i) / rate;
      if (rate > 0 || role.kind == ColumnRole::Artificial) down = std::max(down, limit);
      if (rate < 0 || role.kind == ColumnRole::Artificial) up = std::min(up, limit);
    }
    ranges(row, 0) = lp_.rhs[row] + down;
    ranges(row, 1) = lp_.rhs[row] + up;
  }
  return ranges;
}

Matrix StandardForm::unscaled(const Tableau& tableau, Index columns) const {
  Matrix table(tableau.rows() + 1, columns + 1);
  for (Index j = 0; j < columns; ++j) table.col(j) = tableau.cells().col(j) / units_[j];
  table.col(columns) = tableau.cells().col(tableau.columns());
  for (Index i = 0; i < tableau.rows(); ++i) table.row(i) *= units_[tableau.basis()[i]];
  return table;
}

}  // namespace optimlab
