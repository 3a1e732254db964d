#include "program/loop_draft.h"

#include <algorithm>

namespace optimlab {

namespace {

// Bounds the search for a total that both arms add to.
constexpr std::size_t kMostAddends = 32;

bool is_among(const Source& source, const std::vector<Source>& all) {
  return std::find(all.begin(), all.end(), source) != all.end();
}

}  // namespace

Source Draft::add(NodeId site, Op op, const Source* operands, Address count) {
  operations_.push_back({site, op, static_cast<Address>(operands_.size()), count, false, {}});
  for (Address i = 0; i < count; ++i) operands_.push_back(operands[i]);
  return {kDraftNode, static_cast<Address>(operations_.size()) - 1, 0};
}

Op Draft::op_of(const Source& source) const {
  return source.node == kDraftNode ? operations_[source.index].op : trace_.nodes[source.node].op;
}

// The sum itself, and the unknown numbers from which the draft reaches it by adding others.
std::vector<Source> Draft::addends(const Source& sum) const {
  std::vector<Source> found;
  if (sum.is_known()) return found;
  found.reserve(kMostAddends + 1);
  found.push_back(sum);
  for (std::size_t done = 0; done < found.size() && found.size() < kMostAddends; ++done) {
    if (found[done].node != kDraftNode) continue;
    const Operation& operation = operations_[found[done].index];
    const Address sides = operation.op == Op::Add ? 2 : operation.op == Op::Subtract ? 1 : 0;
    for (Address side = 0; side < sides; ++side) {
      const Source& operand = operands_[operation.first + side];
      if (!operand.is_known()) found.push_back(operand);
    }
  }
  return found;
}

bool Draft::adds_to_any(const Source& sum, const std::vector<Source>& others) const {
  const std::vector<Source> own = addends(sum);
  return std::find_first_of(own.begin(), own.end(), others.begin(), others.end()) != own.end();
}

// `sum` has to share an addend with the `others`. Adding -0 changes no number, not even -0.
Draft::Split Draft::split(const Source& sum, const std::vector<Source>& others) const {
  if (is_among(sum, others)) return {sum, Source::known(-0.0), Op::Add};
  const Operation& operation = operations_[sum.index];
  const Source& left = operands_[operation.first];
  const Source& right = operands_[operation.first + 1];
  if (operation.op == Op::Subtract || adds_to_any(left, others)) return {left, right, operation.op};
  return {right, left, Op::Add};
}

// A choice between s + a and s + b is made s + (a or b), which rounds alike. The passes then
// depend on each other only through a total.
Source Draft::choose(NodeId site, const Source& condition, const Source& a, const Source& b) {
  if (a == b) return a;
  const std::vector<Source> in_b = addends(b);
  if (!adds_to_any(a, in_b)) return add(site, Op::Select, {a, b, condition});
  Split one = split(a, in_b);
  Split other = split(b, addends(a));
  if (one.op != other.op) {
    // A known term changes its sign at no cost.
    Split& changed = one.term.is_known() ? one : other;
    changed.op = changed.op == Op::Add ? Op::Subtract : Op::Add;
    changed.term = changed.term.is_known() ? Source::known(-changed.term.value)
                                           : add(site, Op::Negate, {changed.term});
  }
  const Source rest = choose(site, condition, one.rest, other.rest);
  return add(site, one.op, {rest, choose(site, condition, one.term, other.term)});
}

Source Draft::is_decided(NodeId site, Source condition) {
  const Op op = op_of(condition);
  if (!is_primitive(op) || primitive(op).type != ResultType::Truth)
    condition = add(site, Op::Not, {condition});
  return add(site, Op::IsFinite, {condition});
}

NodeId Draft::node_after(NodeId before, const Operation& operation) {
  successors_.resize(trace_.nodes.size());
  for (const Successor& next : successors_[before]) {
    if (next.site == operation.site && next.op == operation.op) return next.node;
  }
  const auto node = static_cast<NodeId>(trace_.nodes.size());
  trace_.nodes.emplace_back();
  successors_[before].push_back({operation.site, operation.op, node});
  return node;
}

void Draft::commit(NodeId root, std::vector<Source>& wanted) {
  const auto need = [this](const Source& source) {
    if (source.node == kDraftNode) operations_[source.index].needed = true;
  };
  const auto settle = [this](Source& source) {
    if (source.node == kDraftNode) source = operations_[source.index].result;
  };
  std::for_each(wanted.begin(), wanted.end(), need);
  for (auto operation = operations_.rbegin(); operation != operations_.rend(); ++operation) {
    const Source* operands = &operands_[operation->first];
    if (operation->needed) std::for_each(operands, operands + operation->count, need);
  }
  NodeId node = root;
  for (Operation& operation : operations_) {
    if (!operation.needed) continue;
    Source* operands = &operands_[operation.first];
    std::for_each(operands, operands + operation.count, settle);
    node = node_after(node, operation);
    operation.result = trace_.record(node, operation.op, operands, operation.count);
  }
  std::for_each(wanted.begin(), wanted.end(), settle);
  operations_.clear();
  operands_.clear();
}

}  // namespace optimlab
