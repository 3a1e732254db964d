#include "solve/several_knapsacks.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/decimals.h"
#include "discrete/tolerances.h"
#include "linear/solve_milp.h"

namespace optimlab {

namespace {

// The solver's tolerances suit numbers of everyday size. Powers of two change no digit.
double everyday_unit(double size) {
  return size > 0 && (size < 1 || size > 1e12) ? std::ldexp(1, std::ilogb(size)) : 1;
}

// A row for each capacity, and with bags one for the copies of each item.
linear::Model knapsack_model(const discrete::SeveralKnapsacks& sacks, double value_unit) {
  const int items = linear::size_of(sacks.values);
  const int capacities = linear::size_of(sacks.capacities);
  linear::Numbers limits = sacks.capacities;
  if (sacks.has_bags()) limits.insert(limits.end(), sacks.counts.begin(), sacks.counts.end());
  linear::Model model;
  for (int j = 0; j < linear::size_of(sacks.most); ++j) {
    const int item = j % items;
    const bool open = sacks.most[j] > 0;
    const auto add = [&](int row, double weight) {
      if (open && weight > 0 && limits[row] < kInfinity)
        model.by_column.add(row, weight / everyday_unit(limits[row]));
    };
    if (sacks.has_bags()) {
      add(j / items, sacks.weights[item]);
      add(capacities + item, 1);
    } else {
      for (int row = 0; row < capacities; ++row) add(row, sacks.weights[row * items + item]);
    }
    model.by_column.close_line();
    model.add_variable(open ? -sacks.values[item] / value_unit : 0, 0, sacks.most[j], true);
  }
  for (const double limit : limits) {
    const double scaled = limit < kInfinity ? limit / everyday_unit(limit) : 0;
    model.row_upper.push_back(std::max(scaled, intended_decimal(scaled)));
  }
  model.row_lower.assign(limits.size(), -kInfinity);
  return model;
}

}  // namespace

void solve_knapsacks(const discrete::SeveralKnapsacks& sacks, double& bound, Run& run) {
  run.finish(Status::Interrupted, "The run was interrupted.");
  bound = std::inner_product(sacks.values.begin(), sacks.values.end(), sacks.counts.begin(), 0.0);
  if (sacks.has_bags() && discrete::deal_into_bags(sacks, bound, run)) {
    return run.finish(Status::Optimal,
                      "Not even one bag with the room of them all could hold more.");
  }
  if (bound == 0) return run.finish(Status::Optimal, "No item of value fits.");

  double dearest = 0;
  for (std::size_t i = 0; i < sacks.values.size(); ++i) {
    if (sacks.counts[i] > 0) dearest = std::max(dearest, sacks.values[i]);
  }
  const double unit = everyday_unit(dearest);
  const Outcome proved{Status::Optimal, "Bounds prove that no packing is better."};
  linear::MilpOptions options;
  options.gap = 0;
  options.start.assign(run.x, run.x + run.size);
  options.improved = [&](const linear::Numbers& packing) {
    ++run.evaluations;
    const double value = sacks.value_of(packing.data());
    if (value < run.f) return;
    run.f = value;
    std::copy(packing.begin(), packing.end(), run.x);
    if (value >= bound * (1 - discrete::kBoundRounding)) throw Halt{proved};
  };
  linear::MilpResult result;
  const auto keep_bound = [&] { bound = std::min(bound, -result.bound * unit); };
  try {
    linear::solve_milp(knapsack_model(sacks, unit), options, run.limiter, result);
  } catch (...) {
    keep_bound();
    throw;
  }
  keep_bound();
  run.outcome = result.outcome.status == Status::Optimal ? proved : result.outcome;
}

}  // namespace optimlab
