// Every R function that compiles, one entry each. The elementwise ones come from
// program/primitive_table.h. Whatever is listed has to be pure.
#include "bridge/translator/handlers.h"

namespace optimlab::translator {

namespace {

Operation syntax(const char* name, Handler handler) { return {name, Style::Syntax, handler}; }

Operation pure(const char* name, Handler handler, Op op = Op::Copy) {
  return {name, Style::Pure, handler, nullptr, op};
}

// Supported only where no argument depends on x.
Operation on_constants(const char* name) { return pure(name, nullptr); }

Operation generic(Operation operation) {
  operation.generic = true;
  return operation;
}

std::vector<Operation> build_table() {
  std::vector<Operation> table = {
      syntax("{", block),
      syntax("(", parentheses),
      syntax("<-", assignment),
      syntax("=", assignment),
      syntax("if", if_else),
      syntax("return", return_from_function),
      syntax("function", define_function),
      syntax("stop", stop),
      syntax("[", subscript),
      syntax("[[", subscript),

      pure("log", logarithm),
      pure("sum", reduction, Op::Sum),
      pure("prod", reduction, Op::Product),
      generic(pure("mean", mean)),
      {"length", Style::Measure, length},
      pure("c", rearrange_all),
      pure("unname", rearrange_first),
      on_constants(":"),
  };
  for (int op = 0; is_primitive(static_cast<Op>(op)); ++op) {
    table.push_back(pure(primitive(static_cast<Op>(op)).name, elementwise, static_cast<Op>(op)));
  }
  return table;
}

}  // namespace

const std::vector<Operation>& operation_table() {
  static const std::vector<Operation> kTable = build_table();
  return kTable;
}

}  // namespace optimlab::translator
