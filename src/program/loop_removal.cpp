#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "program/loop_tracer.h"
#include "program/loop_vectors.h"
#include "program/passes.h"

namespace optimlab {

namespace {

// A pass with longer operations is vector code already, and gathering its operands would be slower.
constexpr Address kLongestInPass = 64;
// Bounds the depth of the search for cycles.
constexpr std::size_t kLargestPass = 2048;

class LoopRemover {
 public:
  LoopRemover(Program& program, const Regions& regions, Builder& builder)
      : program_(program),
        regions_(regions),
        builder_(builder),
        tracer_(program),
        reads_(regions.size()),
        writes_(regions.size()) {
    regions.each(program.output, [&](std::size_t region) { ++reads_[region]; });
    for (const Block& block : program.blocks) {
      count_reads(block, 1);
      for (const Instruction& in : block.code) {
        regions.each(written_span(program, in),
                     [&](std::size_t region) { writes_[region] += in.op == Op::Store ? 2 : 1; });
      }
    }
  }

  // `entry` sets the loop up, and is where its replacement goes.
  void remove(BlockId entry) {
    const std::vector<BlockId> blocks = blocks_from(entry);
    if (!is_scalar_code(blocks)) return;
    const std::optional<LoopTrace> trace = tracer_.trace(blocks, results_of(blocks));
    if (!trace) return;
    std::vector<Instruction> setup = std::exchange(program_.blocks[entry].code, {});
    builder_.forget_since(0);
    builder_.resume(entry);
    const auto changes = [this](Address at) { return writes_[regions_.of(at)] > 1; };
    if (!emit_as_vectors(*trace, changes, builder_)) {
      program_.blocks[entry].code = std::move(setup);
      return;
    }
    builder_.jump(trace->exit);
    for (auto id = blocks.begin() + 1; id != blocks.end(); ++id) program_.blocks[*id] = Block();
  }

 private:
  void count_reads(const Block& block, Index change) {
    const auto count = [&](const Operand*, Span span) {
      regions_.each(span, [&](std::size_t region) { reads_[region] += change; });
    };
    if (block.exit == Block::Exit::Branch) count(nullptr, {block.condition, 1});
    for (const Instruction& in : block.code) for_each_read(program_, in, count);
  }

  std::vector<BlockId> blocks_from(BlockId entry) const {
    std::vector<BlockId> blocks = {entry};
    std::set<BlockId> seen;
    const auto reach = [&](BlockId id) {
      if (program_.blocks[id].repeats && seen.insert(id).second) blocks.push_back(id);
    };
    for (std::size_t done = 0; done < blocks.size();) {
      const Block& block = program_.blocks[blocks[done++]];
      if (block.exit == Block::Exit::Jump || block.exit == Block::Exit::Branch) reach(block.next);
      if (block.exit == Block::Exit::Branch) reach(block.otherwise);
    }
    std::sort(blocks.begin() + 1, blocks.end());
    return blocks;
  }

  bool is_scalar_code(const std::vector<BlockId>& blocks) const {
    std::size_t size = 0;
    for (const BlockId id : blocks) {
      const Block& block = program_.blocks[id];
      size += block.code.size();
      for (const Instruction& in : block.code) {
        if (block.repeats && in.length > kLongestInPass) return false;
      }
    }
    return size <= kLargestPass;
  }

  // What the blocks write and other code reads.
  std::vector<Span> results_of(const std::vector<BlockId>& blocks) {
    for (const BlockId id : blocks) count_reads(program_.blocks[id], -1);
    std::map<Address, Address> lengths;
    for (const BlockId id : blocks) {
      for (const Instruction& in : program_.blocks[id].code) {
        const Span written = written_span(program_, in);
        regions_.each(written, [&](std::size_t region) {
          if (reads_[region] == 0) return;
          lengths[written.start] = std::max(lengths[written.start], written.length);
        });
      }
    }
    for (const BlockId id : blocks) count_reads(program_.blocks[id], 1);
    std::vector<Span> results;
    results.reserve(lengths.size());
    for (const auto& [start, length] : lengths) results.push_back({start, length});
    return results;
  }

  Program& program_;
  const Regions& regions_;
  Builder& builder_;
  LoopTracer tracer_;
  std::vector<Index> reads_;
  std::vector<Index> writes_;
};

}  // namespace

void remove_loops(Program& program, const Regions& regions, Builder& builder) {
  LoopRemover remover(program, regions, builder);
  for (BlockId id = 0; id < static_cast<BlockId>(program.blocks.size()); ++id) {
    if (program.blocks[id].starts_loop) remover.remove(id);
  }
}

}  // namespace optimlab
