#include "program/summed_group.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/wide.h"

namespace optimlab {

namespace {

// About the size of the second cache. Shorter stretches of a column stream badly from memory.
constexpr Index kCellsInStretch = Index{1} << 16;

// Whether a step passes the same multiple of its adjoint to this side in every element.
bool has_uniform_slope(Op op, bool to_b, bool other_varies) {
  return has_unit_slope(op, to_b) || has_opposite_slope(op, to_b) ||
         (!other_varies && (op == Op::Multiply || (op == Op::Divide && !to_b)));
}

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

SummedGroup::SummedGroup(const std::vector<Instruction>& members, double* memory,
                         const std::optional<Design>& design)
    : length_(members.front().length),
      zeros_(new_buffer()),
      ones_(new_buffer()),
      memory_(memory),
      design_(design) {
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
    if (input.slopes.empty()) continue;
    if (design && input.span.start == design->product)
      design_variable_ = static_cast<Index>(variables_.size());
    variables_.push_back(&input);
  }
  if (design) {
    stretch_rows_ =
        kFusedBlock * std::max<Index>(1, kCellsInStretch / design->matrix.columns / kFusedBlock);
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
  std::vector<bool> reached(inputs_.size());
  steps_.back().adjoint = ones_;
  steps_.back().adjoint_is_uniform = true;
  for (auto k = static_cast<Index>(steps_.size()) - 1; k >= 0; --k) {
    Step& step = steps_[k];
    for (const bool to_b : {false, true}) {
      Side& side = step.sides[to_b ? 1 : 0];
      if (!side.active || step.adjoint == nullptr) continue;
      if (side.member < 0) {
        Input& input = inputs_[side.input];
        const Address at = (to_b ? members[k].b : members[k].a).at;
        side.adjoint = input.slopes.data() + (at - input.span.start);
        side.first_push = !reached[side.input] && input.span.length == length_;
        if (side.first_push) input.needs_clearing = false;
        reached[side.input] = true;
        continue;
      }
      Step& source = steps_[side.member];
      const bool only_use = uses[side.member] == 1;
      source.adjoint_is_uniform = only_use && step.adjoint_is_uniform &&
                                  has_uniform_slope(step.op, to_b, step.sides[to_b ? 0 : 1].varies);
      if (only_use && (has_unit_slope(step.op, to_b) || has_opposite_slope(step.op, to_b))) {
        source.adjoint = step.adjoint;
        source.sign = has_unit_slope(step.op, to_b) ? step.sign : -step.sign;
        continue;
      }
      side.same_in_each_block = source.adjoint_is_uniform;
      side.first_push = source.adjoint == nullptr;
      if (side.first_push) source.adjoint = new_buffer();
      side.adjoint = source.adjoint;
    }
  }
}

void SummedGroup::multiply_design(Index first) {
  const Stretch rows = design_->matrix.part(first, std::min(stretch_rows_, length_ - first));
  double* const product = memory_ + design_->product + first;
  std::fill_n(product, rows.rows, 0.0);
  rows.add_product(product, memory_ + design_->coefficients);
}

void SummedGroup::reverse_design(Index first) {
  const Stretch rows = design_->matrix.part(first, std::min(stretch_rows_, length_ - first));
  if (first == 0) coefficient_slopes_.setZero(rows.columns);
  rows.add_transposed_product(coefficient_slopes_.data(),
                              variables_[design_variable_]->slopes.data() + first,
                              std::min(rows.rows, length_ - first - rows.rows));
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
    if (!input.needs_clearing) continue;
    const auto size = static_cast<Index>(input.slopes.size());
    const Index lead = size - length_;
    if (first == 0) std::fill_n(input.slopes.data(), lead < 0 ? size : lead, 0.0);
    if (lead >= 0) std::fill_n(input.slopes.data() + lead + first, length, 0.0);
  }
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    const Lanes<double> lanes = step->lanes(first, length);
    for (const bool to_b : {false, true}) {
      const Side& side = step->sides[to_b ? 1 : 0];
      if (side.adjoint == nullptr || (side.same_in_each_block && first > 0)) continue;
      double* const target = side.adjoint + side.offset(first);
      const double* const base = side.first_push ? zeros_ : target;
      push_adjoint(
          step->op, lanes,
          {step->adjoint, side.varies ? base : nullptr, target, to_b, discards, step->sign});
    }
  }
}

void SummedGroup::run_blocks(bool sweeps, bool expands, bool discards) {
  const auto each_block = [this](const auto& then) {
    nonsmooth_count_ = 0;
    for (Index first = 0; first < length_; first += kFusedBlock) {
      const Index length = std::min<Index>(kFusedBlock, length_ - first);
      if (design_ && first % stretch_rows_ == 0) multiply_design(first);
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
    const Index end = first + length;
    if (sweeps && design_variable_ >= 0 && (end % stretch_rows_ == 0 || end == length_))
      reverse_design(first - first % stretch_rows_);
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

void SummedGroup::push_design(double adjoint, double* adjoints, bool discards) {
  const std::vector<double>& by_row = variables_[design_variable_]->slopes;
  for (Index j = 0; j < coefficient_slopes_.size(); ++j) {
    double slope = coefficient_slopes_[j];
    if (discards && std::isnan(slope)) {
      slope = 0;
      for (Index i = 0; i < length_; ++i)
        slope += chain(by_row[i], design_->matrix.column(j)[i], true);
    }
    adjoints[design_->coefficients + j] += chain(adjoint, slope, discards);
  }
}

void SummedGroup::push(double adjoint, double* adjoints, bool discards) {
  for (const Input* input : variables_) {
    if (design_variable_ >= 0 && input == variables_[design_variable_]) {
      push_design(adjoint, adjoints, discards);
      continue;
    }
    double* const target = adjoints + input->span.start;
    const double* const slopes = input->slopes.data();
    // As the reverse step of a product of the input and the adjoint.
    push_adjoint(Op::Multiply, {target, slopes, &adjoint, input->span.length, true, false, true},
                 {slopes, target, target, false, discards});
  }
}

}  // namespace optimlab
