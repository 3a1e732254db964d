#include "linear/model/scaling.h"

#include <cmath>
#include <cstring>

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr int kMostPasses = 12;

double nearest_power_of_two(double value) {
  value = std::clamp(value, tol::kLeastFactor, tol::kLargestFactor) * 1.4142135623730951;
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  bits &= std::uint64_t{0x7FF} << 52U;
  std::memcpy(&value, &bits, sizeof bits);
  return value;
}

struct Spread {
  double least = kInfinity;
  double most = 0;

  void include(double size) {
    least = std::min(least, size);
    most = std::max(most, size);
  }
  // An entry that is negligible beside the largest must not drag the line's scale with it.
  double balancing_factor() const {
    return most == 0 ? 1 : 1 / (most * std::sqrt(std::max(least / most, tol::kDustEntry)));
  }
};

Spread spread_of(Line line, const Numbers& scales) {
  Spread spread;
  for (const auto [i, value] : line) spread.include(std::abs(value) * scales[i]);
  return spread;
}

void balance_rows(const Model& model, Scaling& scaling, std::vector<Spread>& spreads) {
  spreads.assign(model.rows(), {});
  for (int j = 0; j < model.columns(); ++j) {
    const double unit = scaling.column[j];
    for (const auto [i, value] : model.by_column[j]) spreads[i].include(std::abs(value) * unit);
  }
  for (int i = 0; i < model.rows(); ++i) scaling.row[i] = spreads[i].balancing_factor();
}

Scaling balance(const Model& model, bool keep_integers, Limiter& limiter) {
  Scaling scaling{Numbers(model.rows(), 1), Numbers(model.columns(), 1)};
  std::vector<Spread> spreads;
  for (int pass = 0; pass < kMostPasses; ++pass) {
    limiter.tick(model.by_column.nonzeros());
    balance_rows(model, scaling, spreads);
    Spread change;
    for (int j = 0; j < model.columns(); ++j) {
      if (keep_integers && model.integer[j]) continue;
      const double unit = spread_of(model.by_column[j], scaling.row).balancing_factor();
      change.include(unit / scaling.column[j]);
      scaling.column[j] = unit;
    }
    if (change.most < 2 * change.least) break;
  }
  for (double& factor : scaling.row) factor = nearest_power_of_two(factor);
  for (int j = 0; j < model.columns(); ++j) {
    if (keep_integers && model.integer[j]) continue;
    const double most = spread_of(model.by_column[j], scaling.row).most;
    scaling.column[j] = most == 0 ? 1 : nearest_power_of_two(1 / most);
  }
  return scaling;
}

double square(double value) { return value * value; }

double shortened(double factor, double squares) {
  return squares > 0 ? nearest_power_of_two(factor / std::sqrt(squares)) : factor;
}

void equalise_rows(const Model& model, int first, Scaling& scaling) {
  Numbers row_squares(model.rows());
  for (int j = 0; j < model.columns(); ++j) {
    for (const auto [i, value] : model.by_column[j])
      row_squares[i] += square(value * scaling.row[i] * scaling.column[j]);
  }
  for (int i = first; i < model.rows(); ++i)
    scaling.row[i] = shortened(scaling.row[i], row_squares[i]);
}

// Rows and then columns of about unit length make the steepest-edge weights comparable.
void equalise_lengths(const Model& model, Scaling& scaling) {
  equalise_rows(model, 0, scaling);
  for (int j = 0; j < model.columns(); ++j) {
    double squares = 0;
    for (const auto [i, value] : model.by_column[j])
      squares += square(value * scaling.row[i] * scaling.column[j]);
    scaling.column[j] = shortened(scaling.column[j], squares);
  }
}

// A quantile of the sizes that are neither zero nor infinite, or 1 if there are none.
double typical(Numbers& sizes, double share) {
  sizes.erase(std::remove_if(sizes.begin(), sizes.end(),
                             [](double size) { return size == 0 || size == kInfinity; }),
              sizes.end());
  if (sizes.empty()) return 1;
  const auto chosen = sizes.begin() + static_cast<Index>(share * (size_of(sizes) - 1));
  std::nth_element(sizes.begin(), chosen, sizes.end());
  return nearest_power_of_two(*chosen);
}

// Ruiz's method makes the largest entry of each line about 1, and pays no heed to small ones.
void equilibrate(const Model& model, const Numbers& curvature, Scaling& scaling, Limiter& limiter) {
  double usual_curvature = 1;
  for (int pass = 0; pass < kMostPasses; ++pass) {
    limiter.tick(model.by_column.nonzeros());
    Numbers of_rows(model.rows());
    Numbers curved(curvature.size());
    for (int j = 0; j < model.columns(); ++j)
      curved[j] = std::abs(curvature[j]) * scaling.column[j] * scaling.column[j];
    if (pass == 0) {
      Numbers sizes = curved;
      usual_curvature = typical(sizes, 0.5);
    }
    Spread all;
    const auto shrink = [&](double& factor, double largest) {
      if (largest == 0) return;
      factor /= std::sqrt(largest);
      all.include(largest);
    };
    for (int j = 0; j < model.columns(); ++j) {
      double of_column = curved[j] / usual_curvature;
      for (const auto [i, value] : model.by_column[j]) {
        const double size = std::abs(value) * scaling.row[i] * scaling.column[j];
        of_rows[i] = std::max(of_rows[i], size);
        of_column = std::max(of_column, size);
      }
      shrink(scaling.column[j], of_column);
    }
    for (int i = 0; i < model.rows(); ++i) shrink(scaling.row[i], of_rows[i]);
    if (all.least > 0.5 && all.most < 2) break;
  }
  for (double& factor : scaling.row) factor = nearest_power_of_two(factor);
  for (double& factor : scaling.column) factor = nearest_power_of_two(factor);
}

// The entries do not settle the overall unit of x: rows and columns can trade a common factor.
void change_unit(Scaling& scaling, double unit) {
  for (double& factor : scaling.row) factor /= unit;
  for (double& factor : scaling.column) factor *= unit;
}

// Large limits are often stand-ins for infinity, so the unit grows no further than the smallest
// allows. Tiny ones are often rounding error, so it shrinks only if they are common.
double unit_from_limits(const Model& model, const Scaling& scaling) {
  Numbers of_rows;
  Numbers of_columns;
  const auto add = [](Numbers& sizes, double lower, double upper, double factor) {
    for (const double limit : {lower, upper}) {
      if (limit != 0 && std::abs(limit) < tol::kHugeLimit)
        sizes.push_back(std::abs(limit) * factor);
    }
  };
  for (int i = 0; i < model.rows(); ++i)
    add(of_rows, model.row_lower[i], model.row_upper[i], scaling.row[i]);
  for (int j = 0; j < model.columns(); ++j)
    add(of_columns, model.lower[j], model.upper[j], 1 / scaling.column[j]);
  Numbers& sizes = of_rows.empty() ? of_columns : of_rows;
  const double common = typical(sizes, 0.3);
  if (common < 1)
    return std::min(std::max(common, tol::kLeastLimitShare * typical(sizes, 0.9)), 1.0);
  const double smallest =
      std::min(typical(sizes, 0), of_columns.empty() ? kInfinity : typical(of_columns, 0));
  return std::max(std::min(common / 1024, smallest), 1.0);
}

bool has_only_cones(const Model& model) {
  const auto are_plain = [](const Numbers& limits) {
    return std::all_of(limits.begin(), limits.end(), [](double limit) {
      return limit == 0 || std::abs(limit) >= tol::kHugeLimit;
    });
  };
  return are_plain(model.lower) && are_plain(model.upper) && are_plain(model.row_lower) &&
         are_plain(model.row_upper);
}

// The usual distance at which a variable's curvature balances its cost.
double unit_from_curvature(const Model& model, const Numbers& curvature, const Scaling& scaling) {
  Numbers distances;
  for (int j = 0; j < model.columns(); ++j) {
    if (curvature[j] > 0)
      distances.push_back(std::abs(model.cost[j]) / curvature[j] / scaling.column[j]);
  }
  return typical(distances, 0.5);
}

// Most of the costs may be huge penalties, so the smallest that is not rounding error counts too.
void scale_objective(const Model& model, Scaling& scaling, const Numbers& curvature = {}) {
  Numbers sizes(model.columns());
  for (int j = 0; j < model.columns(); ++j) sizes[j] = std::abs(model.cost[j]) * scaling.column[j];
  for (int j = 0; j < size_of(curvature); ++j)
    sizes[j] = std::max(sizes[j], curvature[j] * scaling.column[j] * scaling.column[j]);
  const double median = typical(sizes, 0.5);
  double unit = median;
  for (const double size : sizes) {
    if (size > tol::kDustCost * median) unit = std::min(unit, 1024 * size);
  }
  scaling.objective = 1 / nearest_power_of_two(unit);
}

void drop_remote(Numbers& lower, Numbers& upper) {
  for (int k = 0; k < size_of(lower); ++k) {
    if (lower[k] < -tol::kRemoteBound && upper[k] > -tol::kRemoteBound) lower[k] = -kInfinity;
    if (upper[k] > tol::kRemoteBound && lower[k] < tol::kRemoteBound) upper[k] = kInfinity;
  }
}

}  // namespace

void drop_remote_bounds(Model& model) {
  drop_remote(model.lower, model.upper);
  drop_remote(model.row_lower, model.row_upper);
}

Scaling choose_scaling(const Model& model, Limiter& limiter) {
  Scaling scaling = balance(model, false, limiter);
  change_unit(scaling, unit_from_limits(model, scaling));
  scale_objective(model, scaling);
  return scaling;
}

Scaling choose_scaling(const Model& model, const Numbers& curvature, bool geometric,
                       Limiter& limiter) {
  Scaling scaling{Numbers(model.rows(), 1), Numbers(model.columns(), 1)};
  if (geometric) scaling = balance(model, false, limiter);
  equilibrate(model, curvature, scaling, limiter);
  change_unit(scaling, has_only_cones(model) ? unit_from_curvature(model, curvature, scaling)
                                             : unit_from_limits(model, scaling));
  scale_objective(model, scaling, curvature);
  return scaling;
}

Scaling rebalance(const Model& model, Limiter& limiter) {
  Scaling scaling = balance(model, false, limiter);
  equalise_lengths(model, scaling);
  Numbers units = scaling.column;
  change_unit(scaling, 1 / typical(units, 0.5));
  scale_objective(model, scaling);
  // Costs that presolve has made large may still differ by what mattered before.
  scaling.objective = std::max(scaling.objective, 0.25);
  return scaling;
}

void scale_added_rows(const Model& model, int first, Scaling& scaling) {
  scaling.row.resize(first);
  scaling.row.resize(model.rows(), 1);
  equalise_rows(model, first, scaling);
}

Scaling choose_integer_scaling(const Model& model, Limiter& limiter) {
  if (!model.has_integers()) return choose_scaling(model, limiter);
  Scaling scaling = balance(model, true, limiter);
  scale_objective(model, scaling);
  return scaling;
}

Model scaled(Model model, const Scaling& scaling) {
  for (int j = 0; j < model.columns(); ++j) {
    const double unit = scaling.column[j];
    for (int k = model.by_column.start[j]; k < model.by_column.start[j + 1]; ++k) {
      Entry& entry = model.by_column.entries[k];
      entry.value *= unit * scaling.row[entry.index];
    }
    model.cost[j] *= unit * scaling.objective;
    model.lower[j] /= unit;
    model.upper[j] /= unit;
  }
  for (int i = 0; i < model.rows(); ++i) {
    model.row_lower[i] *= scaling.row[i];
    model.row_upper[i] *= scaling.row[i];
  }
  model.offset *= scaling.objective;
  return model;
}

}  // namespace optimlab::linear
