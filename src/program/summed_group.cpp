#include "program/summed_group.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/wide.h"
#include "program/dense.h"

namespace optimlab {

namespace {

Index member_writing(const std::vector<Instruction>& members, Address address) {
  const auto found = std::find_if(members.begin(), members.end(),
                                  [&](const Instruction& in) { return in.result.at == address; });
  return found == members.end() ? -1 : found - members.begin();
}

}  // namespace

Lanes<double> SummedGroup::Step::lanes(Index first, Index length) const {
  const auto& [a, b] = sides;
  return {
      result, a.values + a.offset(first), b.values + b.offset(first), length, a.varies, b.varies,
      true};
}

SummedGroup::SummedGroup(const std::vector<Instruction>& members, const double* memory)
    : length_(members.front().length), zeros_(new_buffer()), ones_(new_buffer()) {
  std::fill_n(ones_, kFusedBlock, 1.0);
  find_inputs(members);
  const auto side_of = [&](const Operand& operand) {
    Side side{nullptr, member_writing(members, operand.at), -1, operand.varies, operand.active};
    if (side.member >= 0) {
      side.values = steps_[side.member].result;
      return side;
    }
    side.values = memory + operand.at;
    const auto holds = [&](const Input& input) {
      return input.span.overlaps({operand.at, 1}) && (input.span.length > 1) == operand.varies;
    };
    side.input = std::find_if(inputs_.begin(), inputs_.end(), holds) - inputs_.begin();
    Input& input = inputs_[side.input];
    if (side.active) input.slopes.resize(input.span.length);
    return side;
  };
  for (const Instruction& in : members) {
    const Side a = side_of(in.a);
    Side b = side_of(in.b);
    b.active = b.active && primitive(in.mapped).arity == 2;
    steps_.push_back({in.mapped, in.result.watched, new_buffer(), {a, b}, nullptr});
  }
  for (const Input& input : inputs_) {
    if (!input.slopes.empty()) variables_.push_back(&input);
  }
  plan_sweep(members);
}

// Vectors that overlap, as x[-1] and x[-n] do, are one input.
void SummedGroup::find_inputs(const std::vector<Instruction>& members) {
  for (const bool varies : {false, true}) {
    std::vector<Address> starts;
    for (const Instruction& in : members) {
      for (const Operand& operand : {in.a, in.b}) {
        if (operand.varies == varies && member_writing(members, operand.at) < 0)
          starts.push_back(operand.at);
      }
    }
    std::sort(starts.begin(), starts.end());
    const std::size_t before = inputs_.size();
    for (const Address start : starts) {
      const Span span{start, varies ? static_cast<Address>(length_) : 1};
      if (inputs_.size() == before || !inputs_.back().span.overlaps(span))
        inputs_.push_back({span, {}});
      inputs_.back().span.length = start + span.length - inputs_.back().span.start;
    }
  }
}

void SummedGroup::plan_sweep(const std::vector<Instruction>& members) {
  std::vector<int> uses(steps_.size());
  for (const Step& step : steps_) {
    for (const Side& side : step.sides) {
      if (side.active && side.member >= 0) ++uses[side.member];
    }
  }
  steps_.back().adjoint = ones_;
  for (auto k = static_cast<Index>(steps_.size()) - 1; k >= 0; --k) {
    Step& step = steps_[k];
    for (const bool to_b : {false, true}) {
      Side& side = step.sides[to_b ? 1 : 0];
      if (!side.active || step.adjoint == nullptr) continue;
      if (side.member < 0) {
        Input& input = inputs_[side.input];
        const Address at = (to_b ? members[k].b : members[k].a).at;
        side.adjoint = input.slopes.data() + (at - input.span.start);
        continue;
      }
      double*& adjoint = steps_[side.member].adjoint;
      if (has_unit_slope(step.op, to_b) && uses[side.member] == 1) {
        adjoint = step.adjoint;
        continue;
      }
      side.first_push = adjoint == nullptr;
      if (side.first_push) adjoint = new_buffer();
      side.adjoint = adjoint;
    }
  }
}

void SummedGroup::forward_block(Index first, Index length) {
  for (const Step& step : steps_) {
    const Lanes<double> lanes = step.lanes(first, length);
    if (step.watched) nonsmooth_count_ += count_nonsmooth(step.op, lanes);
    map_forward(step.op, lanes);
  }
}

void SummedGroup::sweep_block(Index first, Index length, bool discards) {
  // Slopes are cleared just before the first block that reaches them.
  for (Input& input : inputs_) {
    const auto size = static_cast<Index>(input.slopes.size());
    const Index lead = size - length_;
    if (first == 0) std::fill_n(input.slopes.data(), lead < 0 ? size : lead, 0.0);
    if (lead >= 0) std::fill_n(input.slopes.data() + lead + first, length, 0.0);
  }
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    const Lanes<double> lanes = step->lanes(first, length);
    for (const bool to_b : {false, true}) {
      const Side& side = step->sides[to_b ? 1 : 0];
      if (side.adjoint == nullptr) continue;
      double* const target = side.adjoint + side.offset(first);
      const double* const base = side.first_push ? zeros_ : target;
      push_adjoint(step->op, lanes,
                   {step->adjoint, side.varies ? base : nullptr, target, to_b, discards});
    }
  }
}

void SummedGroup::run_blocks(bool sweeps, bool expands, bool discards) {
  const auto each_block = [this](const auto& then) {
    nonsmooth_count_ = 0;
    for (Index first = 0; first < length_; first += kFusedBlock) {
      const Index length = std::min<Index>(kFusedBlock, length_ - first);
      forward_block(first, length);
      then(first, length);
    }
  };
  const double* const terms = steps_.back().result;
  CompensatedSum total;
  each_block([&](Index first, Index length) {
    total.add(terms, length);
    if (sweeps) sweep_block(first, length, discards);
    if (expands) expand_block(first, length);
  });
  sum_ = total.value();
  swept_discarding_ = sweeps ? std::optional<bool>(discards) : std::nullopt;
  if (std::isfinite(sum_)) return;
  long double extended = 0;
  each_block(
      [&](Index, Index length) { extended = std::accumulate(terms, terms + length, extended); });
  sum_ = extended;
}

void SummedGroup::run(bool sweeps, bool discards) { run_blocks(sweeps, false, discards); }

void SummedGroup::sweep(bool discards) {
  if (!is_swept(discards)) run(true, discards);
}

void SummedGroup::push(double adjoint, double* adjoints, bool discards) {
  for (const Input* input : variables_) {
    double* const target = adjoints + input->span.start;
    const double* const slopes = input->slopes.data();
    // As the reverse step of a product of the input and the adjoint.
    push_adjoint(Op::Multiply, {target, slopes, &adjoint, input->span.length, true, false, true},
                 {slopes, target, target, false, discards});
  }
}

}  // namespace optimlab
