#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/types.h"
#include "program/instruction.h"
#include "program/routine.h"

namespace optimlab {

using BlockId = std::int32_t;

// Straight-line code and the way out of it.
struct Block {
  enum class Exit : std::uint8_t {
    Finish,
    Jump,     // to `next`
    Branch,   // to `next` if the condition is true, else to `otherwise`
    FallBack  // R would signal an error here, so leave this point to R
  };

  std::vector<Instruction> code;
  Exit exit = Exit::Finish;
  Address condition = kNoAddress;
  BlockId next = 0;
  BlockId otherwise = 0;
  bool repeats = false;      // inside a loop, where results overwrite those of the last pass
  bool starts_loop = false;  // sets up a loop that is inside no other
  Index work = 0;
  Index written = 0;
};

// A column-major product. A constant factor is read where it lies instead of from memory.
struct ProductShape {
  Address rows = 0;
  Address inner = 0;
  Address columns = 0;
  const double* constant_a = nullptr;
  const double* constant_b = nullptr;
  bool transposed_a = false;
  // Set for a tall constant matrix times a vector, if only the summed group right after it reads
  // the result. The two can then take the rows together; see summed_group.h.
  Address group = -1;
  Address sum = kNoAddress;
};

// Evenly spaced addresses; see gather_runs.h.
struct GatherRun {
  Address first;
  Address step;
  Address count;
};

struct ScalarConstant {
  Address at;
  double value;
};

struct VectorConstant {
  Span span;
  const double* values;
};

// A function of x as code on one flat memory, in which x comes first. Every length is fixed,
// and outside loops each address is written once. No run changes a program, so threads can share
// it, unless it has `calls`.
struct Program {
  Address inputs = 0;
  Address memory = 0;
  Span output;
  std::vector<Block> blocks;
  std::vector<ScalarConstant> scalars;
  std::vector<VectorConstant> vectors;
  std::vector<Address> gathers;
  std::vector<ProductShape> products;
  std::vector<RoutineCall> calls;
  std::vector<std::vector<Instruction>> groups;
  std::vector<std::shared_ptr<const void>> constant_owners;

  // Some computed numbers may go unused, through a branch, a selection or a factor of zero.
  // Then 0 * NaN in the chain rule means "not taken" and counts as 0. Other programs skip that
  // test until they meet a NaN; see Machine::forgive().
  bool discards = false;

  // Whether some operation that x reaches has a kink, and whether some jumps. See nonsmooth.h.
  bool kinks = false;
  bool decides = false;
  bool polynomial = true;

  // Whether some routine has no derivatives of its own, and whether that leaves them to differences
  // of the whole program.
  bool calls_r = false;
  bool differentiable = true;
  // Whether some routine stands for a method of R's that stops at a tolerance.
  bool approximates = false;

  bool loops = false;
  Index work = 0;
};

// The numbers an instruction writes in one execution; for Store, those it may write.
Span written_span(const Program& program, const Instruction& instruction);

// The values of a span that lies within one vector constant, or else null.
const double* constant_values(const Program& program, Span span);

// The constant of either kind at an address, or else null.
const double* constant_at(const Program& program, Address address);

// Calls visit(operand, span) for all that an instruction reads. The operand is null for Gather,
// for Call and for the start of a Recurrence.
template <class AnyInstruction, class Visit>
void for_each_read(const Program& program, AnyInstruction& instruction, const Visit& visit) {
  const auto along = [&](auto& operand) {
    if (operand.at == kNoAddress) return;
    visit(&operand, Span{operand.at, operand.varies ? instruction.length : 1});
  };
  switch (instruction.op) {
    case Op::Gather:
      for (Address i = 0; i < instruction.length; ++i) {
        visit(decltype(&instruction.a){}, Span{program.gathers[instruction.c.at + i], 1});
      }
      return;
    case Op::MatrixProduct: {
      const ProductShape& shape = program.products[instruction.c.at];
      if (shape.constant_a == nullptr) {
        visit(&instruction.a, Span{instruction.a.at, shape.rows * shape.inner});
      }
      if (shape.constant_b == nullptr) {
        visit(&instruction.b, Span{instruction.b.at, shape.inner * shape.columns});
      }
      return;
    }
    case Op::Call:
      for (const RoutineArgument& argument : program.calls[instruction.c.at].arguments)
        visit(decltype(&instruction.a){}, argument.span);
      return;
    case Op::Eliminate:
    case Op::Cholesky:
    case Op::BackSolve:
      visit(&instruction.a, Span{instruction.a.at, instruction.c.at * instruction.c.at});
      along(instruction.b);
      return;
    case Op::Load:
      visit(&instruction.a, Span{instruction.a.at, instruction.c.at});
      along(instruction.b);
      return;
    case Op::Sums:
      visit(&instruction.a, Span{instruction.a.at, instruction.length * instruction.c.at});
      return;
    case Op::Recurrence:
      visit(decltype(&instruction.a){}, Span{instruction.result.at - 1, 1});
      along(instruction.c);
      break;
    case Op::Select:
      along(instruction.c);
      break;
    default:
      break;
  }
  along(instruction.a);
  along(instruction.b);
}

}  // namespace optimlab
