#include <algorithm>

#include "core/limiter.h"
#include "program/nonsmooth.h"
#include "program/passes.h"

namespace optimlab {

namespace {

// A set of regions that only grows, and tells whether it has.
class RegionSet {
 public:
  explicit RegionSet(const Regions& regions) : regions_(regions), members_(regions.size()) {}

  void add(Span span) {
    regions_.each(span, [&](std::size_t region) {
      grew_ = grew_ || !members_[region];
      members_[region] = true;
    });
  }

  bool touches(Span span) const {
    bool found = false;
    regions_.each(span, [&](std::size_t region) { found = found || members_[region]; });
    return found;
  }

  bool grew() { return std::exchange(grew_, false); }

 private:
  const Regions& regions_;
  std::vector<bool> members_;
  bool grew_ = false;
};

template <class Items, class Predicate>
void erase_if(Items& items, const Predicate& predicate) {
  items.erase(std::remove_if(items.begin(), items.end(), predicate), items.end());
}

bool passes_derivative(const Program& program, const Instruction& instruction,
                       const Operand* operand) {
  if (is_primitive(instruction.op) || instruction.op == Op::Map) {
    return primitive(instruction.mapped).type != ResultType::Truth;
  }
  if (instruction.op == Op::Select) return operand != &instruction.c;
  if (instruction.op == Op::Load || instruction.op == Op::Store) return operand != &instruction.b;
  if (instruction.op == Op::Call) return !program.calls[instruction.c.at].is_whole;
  return instruction.op < Op::Order || instruction.op > Op::Ranks;
}

void mark_routines(Program& program, const RegionSet& active) {
  for (const Block& block : program.blocks) {
    for (const Instruction& in : block.code) {
      if (in.op != Op::Call) continue;
      RoutineCall& call = program.calls[in.c.at];
      program.calls_r = program.calls_r || !call.routine->has_derivatives();
      program.approximates = program.approximates || !call.accuracy.is_full();
      if (!in.result.active) continue;
      program.kinks = program.kinks || call.kinks;
      program.decides = program.decides || call.decides;
      for (RoutineArgument& argument : call.arguments)
        argument.active = active.touches(argument.span);
      program.differentiable =
          program.differentiable && suits_local_differences(call, program.inputs);
    }
  }
}

Index work_of(const Program& program, const Instruction& in, Index written) {
  constexpr Index kWorkPerSorted = 30;
  if (in.op == Op::MatrixProduct) return written * program.products[in.c.at].inner;
  if (in.op >= Op::Order && in.op <= Op::Ranks) return written * kWorkPerSorted;
  if (in.op >= Op::Eliminate && in.op <= Op::BackSolve) return written * in.c.at;
  if (in.op != Op::Call) return in.length;
  // The host's code can take any time at all.
  const RoutineCall& call = program.calls[in.c.at];
  return call.routine->has_derivatives() ? in.length + call.work : Limiter::kWorkPerCheck;
}

void watch_nonsmooth(Program& program, const RegionSet& active) {
  for (Block& block : program.blocks) {
    for (Instruction& in : block.code) {
      const Op op = in.op == Op::Map ? in.mapped : in.op;
      const bool plain = op <= Op::Multiply || op == Op::Copy || op == Op::Negate ||
                         op == Op::Square || (op == Op::Divide && !in.b.active) ||
                         (!is_primitive(op) && op < Op::Eliminate);
      program.polynomial = program.polynomial && (plain || !in.result.active);
      if (!may_be_nonsmooth(op)) continue;
      for_each_read(program, in, [&](const Operand* operand, Span span) {
        const bool matters = op != Op::Divide || operand == &in.b;
        in.result.watched = in.result.watched || (matters && active.touches(span));
      });
      program.kinks = program.kinks || (in.result.watched && has_kinks(op));
      program.decides = program.decides || (in.result.watched && decides(op));
    }
  }
}

}  // namespace

void remove_dead_code(Program& program, const Regions& regions) {
  RegionSet live(regions);
  // A check that can fail stays even if its result is unused, since R would fail there too.
  const auto needed = [&](const Instruction& instruction) {
    return instruction.op == Op::Require || instruction.op == Op::Load ||
           instruction.op == Op::Store ||
           (instruction.op >= Op::Eliminate && instruction.op <= Op::Call) ||
           live.touches(written_span(program, instruction));
  };
  live.add(program.output);
  do {
    for (auto block = program.blocks.rbegin(); block != program.blocks.rend(); ++block) {
      if (block->exit == Block::Exit::Branch) live.add({block->condition, 1});
      for (auto step = block->code.rbegin(); step != block->code.rend(); ++step) {
        if (!needed(*step)) continue;
        for_each_read(program, *step, [&](const Operand*, Span span) { live.add(span); });
      }
    }
  } while (live.grew());

  for (Block& block : program.blocks) {
    erase_if(block.code, [&](const Instruction& instruction) { return !needed(instruction); });
  }
  erase_if(program.vectors, [&](const VectorConstant& c) { return !live.touches(c.span); });
}

void mark_active(Program& program, const Regions& regions) {
  RegionSet active(regions);
  active.add({0, program.inputs});
  while (active.grew()) {
    for (Block& block : program.blocks) {
      for (Instruction& instruction : block.code) {
        const Span written = written_span(program, instruction);
        for_each_read(program, instruction, [&](Operand* operand, Span span) {
          if (!passes_derivative(program, instruction, operand) || !active.touches(span)) return;
          if (operand != nullptr) operand->active = true;
          active.add(written);
        });
        instruction.result.active = active.touches(written);
      }
    }
  }
  watch_nonsmooth(program, active);
  mark_routines(program, active);
}

void measure_work(Program& program) {
  constexpr Index kWorkPerInstruction = 4;
  for (Block& block : program.blocks) {
    block.work = kWorkPerInstruction;
    for (const Instruction& instruction : block.code) {
      const Index written =
          instruction.op == Op::Store ? 0 : written_span(program, instruction).length;
      block.written += written;
      block.work += kWorkPerInstruction + work_of(program, instruction, written);
    }
    program.work += block.work;
    program.loops = program.loops || block.repeats;
  }
}

}  // namespace optimlab
