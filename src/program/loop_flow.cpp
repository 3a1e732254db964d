#include "program/loop_flow.h"

#include <algorithm>
#include <cstdint>
#include <map>

namespace optimlab {

namespace {

enum class Verdict : std::uint8_t { Found, DeadEnd, GoOn };

// A shortest path from `from` to a block that `judge` finds, last block first. Empty if none.
template <class Judge>
std::vector<BlockId> find_path(const Program& program, BlockId from, const Judge& judge) {
  std::map<BlockId, BlockId> before = {{from, from}};
  std::vector<BlockId> queue = {from};
  for (std::size_t done = 0; done < queue.size(); ++done) {
    const BlockId id = queue[done];
    const Verdict verdict = judge(id);
    if (verdict == Verdict::DeadEnd) continue;
    if (verdict == Verdict::Found) {
      std::vector<BlockId> path = {id};
      while (path.back() != from) path.push_back(before[path.back()]);
      return path;
    }
    const auto reach = [&](BlockId next) {
      if (before.emplace(next, id).second) queue.push_back(next);
    };
    const Block& block = program.blocks[id];
    if (block.exit == Block::Exit::Jump || block.exit == Block::Exit::Branch) reach(block.next);
    if (block.exit == Block::Exit::Branch) reach(block.otherwise);
  }
  return {};
}

}  // namespace

std::optional<BlockId> meeting_point(const Program& program, BlockId branch) {
  const auto way_out = [&](std::optional<BlockId> avoided) {
    return find_path(program, branch, [&](BlockId id) {
      const Block& block = program.blocks[id];
      if (!block.repeats || block.exit == Block::Exit::Finish) return Verdict::Found;
      return id == avoided ? Verdict::DeadEnd : Verdict::GoOn;
    });
  };
  const std::vector<BlockId> path = way_out(std::nullopt);
  const auto found = std::find_if(path.rbegin(), path.rend(),
                                  [&](BlockId id) { return id != branch && way_out(id).empty(); });
  if (found == path.rend()) return std::nullopt;
  return *found;
}

bool is_live_at(const Program& program, BlockId from, Span span, const std::vector<Span>& results) {
  const bool is_result = std::any_of(results.begin(), results.end(),
                                     [span](Span result) { return span.overlaps(result); });
  const auto judge = [&](BlockId id) {
    const Block& block = program.blocks[id];
    if (!block.repeats) return is_result ? Verdict::Found : Verdict::DeadEnd;
    for (const Instruction& in : block.code) {
      bool reads = false;
      for_each_read(program, in,
                    [&](const Operand*, Span read) { reads = reads || span.overlaps(read); });
      if (reads) return Verdict::Found;
      const Span written = written_span(program, in);
      if (in.op != Op::Store && written.start <= span.start &&
          written.start + written.length >= span.start + span.length)
        return Verdict::DeadEnd;
    }
    const bool tests = block.exit == Block::Exit::Branch && span.overlaps({block.condition, 1});
    return tests ? Verdict::Found : Verdict::GoOn;
  };
  return !find_path(program, from, judge).empty();
}

}  // namespace optimlab
