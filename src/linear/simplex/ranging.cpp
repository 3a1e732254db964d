#include "linear/simplex/simplex.h"

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

// Narrows the interval of t so that t * rate stays within [-down, up].
void narrow(Interval& interval, double rate, double down, double up) {
  if (std::abs(rate) <= tol::kNegligibleRate) return;
  const double inverse = 1 / rate;
  const double one_end = up * inverse;
  const double other_end = -down * inverse;
  interval.to = std::min(interval.to, std::max(one_end, other_end));
  interval.from = std::max(interval.from, std::min(one_end, other_end));
}

}  // namespace

// One pass over the rows of the inverse gives both: each row limits the cost of its basic
// variable, and each of its entries limits one right-hand side.
Ranging Simplex::ranging() {
  Vertex& v = vertex_;
  Ranging result{std::vector<Interval>(v.columns), std::vector<Interval>(v.rows)};
  // How far each reduced cost can fall and rise.
  std::vector<Interval> room(v.variables);
  for (int j = 0; j < v.variables; ++j) {
    if (!v.pricer.is_active(j)) continue;
    const double distance = std::max(-v.dual_violation(j), 0.0);
    if (v.place[j] != Place::Upper) room[j].from = -distance;
    if (v.place[j] != Place::Lower) room[j].to = distance;
    if (j < v.columns) result.cost[j] = room[j];
  }
  for (int row = 0; row < v.rows; ++row) {
    SparseVector& inverse = v.inverse_row;
    inverse.clear();
    inverse.add(row, 1);
    v.factor.solve_transposed(inverse);
    const double down = std::max(v.basic_value[row] - v.basic_lower[row], 0.0);
    const double up = std::max(v.basic_upper[row] - v.basic_value[row], 0.0);
    for (const int i : inverse) narrow(result.rhs[i], inverse.value[i], down, up);
    v.limiter.tick(100 + 20 * inverse.count);
    if (v.basic[row] >= v.columns) continue;
    Interval interval;
    for (const auto [j, entry] : v.pricer.multiply(inverse)) {
      narrow(interval, -entry, -room[j].from, room[j].to);
    }
    result.cost[v.basic[row]] = interval;
  }
  const auto divide = [](Interval& interval, double by) {
    interval = {interval.from / by, interval.to / by};
  };
  for (int j = 0; j < v.columns; ++j)
    divide(result.cost[j], scaling_.column[j] * scaling_.objective);
  for (int i = 0; i < v.rows; ++i) divide(result.rhs[i], scaling_.row[i]);
  return result;
}

}  // namespace optimlab::linear
