#include "linear/milp/grid.h"

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

// For each row, the size of the entries of its real variables, or 0 if it has none.
std::optional<Numbers> sizes_of_real_entries(const Model& model) {
  Numbers first(model.rows());
  Flags paired(model.rows());
  for (int j = 0; j < model.columns(); ++j) {
    if (model.integer[j]) continue;
    for (const auto [i, entry] : model.by_column[j]) {
      if (paired[i] || (first[i] != 0 && entry != -first[i])) return std::nullopt;
      paired[i] = first[i] != 0;
      first[i] = entry;
    }
  }
  for (double& entry : first) entry = std::abs(entry);
  return first;
}

// All the numbers from which the value of a real variable at a vertex is added up.
Numbers spans_of_reals(const Model& model, const Numbers& sizes) {
  Numbers spans;
  const auto note = [&](double span) {
    if (span != 0 && std::isfinite(span)) spans.push_back(std::abs(span));
  };
  for (int i = 0; i < model.rows(); ++i) {
    if (sizes[i] == 0) continue;
    note(model.row_lower[i] / sizes[i]);
    note(model.row_upper[i] / sizes[i]);
  }
  for (int j = 0; j < model.columns(); ++j) {
    if (model.integer[j]) {
      for (const auto [i, entry] : model.by_column[j]) note(sizes[i] > 0 ? entry / sizes[i] : 0);
    } else {
      note(model.lower[j]);
      note(model.upper[j]);
    }
  }
  return spans;
}

// Adds the terms from which row i would give the value of the pivot's variable.
void add_spans(const Model& model, const Numbers& units, int i, Line row, Entry pivot,
               Numbers& spans) {
  for (const auto [k, entry] : row) {
    if (k != pivot.index) spans.push_back(std::abs(entry * units[k] / pivot.value));
  }
  for (const double limit : {model.row_lower[i], model.row_upper[i]}) {
    if (limit != 0 && std::isfinite(limit)) spans.push_back(std::abs(limit / pivot.value));
  }
}

double unit_of(const Numbers& spans) {
  const double unit = spans.empty() ? 1 : common_divisor(spans);
  const auto is_too_fine = [&](double span) { return span > tol::kMostGridSteps * unit; };
  return std::any_of(spans.begin(), spans.end(), is_too_fine) ? 0 : unit;
}

// Of which the real variable j is a multiple at a vertex, once all with units are fixed, or 0.
double implied_unit(const Model& model, const SparseMatrix& by_row, const Numbers& units,
                    const Indices& without_unit, int j) {
  Numbers spans;
  for (const auto [i, entry] : model.by_column[j]) {
    if (without_unit[i] > 1 || model.row_lower[i] < model.row_upper[i]) continue;
    add_spans(model, units, i, by_row[i], {j, entry}, spans);
    return unit_of(spans);
  }
  for (const auto [i, entry] : model.by_column[j]) {
    if (without_unit[i] > 1) return 0;
    add_spans(model, units, i, by_row[i], {j, entry}, spans);
  }
  for (const double bound : {model.lower[j], model.upper[j]}) {
    if (bound != 0 && std::isfinite(bound)) spans.push_back(std::abs(bound));
  }
  return unit_of(spans);
}

}  // namespace

double implied_objective_step(const Model& model, Limiter& limiter) {
  constexpr int kPasses = 3;
  const SparseMatrix by_row = model.by_column.transposed(model.rows(), &limiter);
  Numbers units(model.integer.begin(), model.integer.end());
  Indices without_unit(model.rows());
  for (int j = 0; j < model.columns(); ++j) {
    for (const Entry& entry : model.by_column[j]) without_unit[entry.index] += units[j] == 0;
  }
  for (int pass = 0; pass < kPasses; ++pass) {
    limiter.tick(Index{10} * model.by_column.nonzeros());
    for (int j = 0; j < model.columns(); ++j) {
      if (units[j] > 0) continue;
      units[j] = implied_unit(model, by_row, units, without_unit, j);
      for (const Entry& entry : model.by_column[j]) without_unit[entry.index] -= units[j] > 0;
    }
  }
  Numbers steps = model.cost;
  for (int j = 0; j < model.columns(); ++j) {
    if (steps[j] != 0 && units[j] == 0) return 0;
    steps[j] *= units[j];
  }
  return common_divisor(steps);
}

double objective_step(const Model& model) {
  for (int j = 0; j < model.columns(); ++j) {
    if (model.cost[j] != 0 && !model.integer[j]) return 0;
  }
  return common_divisor(model.cost);
}

std::optional<Grid> on_grid(const Model& model, Limiter& limiter) {
  limiter.tick(Index{10} * model.by_column.nonzeros());
  const std::optional<Numbers> sizes = sizes_of_real_entries(model);
  if (!sizes) return std::nullopt;
  const double unit = unit_of(spans_of_reals(model, *sizes));
  if (unit == 0) return std::nullopt;
  Grid grid{model, Numbers(model.columns(), 1)};
  Model& whole = grid.model;
  for (int j = 0; j < model.columns(); ++j) {
    if (model.integer[j]) continue;
    grid.units[j] = unit;
    whole.integer[j] = true;
    whole.cost[j] *= unit;
    whole.lower[j] = std::round(model.lower[j] / unit);
    whole.upper[j] = std::round(model.upper[j] / unit);
    for (int k = whole.by_column.start[j]; k < whole.by_column.start[j + 1]; ++k)
      whole.by_column.entries[k].value *= unit;
  }
  return grid;
}

}  // namespace optimlab::linear
