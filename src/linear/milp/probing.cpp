#include "linear/milp/probing.h"

namespace optimlab::linear {

namespace {

constexpr std::size_t kMostImplications = 200000;
constexpr std::size_t kMostPerProbe = 100;

// The bounds that follow from a change, or false if it leaves no point.
bool consequences(Domain& domain, BoundChange change, std::vector<BoundChange>& found) {
  const bool possible = domain.impose(change);
  found.clear();
  for (const Domain::Change& made : domain.trail()) {
    BoundChange bound = made.bound;
    bound.value = domain.bound(bound.column, bound.is_upper);
    if (bound.column != change.column) found.push_back(bound);
  }
  domain.undo_to(0);
  return possible;
}

}  // namespace

bool probe(const Model& model, Domain& domain, Index most_work,
           std::vector<Implication>& implications) {
  std::vector<BoundChange> if_off;
  std::vector<BoundChange> if_on;
  Numbers other_way(2 * static_cast<std::size_t>(model.columns()), kNaN);
  const auto slot = [&](BoundChange bound) -> double& { return other_way[bound.slot()]; };
  Index last_work = domain.work() + most_work;
  for (int j = 0; j < model.columns() && domain.work() < last_work; ++j) {
    if (!model.integer[j] || domain.lower()[j] != 0 || domain.upper()[j] != 1) continue;
    const bool can_be_off = consequences(domain, {j, true, 0}, if_off);
    const bool can_be_on = consequences(domain, {j, false, 1}, if_on);
    if (!can_be_off) domain.tighten({j, false, 1});
    if (!can_be_on) domain.tighten({j, true, 0});
    if (can_be_off && can_be_on) {
      for (const BoundChange bound : if_off) slot(bound) = bound.value;
      for (BoundChange bound : if_on) {
        if (std::isnan(slot(bound))) continue;
        bound.value = bound.is_upper ? std::max(bound.value, slot(bound))
                                     : std::min(bound.value, slot(bound));
        domain.tighten(bound);
      }
      for (const BoundChange bound : if_off) slot(bound) = kNaN;
      for (const bool value : {false, true}) {
        const std::vector<BoundChange>& found = value ? if_on : if_off;
        if (found.size() > kMostPerProbe || implications.size() > kMostImplications) continue;
        for (const BoundChange bound : found) implications.push_back({j, value, bound});
      }
    } else {
      last_work += most_work / 100;
    }
    if (!domain.propagate()) return false;
    domain.commit();
  }
  return true;
}

}  // namespace optimlab::linear
