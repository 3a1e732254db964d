#include "program/sparse/tape.h"

#include <algorithm>
#include <utility>

#include "program/nonsmooth.h"

namespace optimlab::sparse {

namespace {

// Drops the nodes that nothing reads, and merges sums of sums, so that a total built up in a loop
// is one node.
class Simplifier {
 public:
  Simplifier(const Tape& tape, Limiter& limiter)
      : old_(tape),
        limiter_(limiter),
        new_{ExpressionGraph(tape.inputs()), {}, {}, tape.decisions_of_first},
        uses_(tape.graph.size(), Use::None),
        renamed_(tape.graph.size()) {}

  Tape run() && {
    find_uses();
    for (NodeId id = 1; id < old_.graph.size(); ++id) {
      if (id < old_.first_operation()) {
        renamed_[id] = Term::of(id);
      } else if (uses_[id] != Use::None && !is_merged(id)) {
        renamed_[id] = old_.graph[id].op == Op::Sum ? merged_sum(id) : copied(id);
      }
    }
    for (const Term& output : old_.outputs) new_.outputs.push_back(renamed(output));
    for (const structure::Decision& decision : old_.decisions)
      new_.decisions.push_back({renamed(decision.term), decision.outcome});
    return std::move(new_);
  }

 private:
  enum class Use : std::uint8_t { None, InOneSum, Other };

  void find_uses() {
    const auto note = [&](const Term& term, bool in_sum) {
      Use& use = uses_[term.node];
      use = in_sum && use == Use::None ? Use::InOneSum : Use::Other;
    };
    for (const Term& output : old_.outputs) note(output, false);
    for (const structure::Decision& decision : old_.decisions) note(decision.term, false);
    for (NodeId id = old_.graph.size() - 1; id >= old_.first_operation(); --id) {
      if (uses_[id] == Use::None) continue;
      limiter_.tick(old_.graph[id].count);
      for (const Term& term : old_.graph.operands(id)) note(term, old_.graph[id].op == Op::Sum);
    }
  }

  bool is_merged(NodeId id) const {
    return old_.graph[id].op == Op::Sum && uses_[id] == Use::InOneSum;
  }

  Term renamed(const Term& term) const {
    Term result = renamed_[term.node].times(term.scale);
    result.offset += term.offset;
    return result;
  }

  Term not_negative(const Term& term) {
    const Op op = new_.graph[term.node].op;
    const bool is_known = op == Op::Logistic
                              ? term.offset + term.scale >= 0
                              : (op == Op::Exp || op == Op::NotNegative) && term.scale > 0;
    return is_known && term.offset >= 0 ? term : new_.graph.apply(Op::NotNegative, term, term);
  }

  Term copied(NodeId id) {
    const Op op = old_.graph[id].op;
    limiter_.tick(Index{8} * old_.graph[id].count);
    terms_.clear();
    for (const Term& term : old_.graph.operands(id)) terms_.push_back(renamed(term));
    // The densities of counts are full of these two, and each would be a node for every datum.
    const bool is_zero_count =
        op == Op::Deviance && terms_[0].is_constant() && terms_[0].offset == 0;
    if (is_zero_count || op == Op::NotNegative) return not_negative(terms_.back());
    if (is_primitive(op)) return new_.graph.apply(op, terms_.front(), terms_.back());
    if (op == Op::Select) return new_.graph.select(terms_[0], terms_[1], terms_[2]);
    return new_.graph.reduce(op, terms_);
  }

  // Each node appears once in the result.
  Term merged_sum(NodeId id) {
    terms_.clear();
    place_.resize(new_.graph.size(), -1);
    pending_.assign(1, Term::of(id));
    double offset = 0;
    while (!pending_.empty()) {
      const Term sum = pending_.back();
      pending_.pop_back();
      offset += sum.offset;
      limiter_.tick(Index{4} * old_.graph[sum.node].count);
      for (const Term& part : old_.graph.operands(sum.node)) {
        if (is_merged(part.node)) {
          pending_.push_back(part.times(sum.scale));
          continue;
        }
        const Term term = renamed(part.times(sum.scale));
        offset += term.offset;
        if (place_[term.node] < 0) {
          place_[term.node] = static_cast<std::int32_t>(terms_.size());
          terms_.push_back({term.node, 0, 0});
        }
        terms_[place_[term.node]].scale += term.scale;
      }
    }
    for (Term& term : terms_) {
      place_[term.node] = -1;
      if (term.scale == 0) term = {};
    }
    terms_.push_back(Term::constant(offset));
    return new_.graph.reduce(Op::Sum, terms_);
  }

  const Tape& old_;
  Limiter& limiter_;
  Tape new_;
  std::vector<Use> uses_;
  std::vector<Term> renamed_;
  std::vector<std::int32_t> place_;  // of each new node among the terms of the open sum
  std::vector<Term> pending_;
  std::vector<Term> terms_;
};

}  // namespace

bool Tape::evaluate(const Vector& x, std::vector<double>& values, Limiter& limiter) const {
  limiter.tick(graph.size() + graph.operand_count());
  values.clear();
  graph.extend_values(x, values);
  return std::all_of(decisions.begin(), decisions.end(), [&](const structure::Decision& decision) {
    return decision.term.value(values) == decision.outcome;
  });
}

Tape record_tape(const std::vector<const Program*>& programs, const Vector& x, Limiter& limiter) {
  Tape tape{ExpressionGraph(x.size()), {}, {}};
  structure::BranchTrace trace{x, {}, tape.decisions};
  for (std::size_t k = 0; k < programs.size(); ++k) {
    const std::vector<Term> values = unroll(*programs[k], tape.graph, limiter, &trace).values;
    tape.outputs.insert(tape.outputs.end(), values.begin(), values.end());
    if (k == 0) tape.decisions_of_first = tape.decisions.size();
  }
  return Simplifier(tape, limiter).run();
}

bool has_slope(Op op) {
  if (!is_primitive(op) || op == Op::Modulo) return true;
  return primitive(op).type != ResultType::Truth && !decides(op);
}

}  // namespace optimlab::sparse
