#include "program/jet.h"
#include "program/machine_reverse.h"

namespace optimlab {

namespace {

// For the few operations that make up most vector code, the arithmetic of jets is inlined and
// compiled for wide registers. False for the others.
template <class Body>
bool run_common_rule(Op op, const Body& body) {
  const auto run = [&](auto rule) {
    run_wide([&] { body(rule); });
    return true;
  };
  switch (op) {
    case Op::Add:
      return run(rules::Add());
    case Op::Subtract:
      return run(rules::Subtract());
    case Op::Multiply:
      return run(rules::Multiply());
    case Op::Divide:
      return run(rules::Divide());
    case Op::Square:
      return run(rules::Square());
    case Op::Exp:
      return run(rules::Exp());
    default:
      return false;
  }
}

}  // namespace

void map_forward(Op op, const Lanes<Jet>& lanes) {
  const auto body = [lanes](auto rule) { map_forward<decltype(rule)>(lanes); };
  if (!run_common_rule(op, body)) map_forward<Jet>(op, lanes);
}

void map_reverse(Op op, const Lanes<Jet>& lanes, const AdjointLanes<Jet>& adjoints) {
  const auto body = [lanes, adjoints](auto rule) { map_reverse<decltype(rule)>(lanes, adjoints); };
  if (!run_common_rule(op, body)) map_reverse<Jet>(op, lanes, adjoints);
}

template class Machine<Jet>;

}  // namespace optimlab
