#include "program/program.h"

#include <algorithm>

namespace optimlab {

const double* constant_values(const Program& program, Span span) {
  // Constants are appended as they are allocated, so they are in order of address.
  const auto after = std::upper_bound(
      program.vectors.begin(), program.vectors.end(), span.start,
      [](Address wanted, const VectorConstant& constant) { return wanted < constant.span.start; });
  if (after == program.vectors.begin()) return nullptr;
  const VectorConstant& vector = *(after - 1);
  if (span.start + span.length > vector.span.start + vector.span.length) return nullptr;
  return vector.values + (span.start - vector.span.start);
}

const double* constant_at(const Program& program, Address address) {
  if (const double* value = constant_values(program, {address, 1})) return value;
  const auto scalar = std::lower_bound(
      program.scalars.begin(), program.scalars.end(), address,
      [](const ScalarConstant& constant, Address wanted) { return constant.at < wanted; });
  return scalar != program.scalars.end() && scalar->at == address ? &scalar->value : nullptr;
}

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
