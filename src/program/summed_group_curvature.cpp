// The second derivatives of a SummedGroup by the single numbers that it reads and by each row of
// its design, all in one run.
//
// They are the sum over the members of adjoint * f''(a, b) applied to the tangents of a and b. A
// member has tangents only for the variables that reach it, which in a mixture are few.
#include <algorithm>
#include <cmath>

#include "core/wide.h"
#include "program/summed_group.h"

namespace optimlab {

namespace {

// The work grows with the square of their number.
constexpr std::size_t kMostExpandedVariables = 32;

bool may_curve(Op op, Pair pair) {
  if (op == Op::Multiply) return pair == Pair::AB;
  if (op == Op::Divide) return pair != Pair::AA;
  return op != Op::Add && op != Op::Subtract && op != Op::Copy && op != Op::Negate;
}

}  // namespace

bool SummedGroup::can_expand() const {
  return variables_.size() <= kMostExpandedVariables &&
         std::all_of(variables_.begin(), variables_.end(), [this](const Input* input) {
           return input->span.length == 1 || (design_ && input->span.start == design_->product);
         });
}

double* SummedGroup::spare_buffer() {
  if (spares_used_ == spares_.size()) spares_.push_back(new_buffer());
  return spares_[spares_used_++];
}

// Adds weight * left * right'. Its transpose is added at the end, so a square gives only half.
void SummedGroup::add_curvature(const Tangents& left, const Tangents& right, const double* weight,
                                Index first, Index length) {
  const bool square = &left == &right;
  double* const weighted = spare_buffer();
  for (Index j = 0; j < curvature_.rows(); ++j) {
    const double* const tangent = left[j];
    if (tangent == nullptr) continue;
    run_wide([=] { fill_with(weighted, length, [=](Index i) { return weight[i] * tangent[i]; }); });
    for (Index k = square ? j : 0; k < curvature_.cols(); ++k) {
      if (right[k] == nullptr) continue;
      if (j != design_variable_ && k != design_variable_) {
        curvature_(j, k) += (square && k == j ? 0.5 : 1) * dot_product(weighted, right[k], length);
        continue;
      }
      double* const rows = &row_curvature_(first, j == design_variable_ ? k : j);
      run_wide([=, other = right[k], times = !square && k == j ? 2.0 : 1.0] {
        fill_with(rows, length, [=](Index i) { return rows[i] + times * weighted[i] * other[i]; });
      });
    }
  }
  --spares_used_;
}

void SummedGroup::expand_block(Index first, Index length) {
  spares_used_ = 0;
  double* const weight = spare_buffer();
  const auto tangents_of = [&](const Side& side) -> const Tangents& {
    return tangents_[side.member >= 0 ? side.member : steps_.size() + side.input];
  };
  for (std::size_t m = 0; m < steps_.size(); ++m) {
    const Step& step = steps_[m];
    if (step.adjoint == nullptr) continue;
    const Lanes<double> lanes = step.lanes(first, length);
    const auto curve = [&](Pair pair, const Side& left, const Side& right) {
      if (only_last_curves_ && m + 1 < steps_.size()) return;
      if (!left.active || !right.active || !may_curve(step.op, pair)) return;
      weigh_curvature(step.op, lanes, pair, step.adjoint, weight);
      if (step.sign < 0) fill_with(weight, length, [weight](Index i) { return -weight[i]; });
      add_curvature(tangents_of(left), tangents_of(right), weight, first, length);
      if (pair == Pair::AB && &tangents_of(left) == &tangents_of(right))
        add_curvature(tangents_of(left), tangents_of(right), weight, first, length);
    };
    curve(Pair::AA, step.sides[0], step.sides[0]);
    curve(Pair::AB, step.sides[0], step.sides[1]);
    curve(Pair::BB, step.sides[1], step.sides[1]);
    if (m + 1 == steps_.size()) break;

    Tangents& own = tangents_[m];
    std::fill(own.begin(), own.end(), nullptr);
    for (const bool to_b : {false, true}) {
      const Side& side = step.sides[to_b ? 1 : 0];
      for (std::size_t j = 0; side.active && j < own.size(); ++j) {
        const double* const tangent = tangents_of(side)[j];
        if (tangent == nullptr) continue;
        if (own[j] == nullptr && has_unit_slope(step.op, to_b)) {
          own[j] = tangent;
          continue;
        }
        double* const target = spare_buffer();
        push_adjoint(step.op, lanes,
                     {tangent, own[j] != nullptr ? own[j] : zeros_, target, to_b, false});
        own[j] = target;
      }
    }
  }
}

bool SummedGroup::expand_squares() {
  only_last_curves_ = true;
  return expand();
}

bool SummedGroup::expand() {
  const auto count = static_cast<Index>(variables_.size());
  curvature_.setZero(count, count);
  row_curvature_.setZero(design_variable_ >= 0 ? length_ : 0, count);
  tangents_.assign(steps_.size() + inputs_.size(), Tangents(count));
  for (Index j = 0; j < count; ++j) {
    tangents_[steps_.size() + (variables_[j] - inputs_.data())][j] = ones_;
  }
  run_blocks(!only_last_curves_, true, false);
  curvature_ += Matrix(curvature_.transpose());
  return std::isfinite(sum_) && curvature_.allFinite() && coefficient_slopes_.allFinite() &&
         std::all_of(variables_.begin(), variables_.end(),
                     [](const Input* input) { return std::isfinite(input->slopes.front()); });
}

}  // namespace optimlab
