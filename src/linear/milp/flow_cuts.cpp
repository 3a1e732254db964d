#include "linear/milp/flow_cuts.h"

#include "linear/milp/bound_change.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr int kLongestPath = 16;
constexpr int kWidestPath = 500;
constexpr int kLargestCutSet = 100;
constexpr int kMostCutsPerSet = 3;

void raise(SparseVector& vector, int j, double to) {
  if (to > vector.value[j]) vector.add(j, to - vector.value[j]);
}

}  // namespace

FlowSeparator::FlowSeparator(const Model& model, int rows,
                             const std::vector<Implication>& implications, const Numbers& x,
                             CutPool& pool, Limiter& limiter)
    : model_(model),
      rows_(rows),
      x_(x),
      by_row_(model.by_column.transposed(model.rows(), &limiter)),
      pool_(pool),
      limiter_(limiter),
      switches_(model.columns()),
      is_switch_row_(rows),
      has_switched_flow_(rows),
      least_activity_(model.activities(model.lower)),
      balance_(model.columns()),
      plain_(model.columns()),
      switched_(model.columns()),
      sum_(model.columns()) {
  for (int i = 0; i < rows; ++i) read_switch(i);
  for (const auto& [binary, value, bound] : implications) {
    const int j = bound.column;
    if (!value && bound.is_upper && bound.value <= 0 && !model.integer[j] && model.lower[j] == 0 &&
        model.upper[j] < kInfinity && model.is_binary(binary))
      note_switch(j, binary, model.upper[j]);
  }
  for (int j = 0; j < model.columns(); ++j) {
    if (switches_[j].binary < 0) continue;
    for (const auto [i, entry] : model.by_column[j]) {
      if (i < rows && !is_switch_row_[i]) has_switched_flow_[i] = true;
    }
  }
}

void FlowSeparator::read_switch(int i) {
  if (by_row_[i].size() != 2) return;
  Entry real = by_row_[i].first[0];
  Entry binary = by_row_[i].first[1];
  if (model_.integer[real.index]) std::swap(real, binary);
  const double capacity = -binary.value / real.value;
  if (model_.integer[real.index] || !model_.is_binary(binary.index) || capacity <= 0 ||
      model_.lower[real.index] != 0 ||
      (real.value > 0 ? model_.row_upper : model_.row_lower)[i] != 0)
    return;
  is_switch_row_[i] = true;
  note_switch(real.index, binary.index, std::min(capacity, model_.upper[real.index]));
}

void FlowSeparator::note_switch(int j, int binary, double capacity) {
  Switch& best = switches_[j];
  if (best.binary < 0 || capacity * x_[binary] < best.capacity * x_[best.binary])
    best = {binary, capacity};
}

void FlowSeparator::offer_sum(double limit) {
  entries_.clear();
  for (const int j : sum_) entries_.push_back({j, sum_.value[j]});
  pool_.offer(entries_, limit);
}

// Writes sign * row as  inflows - outflows <= limit. False if a variable has no lower bound.
bool FlowSeparator::read_arcs(int i, double sign, double& limit) {
  arcs_.clear();
  limiter_.tick(Index{40} * by_row_[i].size());
  for (const auto [j, entry] : by_row_[i]) {
    const double base = model_.lower[j];
    if (std::isinf(base)) return false;
    limit -= sign * entry * base;
    Switch gate = switches_[j];
    if (gate.binary < 0) gate.capacity = model_.upper[j] - base;
    if (model_.integer[j] && base == 0 && gate.capacity == 1) gate.binary = j;
    const double weight = std::abs(entry);
    arcs_.push_back({j, weight, base, weight * gate.capacity, gate.binary, sign * entry > 0,
                     weight * (x_[j] - base), gate.binary < 0 ? 1 : x_[gate.binary]});
  }
  return true;
}

// Returns by how much the inflows of the cover can exceed the limit and its outflows. An outflow
// that is left out counts as an inflow that is taken.
double FlowSeparator::choose_cover(double limit) {
  double excess = -limit;
  std::vector<Arc*> order;
  for (Arc& arc : arcs_) {
    if (arc.capacity == kInfinity || arc.flow < tol::kOnBound) continue;
    arc.in_cover = !arc.is_inflow;
    if (arc.in_cover) excess -= arc.capacity;
    order.push_back(&arc);
  }
  const auto loss = [](const Arc* arc) {
    return (arc->is_inflow ? 1 - arc->flow / arc->capacity : arc->open) / arc->capacity;
  };
  std::stable_sort(order.begin(), order.end(),
                   [&](const Arc* a, const Arc* b) { return loss(a) < loss(b); });
  for (Arc* arc : order) {
    if (excess > tol::kLeastExcess * (1 + std::abs(limit))) break;
    arc->in_cover = arc->is_inflow;
    excess += arc->capacity;
  }
  return excess > tol::kLeastExcess * (1 + std::abs(limit)) ? excess : 0;
}

void FlowSeparator::cut_cover(double limit, double excess) {
  sum_.clear();
  const auto add_flow = [&](const Arc& arc, double sign) {
    sum_.add(arc.column, sign * arc.weight);
    limit += sign * arc.weight * arc.base;
  };
  for (const Arc& arc : arcs_) {
    if (arc.is_inflow && arc.in_cover) {
      add_flow(arc, 1);
      if (arc.binary < 0 || arc.capacity <= excess) continue;
      sum_.add(arc.binary, excess - arc.capacity);
      limit += excess - arc.capacity;
    } else if (arc.in_cover) {
      limit += arc.capacity;
    } else if (!arc.is_inflow && arc.binary >= 0 && excess * arc.open <= arc.flow &&
               excess < arc.capacity) {
      sum_.add(arc.binary, -excess);
    } else if (!arc.is_inflow) {
      add_flow(arc, -1);
    }
  }
  offer_sum(limit);
}

void FlowSeparator::add_cover_cuts() {
  for (int i = 0; i < rows_; ++i) {
    if (!has_switched_flow_[i]) continue;
    for (const double sign : {1.0, -1.0}) {
      double limit = sign > 0 ? model_.row_upper[i] : -model_.row_lower[i];
      if (std::isinf(limit) || !read_arcs(i, sign, limit)) continue;
      const double excess = choose_cover(limit);
      if (excess > 0) cut_cover(limit, excess);
    }
  }
}

void FlowSeparator::add_path_cuts() {
  const Index last_work = limiter_.work() + 5000000 + Index{200} * by_row_.nonzeros();
  for (int i = 0; i < rows_ && limiter_.work() < last_work; ++i) {
    if (!has_switched_flow_[i]) continue;
    if (model_.row_lower[i] > -kInfinity) follow_path(i, 1);
    if (model_.row_upper[i] < kInfinity) follow_path(i, -1);
  }
}

// Adds a row to  balance * (x - lower) >= demand.
bool FlowSeparator::add_balance(int i, double weight, double& demand) {
  demand += weight * (weight > 0 ? model_.row_lower[i] : model_.row_upper[i]);
  for (const auto [j, entry] : by_row_[i]) {
    balance_.add(j, weight * entry);
    demand -= weight * entry * model_.lower[j];
  }
  limiter_.tick(Index{30} * balance_.count);
  return std::isfinite(demand) && balance_.count <= kWidestPath;
}

// The row, and its weight, that cancels the real variable which carries most out of the balance.
Entry FlowSeparator::next_balance(const Indices& path) const {
  Entry best{-1, 0};
  double most = tol::kOnBound;
  for (const int j : balance_) {
    const double carried = -balance_.value[j] * (x_[j] - model_.lower[j]);
    if (model_.integer[j] || carried <= most) continue;
    for (const auto [i, entry] : model_.by_column[j]) {
      const double weight = -balance_.value[j] / entry;
      if (i >= rows_ || is_switch_row_[i] || std::count(path.begin(), path.end(), i) > 0 ||
          std::isinf(weight > 0 ? model_.row_lower[i] : model_.row_upper[i]) ||
          std::abs(weight) > tol::kMostChainWeight || std::abs(weight) < tol::kLeastChainWeight ||
          (carried == most && by_row_[i].size() >= by_row_[best.index].size()))
        continue;
      most = carried;
      best = {i, weight};
    }
  }
  return best;
}

// Each balance is paired with the cut so far (Guan, Ahmed and Nemhauser, 2007): the coefficient of
// an integer grows by no more than the demand does.
void FlowSeparator::follow_path(int i, double sign) {
  balance_.clear();
  plain_.clear();
  switched_.clear();
  Indices path;
  double demand = 0;
  double covered = 0;
  for (Entry row{i, sign}; row.index >= 0 && size_of(path) < kLongestPath;
       row = next_balance(path)) {
    path.push_back(row.index);
    if (!add_balance(row.index, row.value, demand)) return;
    const double growth = demand - covered;
    if (growth < tol::kLeastCapacity) continue;
    covered = demand;
    for (const int j : balance_) {
      const double entry = balance_.value[j];
      if (entry < tol::kCancelled) continue;
      raise(plain_, j, model_.integer[j] ? std::min(entry, plain_.value[j] + growth) : entry);
      if (switches_[j].binary >= 0)
        raise(switched_, j, std::min(entry * switches_[j].capacity, switched_.value[j] + growth));
    }
    offer_path_cut(demand);
  }
}

void FlowSeparator::offer_path_cut(double demand) {
  sum_.clear();
  double limit = -demand;
  double supply = 0;
  for (const int j : plain_) {
    const int binary = switches_[j].binary;
    const double plain = plain_.value[j] * (x_[j] - model_.lower[j]);
    if (binary >= 0 && switched_.value[j] * x_[binary] < plain) {
      sum_.add(binary, -switched_.value[j]);
      supply += switched_.value[j] * x_[binary];
    } else {
      sum_.add(j, -plain_.value[j]);
      limit -= plain_.value[j] * model_.lower[j];
      supply += plain;
    }
  }
  if (supply < demand - tol::kLeastViolation) offer_sum(limit);
}

void FlowSeparator::add_cut_set_cuts() {
  // Sets are judged by the few arcs that carry something.
  SparseMatrix in_use;
  for (int i = 0; i < rows_; ++i) {
    for (const auto [j, entry] : by_row_[i]) {
      if (x_[j] > model_.lower[j] + tol::kAbsentTerm) in_use.add(j, entry);
    }
    in_use.close_line();
  }
  const Index last_work = limiter_.work() + 5000000 + Index{200} * by_row_.nonzeros();
  for (int i = 0; i < rows_ && limiter_.work() < last_work; ++i) {
    if (!has_switched_flow_[i]) continue;
    for (const double sign : {1.0, -1.0}) grow_cut_set(i, sign, in_use);
  }
}

// What the weighted row asks of  row * (x - lower).  It is not finite if the row has no such limit.
double FlowSeparator::demand_of(Entry row) const {
  const auto [i, weight] = row;
  return weight * ((weight > 0 ? model_.row_lower[i] : model_.row_upper[i]) - least_activity_[i]);
}

// What stands for an inflow in the cut: itself or its switch, whichever supplies less.
Entry FlowSeparator::inflow_term(int j, double entry, double demand) const {
  if (model_.integer[j]) return {j, std::min(entry, demand)};
  const auto [binary, capacity] = switches_[j];
  if (binary < 0) return {j, entry};
  const double most = std::min(entry * capacity, demand);
  return most * x_[binary] <= entry * x_[j] + tol::kAbsentTerm ? Entry{binary, most}
                                                               : Entry{j, entry};
}

// The shortest balance, with its weight, that cancels j and leaves the set with a demand.
Entry FlowSeparator::row_to_cancel(int j, const Entries& set, double demand) const {
  Entry best{-1, 0};
  for (const auto [i, entry] : model_.by_column[j]) {
    if (i >= rows_ || is_switch_row_[i]) continue;
    const Entry row{i, -balance_.value[j] / entry};
    const double total = demand + demand_of(row);
    if (!(total > tol::kLeastCapacity && total < kInfinity) ||
        std::abs(row.value) > tol::kMostChainWeight ||
        std::abs(row.value) < tol::kLeastChainWeight ||
        (best.index >= 0 && by_row_[i].size() >= by_row_[best.index].size()) ||
        std::any_of(set.begin(), set.end(), [&](Entry other) { return other.index == row.index; }))
      continue;
    best = row;
  }
  return best;
}

// The set takes in the other end of the arc that does most to keep the cut from being violated.
void FlowSeparator::grow_cut_set(int i, double sign, const SparseMatrix& in_use) {
  Entry row{i, sign};
  if (!(demand_of(row) > tol::kLeastCapacity && demand_of(row) < kInfinity)) return;
  balance_.clear();
  Entries set;
  double demand = 0;
  double noise = 0;
  for (int cuts = 0; row.index >= 0 && size_of(set) < kLargestCutSet && cuts < kMostCutsPerSet;) {
    set.push_back(row);
    demand += demand_of(row);
    noise += tol::kFeasible * std::abs(row.value) +
             tol::kSumRounding *
                 (std::abs(demand_of(row)) + std::abs(row.value * least_activity_[row.index]));
    for (const auto [j, entry] : in_use[row.index]) balance_.add(j, row.value * entry);
    limiter_.tick(Index{20} * balance_.count + Index{10} * size_of(set));
    row = {-1, 0};
    double supply = 0;
    double most = tol::kOnBound;
    for (const int j : balance_) {
      const double entry = balance_.value[j];
      if (entry < tol::kCancelled) continue;
      const auto [k, weight] = inflow_term(j, entry, demand);
      const double supplied = weight * (x_[k] - model_.lower[k]);
      supply += supplied;
      if (model_.integer[j] || supplied <= most) continue;
      if (const Entry next = row_to_cancel(j, set, demand); next.index >= 0) {
        row = next;
        most = supplied;
      }
    }
    // Any demand at all would open an arc, so it has to be more than the rows may be out by.
    if (supply > (1 - tol::kLeastFraction) * demand || demand <= noise) continue;
    offer_cut_set(set, demand);
    ++cuts;
  }
}

void FlowSeparator::offer_cut_set(const Entries& set, double demand) {
  plain_.clear();
  for (const auto [i, weight] : set) {
    for (const auto [j, entry] : by_row_[i]) plain_.add(j, weight * entry);
    limiter_.tick(Index{10} * by_row_[i].size());
  }
  sum_.clear();
  double limit = -demand;
  for (const int j : plain_) {
    if (plain_.value[j] < tol::kCancelled) continue;
    const auto [k, weight] = inflow_term(j, plain_.value[j], demand);
    sum_.add(k, -weight);
    limit -= weight * model_.lower[k];
  }
  offer_sum(limit);
}

}  // namespace optimlab::linear
