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

}  // namespace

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
  const Numbers spans = spans_of_reals(model, *sizes);
  const double unit = spans.empty() ? 1 : common_divisor(spans);
  const auto is_too_fine = [&](double span) { return span > tol::kMostGridSteps * unit; };
  if (std::any_of(spans.begin(), spans.end(), is_too_fine)) return std::nullopt;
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
