#include "linear/interior/polish.h"

namespace optimlab::linear {

Polisher::Polisher(const QuadraticModel& model, NewtonSystem& system, PrimalDual point,
                   std::vector<Place> places)
    : model_(model), system_(system), places_(std::move(places)), point_(std::move(point)) {}

Numbers Polisher::reduced_costs() const {
  Numbers reduced = model_.linear.cost;
  model_.add_gradient(point_.x, reduced);
  for (int j = 0; j < size_of(reduced); ++j)
    reduced[j] -= dot(model_.linear.by_column[j], point_.duals);
  return reduced;
}

bool Polisher::solve() {
  constexpr int kNewtonSteps = 2;
  const Model& linear = model_.linear;
  const int n = linear.columns();
  Vector barrier_diagonal(size_of(places_));
  for (int k = 0; k < size_of(places_); ++k) {
    const bool held = places_[k] != Place::Basic;
    barrier_diagonal[k] = held ? kInfinity : 0;
    if (k < n && held) point_.x[k] = places_[k] == Place::Lower ? linear.lower[k] : linear.upper[k];
    if (k >= n && !held) point_.duals[k - n] = 0;
  }
  system_.factorize(barrier_diagonal);
  Vector rhs = Vector::Zero(barrier_diagonal.size());
  Vector step;
  for (int round = 0; round < kNewtonSteps; ++round) {
    const Numbers reduced = reduced_costs();
    const Numbers activities = linear.activities(point_.x);
    for (int k = 0; k < size_of(places_); ++k) {
      const int i = k - n;
      if (k < n && places_[k] == Place::Basic) rhs[k] = -reduced[k];
      if (k < n || places_[k] == Place::Basic) continue;
      rhs[k] =
          (places_[k] == Place::Lower ? linear.row_lower : linear.row_upper)[i] - activities[i];
    }
    if (!system_.solve(rhs, step)) return false;
    for (int k = 0; k < size_of(places_); ++k) {
      if (k < n && places_[k] == Place::Basic) point_.x[k] += step[k];
      if (k >= n && places_[k] != Place::Basic) point_.duals[k - n] += step[k];
    }
  }
  for (Numbers* values : {&point_.x, &point_.duals}) {
    for (double& value : *values) value = std::abs(value) < tol::kRefinedZero ? 0 : value;
  }
  return true;
}

bool Polisher::revise_guess() {
  const Model& linear = model_.linear;
  bool changed = false;
  const auto revise = [&](Place& place, double value, double pull, double lower, double upper) {
    const Place before = place;
    if (place == Place::Basic) {
      if (value < lower - tol::kWrongSide) place = Place::Lower;
      if (value > upper + tol::kWrongSide) place = Place::Upper;
    } else if (lower < upper && static_cast<int>(place) * pull < -tol::kWrongSide) {
      place = Place::Basic;
    }
    changed |= place != before;
  };
  const Numbers reduced = reduced_costs();
  const Numbers activities = linear.activities(point_.x);
  for (int j = 0; j < linear.columns(); ++j)
    revise(places_[j], point_.x[j], reduced[j], linear.lower[j], linear.upper[j]);
  for (int i = 0; i < linear.rows(); ++i) {
    revise(places_[linear.columns() + i], activities[i], point_.duals[i], linear.row_lower[i],
           linear.row_upper[i]);
  }
  return changed;
}

}  // namespace optimlab::linear
