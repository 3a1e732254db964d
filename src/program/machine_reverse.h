#pragma once

#include "program/machine_forward.h"

// The reverse half of Machine, for the files that instantiate it.
namespace optimlab {

template <class Rule, class T>
inline void reverse_scalar(const Instruction& in, const T* v, T* d, bool discards) {
  const T adjoint = array_ops::take(d[in.result.at]);
  const T& a = v[in.a.at];
  const T& b = v[in.b.at];
  const T& r = v[in.result.at];
  if (in.a.active) d[in.a.at] += chain(adjoint, Rule::da(a, b, r), discards);
  if (Rule::kArity == 2 && in.b.active) d[in.b.at] += chain(adjoint, Rule::db(a, b, r), discards);
}

// Arithmetic makes up most scalar code, and is too short to be worth any calls of its own.
template <Op kOp, class Rule, class T>
inline void reverse_primitive(const Instruction& in, const T* v, T* d, bool discards) {
  const auto inlined = [&]() __attribute__((flatten)) { reverse_scalar<Rule>(in, v, d, discards); };
  if constexpr (is_arithmetic(kOp)) {
    inlined();
  } else {
    reverse_scalar<Rule>(in, v, d, discards);
  }
}

template <class T>
T* Machine<T>::adjoints() {
  if (!adjoints_) adjoints_ = zeroed<T>(program_.memory);
  return adjoints_.get();
}

template <class T>
void Machine<T>::sweep() {
  sweep_history_ |= 1U;
  for (auto id = path_.rbegin(); id != path_.rend(); ++id) {
    const Block& block = program_.blocks[*id];
    if (block.repeats) {
      sweep_block<true>(block);
    } else {
      sweep_block<false>(block);
    }
  }
  sweep_block<false>(program_.blocks.front());
}

template <class T>
void Machine<T>::reverse(const Instruction& instruction) {
  Block single;
  single.code = {instruction};
  sweep_block<false>(single);
}

template <class T>
template <bool Restoring>
void Machine<T>::sweep_block(const Block& block) {
  T* const v = values();
  T* const d = adjoints_.get();
  const T* trail = trail_.data() + trail_size_;
  const bool discards = forgives_;
  for (auto step = block.code.rbegin(), end = block.code.rend(); step != end; ++step) {
    const Instruction& in = *step;
    switch (in.op) {
#define UNARY(Name, ...)                                                                \
  case Op::Name:                                                                        \
    if (in.result.active) reverse_primitive<Op::Name, rules::Name>(in, v, d, discards); \
    if constexpr (Restoring) v[in.result.at] = *--trail;                                \
    break;
#define BINARY UNARY
#include "program/primitive_table.h"
#undef UNARY
#undef BINARY
      case Op::Store:
        if (in.result.active) array_ops::store_reverse(in, v, d);
        break;
      case Op::Load:
        if (in.result.active) array_ops::load_reverse(in, v, d);
        if constexpr (Restoring) {
          for (Address i = in.length - 1; i >= 0; --i) v[in.result.at + i] = *--trail;
        }
        break;
      default:
        if (in.result.active) reverse_array(in);
        if constexpr (Restoring) {
          const Span written = written_span(program_, in);
          trail -= written.length;
          std::copy_n(trail, written.length, v + written.start);
        }
    }
  }
  if constexpr (Restoring) trail_size_ -= block.written;
}

template <class T>
void Machine<T>::reverse_lanes(const Instruction& in, Address first, Address length,
                               bool forgetful) {
  const auto adjoint = [&](const Operand& operand) -> T* {
    if (!operand.active) return nullptr;
    return adjoints_.get() + array_ops::element(operand, operand.local ? 0 : first);
  };
  map_reverse(in.mapped, lanes_of(in, values(), first, length, forgetful),
              {adjoint(in.result), adjoint(in.a), adjoint(in.b), forgives_});
}

template <class T>
void Machine<T>::reverse_fused(const Instruction& fused) {
  const std::vector<Instruction>& group = program_.groups[fused.c.at];
  const bool forgetful = forgets(fused);
  // Last block first: the forward run left it in the cache.
  for (Address first = (fused.length - 1) / kFusedBlock * kFusedBlock; first >= 0;
       first -= kFusedBlock) {
    const Address length = std::min(kFusedBlock, fused.length - first);
    for (const Instruction& member : group) {
      if (forgetful && member.result.local) forward_lanes(member, first, length, true);
    }
    for (auto member = group.rbegin(); member != group.rend(); ++member) {
      if (member->result.active) reverse_lanes(*member, first, length, forgetful);
    }
  }
}

template <class T>
void Machine<T>::reverse_array(const Instruction& in) {
  const T* const v = values();
  T* const d = adjoints_.get();
  switch (in.op) {
    case Op::Map:
      reverse_lanes(in, 0, in.length);
      break;
    case Op::Fused:
      if (took_shortcut(in)) {
        groups_[in.c.at].shortcut->reverse(array_ops::take(d[in.result.at]), d, forgives_);
      } else {
        reverse_fused(in);
      }
      break;
    case Op::Select:
      array_ops::select_reverse(in, v, d);
      break;
    case Op::Gather:
      if (const auto* runs = runs_of(in)) {
        array_ops::gather_reverse(*runs, d, d + in.result.at);
        break;
      }
      for (Address i = 0; i < in.length; ++i) {
        d[program_.gathers[in.c.at + i]] += array_ops::take(d[in.result.at + i]);
      }
      break;
    case Op::Sum:
      if (took_shortcut(in)) break;
      array_ops::add_to_each(d + in.a.at, in.length, array_ops::take(d[in.result.at]));
      break;
    case Op::Product:
      array_ops::product_reverse(in, v, d, forgives_);
      break;
    case Op::Maximum:
    case Op::Minimum:
      d[array_ops::extreme(in, v)] += array_ops::take(d[in.result.at]);
      break;
    case Op::RunningSum:
    case Op::RunningProduct:
      array_ops::running_reverse(in, v, d, forgives_);
      break;
    case Op::Sums:
      array_ops::sums_reverse(in, d);
      break;
    case Op::Recurrence:
      array_ops::recurrence_reverse(in, v, d, forgives_);
      break;
    case Op::MatrixProduct: {
      const ProductShape& shape = program_.products[in.c.at];
      if (shape.group < 0 || !groups_[shape.group].taken)
        array_ops::matrix_product_reverse(in, shape, v, d, forgives_, limiter_.team());
      break;
    }
    case Op::Eliminate:
      array_ops::eliminate_reverse(in, v, d);
      break;
    case Op::Cholesky:
      array_ops::cholesky_reverse(in, v, d);
      break;
    case Op::BackSolve:
      array_ops::back_solve_reverse(in, v, d);
      break;
    case Op::Call:
      reverse_routine(program_.calls[in.c.at], {in.result.at, in.length}, v, d, limiter_);
      break;
    default:
      break;
  }
}

}  // namespace optimlab
