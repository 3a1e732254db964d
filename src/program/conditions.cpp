#include "program/conditions.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace optimlab {

namespace {

bool gives_truth(Op op) { return is_primitive(op) && primitive(op).type == ResultType::Truth; }

bool compares(Op op) { return op >= Op::Less && op <= Op::NotEqual; }

Op negated(Op comparison) {
  switch (comparison) {
    case Op::Less:
      return Op::GreaterEqual;
    case Op::LessEqual:
      return Op::Greater;
    case Op::Greater:
      return Op::LessEqual;
    case Op::GreaterEqual:
      return Op::Less;
    default:
      return comparison == Op::Equal ? Op::NotEqual : Op::Equal;
  }
}

bool comes_out(double truth, bool wanted) { return !std::isnan(truth) && (truth != 0) == wanted; }

}  // namespace

ConditionTracer::ConditionTracer(const Program& program) : program_(program) {
  std::vector<Written> all;
  for (const Block& block : program.blocks) {
    for (const Instruction& in : block.code) {
      const Span span = written_span(program, in);
      if (span.length > 0) all.push_back({span, !block.repeats && in.op != Op::Store, {&in}});
    }
  }
  std::stable_sort(all.begin(), all.end(),
                   [](const Written& a, const Written& b) { return a.span.start < b.span.start; });
  for (Written& next : all) {
    if (written_.empty() || !written_.back().span.overlaps(next.span)) {
      written_.push_back(std::move(next));
      continue;
    }
    Written& last = written_.back();
    last.span.length =
        std::max(last.span.length, next.span.start + next.span.length - last.span.start);
    last.once = false;
    last.writers.push_back(next.writers.front());
  }
}

const ConditionTracer::Written* ConditionTracer::written_at(Address address) const {
  const auto after =
      std::upper_bound(written_.begin(), written_.end(), address,
                       [](Address at, const Written& written) { return at < written.span.start; });
  return after != written_.begin() && (after - 1)->span.overlaps({address, 1}) ? &*(after - 1)
                                                                               : nullptr;
}

ConditionTracer::Origin ConditionTracer::origin_of(Address address) const {
  while (true) {
    const Written* written = written_at(address);
    if (written == nullptr || !written->once) return {address, written, nullptr};
    const Instruction& in = *written->writers.front();
    const Origin origin{address, written, &in};
    const double test = in.op == Op::Select ? constant(origin.operand(in.c)).value_or(kNaN) : kNaN;
    if (origin.op() == Op::Copy) {
      address = origin.operand(in.a);
    } else if (in.op == Op::Gather) {
      address = program_.gathers[in.c.at + address - in.result.at];
    } else if (!std::isnan(test)) {
      address = origin.operand(test != 0 ? in.a : in.b);
    } else {
      return origin;
    }
  }
}

std::optional<double> ConditionTracer::constant(Address address) const {
  const double* value = constant_at(program_, origin_of(address).address);
  return value != nullptr ? std::optional(*value) : std::nullopt;
}

bool ConditionTracer::may_be_truth(const Written& written) {
  std::vector<const Written*> pending;
  if (searched_.insert(&written).second) pending.push_back(&written);
  while (!pending.empty()) {
    const Written& next = *pending.back();
    pending.pop_back();
    for (const Instruction* in : next.writers) {
      const Op op = in->op == Op::Map ? in->mapped : in->op;
      if (gives_truth(op)) return true;
      const bool indexes = op == Op::Load || op == Op::Store;
      if (op != Op::Copy && op != Op::Gather && op != Op::Select && !indexes) continue;
      for_each_read(program_, *in, [&](const Operand* operand, Span span) {
        if (operand == (indexes ? &in->b : &in->c)) return;
        for (Address at = span.start; at < span.start + span.length; ++at) {
          const Written* source = written_at(at);
          if (source != nullptr && searched_.insert(source).second) pending.push_back(source);
        }
      });
    }
  }
  return false;
}

// Replaces the goal by those of its operands, if all of these have to be met.
bool ConditionTracer::split(const Origin& origin, bool wanted, std::vector<Goal>& goals) const {
  const Op op = origin.op();
  if (!gives_truth(op)) return false;
  const Address a = origin.operand(origin.in->a);
  const Address b = origin.operand(origin.in->b);
  if (op == Op::Not) {
    goals.push_back({a, !wanted});
  } else if (op == (wanted ? Op::And : Op::Or)) {
    goals.insert(goals.end(), {{b, wanted}, {a, wanted}});
  } else if (op == Op::And || op == Op::Or) {
    // Data may settle one of the alternatives.
    const std::optional<double> left = constant(a);
    const std::optional<double> known = left ? left : constant(b);
    if (!known) return false;
    if (!comes_out(*known, wanted)) goals.push_back({left ? b : a, wanted});
  } else {
    if ((op != Op::Equal && op != Op::NotEqual) || !gives_truth(origin_of(a).op())) return false;
    const double other = constant(b).value_or(kNaN);
    if (other != 0 && other != 1) return false;
    goals.push_back({a, ((op == Op::Equal) == (other == 1)) == wanted});
  }
  return true;
}

bool ConditionTracer::trace(Address address, bool is_truth, std::vector<Condition>& conditions) {
  using Kind = Condition::Kind;
  std::vector<Goal> goals = {{address, true}};
  std::set<std::pair<Address, bool>> met;
  for (bool first = true; !goals.empty(); first = false) {
    const Goal goal = goals.back();
    goals.pop_back();
    const Origin origin = origin_of(goal.address);
    if (!first && !met.emplace(origin.address, goal.wanted).second) continue;
    const Op op = origin.op();
    const std::optional<double> known = constant(origin.address);
    if (known && is_truth) {
      if (!comes_out(*known, goal.wanted))
        conditions.push_back({Kind::False, Op::Copy, origin.address});
    } else if (split(origin, goal.wanted, goals)) {
      is_truth = true;
    } else if (compares(op)) {
      conditions.push_back({Kind::Comparison, goal.wanted ? op : negated(op),
                            origin.operand(origin.in->a), origin.operand(origin.in->b)});
    } else if (gives_truth(op)) {
      conditions.push_back({Kind::Logic, op, address});
    } else if (origin.written != nullptr && may_be_truth(*origin.written)) {
      return false;
    } else {
      conditions.push_back({is_truth ? Kind::Logic : Kind::Number, op, address});
    }
  }
  return true;
}

}  // namespace optimlab
