#include "linear/milp/conflict_analysis.h"

#include <utility>

#include "linear/model/sum.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr BoundChange kNoBound{-1, false, 0};

}  // namespace

ConflictAnalysis::ConflictAnalysis(Domain& domain, Limiter& limiter)
    : domain_(domain), limiter_(limiter), kept_at_(2 * domain.lower().size(), -1) {}

// The earliest change that gives the bound. One that needs no choice is no cause.
void ConflictAnalysis::add_cause(BoundChange needed) {
  const std::vector<Domain::Change>& trail = domain_.trail();
  int position = domain_.latest_change(needed.slot());
  while (position >= 0 && needed.follows_from(trail[position].replaced))
    position = trail[position].previous;
  if (position >= 0 && trail[position].level > 0) causes_.push_back({position, needed});
}

// Why  sign * row * x <= limit  fails with the bounds before a position, if `implied` does not
// hold. Returns by how much it clearly does; that much is spent on weakening the causes.
double ConflictAnalysis::explain_row(Line row, double sign, double limit, int before,
                                     BoundChange implied) {
  const std::vector<Domain::Change>& trail = domain_.trail();
  SizedSum activity;
  terms_.clear();
  unticked_ += Index{8} * row.size();
  for (const auto [j, entry] : row) {
    const double weight = sign * entry;
    if (j == implied.column) {
      activity.add(weight * (domain_.is_integer(j) ? implied.opposite() : implied).value);
      continue;
    }
    BoundChange bound{j, weight < 0, domain_.bound(j, weight < 0)};
    int position = domain_.latest_change(bound.slot());
    for (; position >= before; position = trail[position].previous)
      bound.value = trail[position].replaced;
    activity.add(weight * bound.value);
    double at_root = bound.value;
    for (int p = position; p >= 0 && trail[p].level > 0; p = trail[p].previous)
      at_root = trail[p].replaced;
    if (at_root != bound.value)
      terms_.push_back({{position, bound}, std::abs(weight), weight * (bound.value - at_root)});
  }
  const double excess =
      activity.value - limit - tol::kFeasible * (1 + std::abs(limit)) - tol::kProof * activity.size;
  double spare = excess;
  if (spare > 0) {
    std::sort(terms_.begin(), terms_.end(), [](const Term& a, const Term& b) {
      return a.gain != b.gain ? a.gain < b.gain : a.cause.position > b.cause.position;
    });
    unticked_ += Index{30} * size_of(terms_);
  }
  for (const Term& term : terms_) {
    if (term.gain <= spare) {
      spare -= term.gain;
      continue;
    }
    BoundChange needed = term.cause.bound;
    if (spare >= term.size && domain_.is_integer(needed.column)) {
      const double steps = std::floor(spare / term.size);
      needed.value += needed.is_upper ? steps : -steps;
      spare -= steps * term.size;
    }
    add_cause(needed);
  }
  return excess;
}

void ConflictAnalysis::explain(Reason reason, int before, BoundChange implied) {
  causes_.clear();
  if (reason.kind == Reason::Kind::Clause) {
    const std::vector<BoundChange>& bounds = domain_.clause(reason.index).bounds;
    unticked_ += Index{10} * size_of(bounds);
    for (const BoundChange bound : bounds) {
      if (bound.slot() != implied.slot()) add_cause(bound.opposite());
    }
    return;
  }
  const Interval limits = domain_.limits(reason.index);
  const bool above = reason.kind == Reason::Kind::RowTo;
  explain_row(domain_.row(reason.index), above ? 1 : -1, above ? limits.to : -limits.from, before,
              implied);
}

void ConflictAnalysis::take_causes() {
  if (size_of(needed_) < domain_.mark()) needed_.resize(domain_.mark(), kNaN);
  for (const auto& [position, bound] : causes_) {
    double& needed = needed_[position];
    if (std::isnan(needed)) open_.push(position);
    if (!bound.follows_from(needed)) needed = bound.value;
  }
  unticked_ += Index{20} * size_of(causes_);
}

bool ConflictAnalysis::learn_from_failure(int most_bounds) {
  const auto [reason, wanted] = domain_.failure();
  if (!domain_.is_empty() || reason.kind == Reason::Kind::Choice) return false;
  explain(reason, domain_.mark(), wanted);
  if (wanted.column >= 0) add_cause(wanted.opposite());
  return resolve(most_bounds);
}

bool ConflictAnalysis::learn_from_proof(Line row, double limit, int most_bounds) {
  causes_.clear();
  return explain_row(row, 1, limit, domain_.mark(), kNoBound) > 0 && resolve(most_bounds);
}

bool ConflictAnalysis::learn_from_choices() {
  causes_.clear();
  for (const Domain::Change& change : domain_.trail()) {
    if (change.reason.kind == Reason::Kind::Choice) add_cause(change.bound);
  }
  return resolve(std::numeric_limits<int>::max());
}

// Bounds on real variables have no opposite, so they are always traced further.
bool ConflictAnalysis::resolve(int most_bounds) {
  const std::vector<Domain::Change>& trail = domain_.trail();
  kept_.clear();
  involved_.clear();
  take_causes();
  bool useful = true;
  while (!open_.empty()) {
    const int position = open_.top();
    open_.pop();
    const Domain::Change& change = trail[position];
    const BoundChange needed{change.bound.column, change.bound.is_upper,
                             std::exchange(needed_[position], kNaN)};
    // A later change of the same bound says more.
    if (!useful || kept_at_[needed.slot()] >= 0) continue;
    involved_.push_back(needed.column);
    const bool is_choice = change.reason.kind == Reason::Kind::Choice;
    const bool is_last = open_.empty() || trail[open_.top()].level < change.level;
    if (domain_.is_integer(needed.column) && (is_choice || is_last || !kept_.empty())) {
      kept_at_[needed.slot()] = size_of(kept_);
      kept_.push_back({position, needed});
      useful = size_of(kept_) / 2 <= most_bounds;
    } else if (is_choice) {
      useful = false;
    } else {
      explain(change.reason, position, needed);
      take_causes();
    }
  }
  std::vector<Cause> lasting;
  for (const Cause& cause : kept_) {
    if (useful && (lasting.empty() || !is_redundant(cause))) lasting.push_back(cause);
  }
  for (const Cause& cause : kept_) kept_at_[cause.bound.slot()] = -1;
  kept_ = std::move(lasting);
  useful = useful && size_of(kept_) <= most_bounds;
  if (useful) add_clause();
  limiter_.tick(std::exchange(unticked_, 0) + 200);
  return useful;
}

// Whether earlier bounds of the clause imply it.
bool ConflictAnalysis::is_redundant(const Cause& cause) {
  const Reason reason = domain_.trail()[cause.position].reason;
  if (reason.kind == Reason::Kind::Choice) return false;
  explain(reason, cause.position, cause.bound);
  return std::all_of(causes_.begin(), causes_.end(), [&](const Cause& deeper) {
    const int k = kept_at_[deeper.bound.slot()];
    return k >= 0 && kept_[k].position < cause.position &&
           deeper.bound.follows_from(kept_[k].bound.value);
  });
}

void ConflictAnalysis::add_clause() {
  const std::vector<Domain::Change>& trail = domain_.trail();
  Clause clause;
  int last_level = -1;
  for (const auto& [position, bound] : kept_) {
    clause.bounds.push_back(bound.opposite());
    clause.levels += std::exchange(last_level, trail[position].level) != trail[position].level;
  }
  levels_ = clause.levels;
  asserting_level_ = kept_.size() > 1 ? trail[kept_[1].position].level : 0;
  domain_.add_clause(std::move(clause));
}

}  // namespace optimlab::linear
