#include "program/sum_shortcut.h"

#include <algorithm>
#include <limits>
#include <map>
#include <utility>

#include "core/wide.h"

namespace optimlab {

namespace {

// A part with fewer operations than this is done before another thread wakes.
constexpr Index kLeastPartWork = 100000;
constexpr Index kMostParts = 16;

}  // namespace

SumShortcut<double>::SumShortcut(const std::vector<Instruction>& members, const double* memory,
                                 Team& team)
    : team_(team) {
  const Address length = members.front().length;
  const Index count = std::clamp<Index>(
      length * static_cast<Index>(members.size()) / kLeastPartWork, 1, kMostParts);
  const auto each = static_cast<Address>((length / count / kFusedBlock + 1) * kFusedBlock);
  for (Address first = 0, end = 0; first < length; first = end) {
    // No part is so short as to pass for a single number.
    end = length - first < each + kFusedBlock ? length : first + each;
    std::vector<Instruction> part = members;
    for (Instruction& member : part) {
      member.length = end - first;
      for (Operand* operand : {&member.result, &member.a, &member.b})
        operand->at += operand->varies ? first : 0;
    }
    parts_.emplace_back(part, memory);
  }
}

bool SumShortcut<double>::forward(double& sum, Index& nonsmooth_count, bool will_sweep,
                                  bool discards) {
  team_.share(static_cast<Index>(parts_.size()),
              [&](Index k) { parts_[k].run(will_sweep, discards); });
  long double total = 0;
  for (const SummedGroup& part : parts_) {
    total += part.sum();
    nonsmooth_count += part.nonsmooth_count();
  }
  sum = static_cast<double>(total);
  return true;
}

void SumShortcut<double>::reverse(double adjoint, double* adjoints, bool discards) {
  if (discards && adjoint == 0) return;
  if (!parts_.front().is_swept(discards))
    team_.share(static_cast<Index>(parts_.size()), [&](Index k) { parts_[k].sweep(discards); });
  for (SummedGroup& part : parts_) part.push(adjoint, adjoints, discards);
}

SumShortcut<Jet>::SumShortcut(const std::vector<Instruction>& members, const Jet* memory,
                              Team& /*team*/)
    : memory_(memory) {
  // The group gets a memory of doubles of its own, with its results at addresses beyond that.
  std::vector<Instruction> moved = members;
  std::map<std::pair<Address, bool>, Address> places;
  std::map<Address, Address> origin_of;
  Address next_result = std::numeric_limits<Address>::max();
  Address size = 0;
  for (Instruction& in : moved) {
    for (Operand* operand : {&in.a, &in.b}) {
      const auto [place, added] = places.try_emplace({operand->at, operand->varies}, size);
      if (added) {
        origins_.push_back({operand->at, operand->varies ? in.length : 1});
        origin_of[size] = operand->at;
        size += origins_.back().length;
      }
      if (operand->varies && operand->active && place->second < size) return;
      operand->at = place->second;
    }
    places[{in.result.at, true}] = next_result;
    in.result.at = next_result--;
  }
  values_.resize(size);
  group_ = std::make_unique<SummedGroup>(moved, values_.data());
  for (const SummedGroup::Input* input : group_->variables()) {
    variables_.push_back(origin_of[input->span.start]);
  }
  if (!group_->can_expand()) group_.reset();
}

// Whether any of them has changed.
bool SumShortcut<Jet>::update_values() {
  std::uint64_t changes = 0;
  double* value = values_.data();
  for (const Span origin : origins_) {
    for (Address i = 0; i < origin.length; ++i, ++value) {
      changes |= bits_of(*value) ^ bits_of(memory_[origin.start + i].value);
      *value = memory_[origin.start + i].value;
    }
  }
  return changes != 0;
}

bool SumShortcut<Jet>::forward(Jet& sum, Index& nonsmooth_count, bool /*will_sweep*/,
                               bool /*discards*/) {
  if (!group_) return false;
  if (update_values() || !expanded_) expanded_ = group_->expand();
  if (!expanded_) return false;
  sum = static_cast<double>(group_->sum());
  for (std::size_t j = 0; j < variables_.size(); ++j) {
    sum.add_tangent(group_->variables()[j]->slopes.front(), memory_[variables_[j]]);
  }
  nonsmooth_count += group_->nonsmooth_count();
  return true;
}

void SumShortcut<Jet>::reverse(const Jet& adjoint, Jet* adjoints, bool discards) {
  const auto count = static_cast<Index>(variables_.size());
  for (Index j = 0; j < count; ++j) {
    Jet slope(group_->variables()[j]->slopes.front());
    for (Index k = 0; k < count; ++k) {
      slope.add_tangent(group_->curvature()(j, k), memory_[variables_[k]]);
    }
    adjoints[variables_[j]] += chain(adjoint, slope, discards);
  }
}

}  // namespace optimlab
