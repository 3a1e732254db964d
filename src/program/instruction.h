#pragma once

#include <cstdint>

namespace optimlab {

// A position in a program's memory of numbers.
using Address = std::int32_t;
constexpr Address kNoAddress = -1;

struct Span {
  Address start = kNoAddress;
  Address length = 0;

  bool overlaps(Span other) const {
    return start < other.start + other.length && other.start < start + length;
  }
};

// First the primitives, on single numbers. Below, n is the instruction's length.
enum class Op : std::uint8_t {
#define UNARY(Name, ...) Name,
#define BINARY(Name, ...) Name,
#include "program/primitive_table.h"
#undef UNARY
#undef BINARY
  Map,             // result[i] = mapped(a[i], b[i])
  Select,          // result[i] = c[i] ? a[i] : b[i]
  Gather,          // result[i] = memory[gathers[c + i]]
  Sum,             // of a[0..n), and likewise the next three
  Product,         //
  Maximum,         //
  Minimum,         //
  RunningSum,      // result[i] = a[0] + ... + a[i]
  RunningProduct,  //
  MatrixProduct,   // result = a * b, as products[c] describes
  Load,            // result[i] = a[b[i]], with positions from 1 to c
  Store,           // result[b[i]] = a[i], with positions from 1 to c
  Sums,            // result[i] = the sum of the i-th stretch of c numbers of a
  Recurrence,      // result[i] = b[i] * result[i - 1] + a[i] + c[i], from result[-1]
  Order,           // the positions from 1 of a[0..n) in rising order, with ties as they come
  Sorting,         // the same, where only a Load reads them, so that nothing jumps
  Ranks,           // of a[0..n), with the mean on a tie
  Eliminate,       // a's L U, then its rows in their new order, that order's sign and the condition
  Cholesky,        // of the upper triangle of a. Here and in its neighbours the order is c
  BackSolve,       // result = a^-1 b, for the upper triangle of a
  Call,            // the results of calls[c]; see routine.h
  Require,         // leave this point to R unless all of a[0..n) is true
  Fused            // the Map instructions in groups[c], run together a block at a time
};

// Where only the Sum of a group is read, that Sum follows the Fused, and both have its result and
// the group's c. See summed_group.h.

constexpr bool is_primitive(Op op) { return op < Op::Map; }

constexpr bool is_arithmetic(Op op) {
  return op <= Op::Divide || op == Op::Square || op == Op::Negate;
}

struct Operand {
  Address at = kNoAddress;
  bool varies = false;   // false repeats one number along the instruction
  bool active = false;   // carries a derivative
  bool local = false;    // used only within its fused group, so its adjoint needs just one block
  bool watched = false;  // a result that x can make non-smooth; see nonsmooth.h
};

struct Instruction {
  Op op = Op::Copy;
  Op mapped = Op::Copy;
  Address length = 1;
  Operand result;
  Operand a;
  Operand b;
  Operand c;
};

enum class ResultType : std::uint8_t { Real, Whole, Truth };

struct Primitive {
  Op op;
  const char* name;
  int arity;
  ResultType type;
  double (*value)(double, double);
};

const Primitive& primitive(Op op);

}  // namespace optimlab
