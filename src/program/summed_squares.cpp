// The Gauss-Newton matrix of a long sum of squares in a few parameters, block by block and with no
// Jacobian in memory.
#include <algorithm>
#include <utility>

#include "program/evaluator.h"
#include "program/summed_group.h"

namespace optimlab {

bool Evaluator::summed_gauss_newton(const Vector& x, Matrix& result) {
  const std::vector<Instruction>& code = program_.blocks.front().code;
  if (program_.blocks.size() != 1 || code.size() < 2) return false;
  const Instruction& fused = code[code.size() - 2];
  if (fused.op != Op::Fused || fused.result.at != program_.output.start ||
      program_.groups[fused.c.at].back().mapped != Op::Square || !evaluate(x))
    return false;
  if (!squares_)
    squares_ = std::make_shared<SummedGroup>(program_.groups[fused.c.at], machine_.values());
  limiter_.tick(program_.work * x.size());
  if (!squares_->can_expand() || !squares_->expand_squares()) return false;

  // The slopes by x of the single numbers that the group reads.
  const std::vector<const SummedGroup::Input*>& read = squares_->variables();
  Matrix slopes(read.size(), x.size());
  double* const adjoints = machine_.adjoints();
  for (Index k = 0; k < slopes.rows(); ++k) {
    adjoints[read[k]->span.start] = 1;
    std::for_each(code.rbegin() + 2, code.rend(),
                  [this](const Instruction& in) { machine_.reverse(in); });
    for (Index i = 0; i < x.size(); ++i) slopes(k, i) = std::exchange(adjoints[i], 0.0);
  }
  result = slopes.transpose().lazyProduct(squares_->curvature().lazyProduct(slopes).eval());
  return result.allFinite();
}

}  // namespace optimlab
