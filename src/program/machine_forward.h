#pragma once

#include <algorithm>

#include "program/array_ops.h"
#include "program/gather_runs.h"
#include "program/machine.h"
#include "program/order_ops.h"
#include "program/passes.h"
#include "program/sum_shortcut.h"
#include "program/triangular_ops.h"

// The forward half of Machine, for the files that instantiate it.
namespace optimlab {

constexpr Index kMostTrailBytes = Index{1} << 30;

// Past this many numbers a group no longer fits in the cache, and arithmetic is cheaper than
// memory.
constexpr Index kMostKeptInGroup = Index{1} << 21;

template <class T>
Lanes<T> lanes_of(const Instruction& in, T* v, Address first, Address length, bool forgetful) {
  const auto place = [&](const Operand& operand) {
    return v + array_ops::element(operand, forgetful && operand.local ? 0 : first);
  };
  return {place(in.result),          place(in.a), place(in.b), length, in.a.varies, in.b.varies,
          in.length >= kShortestLong};
}

template <class T>
bool Machine<T>::forgets(const Instruction& fused) const {
  const std::vector<Instruction>& group = program_.groups[fused.c.at];
  const auto is_cheap = [](const Instruction& member) { return is_arithmetic(member.mapped); };
  return std::is_same_v<T, double> && frugal_ &&
         fused.length * static_cast<Index>(group.size()) > kMostKeptInGroup &&
         std::all_of(group.begin(), group.end(), is_cheap);
}

template <class T>
Machine<T>::Machine(const Program& program, Limiter& limiter, bool frugal)
    : program_(program),
      limiter_(limiter),
      frugal_(frugal),
      forgives_(program.discards),
      values_(zeroed<T>(program.memory)),
      groups_(program.groups.size()) {
  for (const ScalarConstant& scalar : program.scalars) values_[scalar.at] = T(scalar.value);
  for (const VectorConstant& vector : program.vectors) {
    std::copy_n(vector.values, vector.span.length, values() + vector.span.start);
  }
}

template <class T>
bool Machine<T>::run(bool record) {
  path_.clear();
  trail_size_ = nonsmooth_count_ = 0;
  sweep_history_ <<= 1U;
  record = record || !program_.loops;
  for (BlockId id = 0;;) {
    const Block& block = program_.blocks[id];
    if (block.repeats) limiter_.tick(block.work);
    if (record && block.repeats) {
      if (!reserve_trail(block.written) || !run_block<true>(block)) return false;
    } else if (!run_block<false>(block)) {
      return false;
    }
    if (record && id != 0) path_.push_back(id);
    if (block.exit == Block::Exit::Finish) return true;
    if (block.exit == Block::Exit::FallBack) return false;
    id = block.next;
    if (block.exit == Block::Exit::Branch) {
      const double condition = primal(values_[block.condition]);
      if (std::isnan(condition)) return false;
      if (condition == 0) id = block.otherwise;
    }
  }
}

template <class T>
bool Machine<T>::reserve_trail(Index count) {
  const Index needed = trail_size_ + count;
  const auto bytes = static_cast<Index>(needed * sizeof(T) + path_.size() * sizeof(BlockId));
  if (bytes > kMostTrailBytes) return false;
  if (needed > static_cast<Index>(trail_.size())) trail_.resize(needed + needed / 2);
  return true;
}

template <class T>
template <bool Saving>
bool Machine<T>::run_block(const Block& block) {
  T* const v = values();
  T* trail = trail_.data() + trail_size_;
  for (const Instruction& in : block.code) {
    switch (in.op) {
#define UNARY(Name, ...)                                                                          \
  case Op::Name:                                                                                  \
    if constexpr (Saving) *trail++ = v[in.result.at];                                             \
    if constexpr (may_be_nonsmooth(Op::Name)) {                                                   \
      if (is_nonsmooth_at<Op::Name>(primal(v[in.a.at]), primal(v[in.b.at])) && in.result.watched) \
        ++nonsmooth_count_;                                                                       \
    }                                                                                             \
    v[in.result.at] = rules::call<rules::Name>(v[in.a.at], v[in.b.at]);                           \
    break;
#define BINARY UNARY
#include "program/primitive_table.h"
#undef UNARY
#undef BINARY
      case Op::Store:
        if (!array_ops::store(in, v)) return false;
        break;
      case Op::Load:
        if constexpr (Saving) {
          for (Address i = 0; i < in.length; ++i) *trail++ = v[in.result.at + i];
        }
        if (!array_ops::load(in, v)) return false;
        break;
      default:
        if constexpr (Saving) {
          const Span written = written_span(program_, in);
          trail = std::copy_n(v + written.start, written.length, trail);
        }
        if (!forward_array(in)) return false;
    }
  }
  if constexpr (Saving) trail_size_ += block.written;
  return true;
}

template <class T>
void Machine<T>::forward_lanes(const Instruction& in, Address first, Address length,
                               bool forgetful) {
  map_forward(in.mapped, lanes_of(in, values(), first, length, forgetful));
}

template <class T>
void Machine<T>::watch_lanes(const Instruction& in, Address first, Address length, bool forgetful) {
  if (in.result.watched)
    nonsmooth_count_ +=
        count_nonsmooth(in.mapped, lanes_of(in, values(), first, length, forgetful));
}

template <class T>
bool Machine<T>::forward_summed(Address id, Address sum, const Instruction* design) {
  Group& group = groups_[id];
  group.taken = false;
  group.has_design = design != nullptr;
  if (!frugal_ || sum == kNoAddress) return false;
  if (!group.shortcut) {
    group.shortcut =
        std::make_shared<SumShortcut<T>>(program_, program_.groups[id], design, values(), limiter_);
  }
  constexpr unsigned kLastTwoRuns = 0b110;
  // A needless sweep costs far less than a second pass over a design matrix.
  const unsigned swept = sweep_history_ & kLastTwoRuns;
  const bool will_sweep = swept == kLastTwoRuns || (group.has_design && swept != 0);
  group.taken = group.shortcut->forward(values()[sum], nonsmooth_count_, will_sweep, forgives_);
  return group.taken;
}

// Null unless the addresses lie in long runs.
template <class T>
const std::vector<GatherRun>* Machine<T>::runs_of(const Instruction& gather) {
  if (gather.length < kFusedBlock) return nullptr;
  const auto [entry, added] = gather_runs_.try_emplace(gather.c.at);
  if (added) entry->second = array_ops::runs_of(&program_.gathers[gather.c.at], gather.length);
  return entry->second.empty() ? nullptr : &entry->second;
}

template <class T>
bool Machine<T>::forward_array(const Instruction& in) {
  T* const v = values();
  switch (in.op) {
    case Op::Map:
      watch_lanes(in, 0, in.length, false);
      forward_lanes(in, 0, in.length);
      break;
    case Op::Fused: {
      const Group& group = groups_[in.c.at];
      if (group.has_design ? group.taken : forward_summed(in.c.at, in.result.at, nullptr)) break;
      const bool forgetful = forgets(in);
      for (Address first = 0; first < in.length; first += kFusedBlock) {
        for (const Instruction& member : program_.groups[in.c.at]) {
          const Address length = std::min(kFusedBlock, in.length - first);
          watch_lanes(member, first, length, forgetful);
          forward_lanes(member, first, length, forgetful);
        }
      }
      break;
    }
    case Op::Select:
      array_ops::select(in, v);
      break;
    case Op::Gather:
      if (const auto* runs = runs_of(in)) {
        array_ops::gather(*runs, v, v + in.result.at);
        break;
      }
      for (Address i = 0; i < in.length; ++i)
        v[in.result.at + i] = v[program_.gathers[in.c.at + i]];
      break;
    case Op::Sum:
      if (!took_shortcut(in)) v[in.result.at] = array_ops::sum(v + in.a.at, in.length);
      break;
    case Op::Product:
      v[in.result.at] = array_ops::product(v + in.a.at, in.length);
      break;
    case Op::Maximum:
    case Op::Minimum:
      v[in.result.at] = v[array_ops::extreme(in, v)];
      if (in.result.watched) nonsmooth_count_ += array_ops::runners_up(in, v);
      break;
    case Op::RunningSum:
    case Op::RunningProduct:
      array_ops::running(in, v);
      break;
    case Op::Sums:
      array_ops::sums(in, v);
      break;
    case Op::Recurrence:
      array_ops::recurrence(in, v);
      break;
    case Op::MatrixProduct: {
      const ProductShape& shape = program_.products[in.c.at];
      if (shape.group < 0 || !forward_summed(shape.group, shape.sum, &in))
        array_ops::matrix_product(in, shape, v, limiter_.team());
      break;
    }
    case Op::Order:
    case Op::Sorting:
    case Op::Ranks: {
      const Index ties = array_ops::order(in, v);
      if (in.result.watched) nonsmooth_count_ += ties;
      break;
    }
    case Op::Eliminate:
      return array_ops::eliminate(in, v);
    case Op::Cholesky:
      return array_ops::cholesky(in, v);
    case Op::BackSolve:
      return array_ops::back_solve(in, v);
    case Op::Call:
      if constexpr (std::is_same_v<T, double> || std::is_same_v<T, Jet>) {
        const RoutineCall& call = program_.calls[in.c.at];
        if (!run_routine(call, v, v + in.result.at, limiter_)) return false;
        if constexpr (std::is_same_v<T, double>) {
          if (disturbance_ > 0) disturb(call.accuracy, disturbance_, v + in.result.at, in.length);
        }
        break;
      } else {
        return false;
      }
    case Op::Require:
      return std::all_of(v + in.a.at, v + in.a.at + in.length,
                         [](const T& condition) { return is_true(primal(condition)); });
    default:
      break;
  }
  return true;
}

// These have units of their own.
extern template class Machine<double>;
extern template class Machine<Jet>;

}  // namespace optimlab
