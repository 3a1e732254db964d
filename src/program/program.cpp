#include "program/program.h"

namespace optimlab {

Span written_span(const Program& program, const Instruction& instruction) {
  switch (instruction.op) {
    case Op::Sum:
    case Op::Product:
    case Op::Maximum:
    case Op::Minimum:
      return {instruction.result.at, 1};
    case Op::MatrixProduct: {
      const ProductShape& shape = program.products[instruction.c.at];
      return {instruction.result.at, shape.rows * shape.columns};
    }
    case Op::Store:
      return {instruction.result.at, instruction.c.at};
    case Op::Require:
    case Op::Fused:
      return {0, 0};
    default:
      return {instruction.result.at, instruction.length};
  }
}

}  // namespace optimlab
