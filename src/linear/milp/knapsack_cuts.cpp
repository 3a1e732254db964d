#include "linear/milp/knapsack_cuts.h"

#include <algorithm>
#include <cmath>

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr int kMostDivisors = 8;

void complement(Term& term, double& capacity) {
  capacity -= term.weight * term.span;
  term = {term.variable, -term.weight, term.span - term.value, term.span, !term.from_upper};
}

bool is_inside(const Term& term) {
  return term.value > tol::kOnBound && term.value < term.span - tol::kOnBound;
}

double rounded(double weight, double fraction) {
  const double whole = std::floor(weight);
  return whole + std::max(weight - whole - fraction, 0.0) / (1 - fraction);
}

double depth_of(const MixedKnapsack& row) {
  double excess = -row.capacity;
  double squares = 0;
  for (const auto* terms : {&row.integers, &row.reals}) {
    for (const Term& term : *terms) {
      excess += term.weight * term.value;
      if (term.value > tol::kAbsentTerm) squares += term.weight * term.weight;
    }
  }
  return excess > tol::kLeastViolation ? excess / std::sqrt(squares + tol::kLeastSquares) : 0;
}

// Judges divisors by the terms that are not zero at the point, which are few.
class RoundingSearch {
 public:
  explicit RoundingSearch(MixedKnapsack& row) : row_(row) {
    for (const Term& term : row.reals) {
      real_sum_ += term.weight * term.value;
      if (term.value > tol::kAbsentTerm) real_squares_ += term.weight * term.weight;
    }
    for (Term& term : row.integers) {
      if (term.value > tol::kAbsentTerm) present_.push_back(&term);
    }
  }

  // 0 if no divisor gives a cut.
  double best_divisor() {
    Numbers tried;
    double largest = 0;
    for (const Term* term : present_) {
      const double size = std::abs(term->weight);
      largest = std::max(largest, size);
      if (size_of(tried) == kMostDivisors || std::count(tried.begin(), tried.end(), size) > 0)
        continue;
      tried.push_back(size);
      consider(size);
    }
    consider(2 * largest);
    if (divisor_ == 0) return 0;
    const double first_choice = divisor_;
    for (const double part : {2, 4, 8}) consider(first_choice / part);
    for (Term* term : present_) {
      if (term->span == kInfinity || present_.size() > 100) continue;
      complement(*term, row_.capacity);
      if (!consider(divisor_)) complement(*term, row_.capacity);
    }
    return divisor_;
  }

 private:
  bool consider(double divisor) {
    const double capacity = row_.capacity / divisor;
    const double fraction = capacity - std::floor(capacity);
    if (!(fraction > tol::kLeastFraction && fraction < 1 - tol::kLeastFraction) ||
        divisor < tol::kLeastDivisor)
      return false;
    const double real_scale = 1 / (divisor * (1 - fraction));
    double excess = real_sum_ * real_scale - std::floor(capacity);
    double squares = real_squares_ * real_scale * real_scale;
    for (const Term* term : present_) {
      const double weight = rounded(term->weight / divisor, fraction);
      excess += weight * term->value;
      squares += weight * weight;
    }
    const double depth = excess / std::sqrt(squares + tol::kLeastSquares);
    if (!(depth > depth_ + tol::kLeastViolation)) return false;
    depth_ = depth;
    divisor_ = divisor;
    return true;
  }

  MixedKnapsack& row_;
  std::vector<Term*> present_;
  double real_sum_ = 0;
  double real_squares_ = 0;
  double depth_ = 0;
  double divisor_ = 0;
};

double round_with(MixedKnapsack& row, double divisor) {
  const double capacity = row.capacity / divisor;
  const double fraction = capacity - std::floor(capacity);
  if (!(fraction > tol::kLeastFraction && fraction < 1 - tol::kLeastFraction) ||
      std::abs(capacity) > tol::kLargestCapacity)
    return 0;
  for (Term& term : row.integers) term.weight = rounded(term.weight / divisor, fraction);
  for (Term& term : row.reals) term.weight /= divisor * (1 - fraction);
  row.capacity = std::floor(capacity);
  return depth_of(row);
}

// Sorts a cover to the front, heaviest first, and returns its size, or 0.
int find_cover(std::vector<Term>& items, double capacity) {
  const auto absent = std::stable_partition(items.begin(), items.end(),
                                            [](const Term& t) { return t.value > tol::kOnBound; });
  std::stable_sort(items.begin(), absent, [](const Term& a, const Term& b) {
    const double a_cost = std::max(1 - a.value - tol::kOnBound, 0.0) / a.weight;
    const double b_cost = std::max(1 - b.value - tol::kOnBound, 0.0) / b.weight;
    return a_cost != b_cost ? a_cost < b_cost : a.weight > b.weight;
  });
  double excess = -capacity - tol::kLeastViolation * (1 + capacity);
  auto end = items.begin();
  while (end != absent && excess <= 0) excess += (end++)->weight;
  if (excess <= 0) return 0;
  for (auto item = end; item != items.begin();) {
    if ((--item)->weight >= excess) continue;
    excess -= item->weight;
    std::swap(*item, *--end);
  }
  std::stable_sort(items.begin(), end,
                   [](const Term& a, const Term& b) { return a.weight > b.weight; });
  return static_cast<int>(end - items.begin());
}

// Leaves binary integers of positive weight, and treats the others as real. False if none is
// fractional.
bool to_binary_knapsack(MixedKnapsack& row) {
  std::vector<Term>& items = row.integers;
  int kept = 0;
  for (Term item : items) {
    if (item.span == 1) {
      if (item.weight < 0) complement(item, row.capacity);
      items[kept++] = item;
    } else if (item.weight < 0) {
      row.reals.push_back(item);
    }
  }
  items.resize(kept);
  return std::any_of(items.begin(), items.end(), is_inside);
}

}  // namespace

double round_as_is(MixedKnapsack& row) { return round_with(row, 1); }

double round_at_best(MixedKnapsack& row) {
  const double divisor = RoundingSearch(row).best_divisor();
  return divisor == 0 ? 0 : round_with(row, divisor);
}

// The lifting is that of Letchford and Souli (2019): cap the cover's weights so that they just
// fill the capacity, and count how many of those each other item displaces.
double lift_cover(MixedKnapsack& row) {
  std::vector<Term>& items = row.integers;
  if (!to_binary_knapsack(row)) return 0;
  for (const Term& term : row.reals) row.capacity -= term.weight * term.span;
  row.reals.clear();
  if (!(row.capacity > tol::kLeastCapacity && row.capacity < kInfinity)) return 0;
  const double capacity = row.capacity * (1 + tol::kCapacitySlack);
  const int size = find_cover(items, capacity);
  if (size == 0) return 0;
  double cap = 0;
  double lighter = 0;
  for (int capped = size; capped > 0; lighter += items[--capped].weight) {
    cap = (capacity - lighter) / capped;
    if (cap <= items[capped - 1].weight) break;
  }
  Numbers filled;
  for (int k = 0; k < size; ++k)
    filled.push_back((k > 0 ? filled.back() : 0) + std::min(items[k].weight, cap));
  for (int k = 0; k < size_of(items); ++k) {
    const auto displaced =
        std::lower_bound(filled.begin(), filled.end(), items[k].weight * (1 - tol::kLiftingSlack)) -
        filled.begin();
    items[k].weight = static_cast<double>(std::max<Index>(displaced, k < size ? 1 : 0));
  }
  row.capacity = size - 1;
  return depth_of(row);
}

// The continuous cover of Marchand and Wolsey (1999). An item of the cover counts for no more than
// the cover's excess, and any other for the heavy items that it displaces.
double lift_mixed_cover(MixedKnapsack& row) {
  std::vector<Term>& items = row.integers;
  if (row.reals.empty() || !to_binary_knapsack(row)) return 0;
  const int size = find_cover(items, row.capacity);
  double excess = -row.capacity;
  for (int k = 0; k < size; ++k) excess += items[k].weight;
  if (size == 0 || items[0].weight <= excess || excess < tol::kSmallCoefficient * items[0].weight)
    return 0;
  Numbers filled;
  row.capacity = -excess;
  for (int k = 0; k < size; ++k) {
    if (items[k].weight > excess) filled.push_back((k > 0 ? filled.back() : 0) + items[k].weight);
    items[k].weight = std::min(items[k].weight, excess);
    row.capacity += items[k].weight;
  }
  for (int k = size; k < size_of(items); ++k) {
    const auto next = std::lower_bound(filled.begin(), filled.end() - 1, items[k].weight);
    items[k].weight = static_cast<double>(next - filled.begin()) * excess +
                      std::max(items[k].weight - *next + excess, 0.0);
  }
  return depth_of(row);
}

}  // namespace optimlab::linear
