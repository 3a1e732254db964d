#include "program/squares.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "program/array_ops.h"

namespace optimlab {

namespace {

// Walks back from the output, passing each number's weight on to those that it adds up.
class SquareFinder {
 public:
  explicit SquareFinder(const Program& program) : program_(program) {
    for (const Instruction& instruction : program.blocks.front().code) {
      if (instruction.op != Op::Fused) add_writer(instruction);
    }
    for (const std::vector<Instruction>& group : program.groups) {
      for (const Instruction& member : group) add_writer(member);
    }
    if (!std::is_sorted(writers_.begin(), writers_.end(), writes_lower))
      std::stable_sort(writers_.begin(), writers_.end(), writes_lower);
  }

  Squares find() && {
    pass(program_.output.start, 1);
    for (Index budget = 4 * Index{program_.memory}; !pending_.empty() && !stores_; --budget) {
      auto& [terms, shared_weight] = pending_.back();
      const Address address = terms.start++;
      const double weight = shared_weight;
      if (--terms.length == 0) pending_.pop_back();
      if (budget == 0 || !std::isfinite(weight) || !expand(address, weight)) return {};
    }
    const auto& weights = squares_.weights;
    const bool one_sign = std::all_of(weights.begin(), weights.end(),
                                      [&](double w) { return (w > 0) == (weights.front() > 0); });
    return one_sign ? std::move(squares_) : Squares{};
  }

 private:
  static bool writes_lower(const Instruction* a, const Instruction* b) {
    return a->result.at < b->result.at;
  }

  void add_writer(const Instruction& instruction) {
    stores_ = stores_ || instruction.op == Op::Store;
    if (instruction.op != Op::Require) writers_.push_back(&instruction);
  }

  // Of a computed number.
  const Instruction& writer_of(Address address) const {
    return **std::prev(std::partition_point(
        writers_.begin(), writers_.end(),
        [address](const Instruction* in) { return in->result.at <= address; }));
  }

  const double* constant(Address address) const { return constant_at(program_, address); }

  bool pass(Address address, double weight, Address count = 1) {
    pending_.emplace_back(Span{address, count}, weight);
    return true;
  }

  bool square(Address address, double weight) {
    squares_.residuals.push_back(address);
    squares_.weights.push_back(weight);
    return true;
  }

  // The usual case, without a search for each element.
  bool sums_squares(const Instruction& sum, double weight) {
    if (sum.a.at < writers_.front()->result.at) return false;
    const Instruction& in = writer_of(sum.a.at);
    if (in.result.at != sum.a.at || in.op != Op::Map || in.mapped != Op::Square ||
        in.length != sum.length)
      return false;
    for (Address i = 0; i < in.length; ++i) square(array_ops::element(in.a, i), weight);
    return true;
  }

  bool expand(Address address, double weight) {
    if (weight == 0) return true;
    if (const double* term = constant(address)) {
      squares_.has_constant = squares_.has_constant || *term != 0;
      return true;
    }
    if (address < program_.inputs) return false;
    const Instruction& in = writer_of(address);
    const Address i = address - in.result.at;
    if (in.op == Op::Gather) return pass(program_.gathers[in.c.at + i], weight);
    if (in.op == Op::Sum && sums_squares(in, weight)) return true;
    if (in.op == Op::Sum) return pass(in.a.at, weight, in.length);
    if (in.op == Op::MatrixProduct) {
      const ProductShape& shape = program_.products[in.c.at];
      if (shape.rows != 1 || shape.columns != 1 || in.a.at != in.b.at) return false;
      for (Address k = 0; k < shape.inner; ++k) square(in.a.at + k, weight);
      return true;
    }
    return in.op <= Op::Map && expand_primitive(in.mapped, array_ops::element(in.a, i),
                                                array_ops::element(in.b, i), weight);
  }

  bool expand_primitive(Op op, Address a, Address b, double weight) {
    switch (op) {
      case Op::Square:
        return square(a, weight);
      case Op::Copy:
        return pass(a, weight);
      case Op::Negate:
        return pass(a, -weight);
      case Op::Add:
      case Op::Subtract:
        return pass(a, weight) && pass(b, op == Op::Add ? weight : -weight);
      case Op::Divide:
        return constant(b) != nullptr && pass(a, weight / *constant(b));
      case Op::Multiply:
        if (a == b) return square(a, weight);
        if (constant(a) != nullptr) std::swap(a, b);
        return constant(b) != nullptr && pass(a, weight * *constant(b));
      default:
        return false;
    }
  }

  const Program& program_;
  std::vector<const Instruction*> writers_;  // by the address of their result
  bool stores_ = false;
  std::vector<std::pair<Span, double>> pending_;
  Squares squares_;
};

}  // namespace

Squares find_squares(const Program& program) {
  return program.blocks.size() == 1 ? SquareFinder(program).find() : Squares{};
}

}  // namespace optimlab
