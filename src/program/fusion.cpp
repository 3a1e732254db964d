#include <algorithm>
#include <utility>

#include "program/dense.h"
#include "program/passes.h"

namespace optimlab {

namespace {

constexpr Address kShortestFused = 2 * kFusedBlock;
constexpr std::size_t kLargestGroup = 48;
constexpr Index kMostDesignDistance = 256;

class Fuser {
 public:
  Fuser(Program& program, const Regions& regions)
      : program_(program), regions_(regions), reads_(regions.size()), writes_(regions.size()) {
    const auto count = [&](std::vector<Index>& counts, Span span) {
      regions.each(span, [&](std::size_t region) { ++counts[region]; });
    };
    count(reads_, program.output);
    for (const Block& block : program.blocks) {
      if (block.exit == Block::Exit::Branch) count(reads_, {block.condition, 1});
      for (const Instruction& instruction : block.code) {
        count(writes_, written_span(program, instruction));
        for_each_read(program, instruction,
                      [&](const Operand*, Span span) { count(reads_, span); });
      }
    }
  }

  void fuse(Block& block) {
    for (const Instruction& instruction : block.code) {
      const Span written = written_span(program_, instruction);
      const bool overwrites = written.length > 0 && writes_[regions_.of(written.start)] > 1;
      const bool fusable = instruction.op == Op::Map && instruction.length >= kShortestFused &&
                           !overwrites && !saves_array(instruction);
      if (fusable) {
        if (!fits_group(instruction)) close_group();
        group_.push_back(instruction);
        continue;
      }
      if (sums_group(instruction)) {
        close_group();
        add_sum(instruction);
        continue;
      }
      // Anything that does not need the open group moves ahead of it.
      if (overwrites || reads_group(instruction)) close_group();
      code_.push_back(instruction);
    }
    close_group();
    block.code = std::exchange(code_, {});
  }

 private:
  const Instruction* producer(Span span) const {
    for (const Instruction& member : group_) {
      if (span.overlaps({member.result.at, member.length})) return &member;
    }
    return nullptr;
  }

  // A group may be run again in the sweep, when an array that is stored into has changed.
  bool saves_array(const Instruction& instruction) const {
    bool changes = false;
    if (instruction.mapped != Op::Copy) return false;
    regions_.each({instruction.a.at, instruction.a.varies ? instruction.length : 1},
                  [&](std::size_t region) { changes = changes || writes_[region] > 1; });
    return changes;
  }

  bool reads_group(const Instruction& instruction) const {
    bool found = false;
    for_each_read(program_, instruction,
                  [&](const Operand*, Span span) { found = found || producer(span) != nullptr; });
    return found;
  }

  // Within a group, element i may depend only on element i of the earlier results.
  bool fits_group(const Instruction& instruction) const {
    if (group_.empty()) return true;
    bool fits = instruction.length == group_.front().length && group_.size() < kLargestGroup;
    for_each_read(program_, instruction, [&](const Operand*, Span span) {
      const Instruction* source = producer(span);
      if (source == nullptr) return;
      fits = fits && span.start == source->result.at && span.length == source->length;
    });
    return fits;
  }

  bool sums_group(const Instruction& instruction) const {
    return instruction.op == Op::Sum && group_.size() > 1 &&
           instruction.a.at == group_.back().result.at &&
           instruction.length == group_.back().length;
  }

  // Links the sum with the group just closed, if that has no other effect.
  void add_sum(Instruction sum) {
    const std::vector<Instruction>& group = program_.groups.back();
    const auto is_local = [](const Instruction& member) { return member.result.local; };
    if (std::all_of(group.begin(), group.end() - 1, is_local) &&
        reads_[regions_.of(sum.a.at)] == 1) {
      code_.back().result.at = sum.result.at;
      sum.c = code_.back().c;
      link_design(sum);
    }
    code_.push_back(sum);
  }

  bool is_design_of(const std::vector<Instruction>& group, const Instruction& in) const {
    if (in.op != Op::MatrixProduct || !in.b.active) return false;
    const ProductShape& shape = program_.products[in.c.at];
    if (shape.constant_a == nullptr || shape.transposed_a || shape.columns != 1 ||
        shape.rows != group.front().length || shape.rows < kShortestTall)
      return false;
    Index uses = 0;
    for (const Instruction& member : group) {
      for (const Operand& operand : {member.a, member.b})
        uses += operand.at == in.result.at && operand.varies ? 1 : 0;
    }
    // The product is put off until the group runs.
    bool steady = true;
    regions_.each({in.b.at, shape.inner},
                  [&](std::size_t region) { steady = steady && writes_[region] <= 1; });
    return steady && uses > 0 && uses == reads_[regions_.of(in.result.at)];
  }

  // See ProductShape::group.
  void link_design(const Instruction& sum) {
    // Only recent code is searched, so that a program of many sums stays linear.
    const auto fused = code_.end() - 1;
    const auto recent = fused - std::min<Index>(kMostDesignDistance, fused - code_.begin());
    const auto product = std::find_if(recent, fused, [&](const Instruction& in) {
      return is_design_of(program_.groups.back(), in);
    });
    if (product == fused) return;
    ProductShape shape = program_.products[product->c.at];
    shape.group = sum.c.at;
    shape.sum = sum.result.at;
    product->c.at = static_cast<Address>(program_.products.size());
    program_.products.push_back(shape);
    std::rotate(product, product + 1, fused);
  }

  void mark_local(Instruction& source) {
    std::vector<Operand*> uses;
    for (Instruction& member : group_) {
      for (Operand* operand : {&member.a, &member.b}) {
        if (operand->at == source.result.at) uses.push_back(operand);
      }
    }
    if (static_cast<Index>(uses.size()) != reads_[regions_.of(source.result.at)]) return;
    source.result.local = true;
    for (Operand* use : uses) use->local = true;
  }

  void close_group() {
    if (group_.size() == 1) code_.push_back(group_.front());
    if (group_.size() > 1) {
      for (Instruction& member : group_) mark_local(member);
      Instruction fused{Op::Fused, Op::Copy, group_.front().length, {}, {}, {}, {}};
      fused.result.active = true;
      fused.c.at = static_cast<Address>(program_.groups.size());
      code_.push_back(fused);
      program_.groups.push_back(group_);
    }
    group_.clear();
  }

  Program& program_;
  const Regions& regions_;
  std::vector<Index> reads_;
  std::vector<Index> writes_;
  std::vector<Instruction> code_;
  std::vector<Instruction> group_;
};

}  // namespace

void fuse_vector_code(Program& program, const Regions& regions) {
  if (program.work < kShortestFused) return;
  Fuser fuser(program, regions);
  for (Block& block : program.blocks) {
    if (!block.repeats) fuser.fuse(block);
  }
}

}  // namespace optimlab
