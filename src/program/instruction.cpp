#include "program/instruction.h"

#include <array>

#include "program/rules.h"

namespace optimlab {

const Primitive& primitive(Op op) {
  static constexpr std::array<Primitive, static_cast<std::size_t>(Op::Map)> kPrimitives = {{
#define UNARY(Name, r_name, type, ...) {Op::Name, r_name, 1, ResultType::type, rules::Name::value},
#define BINARY(Name, r_name, type, ...) {Op::Name, r_name, 2, ResultType::type, rules::Name::value},
#include "program/primitive_table.h"
#undef UNARY
#undef BINARY
  }};
  return kPrimitives.at(static_cast<std::size_t>(op));
}

}  // namespace optimlab
