#include "core/sparse_ldl.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/panel_update.h"
#include "core/wide.h"

namespace optimlab {

namespace {

// Within a panel, this many columns are eliminated by plain loops between updates by tiles.
constexpr int kStrip = 8;
// A pivot that is lost in rounding is replaced by one this many times as large as that rounding, so
// that the errors in its column do not grow.
constexpr double kReplacedPivot = 100;
// The tiles do about this many operations in the time of a plain one.
constexpr Index kTileSpeedUp = 8;

void subtract_multiple(double* target, double factor, const double* source, Index length) {
  fill_with(target, length, [=](Index i) { return target[i] - factor * source[i]; });
}

double largest_size(const Vector& values) {
  return all_finite(values) ? values.lpNorm<Eigen::Infinity>() : kNaN;
}

}  // namespace

SparseLdl::SparseLdl(SymmetricPattern pattern, Limiter& limiter)
    : limiter_(limiter),
      pattern_(std::move(pattern)),
      structure_(analyse_pattern(pattern_, limiter)),
      pivots_(pattern_.size),
      regularisation_(pattern_.size),
      subtracted_(pattern_.size),
      next_waiting_(structure_.panels.size()),
      rows_done_(structure_.panels.size()),
      place_in_target_(pattern_.size),
      places_(pattern_.size),
      packed_(PanelUpdate::kWorkspace),
      permuted_(pattern_.size),
      gathered_(pattern_.size) {}

Inertia SparseLdl::factorize(const Vector& values, const Vector& diagonal,
                             const Vector& regularisation, WrongSign wrong_sign) {
  values_ = values;
  diagonal_ = diagonal;
  wrong_sign_ = wrong_sign;
  inertia_ = {};
  factor_.setZero(structure_.storage());
  for (Index k = 0; k < pattern_.entries(); ++k) factor_[structure_.entry_slots[k]] += values[k];
  for (const Panel& panel : structure_.panels) {
    for (int j = 0; j < panel.width; ++j) {
      const int column = panel.first_column + j;
      const int given = structure_.order[column];
      double& entry = factor_[panel.first_value + j * (panel.height + 1)];
      regularisation_[column] = regularisation[given];
      entry += diagonal[given] + regularisation[given];
      subtracted_[column] = std::abs(entry);
    }
  }
  limiter_.tick(structure_.storage());

  eliminate_thin_columns();
  const int panels = static_cast<int>(structure_.panels.size());
  first_waiting_.assign(panels, -1);
  for (int target = structure_.thin_columns; target < panels; ++target) {
    const Panel& panel = structure_.panels[target];
    for (int i = 0; i < panel.height; ++i) place_in_target_[structure_.rows_of(panel)[i]] = i;
    for (int descendant = first_waiting_[target]; descendant >= 0;) {
      const int next = next_waiting_[descendant];
      subtract_descendant(descendant, target);
      wait_for_next_target(descendant);
      descendant = next;
    }
    factorize_panel(target);
    rows_done_[target] = panel.width;
    wait_for_next_target(target);
  }
  return inertia_;
}

double SparseLdl::accept_pivot(int column, double pivot) {
  const double expected = regularisation_[column];
  const double sign = std::signbit(expected) ? -1 : 1;
  const double noise = kEpsilon * subtracted_[column];
  const double size = wrong_sign_ == WrongSign::Keep ? std::abs(pivot) : sign * pivot;
  if (size > noise) {
    ++(pivot > 0 ? inertia_.positive : inertia_.negative);
  } else {
    if (inertia_.replaced++ == 0) inertia_.first_replaced = structure_.order[column];
    const double least = std::max({std::abs(expected), std::abs(pivot), noise});
    pivot = sign * (least > 0 ? kReplacedPivot * least : 1);
  }
  return pivots_[column] = pivot;
}

void SparseLdl::eliminate_thin_columns() {
  const int* slot = structure_.thin_slots.data();
  for (int k = 0; k < structure_.thin_columns; ++k) {
    const Panel& panel = structure_.panels[k];
    const int* rows = structure_.rows_of(panel);
    double* column = &factor_[panel.first_value];
    const double inverse = 1 / accept_pivot(k, column[0]);
    for (int j = 1; j < panel.height; ++j) {
      const double multiplier = column[j] * inverse;
      for (int i = j; i < panel.height; ++i) factor_[*slot++] -= multiplier * column[i];
      subtracted_[rows[j]] += std::abs(multiplier * column[j]);
      column[j] = multiplier;
    }
    limiter_.tick(Index{4} * panel.height);
  }
}

void SparseLdl::wait_for_next_target(int panel) {
  const Panel& from = structure_.panels[panel];
  if (rows_done_[panel] == from.height) return;
  const int target = structure_.panel_of[structure_.rows_of(from)[rows_done_[panel]]];
  next_waiting_[panel] = std::exchange(first_waiting_[target], panel);
}

void SparseLdl::subtract_descendant(int descendant, int target) {
  const Panel& from = structure_.panels[descendant];
  const Panel& to = structure_.panels[target];
  const int done = rows_done_[descendant];
  const int* rows = structure_.rows_of(from) + done;
  const int height = from.height - done;
  int width = 0;
  for (int i = 0; i < height; ++i) {
    places_[i] = place_in_target_[rows[i]];
    width += places_[i] < to.width;
  }
  PanelUpdate{&factor_[from.first_value + done],
              from.height,
              &pivots_[from.first_column],
              height,
              width,
              from.width,
              &factor_[to.first_value],
              to.height,
              places_.data()}
      .apply(packed_.data());
  rows_done_[descendant] += width;
  limiter_.tick(height + Index{height} * width * from.width / kTileSpeedUp);
}

void SparseLdl::factorize_panel(int panel) {
  const Panel& own = structure_.panels[panel];
  const Index height = own.height;
  double* values = &factor_[own.first_value];
  const double* pivots = &pivots_[own.first_column];
  const int* rows = structure_.rows_of(own);
  double* subtracted = gathered_.data();
  for (Index i = 0; i < height; ++i) subtracted[i] = subtracted_[rows[i]];
  if (own.width > kStrip) std::iota(places_.begin(), places_.begin() + height, 0);
  for (int first = 0; first < own.width; first += kStrip) {
    const int end = std::min(first + kStrip, own.width);
    if (first > 0) {
      PanelUpdate{values + first,
                  height,
                  pivots,
                  height - first,
                  end - first,
                  first,
                  values + first * (height + 1),
                  height,
                  places_.data()}
          .apply(packed_.data());
    }
    run_wide([&] {
      for (int j = first; j < end; ++j) {
        double* column = values + j * height;
        for (int k = first; k < j; ++k) {
          const double* earlier = values + k * height + j;
          subtract_multiple(column + j, *earlier * pivots[k], earlier, height - j);
        }
        subtracted_[rows[j]] = subtracted[j];
        const double inverse = 1 / accept_pivot(rows[j], column[j]);
        OPTIMLAB_SIMD
        for (Index i = j + 1; i < height; ++i) {
          subtracted[i] += std::abs(column[i] * column[i] * inverse);
          column[i] *= inverse;
        }
      }
    });
    limiter_.tick(height * end);
  }
  for (Index i = own.width; i < height; ++i) subtracted_[rows[i]] = subtracted[i];
}

void SparseLdl::solve_lower(double* x) {
  double* part = gathered_.data();
  for (const Panel& panel : structure_.panels) {
    const int* rows = structure_.rows_of(panel);
    const double* column = &factor_[panel.first_value];
    if (panel.width == 1) {
      const double known = x[panel.first_column];
      for (int i = 1; i < panel.height; ++i) x[rows[i]] -= known * column[i];
      continue;
    }
    for (int i = 0; i < panel.height; ++i) part[i] = x[rows[i]];
    for (int j = 1; j <= panel.width; ++j, column += panel.height)
      subtract_multiple(part + j, part[j - 1], column + j, panel.height - j);
    for (int i = 0; i < panel.height; ++i) x[rows[i]] = part[i];
  }
}

void SparseLdl::solve_upper(double* x) {
  double* part = gathered_.data();
  for (auto panel = structure_.panels.rbegin(); panel != structure_.panels.rend(); ++panel) {
    const int* rows = structure_.rows_of(*panel);
    const double* values = &factor_[panel->first_value];
    if (panel->width == 1) {
      double total = 0;
      for (int i = 1; i < panel->height; ++i) total += values[i] * x[rows[i]];
      x[panel->first_column] -= total;
      continue;
    }
    for (int i = 0; i < panel->height; ++i) part[i] = x[rows[i]];
    for (Index j = panel->width - 1; j >= 0; --j) {
      const double* column = values + j * panel->height + j + 1;
      const double* known = part + j + 1;
      part[j] -= sum_of(panel->height - j - 1, [=](Index i) { return column[i] * known[i]; });
      x[panel->first_column + j] = part[j];
    }
  }
}

void SparseLdl::solve(Vector& x) {
  for (int k = 0; k < pattern_.size; ++k) permuted_[k] = x[structure_.order[k]];
  run_wide([&] { solve_lower(permuted_.data()); });
  permuted_.array() /= pivots_.array();
  run_wide([&] { solve_upper(permuted_.data()); });
  for (int k = 0; k < pattern_.size; ++k) x[structure_.order[k]] = permuted_[k];
  limiter_.tick(2 * structure_.storage());
}

void SparseLdl::multiply(const Vector& x, Vector& product) const {
  product = diagonal_.cwiseProduct(x);
  // Entries of one column tend to follow each other, and their sum can then stay in a register.
  for (Index k = 0, count = pattern_.entries(); k < count;) {
    const int column = pattern_.columns[k];
    const double factor = x[column];
    double total = 0;
    for (; k < count && pattern_.columns[k] == column; ++k) {
      const int row = pattern_.rows[k];
      total += values_[k] * x[row];
      if (row != column) product[row] += values_[k] * factor;
    }
    product[column] += total;
  }
  limiter_.tick(2 * pattern_.entries());
}

double SparseLdl::solve_refined(const Vector& rhs, Vector& x, double tolerance, int most_steps) {
  // A step that gains less than this is the last.
  constexpr double kWorthwhile = 0.5;
  x = rhs;
  const double scale = pattern_.size == 0 ? 0 : largest_size(rhs);
  if (scale == 0) return 0;
  const auto error_of = [&](const Vector& solution) {
    multiply(solution, residual_);
    residual_ = rhs - residual_;
    return largest_size(residual_) / scale;
  };
  solve(x);
  double error = error_of(x);
  for (int step = 0; step < most_steps && error > tolerance; ++step) {
    solve(residual_);
    trial_ = x + residual_;
    const double new_error = error_of(trial_);
    if (!(new_error < error)) break;
    x.swap(trial_);
    if (new_error > kWorthwhile * std::exchange(error, new_error)) break;
  }
  return error;
}

}  // namespace optimlab
