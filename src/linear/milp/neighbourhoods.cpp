#include "linear/milp/neighbourhoods.h"

#include <utility>

#include "linear/milp/search.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr Index kNodesPerNeighbourhood = 500;
constexpr double kLeastFreeShare = 0.002;
constexpr double kMostFreeShare = 0.9;
// Lets variables that differ by less than this change places, so that no two searches are alike.
constexpr double kTieNoise = 0.3;

}  // namespace

void Neighbourhoods::Freedom::adapt(bool was_exhausted) {
  const double factor = 1.1 + 0.6 / ++changes;
  share =
      std::clamp(was_exhausted ? share * factor : share / factor, kLeastFreeShare, kMostFreeShare);
}

Neighbourhoods::Neighbourhoods(const Model& model, Task task)
    : model_(model), task_(std::move(task)), domain_(model, task_.limiter) {
  for (int j = 0; j < model.columns(); ++j) {
    if (model.integer[j]) integers_.push_back(j);
  }
  if (domain_.propagate()) domain_.commit();
}

// Spreads from a random variable, and prefers short rows, which link their variables closely.
Indices Neighbourhoods::linked_order() {
  Flags seen_row(model_.rows());
  Flags seen(model_.columns());
  Indices frontier;
  Indices order;
  const auto visit = [&](int j) {
    if (seen[j]) return;
    seen[j] = true;
    if (model_.integer[j]) order.push_back(j);
    for (const Entry& entry : model_.by_column[j]) {
      if (!seen_row[entry.index]) frontier.push_back(entry.index);
      seen_row[entry.index] = true;
    }
  };
  const int first = jitter_.below(size_of(integers_));
  for (int k = 0; k < size_of(integers_); ++k) {
    visit(integers_[(first + k) % size_of(integers_)]);
    for (int head = 0; head < size_of(frontier); ++head) {
      const int reach = std::min(size_of(frontier) - head, 10 + head);
      const int a = head + jitter_.below(reach);
      const int b = head + jitter_.below(reach);
      const bool a_is_shorter = domain_.row(frontier[a]).size() < domain_.row(frontier[b]).size();
      std::swap(frontier[head], frontier[a_is_shorter ? a : b]);
      for (const Entry& entry : domain_.row(frontier[head])) visit(entry.index);
    }
    frontier.clear();
  }
  return order;
}

// The integers around one variable after another, such as all that order one job among the others.
// Centres that are not binary are preferred, and often follow each other in the model.
Indices Neighbourhoods::star_order() {
  Flags seen_row(model_.rows());
  Flags seen(model_.columns());
  Indices order;
  const auto visit = [&](int j) {
    if (model_.integer[j] && !std::exchange(seen[j], true)) order.push_back(j);
  };
  Indices centres;
  for (int j = 0; j < model_.columns(); ++j) {
    if (!model_.is_binary(j) && model_.by_column[j].size() > 2) centres.push_back(j);
  }
  if (centres.empty()) centres = integers_;
  const double chance_to_jump = jitter_.next();
  for (int k = 0, place = 0; k < size_of(centres); ++k) {
    place = k == 0 || jitter_.next() < chance_to_jump ? jitter_.below(size_of(centres))
                                                      : (place + 1) % size_of(centres);
    for (const Entry& row : model_.by_column[centres[place]]) {
      if (4 * domain_.row(row.index).size() > size_of(integers_) ||
          std::exchange(seen_row[row.index], true))
        continue;
      for (const Entry& entry : domain_.row(row.index)) visit(entry.index);
    }
  }
  for (const int j : integers_) visit(j);
  return order;
}

Indices Neighbourhoods::freest_first(Rule rule, const Numbers& x, const Numbers& reduced_costs) {
  task_.limiter.tick(Index{6} * model_.by_column.nonzeros() + Index{100} * size_of(integers_));
  if (rule == Rule::Linked || rule == Rule::LinkedUnused) return linked_order();
  if (rule == Rule::Stars) return star_order();
  Indices order = integers_;
  if (rule == Rule::Consecutive) {
    std::rotate(order.begin(), order.begin() + jitter_.below(size_of(order)), order.end());
    return order;
  }
  Numbers keys(model_.columns());
  for (const int j : order) {
    keys[j] = kTieNoise * jitter_.next();
    const double difference = x.empty()         ? 0
                              : guide_.exists() ? std::abs(guide_[j] - x[j])
                                                : 10 * fractionality(x[j]);
    keys[j] = rule != Rule::Cheap           ? keys[j] + difference
              : difference > tol::kIntegral ? 1 + difference
                                            : -(1 + keys[j]) * (reduced_costs[j] + tol::kLeastGain);
  }
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return keys[a] > keys[b]; });
  return order;
}

void Neighbourhoods::search(Rule rule, const Relaxed& relaxed, Index most_work) {
  guide_.refresh(task_);
  const bool is_relaxed = uses_relaxation(rule);
  if (integers_.empty() || (is_relaxed ? relaxed.x.empty() : !guide_.exists())) return;
  const Numbers x = is_relaxed ? task_.postsolve_stack.project(relaxed.x) : Numbers();
  Indices order = freest_first(
      rule, x, is_relaxed ? task_.postsolve_stack.project(relaxed.reduced_costs) : Numbers());
  if (rule == Rule::Unused || rule == Rule::LinkedUnused) {
    const auto is_unused = [&](int j) { return guide_[j] <= model_.lower[j]; };
    order.erase(std::remove_if(order.begin(), order.end(), is_unused), order.end());
  }
  Freedom& freedom = freedoms_[static_cast<int>(rule)];
  for (int k = size_of(order) - 1; k >= freedom.share * size_of(order); --k)
    domain_.fix_near(order[k],
                     guide_.exists() && rule != Rule::Cheap ? guide_[order[k]] : x[order[k]]);
  Model part = model_;
  for (const int j : integers_) {
    part.lower[j] = domain_.lower()[j];
    part.upper[j] = domain_.upper()[j];
  }
  domain_.undo_to(0);
  Task task = task_;
  task.last_work = task_.limiter.work() + most_work;
  const SearchEnd end = search_sub_mip(std::move(part), std::move(task), kNodesPerNeighbourhood);
  freedom.adapt(end == SearchEnd::Exhausted);
}

}  // namespace optimlab::linear
