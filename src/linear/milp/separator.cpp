#include "linear/milp/separator.h"

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr int kMostTableauRows = 200;
constexpr int kLongestTableauRowToSearch = 200;
constexpr int kMostLongFailures = 10;  // in a row
constexpr int kLongestChain = 10;
constexpr double kChanceToGoOn = 0.3;  // with a chain that has given a cut
constexpr int kLongestVariableBound = 20;

}  // namespace

Separator::Separator(const Model& model, int first_cut, const Numbers& x, CutPool& pool,
                     Limiter& limiter)
    : model_(model),
      columns_(model.columns()),
      first_cut_(first_cut),
      by_row_(model.by_column.transposed(model.rows(), &limiter)),
      pool_(pool),
      limiter_(limiter),
      has_fractional_(model.rows()),
      row_unit_(model.rows(), 1),
      sum_(columns_ + model.rows()),
      work_(columns_ + model.rows()),
      uses_variable_bound_(columns_ + model.rows()) {
  variables_.reserve(columns_ + model.rows());
  for (int j = 0; j < columns_; ++j) {
    variables_.push_back({{model.lower[j], model.upper[j]}, x[j], model.integer[j] != 0, {}, {}});
  }
  for (int i = 0; i < model.rows(); ++i) describe_row(i);
  for (int i = 0; i < first_cut; ++i) read_variable_bound(i);
}

// The activity of a row of integers is itself an integer, in the right unit.
void Separator::describe_row(int i) {
  double activity = 0;
  Numbers integer_entries;
  for (const auto [j, entry] : by_row_[i]) {
    activity += entry * variables_[j].value;
    if (!model_.integer[j]) continue;
    integer_entries.push_back(entry);
    if (fractionality(variables_[j].value) > tol::kIntegral) has_fractional_[i] = true;
  }
  const double divisor =
      size_of(integer_entries) == by_row_[i].size() ? common_divisor(integer_entries) : 0;
  const bool integer = divisor > tol::kLeastRowDivisor;
  const double unit = row_unit_[i] = integer ? divisor : 1;
  Interval limits{model_.row_lower[i] / unit, model_.row_upper[i] / unit};
  if (integer)
    limits = {std::ceil(limits.from - tol::kIntegral), std::floor(limits.to + tol::kIntegral)};
  variables_.push_back({limits, activity / unit, integer, {}, {}});
}

void Separator::read_variable_bound(int i) {
  const Line row = by_row_[i];
  const auto is_real = [&](Entry entry) { return !model_.integer[entry.index]; };
  if (row.size() < 2 || row.size() > kLongestVariableBound + 1 ||
      std::count_if(row.begin(), row.end(), is_real) != 1)
    return;
  const Entry real = *std::find_if(row.begin(), row.end(), is_real);
  entries_.clear();
  for (const auto [j, entry] : row) {
    if (j != real.index) entries_.push_back({j, -entry / real.value});
  }
  for (const bool upper_limit : {false, true}) {
    const double limit = upper_limit ? model_.row_upper[i] : model_.row_lower[i];
    if (std::isfinite(limit))
      note_variable_bound(real.index, upper_limit == (real.value > 0), entries_,
                          limit / real.value);
  }
}

// The nearest at the point is kept, and of equals the one that is least steep.
void Separator::note_variable_bound(int j, bool is_upper, const Entries& terms, double constant) {
  VariableBound bound{bound_terms_.lines(), constant};
  double above = constant - variables_[j].value;
  for (const auto [k, slope] : terms) {
    above += slope * variables_[k].value;
    bound.steepness += std::abs(slope);
  }
  bound.distance = std::max(is_upper ? above : -above, 0.0);
  VariableBound& best = is_upper ? variables_[j].above : variables_[j].below;
  const bool is_tie = std::abs(bound.distance - best.distance) < tol::kSameDistance;
  if (is_tie ? bound.steepness >= best.steepness : bound.distance > best.distance) return;
  best = bound;
  bound_terms_.add_line(line_of(terms));
}

double Separator::distance_to_bounds(int j) const {
  const Variable& v = variables_[j];
  return std::min(
      {v.value - v.bounds.from, v.bounds.to - v.value, v.below.distance, v.above.distance});
}

void Separator::add_row(int i, double weight) {
  for (const auto [j, entry] : by_row_[i]) sum_.add(j, weight * entry);
  sum_.add(columns_ + i, -weight * row_unit_[i]);
  limiter_.tick(by_row_[i].size());
}

void Separator::add_gomory_cuts(Simplex& simplex) {
  Entries rows;
  for (int row = 0; row < model_.rows(); ++row) {
    const int j = simplex.basic_variable(row);
    if (j >= columns_ || !model_.integer[j]) continue;
    const double fraction = fractionality(variables_[j].value);
    if (fraction > tol::kLeastFraction)
      rows.push_back({row, fraction * (1 - fraction) / simplex.edge_weight(row)});
  }
  std::stable_sort(rows.begin(), rows.end(), [](Entry a, Entry b) { return a.value > b.value; });
  rows.resize(std::min(size_of(rows), kMostTableauRows));
  Entries weights;
  int failures = 0;
  for (const Entry& row : rows) {
    simplex.get_inverse_row(row.index, weights);
    sum_.clear();
    for (const auto [i, weight] : weights) add_row(i, weight);
    const bool found = to_knapsack(1, false) && round_as_is(knapsack_) > 0 && offer(knapsack_);
    failures = found || sum_.count < kLongestTableauRowToSearch ? 0 : failures + 1;
    if (failures > kMostLongFailures) return;
    if (sum_.count < kLongestTableauRowToSearch) cut_from_sum();
  }
}

// Chance makes the chains differ from round to round.
void Separator::add_row_cuts(Jitter& jitter) {
  const Index last_effort = effort_ + 20000 + Index{20} * by_row_.nonzeros();
  const int first = jitter.below(first_cut_);
  Indices chain;
  for (int k = 0; k < first_cut_ && effort_ < last_effort; ++k) {
    const int i = (first + k) % first_cut_;
    sum_.clear();
    add_row(i, 1);
    chain.assign(1, i);
    const bool tight = distance_to_bounds(columns_ + i) * row_unit_[i] < tol::kOnBound;
    const double seeks = jitter.next();
    while ((!cut_from_sum() || jitter.next() < kChanceToGoOn) && tight &&
           size_of(chain) < kLongestChain && extend_chain(chain, jitter.next() < seeks, jitter))
      continue;
  }
}

// Cancels the real variable that is furthest from its bounds, with a short row that is nearly
// tight. One that `seeks_integers` prefers rows with something to round.
bool Separator::extend_chain(Indices& chain, bool seeks_integers, Jitter& jitter) {
  double furthest = tol::kOnBound;
  Entry best{-1, 0};
  for (const int j : sum_) {
    if (j >= columns_ || model_.integer[j] || std::abs(sum_.value[j]) < tol::kLeastChainEntry)
      continue;
    const double distance = distance_to_bounds(j) * std::abs(sum_.value[j]);
    if (distance <= furthest) continue;
    double least_burden = kInfinity;
    effort_ += model_.by_column[j].size();
    for (const auto [i, entry] : model_.by_column[j]) {
      const double weight = -sum_.value[j] / entry;
      const double slack = distance_to_bounds(columns_ + i);
      const double burden = 1000 * slack + by_row_[i].size() * (1 + jitter.next()) +
                            (seeks_integers && !has_fractional_[i] ? 500 : 0);
      // Variable bounds are put in anyway.
      if (by_row_[i].size() == 2 && model_.row_lower[i] < model_.row_upper[i]) continue;
      if (burden >= least_burden || slack > tol::kMostChainSlack ||
          std::abs(weight) > tol::kMostChainWeight || std::abs(weight) < tol::kLeastChainWeight ||
          std::count(chain.begin(), chain.end(), i) > 0) {
        continue;
      }
      least_burden = burden;
      furthest = distance;
      best = {i, weight};
    }
  }
  if (best.index < 0) return false;
  chain.push_back(best.index);
  add_row(best.index, best.value);
  return true;
}

bool Separator::cut_from_sum() {
  bool found = false;
  for (const double sign : {1.0, -1.0}) {
    if (!to_knapsack(sign, true)) continue;
    for (const auto make_cut : {lift_cover, lift_mixed_cover, round_at_best}) {
      trial_ = knapsack_;
      if (make_cut(trial_) > 0) found |= offer(trial_);
    }
  }
  return found;
}

// False if a variable has no bound to be measured from, or if no integer is off its bounds.
bool Separator::to_knapsack(double sign, bool with_variable_bounds) {
  knapsack_.integers.clear();
  knapsack_.reals.clear();
  knapsack_.capacity = 0;
  work_.clear();
  effort_ += sum_.count;
  limiter_.tick(Index{20} * sum_.count);
  for (const int j : sum_) {
    const double weight = sign * sum_.value[j];
    if (std::abs(weight) < tol::kCancelled) continue;
    if (variables_[j].integer) {
      work_.add(j, weight);
    } else if (!add_real_term(j, weight, with_variable_bounds)) {
      return false;
    }
  }
  bool any_inside = false;
  for (const int j : work_) {
    const auto [lower, upper] = variables_[j].bounds;
    const double value = variables_[j].value;
    const double weight = work_.value[j];
    const bool from_upper = upper - value < value - lower;
    const double bound = from_upper ? upper : lower;
    if (std::isinf(bound)) return false;
    knapsack_.capacity -= weight * bound;
    const Term term{j, from_upper ? -weight : weight, std::abs(value - bound), upper - lower,
                    from_upper};
    if (lower == upper) continue;
    knapsack_.integers.push_back(term);
    any_inside |= term.value > tol::kIntegral;
  }
  return any_inside;
}

bool Separator::add_real_term(int j, double weight, bool with_variable_bounds) {
  const Variable& v = variables_[j];
  const double span = v.bounds.to - v.bounds.from;
  const auto prefers = [&](const VariableBound& bound, double plain_distance) {
    return with_variable_bounds && span > 0 && bound.terms >= 0 &&
           bound.distance <= plain_distance + tol::kSameDistance;
  };
  const bool variable_below = prefers(v.below, v.value - v.bounds.from);
  const bool variable_above = prefers(v.above, v.bounds.to - v.value);
  const double below = variable_below ? v.below.distance : v.value - v.bounds.from;
  const double above = variable_above ? v.above.distance : v.bounds.to - v.value;
  if (std::min(below, above) == kInfinity) return false;
  // On a tie, take the side that lets the term drop out.
  const bool from_upper = std::abs(above - below) < tol::kSameDistance ? weight < 0 : above < below;
  const bool variable = from_upper ? variable_above : variable_below;
  uses_variable_bound_[j] = variable;
  if (variable) {
    const VariableBound& bound = from_upper ? v.above : v.below;
    for (const auto [k, slope] : bound_terms_[bound.terms]) work_.add(k, weight * slope);
    knapsack_.capacity -= weight * bound.constant;
  } else {
    knapsack_.capacity -= weight * (from_upper ? v.bounds.to : v.bounds.from);
  }
  const Term term{j, from_upper ? -weight : weight, std::max(from_upper ? above : below, 0.0),
                  variable ? kInfinity : span, from_upper};
  if (term.weight < 0 && span > 0) knapsack_.reals.push_back(term);
  return true;
}

// Writes the cut in the model's own variables again.
bool Separator::offer(const MixedKnapsack& cut) {
  work_.clear();
  double limit = cut.capacity;
  for (const auto* terms : {&cut.integers, &cut.reals}) {
    for (const Term& term : *terms) {
      if (term.weight == 0) continue;
      const int j = term.variable;
      const Variable& v = variables_[j];
      const double weight = term.from_upper ? -term.weight : term.weight;
      if (uses_variable_bound_[j]) {
        const VariableBound& bound = term.from_upper ? v.above : v.below;
        for (const auto [k, slope] : bound_terms_[bound.terms]) work_.add(k, -weight * slope);
        limit += weight * bound.constant;
      } else {
        limit += weight * (term.from_upper ? v.bounds.to : v.bounds.from);
      }
      if (j < columns_) {
        work_.add(j, weight);
        continue;
      }
      for (const auto [k, entry] : by_row_[j - columns_])
        work_.add(k, weight * entry / row_unit_[j - columns_]);
    }
  }
  entries_.clear();
  for (const int j : work_) entries_.push_back({j, work_.value[j]});
  return pool_.offer(entries_, limit);
}

// A bound that holds for one value of a binary variable moves linearly to the plain bound.
void Separator::add_implied_bounds(const std::vector<Implication>& implications) {
  for (const auto& [binary, value, bound] : implications) {
    const Variable& v = variables_[bound.column];
    const double sign = bound.is_upper ? 1 : -1;
    const double plain = sign * (bound.is_upper ? v.bounds.to : v.bounds.from);
    const double gain = plain - sign * bound.value;
    if (!(gain > tol::kLeastViolation && gain < tol::kLargestImpliedGain)) continue;
    if (!v.integer) {
      entries_ = {{binary, sign * (value ? -gain : gain)}};
      note_variable_bound(bound.column, bound.is_upper, entries_,
                          value ? sign * plain : bound.value);
    }
    if (fractionality(variables_[binary].value) < tol::kLeastBinaryFraction) continue;
    entries_ = {{bound.column, sign}, {binary, value ? gain : -gain}};
    pool_.offer(entries_, value ? plain : plain - gain);
  }
}

}  // namespace optimlab::linear
