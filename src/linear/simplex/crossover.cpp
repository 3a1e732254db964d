#include "linear/simplex/crossover.h"

#include <utility>

namespace optimlab::linear {

Crossover::Crossover(Vertex& vertex, Numbers values, Basis places, const Numbers& duals)
    : v_(vertex),
      values_(std::move(values)),
      places_(std::move(places)),
      reduced_(v_.variables),
      row_of_(v_.variables) {
  for (int j = 0; j < v_.variables; ++j) {
    values_[j] = std::clamp(values_[j], v_.lower[j], v_.upper[j]);
    if (places_[j] == Place::Basic) continue;
    values_[j] = places_[j] == Place::Lower ? v_.lower[j] : v_.upper[j];
    const double reduced =
        j < v_.columns ? v_.cost[j] - dot(v_.matrix[j], duals) : -duals[j - v_.columns];
    if (v_.lower[j] == v_.upper[j] || static_cast<int>(places_[j]) * reduced > 0)
      reduced_[j] = reduced;
  }
}

// Those furthest from their bounds come first. Logicals make up a basis.
Indices Crossover::independent_inner_variables() {
  Indices inner;
  for (int j = 0; j < v_.variables; ++j) {
    if (places_[j] == Place::Basic) inner.push_back(j);
  }
  const auto room = [&](int j) {
    return j >= v_.columns ? kInfinity
                           : std::min(values_[j] - v_.lower[j], v_.upper[j] - values_[j]);
  };
  std::stable_sort(
      inner.begin(), inner.end(),
      v_.limiter.ticking([&](int a, int b) { return room(a) > room(b); }, size_of(inner)));
  inner.resize(v_.rows, Factorizer::kVacant);
  v_.factored = false;
  v_.factorizer.factorize(inner, v_.factor, v_.limiter);
  return inner;
}

double Crossover::load(const Indices& basic) {
  Basis basis = places_;
  std::replace(basis.begin(), basis.end(), Place::Basic, Place::Zero);
  for (const int j : basic) basis[j] = Place::Basic;
  v_.load(basis);
  refactor();
  double drift = 0;
  for (int i = 0; i < v_.rows; ++i) {
    const double value = values_[v_.basic[i]];
    drift = std::max(drift, std::abs(v_.basic_value[i] - value) / (1 + std::abs(value)));
  }
  return drift;
}

// Between the bounds, a nonbasic variable has the place Zero, and any value.
void Crossover::refactor() {
  v_.refactor();
  for (int j = 0; j < v_.variables; ++j) {
    if (v_.place[j] == Place::Basic) continue;
    v_.place[j] = places_[j] == Place::Basic ? Place::Zero : places_[j];
    v_.value[j] = values_[j];
  }
  v_.compute_values();
  for (int i = 0; i < v_.rows; ++i) row_of_[v_.basic[i]] = i;
}

bool Crossover::exchange(int row, int entering, double step, Place leaving_place) {
  const double from_row = entering < v_.columns ? dot(v_.matrix[entering], v_.inverse_row.value)
                                                : v_.inverse_row.value[entering - v_.columns];
  if (!v_.pivots_agree(from_row, v_.column.value[row])) {
    refactor();
    return false;
  }
  const int leaving = v_.basic[row];
  for (const int i : v_.column) v_.basic_value[i] -= step * v_.column.value[i];
  v_.exchange(row, entering, v_.value[entering] + step, leaving_place);
  places_[leaving] = v_.place[leaving];
  values_[leaving] = v_.value[leaving];
  row_of_[entering] = row;
  if (v_.is_worn()) refactor();
  return true;
}

// A basic variable must have no reduced cost. The duals move until it has none, or until another
// variable has none and can take its place in the basis. The point stays where it is.
void Crossover::push_reduced_cost(int j) {
  const int row = row_of_[j];
  const double way = reduced_[j] > 0 ? 1 : -1;
  v_.solve_row(row);
  const Line rates = v_.pricer.multiply(v_.inverse_row);
  v_.limiter.tick(v_.inverse_row.count + Index{8} * rates.size());
  const auto blocks = [&](Entry rate) {
    return std::abs(rate.value) > tol::kLeastPushPivot &&
           static_cast<int>(v_.place[rate.index]) * way * rate.value >= 0;
  };
  const auto room = [&](int k) {
    return std::max(static_cast<int>(v_.place[k]) * reduced_[k], 0.0);
  };
  double longest = std::abs(reduced_[j]);
  for (const Entry rate : rates) {
    if (blocks(rate))
      longest = std::min(longest, (room(rate.index) + tol::kPush) / std::abs(rate.value));
  }
  Entry blocker{-1, 0};
  if (longest < std::abs(reduced_[j])) {
    for (const Entry rate : rates) {
      const double size = std::abs(rate.value);
      if (blocks(rate) && size > std::abs(blocker.value) && room(rate.index) <= longest * size)
        blocker = rate;
    }
  }
  const double step =
      blocker.index < 0 ? reduced_[j] : way * room(blocker.index) / std::abs(blocker.value);
  for (const auto [k, rate] : rates) reduced_[k] -= step * rate;
  reduced_[j] -= step;
  if (blocker.index < 0) return;
  reduced_[blocker.index] = 0;
  v_.solve_column(blocker.index);
  exchange(row, blocker.index, 0, places_[j]);
}

// A nonbasic variable must be on a bound. It moves to the nearer one, or until a basic variable
// meets its own and can give up its place. Neither has a reduced cost, so the value stays.
void Crossover::push_value(int j) {
  const double value = v_.value[j];
  const bool is_free = std::isinf(v_.lower[j]) && std::isinf(v_.upper[j]);
  const Place goal = is_free                                      ? Place::Zero
                     : value - v_.lower[j] <= v_.upper[j] - value ? Place::Lower
                                                                  : Place::Upper;
  const double distance = (is_free ? 0 : goal == Place::Lower ? v_.lower[j] : v_.upper[j]) - value;
  const double way = distance > 0 ? 1 : -1;
  v_.solve_column(j);
  v_.limiter.tick(Index{20} * (v_.column.count + 1));
  const auto rate = [&](int i) { return std::abs(v_.column.value[i]); };
  const auto falls = [&](int i) { return way * v_.column.value[i] > 0; };
  const auto room = [&](int i) {
    return std::max(0.0, falls(i) ? v_.basic_value[i] - v_.basic_lower[i]
                                  : v_.basic_upper[i] - v_.basic_value[i]);
  };
  double longest = std::abs(distance);
  for (const int i : v_.column) {
    if (rate(i) > tol::kLeastPushPivot)
      longest = std::min(longest, (room(i) + tol::kPush) / rate(i));
  }
  int row = -1;
  if (longest < std::abs(distance)) {
    for (const int i : v_.column) {
      if (rate(i) > (row < 0 ? tol::kLeastPushPivot : rate(row)) && room(i) <= longest * rate(i))
        row = i;
    }
  }
  if (row >= 0) {
    v_.solve_row(row);
    exchange(row, j, way * room(row) / rate(row), falls(row) ? Place::Lower : Place::Upper);
    return;
  }
  for (const int i : v_.column) v_.basic_value[i] -= distance * v_.column.value[i];
  v_.settle(j, goal);
  places_[j] = goal;
  values_[j] = v_.value[j];
}

void Crossover::run() {
  // A nearly singular basis magnifies the point's errors. The logicals' basis does not.
  if (!(load(independent_inner_variables()) < tol::kCrossoverDrift)) {
    Indices logicals(v_.rows);
    for (int i = 0; i < v_.rows; ++i) logicals[i] = v_.columns + i;
    load(logicals);
  }
  // A pivot that was not trusted is tried once more.
  for (int pass = 0; pass < 2; ++pass) {
    for (int j = 0; j < v_.variables; ++j) {
      if (v_.place[j] == Place::Basic && places_[j] != Place::Basic &&
          std::abs(reduced_[j]) > tol::kPush)
        push_reduced_cost(j);
    }
  }
  for (int pass = 0; pass < 2; ++pass) {
    for (int j = 0; j < v_.variables; ++j) {
      if (v_.place[j] == Place::Zero && places_[j] == Place::Basic) push_value(j);
    }
  }
  v_.load(Basis(v_.place));
}

}  // namespace optimlab::linear
