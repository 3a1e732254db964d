#include "program/sum_shortcut.h"

#include <algorithm>
#include <limits>
#include <map>
#include <utility>

#include "core/wide.h"
#include "program/cross_product.h"

namespace optimlab {

namespace {

// A part with fewer operations than this is done before another thread wakes.
constexpr Index kLeastPartWork = 100000;
constexpr Index kMostParts = 16;

Stretch matrix_of(const Program& program, const Instruction& product) {
  const ProductShape& shape = program.products[product.c.at];
  return {shape.constant_a, shape.rows, shape.rows, shape.inner};
}

}  // namespace

SumShortcut<double>::SumShortcut(const Program& program, const std::vector<Instruction>& members,
                                 const Instruction* design, double* memory, Limiter& limiter)
    : team_(limiter.team()) {
  const Address length = members.front().length;
  const Stretch matrix = design != nullptr ? matrix_of(program, *design) : Stretch{};
  const Index width = static_cast<Index>(members.size()) + matrix.columns;
  const Index count = std::clamp<Index>(length * width / kLeastPartWork, 1, kMostParts);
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
    std::optional<SummedGroup::Design> rows;
    if (design != nullptr)
      rows = {matrix.part(first, end - first), design->b.at, design->result.at + first};
    parts_.emplace_back(part, memory, rows);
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

SumShortcut<Jet>::SumShortcut(const Program& program, const std::vector<Instruction>& members,
                              const Instruction* design, const Jet* memory, Limiter& limiter)
    : memory_(memory), limiter_(limiter) {
  // The group gets a memory of doubles of its own, with its results at addresses beyond that.
  std::vector<Instruction> moved = members;
  std::map<std::pair<Address, bool>, Address> places;
  std::map<Address, Address> origin_of;
  if (design != nullptr) {
    const Stretch matrix = matrix_of(program, *design);
    values_.resize(matrix.rows);
    design_ = {matrix, place(program, {design->b.at, static_cast<Address>(matrix.columns)}), 0};
    places[{design->result.at, true}] = 0;
  }
  Address next_result = std::numeric_limits<Address>::max();
  for (Instruction& in : moved) {
    for (Operand* operand : {&in.a, &in.b}) {
      const auto [entry, added] = places.try_emplace({operand->at, operand->varies});
      if (added) {
        if (operand->varies && operand->active) return;
        entry->second = place(program, {operand->at, operand->varies ? in.length : 1});
        origin_of[entry->second] = operand->at;
      }
      operand->at = entry->second;
    }
    places[{in.result.at, true}] = next_result;
    in.result.at = next_result--;
  }
  group_ = std::make_unique<SummedGroup>(moved, values_.data(), design_);
  for (const SummedGroup::Input* input : group_->variables()) {
    if (input->span.length == 1) variables_.push_back(origin_of[input->span.start]);
  }
  for (Address j = 0; group_->design_variable() >= 0 && j < design_->matrix.columns; ++j)
    variables_.push_back(design->b.at + j);
  if (!group_->can_expand()) group_.reset();
}

Address SumShortcut<Jet>::place(const Program& program, Span span) {
  const auto at = static_cast<Address>(values_.size());
  if (const double* known = constant_values(program, span)) {
    values_.insert(values_.end(), known, known + span.length);
  } else {
    values_.resize(at + span.length);
    copies_.push_back({span, at});
  }
  return at;
}

// Whether any of them has changed.
bool SumShortcut<Jet>::update_values() {
  std::uint64_t changes = 0;
  for (const auto& [from, to] : copies_) {
    for (Address i = 0; i < from.length; ++i) {
      changes |= bits_of(values_[to + i]) ^ bits_of(memory_[from.start + i].value);
      values_[to + i] = memory_[from.start + i].value;
    }
  }
  return changes != 0;
}

// With a design X, the coefficients have the second derivatives X' D X for a diagonal D.
bool SumShortcut<Jet>::expand() {
  if (!group_->expand()) return false;
  const auto count = static_cast<Index>(variables_.size());
  // The design's product is the group's only vector, and so its last variable.
  const Index singles = group_->design_variable() >= 0 ? group_->design_variable() : count;
  slopes_.resize(count);
  curvature_.resize(count, count);
  for (Index j = 0; j < singles; ++j) {
    slopes_[j] = group_->variables()[j]->slopes.front();
    std::copy_n(&group_->curvature()(0, j), singles, &curvature_(0, j));
  }
  if (singles == count) return true;
  const Stretch& x = design_->matrix;
  const Matrix& by_row = group_->row_curvature();
  const Matrix inner =
      weighted_cross_product({x.first, x.rows, x.columns}, by_row.col(singles), limiter_);
  for (Index j = 0; j < singles; ++j) {
    limiter_.tick(x.rows * x.columns);
    std::fill_n(&curvature_(singles, j), x.columns, 0.0);
    x.add_transposed_product(&curvature_(singles, j), &by_row(0, j));
    for (Index k = singles; k < count; ++k) curvature_(j, k) = curvature_(k, j);
  }
  for (Index j = 0; j < x.columns; ++j) {
    slopes_[singles + j] = group_->coefficient_slopes()[j];
    std::copy_n(&inner(0, j), x.columns, &curvature_(singles, singles + j));
  }
  return curvature_.allFinite();
}

bool SumShortcut<Jet>::forward(Jet& sum, Index& nonsmooth_count, bool /*will_sweep*/,
                               bool /*discards*/) {
  if (!group_) return false;
  if (update_values() || !expanded_) {
    // The time limit can end an expansion halfway.
    expanded_ = false;
    expanded_ = expand();
  }
  if (!expanded_) return false;
  sum = static_cast<double>(group_->sum());
  for (Index j = 0; j < slopes_.size(); ++j) sum.add_tangent(slopes_[j], memory_[variables_[j]]);
  nonsmooth_count += group_->nonsmooth_count();
  return true;
}

void SumShortcut<Jet>::reverse(const Jet& adjoint, Jet* adjoints, bool discards) {
  std::vector<Jet> slopes(slopes_.data(), slopes_.data() + slopes_.size());
  for (Index k = 0; k < slopes_.size(); ++k) {
    const Jet& moved = memory_[variables_[k]];
    if (moved.is_constant()) continue;
    for (Index j = 0; j < slopes_.size(); ++j) slopes[j].add_tangent(curvature_(j, k), moved);
  }
  for (Index j = 0; j < slopes_.size(); ++j)
    adjoints[variables_[j]] += chain(adjoint, slopes[j], discards);
}

}  // namespace optimlab
