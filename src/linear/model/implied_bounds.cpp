#include "linear/model/implied_bounds.h"

#include "linear/model/activity.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr int kMostBoundPasses = 200;

// Whether the row has narrowed some bound by much.
bool narrow(Bounds& bounds, Line row, Interval limits) {
  Numbers& lower = bounds.lower;
  Numbers& upper = bounds.upper;
  Activity activity;
  for (const auto [j, entry] : row) activity.add(entry, lower[j], upper[j]);
  bool narrowed = false;
  for (const auto [j, entry] : row) {
    const Interval reach = activity.implied(entry, lower[j], upper[j], limits);
    const auto gains = [](double bound, double old) {
      return std::isfinite(bound) && old - bound > tol::kImpliedGain * (1 + std::abs(bound));
    };
    const auto widened = [](double bound) {
      return bound + tol::kImpliedSlack * (1 + std::abs(bound));
    };
    const bool from_above = gains(reach.to, upper[j]);
    const bool from_below = gains(-reach.from, -lower[j]);
    if (from_above) upper[j] = std::max(widened(reach.to), lower[j]);
    if (from_below) lower[j] = std::min(-widened(-reach.from), upper[j]);
    narrowed = narrowed || from_above || from_below;
  }
  return narrowed;
}

}  // namespace

Bounds implied_bounds(const Model& model, const SparseMatrix& rows, double cutoff,
                      Limiter& limiter) {
  SparseMatrix objective;
  for (int j = 0; j < model.columns(); ++j) {
    if (model.cost[j] != 0) objective.add(j, model.cost[j]);
  }
  objective.close_line();
  Bounds bounds{model.lower, model.upper};
  bool narrowed = true;
  for (int pass = 0; narrowed && pass < kMostBoundPasses; ++pass) {
    limiter.tick(rows.nonzeros());
    narrowed = narrow(bounds, objective[0], {-kInfinity, cutoff - model.offset});
    for (int i = 0; i < model.rows(); ++i)
      narrowed = narrow(bounds, rows[i], {model.row_lower[i], model.row_upper[i]}) || narrowed;
  }
  return bounds;
}

}  // namespace optimlab::linear
