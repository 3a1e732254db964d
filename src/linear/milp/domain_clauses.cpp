#include <algorithm>

#include "linear/milp/domain.h"

namespace optimlab::linear {

void Domain::add_clause(Clause clause) {
  watchers_.resize(latest_.size());
  clauses_.push_back(std::move(clause));
}

void Domain::watch_clause(int k, int place) {
  const std::vector<BoundChange>& bounds = clauses_[k].bounds;
  watchers_[bounds[place].slot()].push_back({bounds[1 - place], bounds[place].value, k});
}

// All its other bounds fail.
void Domain::imply_first(int k) {
  const std::vector<BoundChange>& bounds = clauses_[k].bounds;
  const Reason reason{Reason::Kind::Clause, k};
  if (bounds.empty() || fails(bounds[0])) return fail({reason});
  tighten(bounds[0], reason);
}

// A new clause lists first the bounds that failed last, which are the first to be freed.
void Domain::attach_new_clauses() {
  for (; attached_ < size_of(clauses_); ++attached_) {
    std::vector<BoundChange>& bounds = clauses_[attached_].bounds;
    if (bounds.size() < 2) {
      short_clauses_.push_back(attached_);
      continue;
    }
    std::stable_partition(bounds.begin(), bounds.end(), [&](BoundChange b) { return !fails(b); });
    watch_clause(attached_, 0);
    watch_clause(attached_, 1);
    if (fails(bounds[1])) imply_first(attached_);
  }
  for (const int k : short_clauses_) imply_first(k);
}

void Domain::visit_watchers(BoundChange change) {
  const int slot = change.opposite().slot();
  std::vector<Watcher>& list = watchers_[slot];
  unticked_ += Index{4} * size_of(list);
  int kept = 0;
  for (Watcher watcher : list) {
    if (!empty_ && fails({change.column, !change.is_upper, watcher.value}) &&
        !holds(watcher.other)) {
      std::vector<BoundChange>& bounds = clauses_[watcher.clause].bounds;
      if (bounds[0].slot() == slot) std::swap(bounds[0], bounds[1]);
      watcher.other = bounds[0];
      unticked_ += 20;
      if (!holds(bounds[0])) {
        const auto open = std::find_if(bounds.begin() + 2, bounds.end(),
                                       [&](BoundChange b) { return !fails(b); });
        unticked_ += 3 * (open - bounds.begin());
        if (open != bounds.end()) {
          std::swap(bounds[1], *open);
          watch_clause(watcher.clause, 1);
          continue;
        }
        imply_first(watcher.clause);
      }
    }
    list[kept++] = watcher;
  }
  list.resize(kept);
}

void Domain::forget_clauses(int most) {
  if (size_of(clauses_) <= most) return;
  const auto is_met = [&](const Clause& clause) {
    return std::any_of(clause.bounds.begin(), clause.bounds.end(),
                       [&](BoundChange b) { return holds(b); });
  };
  clauses_.erase(std::remove_if(clauses_.begin(), clauses_.end(), is_met), clauses_.end());
  // Of equals, the newest stay.
  std::reverse(clauses_.begin(), clauses_.end());
  std::stable_sort(clauses_.begin(), clauses_.end(),
                   [](const Clause& a, const Clause& b) { return a.levels < b.levels; });
  clauses_.resize(std::min(size_of(clauses_), most / 2));
  std::reverse(clauses_.begin(), clauses_.end());
  for (std::vector<Watcher>& list : watchers_) list.clear();
  short_clauses_.clear();
  attached_ = 0;
  unticked_ += Index{300} * most + size_of(watchers_);
}

}  // namespace optimlab::linear
