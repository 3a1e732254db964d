#include "program/loop_vectors.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <memory>
#include <optional>
#include <utility>

#include "program/kernels.h"
#include "program/loop_cost.h"

namespace optimlab {

namespace {

using Nodes = std::vector<NodeId>;
using SourceRun = SourceList::Run;

// A recurrence of no special form is written out, if that takes no more than 10 MB of code.
constexpr Index kMostSingleSteps = Index{1} << 18;
// One on longer vectors runs faster as the loop that it is.
constexpr Address kWidestWrittenOut = 8;
// So few stretches of memory are copied faster than they are gathered.
constexpr std::size_t kMostStretches = 4;
// A squared distance in so few dimensions is added up one coordinate at a time. Its terms cannot
// cancel, so R's extended precision would change the last digit at most.
constexpr Address kMostCoordinates = 4;

// The sets of nodes that depend on each other, each after those that it needs (Tarjan's method).
class CycleFinder {
 public:
  explicit CycleFinder(const std::vector<TraceNode>& nodes)
      : nodes_(nodes), reach_(nodes.size(), kUnseen) {}

  std::vector<Nodes> find() && {
    for (NodeId node = 0; node < static_cast<NodeId>(nodes_.size()); ++node) {
      if (nodes_[node].count > 0 && reach_[node] == kUnseen) visit(node);
    }
    return std::move(found_);
  }

 private:
  static constexpr Index kUnseen = -1;
  static constexpr Index kPlaced = Index{1} << 30;

  void visit(NodeId node) {
    const auto depth = static_cast<Index>(open_.size());
    reach_[node] = depth;
    open_.push_back(node);
    for (const SourceList& operand : nodes_[node].operands) {
      for (const SourceRun& run : operand.runs) {
        if (run.node <= kKnownNode) continue;
        if (reach_[run.node] == kUnseen) visit(run.node);
        reach_[node] = std::min(reach_[node], reach_[run.node]);
      }
    }
    if (reach_[node] < depth) return;
    Nodes& members = found_.emplace_back(open_.begin() + depth, open_.end());
    open_.resize(depth);
    std::sort(members.begin(), members.end());
    for (const NodeId member : members) reach_[member] = kPlaced;
  }

  const std::vector<TraceNode>& nodes_;
  std::vector<Index> reach_;
  Nodes open_;
  std::vector<Nodes> found_;
};

bool has_node(const Nodes& sorted, NodeId node) {
  return std::binary_search(sorted.begin(), sorted.end(), node);
}

bool reads_any(const SourceList& list, const Nodes& nodes) {
  return std::any_of(list.runs.begin(), list.runs.end(),
                     [&](const SourceRun& run) { return has_node(nodes, run.node); });
}

// Whether the list is, after `skipped` single sources, the results of `node` in their order.
bool follows_node(const SourceList& list, NodeId node, std::size_t skipped) {
  const SourceRun& last = list.runs.back();
  return list.runs.size() == skipped + 1 && (skipped == 0 || list.runs.front().count == 1) &&
         last.node == node && last.first == 0 && last.step == 1;
}

bool adds_or_subtracts(Op op) { return op == Op::Add || op == Op::Subtract; }

class VectorEmitter {
 public:
  VectorEmitter(const LoopTrace& trace, const std::function<bool(Address)>& changes,
                Builder& builder)
      : trace_(trace), changes_(changes), builder_(builder), spans_(trace.nodes.size()) {}

  bool emit() {
    for (const Nodes& members : CycleFinder(trace_.nodes).find()) {
      const auto& operands = trace_.nodes[members.front()].operands;
      if (std::none_of(operands.begin(), operands.end(),
                       [&](const SourceList& list) { return reads_any(list, members); })) {
        emit_independent(members.front());
      } else if (!emit_total(members) && !emit_linear(members) && !emit_steps(members)) {
        return false;
      }
      if (trace_.runs_both && cost_ > trace_.cost) return false;
    }
    // One result may come from the home of another, so all are read before any is written.
    std::vector<Span> values;
    values.reserve(trace_.results.size());
    for (const LoopTrace::Result& result : trace_.results) values.push_back(span(result.sources));
    for (std::size_t i = 0; i < values.size(); ++i)
      builder_.copy(values[i], trace_.results[i].home);
    return true;
  }

 private:
  Span constant(std::vector<double> numbers) {
    const auto owner = std::make_shared<const std::vector<double>>(std::move(numbers));
    return builder_.constant(owner->data(), static_cast<Index>(owner->size()), owner);
  }

  std::vector<Address> addresses(const SourceList& list) {
    const Span known = list.known.empty() ? Span{} : constant(list.known);
    std::vector<Address> all;
    for (const SourceRun& run : list.runs) {
      const Span from = run.node == kKnownNode ? known : spans_[run.node];
      for (Address i = 0; i < run.count; ++i) {
        all.push_back(run.node == kEarlierNode
                          ? run.index(i)
                          : from.start + (from.length == 1 ? 0 : run.index(i)));
      }
    }
    return all;
  }

  bool reads_changing(const SourceList& list) const {
    for (const SourceRun& run : list.runs) {
      for (Address i = 0; run.node == kEarlierNode && i < run.count; ++i) {
        if (changes_(run.index(i))) return true;
      }
    }
    return false;
  }

  // The list's numbers side by side. Unless `whole`, one number stands for a list that repeats it.
  Span span(const SourceList& list, bool whole = false) {
    const auto is_known = [](const SourceRun& run) { return run.node == kKnownNode; };
    if (std::all_of(list.runs.begin(), list.runs.end(), is_known)) {
      if (list.known.size() == 1 && !whole) return builder_.constant(list.known.front());
      std::vector<double> numbers;
      for (const SourceRun& run : list.runs) {
        for (Address i = 0; i < run.count; ++i) numbers.push_back(list.known[run.index(i)]);
      }
      return constant(std::move(numbers));
    }
    std::vector<Address> all = addresses(list);
    if (!whole && std::equal(all.begin() + 1, all.end(), all.begin())) all.resize(1);
    std::vector<Span> stretches;
    for (const Address address : all) {
      if (stretches.empty() || address != stretches.back().start + stretches.back().length) {
        if (stretches.size() == kMostStretches) {
          cost_ += loop_cost::kGathered * static_cast<double>(all.size());
          return builder_.gather(all);
        }
        stretches.push_back({address, 0});
      }
      ++stretches.back().length;
    }
    if (stretches.size() == 1 && !reads_changing(list)) return stretches.front();
    const Span result = builder_.allocate(static_cast<Index>(all.size()));
    Address next = result.start;
    for (const Span stretch : stretches) {
      builder_.copy(stretch, {next, stretch.length});
      next += stretch.length;
    }
    return result;
  }

  // The node of which the list is all the results in their order, if it has been emitted as `op`.
  const TraceNode* whole_node(const SourceList& list, Op op) const {
    const NodeId id = list.runs.front().node;
    const TraceNode& node = trace_.nodes[id];
    const bool fits = id > kKnownNode && node.op == op && follows_node(list, id, 0) &&
                      list.runs.front().count == node.count && spans_[id].length == node.count;
    return fits ? &node : nullptr;
  }

  // Of sum((a - b)^2) in each pass, or nothing for other sums. With the coordinates apart, the
  // passes read long stretches of memory and all their work fuses.
  std::optional<Span> squared_distances(const TraceNode& sum) {
    if (sum.width > kMostCoordinates || sum.count < kShortestLong) return std::nullopt;
    const TraceNode* squares = whole_node(sum.operands[0], Op::Square);
    const TraceNode* gaps =
        squares != nullptr ? whole_node(squares->operands[0], Op::Subtract) : nullptr;
    if (gaps == nullptr) return std::nullopt;
    const std::array<std::vector<Address>, 2> sides = {addresses(gaps->operands[0]),
                                                       addresses(gaps->operands[1])};
    std::vector<Span> coordinates;
    std::vector<Address> picked(sum.count);
    for (Address k = 0; k < sum.width; ++k) {
      for (const std::vector<Address>& side : sides) {
        for (Address i = 0; i < sum.count; ++i) picked[i] = side[i * sum.width + k];
        coordinates.push_back(builder_.gather(picked));
      }
    }
    Span total;
    for (std::size_t k = 0; k < coordinates.size(); k += 2) {
      const Span term =
          builder_.map(Op::Square, builder_.map(Op::Subtract, coordinates[k], coordinates[k + 1]));
      total = k == 0 ? term : builder_.map(Op::Add, total, term);
    }
    return total;
  }

  void emit_independent(NodeId id) {
    const TraceNode& node = trace_.nodes[id];
    const Span a = span(node.operands[0], node.op == Op::Sum);
    const Span b = node.operands[1].runs.empty() ? a : span(node.operands[1]);
    if (node.op == Op::Require) {
      builder_.require(a);
    } else if (node.op == Op::Sum) {
      const std::optional<Span> distances = squared_distances(node);
      spans_[id] = distances ? *distances : builder_.sum_each(a, node.width);
    } else if (node.op == Op::Select) {
      spans_[id] = builder_.select(span(node.operands[2], true), a, b);
    } else {
      spans_[id] = builder_.map(node.op, a, b);
    }
    cost_ += spans_[id].length * (loop_cost::kElement * node.width + loop_cost::of(node.op, true));
  }

  // Whether the members only add, each of their results but the last is added to exactly one other,
  // and nothing else reads any but that last.
  bool is_total(const Nodes& members) const {
    std::vector<std::vector<bool>> added(trace_.nodes.size());
    Index left = 0;
    for (const NodeId id : members) {
      const TraceNode& node = trace_.nodes[id];
      if (!adds_or_subtracts(node.op)) return false;
      if (node.op == Op::Subtract && reads_any(node.operands[1], members)) return false;
      added[id].resize(node.count);
      left += node.count;
    }
    bool fits = true;
    const auto visit = [&](const SourceList& list, bool adds) {
      for (const SourceRun& run : list.runs) {
        for (Address i = 0; fits && !added[run.node].empty() && i < run.count; ++i) {
          fits = !added[run.node][run.index(i)];
          if (!adds) continue;
          added[run.node][run.index(i)] = true;
          --left;
        }
      }
    };
    for (const bool inside : {true, false}) {
      for (std::size_t id = 0; id < added.size(); ++id) {
        if (added[id].empty() == inside) continue;
        for (const SourceList& list : trace_.nodes[id].operands) visit(list, inside);
      }
    }
    for (const LoopTrace::Result& result : trace_.results) visit(result.sources, false);
    return fits && left == 1;
  }

  bool emit_total(const Nodes& members) {
    if (!is_total(members)) return false;
    // Terms of one pass are combined first, as in the loop, where they may cancel.
    std::map<Address, Span> by_length;
    for (const NodeId id : members) {
      for (const int side : {0, 1}) {
        SourceList terms = trace_.nodes[id].operands[side];
        const auto is_inner = [&](const SourceRun& run) { return has_node(members, run.node); };
        terms.runs.erase(std::remove_if(terms.runs.begin(), terms.runs.end(), is_inner),
                         terms.runs.end());
        if (terms.runs.empty()) continue;
        const Span part = span(terms, true);
        const Op op = side == 0 ? Op::Add : trace_.nodes[id].op;
        Span& all = by_length[part.length];
        if (all.length > 0) {
          all = builder_.map(op, all, part);
        } else {
          all = op == Op::Add ? part : builder_.map(Op::Negate, part);
        }
      }
    }
    Span total = builder_.constant(0.0);
    for (const auto& [length, terms] : by_length) {
      total = builder_.map(Op::Add, total, builder_.reduce(Op::Sum, terms));
    }
    for (const NodeId id : members) spans_[id] = total;
    return true;
  }

  // For each member the operand that takes the member before, which for the first is the last of
  // the pass before. Empty unless the members form such a chain.
  std::vector<int> chained_sides(const Nodes& members) const {
    std::vector<int> sides;
    NodeId before = members.back();
    for (const NodeId id : members) {
      const TraceNode& node = trace_.nodes[id];
      const int side = reads_any(node.operands[0], members) ? 0 : 1;
      const SourceList& carried = node.operands[side];
      const bool first = sides.empty();
      if (node.count != trace_.nodes[before].count || reads_any(node.operands[1 - side], members) ||
          !follows_node(carried, before, first ? 1 : 0) ||
          (first && has_node(members, carried.runs.front().node))) {
        return {};
      }
      sides.push_back(side);
      before = id;
    }
    return sides;
  }

  // At most one product and then two sums, which Op::Recurrence rounds just as the loop did.
  bool emit_linear(const Nodes& members) {
    const std::size_t products = trace_.nodes[members.front()].op == Op::Multiply ? 1 : 0;
    if (members.size() > products + 2) return false;
    for (std::size_t k = products; k < members.size(); ++k) {
      if (!adds_or_subtracts(trace_.nodes[members[k]].op)) return false;
    }
    const std::vector<int> sides = chained_sides(members);
    if (sides.empty()) return false;
    const auto subtracts = [&](std::size_t k) {
      return trace_.nodes[members[k]].op == Op::Subtract;
    };
    if (members.size() == products + 2 && subtracts(products + 1) && sides.back() == 1)
      return false;

    Span factor = builder_.constant(1.0);
    std::array<Span, 2> terms = {builder_.constant(-0.0), builder_.constant(-0.0)};
    for (std::size_t k = 0; k < members.size(); ++k) {
      Span& part = k < products ? factor : terms.at(k - products);
      part = span(trace_.nodes[members[k]].operands[1 - sides[k]]);
      Span& negated = sides[k] == 0 ? part : factor;
      if (subtracts(k)) negated = builder_.map(Op::Negate, negated);
    }
    const TraceNode& first = trace_.nodes[members.front()];
    SourceList start = first.operands[sides.front()];
    start.runs.resize(1);
    spans_[members.back()] = builder_.recur(span(start), factor, terms[0], terms[1], first.count);
    for (std::size_t k = 0; k + 1 < members.size(); ++k) emit_independent(members[k]);
    return true;
  }

  bool emit_steps(const Nodes& members) {
    const Address first = builder_.next_address();
    for (const NodeId id : members) {
      const TraceNode& node = trace_.nodes[id];
      single_steps_ += node.count;
      if (node.op == Op::Sum || node.per_pass > kWidestWrittenOut ||
          single_steps_ > kMostSingleSteps)
        return false;
      spans_[id] = builder_.allocate(node.count);
      cost_ += node.count * (loop_cost::kInstruction + loop_cost::of(node.op));
    }
    std::vector<bool> waiting(builder_.next_address() - first, true);
    std::vector<std::array<std::vector<Address>, 3>> operands(members.size());
    for (std::size_t k = 0; k < members.size(); ++k) {
      for (std::size_t side = 0; side < 3; ++side) {
        const SourceList& list = trace_.nodes[members[k]].operands[side];
        operands[k][side] = list.runs.empty() ? operands[k][0] : steady_addresses(list, first);
      }
    }
    const auto is_ready = [&](Address at) {
      return at < first || at - first >= static_cast<Address>(waiting.size()) ||
             !waiting[at - first];
    };
    // The loop's own order shows that some member can always go on.
    std::vector<Address> done(members.size());
    for (std::size_t left = waiting.size(); left > 0;) {
      for (std::size_t k = 0; k < members.size(); ++k) {
        const Span results = spans_[members[k]];
        const auto& [a, b, c] = operands[k];
        for (Address& i = done[k];
             i < results.length && is_ready(a[i]) && is_ready(b[i]) && is_ready(c[i]);
             ++i, --left) {
          builder_.step(trace_.nodes[members[k]].op, results.start + i, a[i], b[i], c[i]);
          waiting[results.start + i - first] = false;
        }
      }
    }
    return true;
  }

  // As addresses(), but with copies of what lies below `end` and will change.
  std::vector<Address> steady_addresses(const SourceList& list, Address end) {
    std::vector<Address> all = addresses(list);
    if (!reads_changing(list)) return all;
    std::vector<Address> early;
    std::copy_if(all.begin(), all.end(), std::back_inserter(early),
                 [end](Address at) { return at < end; });
    Address copy = builder_.gather(early).start;
    for (Address& at : all) {
      if (at < end) at = copy++;
    }
    return all;
  }

  const LoopTrace& trace_;
  const std::function<bool(Address)>& changes_;
  Builder& builder_;
  std::vector<Span> spans_;  // each node's results; one number if they are all the same
  Index single_steps_ = 0;
  double cost_ = 0;
};

}  // namespace

bool emit_as_vectors(const LoopTrace& trace, const std::function<bool(Address)>& changes,
                     Builder& builder) {
  return VectorEmitter(trace, changes, builder).emit();
}

}  // namespace optimlab
