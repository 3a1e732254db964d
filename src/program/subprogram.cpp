// The part of Builder that makes a program of its own out of a stretch of code.
#include <algorithm>
#include <iterator>
#include <utility>

#include "program/builder.h"

namespace optimlab {

namespace {

// The stretches of memory that some code uses, in order, and where each goes without the gaps.
class Compaction {
 public:
  Compaction(const Program& program, const std::vector<Block>& blocks, Span output) {
    std::vector<Span> used = {output};
    for (const Block& block : blocks) {
      if (block.exit == Block::Exit::Branch) used.push_back({block.condition, 1});
      for (const Instruction& in : block.code) {
        used.push_back(written_span(program, in));
        for_each_read(program, in, [&](const Operand*, Span span) { used.push_back(span); });
      }
    }
    std::sort(used.begin(), used.end(), [](Span a, Span b) { return a.start < b.start; });
    for (const Span span : used) {
      if (span.length == 0) continue;
      if (kept_.empty() || span.start > kept_.back().start + kept_.back().length) {
        moved_to_.push_back(kept_.empty() ? 0 : moved_to_.back() + kept_.back().length);
        kept_.push_back(span);
      }
      Span& last = kept_.back();
      last.length = std::max(last.length, span.start + span.length - last.start);
    }
  }

  const std::vector<Span>& kept() const { return kept_; }

  Address operator()(Address at) const {
    const auto after = std::partition_point(kept_.begin(), kept_.end(),
                                            [at](Span span) { return span.start <= at; });
    if (after == kept_.begin()) return 0;
    const auto k = after - kept_.begin() - 1;
    return moved_to_[k] + std::min(at - kept_[k].start, kept_[k].length - 1);
  }

 private:
  std::vector<Span> kept_;
  std::vector<Address> moved_to_;
};

// Gives an instruction new addresses, and copies what it needs of the tables of its program.
template <class Move>
void relocate(Instruction& in, const Program& from, Program& to, const Move& move) {
  for (Operand* operand : {&in.result, &in.a, &in.b}) {
    if (operand->at != kNoAddress) operand->at = move(operand->at);
  }
  const Address old = in.c.at;
  if ((in.op == Op::Select || in.op == Op::Recurrence) && old != kNoAddress) in.c.at = move(old);
  if (in.op == Op::Gather) {
    in.c.at = static_cast<Address>(to.gathers.size());
    for (Address i = 0; i < in.length; ++i) to.gathers.push_back(move(from.gathers[old + i]));
  } else if (in.op == Op::MatrixProduct) {
    in.c.at = static_cast<Address>(to.products.size());
    to.products.push_back(from.products[old]);
  } else if (in.op == Op::Call) {
    in.c.at = static_cast<Address>(to.calls.size());
    for (RoutineArgument& argument : to.calls.emplace_back(from.calls[old]).arguments)
      argument.span.start = move(argument.span.start);
  }
}

}  // namespace

Subprogram Builder::subprogram(Index arguments, const std::function<Span(Span)>& body) {
  const BlockId outer = current_;
  const int outer_loops = std::exchange(loop_depth_, 0);
  const std::size_t mark = sharing_mark();
  const std::size_t calls = call_count();
  const BlockId first = current_ = add_block();
  ++subprogram_depth_;
  const Span own = allocate(arguments);
  const Span output = body(own);
  --subprogram_depth_;
  // Emptied rather than removed, as in drop_from().
  std::vector<Block> blocks(program_.blocks.size() - first);
  std::swap_ranges(blocks.begin(), blocks.end(), program_.blocks.begin() + first);
  Subprogram result = extracted(std::move(blocks), first, own, output);
  program_.calls.resize(calls);
  forget_since(mark);
  loop_depth_ = outer_loops;
  current_ = outer;
  return result;
}

Subprogram Builder::extracted(std::vector<Block> blocks, BlockId first, Span arguments,
                              Span output) const {
  const Compaction compact(program_, blocks, output);
  // A piece lies within one allocation, so that all of it is of one kind.
  std::vector<Span> pieces;
  for (Span rest : compact.kept()) {
    auto next = std::upper_bound(region_starts_.begin(), region_starts_.end(), rest.start);
    for (; next != region_starts_.end() && *next < rest.start + rest.length; ++next) {
      pieces.push_back({rest.start, *next - rest.start});
      rest = {*next, rest.length - pieces.back().length};
    }
    pieces.push_back(rest);
  }
  const auto is_captured = [&](Span piece) {
    return piece.start < arguments.start && constant_at(piece.start) == nullptr;
  };
  std::vector<Span> captured;
  std::copy_if(pieces.begin(), pieces.end(), std::back_inserter(captured), is_captured);
  Address inputs = arguments.length;
  for (const Span piece : captured) inputs += piece.length;

  Builder inner(inputs, *limiter_);
  Address next_captured = arguments.length;
  for (const Span piece : pieces) {
    if (const double* values = constant_at(piece.start)) {
      piece.length == 1 ? inner.datum(*values) : inner.constant(values, piece.length, nullptr);
      continue;
    }
    const Span place = inner.allocate(piece.length);
    if (piece.overlaps(arguments)) inner.copy({piece.start - arguments.start, piece.length}, place);
    if (!is_captured(piece)) continue;
    inner.copy({next_captured, piece.length}, place);
    next_captured += piece.length;
  }
  Program& program = inner.program_;
  program.constant_owners = program_.constant_owners;
  program.discards = true;
  const auto move = [&](Address at) { return inputs + compact(at); };
  for (Block& block : blocks) {
    for (Instruction& in : block.code) relocate(in, program_, program, move);
    if (block.exit == Block::Exit::Branch) block.condition = move(block.condition);
    block.next = std::max(block.next - first, 0);
    block.otherwise = std::max(block.otherwise - first, 0);
  }
  std::vector<Instruction>& start = blocks.front().code;
  start.insert(start.begin(), program.blocks[0].code.begin(), program.blocks[0].code.end());
  program.blocks = std::move(blocks);
  inner.resume(current_ - first);
  return {std::move(inner).finish({move(output.start), output.length}), std::move(captured)};
}

}  // namespace optimlab
