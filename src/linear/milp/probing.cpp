#include "linear/milp/probing.h"

#include <array>
#include <utility>

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr std::size_t kMostImplications = 200000;
constexpr int kMostPerProbe = 100;
constexpr int kMostEntriesToCount = 50000;

// The bounds that follow from a change, or false if it leaves no point. Of many, only those that
// are not plain to see in the rows are `notable`.
bool consequences(const Model& model, Domain& domain, BoundChange change,
                  std::vector<BoundChange>& found, std::vector<BoundChange>& notable) {
  const bool possible = domain.impose(change);
  Indices own_rows;
  for (const Entry& entry : model.by_column[change.column]) own_rows.push_back(entry.index);
  std::sort(own_rows.begin(), own_rows.end());
  const bool are_few = domain.mark() <= kMostPerProbe;
  found.clear();
  notable.clear();
  for (const Domain::Change& made : domain.trail()) {
    BoundChange bound = made.bound;
    if (bound.column == change.column || bound.value != domain.bound(bound.column, bound.is_upper))
      continue;
    found.push_back(bound);
    if (size_of(notable) == kMostPerProbe) continue;
    if (are_few || (model.integer[bound.column]
                        ? !std::binary_search(own_rows.begin(), own_rows.end(), made.reason.index)
                        : !domain.is_fixed(bound.column) || !bound.is_upper))
      notable.push_back(bound);
  }
  domain.undo_to(0);
  return possible;
}

}  // namespace

bool probe(const Model& model, Domain& domain, Index work_per_entry, Probes& probes) {
  if (!domain.propagate()) return false;
  domain.commit();
  const Index most_work =
      work_per_entry * std::min(model.by_column.nonzeros(), kMostEntriesToCount) + 100000;
  std::vector<Implication>& implications = probes.implications;
  Flags is_decided(model.columns());
  std::vector<BoundChange> if_off;
  std::vector<BoundChange> if_on;
  std::array<std::vector<BoundChange>, 2> notable;
  Numbers other_way(2 * static_cast<std::size_t>(model.columns()), kNaN);
  const auto slot = [&](BoundChange bound) -> double& { return other_way[bound.slot()]; };
  Index last_work = domain.work() + most_work;
  // In no order, so that success with any kind of variable soon earns more work.
  Indices order(model.columns());
  Jitter jitter;
  for (int j = 0; j < model.columns(); ++j) {
    const int place = jitter.below(j + 1);
    order[j] = order[place];
    order[place] = j;
  }
  for (const int j : order) {
    if (domain.work() >= last_work) break;
    if (!model.integer[j] || is_decided[j] || domain.lower()[j] != 0 || domain.upper()[j] != 1)
      continue;
    const Index started = domain.work();
    const std::size_t known = probes.equivalences.size();
    const bool can_be_off = consequences(model, domain, {j, true, 0}, if_off, notable[0]);
    const bool can_be_on = consequences(model, domain, {j, false, 1}, if_on, notable[1]);
    if (!can_be_off) domain.tighten({j, false, 1});
    if (!can_be_on) domain.tighten({j, true, 0});
    if (can_be_off && can_be_on) {
      for (const BoundChange bound : if_off) slot(bound) = bound.value;
      // One value takes the column to one of its bounds, and the other to the other.
      for (const BoundChange bound : if_on) {
        const int k = bound.column;
        const double on = domain.bound(k, !bound.is_upper);
        const double off = domain.bound(k, bound.is_upper);
        if (std::abs(bound.value - on) < tol::kSameBounds &&
            std::abs(other_way[bound.opposite().slot()] - off) < tol::kSameBounds &&
            std::abs(on - off) * tol::kDoubletonPivot < 1 && !std::exchange(is_decided[k], true))
          probes.equivalences.push_back({k, j, off, on});
      }
      for (BoundChange bound : if_on) {
        if (std::isnan(slot(bound))) continue;
        bound.value = bound.is_upper ? std::max(bound.value, slot(bound))
                                     : std::min(bound.value, slot(bound));
        domain.tighten(bound);
      }
      for (const BoundChange bound : if_off) slot(bound) = kNaN;
      for (const bool value : {false, true}) {
        if (implications.size() > kMostImplications) continue;
        for (const BoundChange bound : notable[value]) implications.push_back({j, value, bound});
      }
    } else {
      last_work += most_work / 100;
    }
    if (probes.equivalences.size() > known) last_work += 2 * (domain.work() - started);
    if (!domain.propagate()) return false;
    domain.commit();
  }
  return true;
}

void add_equations(const std::vector<Equivalence>& equivalences, Model& model) {
  SparseMatrix rows;
  Numbers limits;
  for (const auto [column, binary, if_off, if_on] : equivalences) {
    rows.add(column, 1);
    rows.add(binary, if_off - if_on);
    rows.close_line();
    limits.push_back(if_off);
  }
  model.add_rows(rows, limits);
  std::copy(limits.begin(), limits.end(), model.row_lower.end() - size_of(limits));
}

}  // namespace optimlab::linear
