#include "program/sparse/layout.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "core/status.h"

namespace optimlab::sparse {

namespace {

// Rows longer than this are tried as links first, and then only ever longer ones.
constexpr Index kShortestLink = 16;
constexpr Index kLinkGrowth = 4;
// In multiplications: storing an entry of a row, and the two rows that a link adds to a factor.
constexpr double kEntryCost = 8;
constexpr double kLinkCost = 200;
constexpr std::size_t kMostEntries = 200000000;
// Without links, a Hessian that costs more takes minutes, and is needed hundreds of times.
constexpr double kMostCost = 3e10;

[[noreturn]] void halt_as_too_dense() {
  throw Halt{
      {Status::Stalled, "The derivatives are too dense to fit in memory; use fewer variables."}};
}

bool is_piecewise_linear(Op op) {
  return !is_primitive(op) || op == Op::Modulo || op == Op::NotNegative;
}

class Planner {
 public:
  Planner(const Tape& tape, const std::vector<bool>& is_read, Index longest, Limiter& limiter)
      : tape_(tape), is_read_(is_read), longest_(longest), limiter_(limiter) {
    layout_.row_of.assign(tape.graph.size(), Layout::kNoRow);
    layout_.merged_row = layout_.row_of;
  }

  // The cost of the layout, or nothing if that is no less than `to_beat`.
  std::optional<double> plan(const std::vector<int>& inputs, double to_beat) {
    for (const int input : inputs) layout_.row_of[input + 1] = unit_row(layout_.variables++);
    seen_.assign(inputs.size(), -1);
    for (NodeId id = tape_.first_operation(); id < tape_.graph.size(); ++id) {
      if (!has_slope(tape_.graph[id].op)) continue;
      place(id);
      add_second_derivatives(id);
      if (cost_ >= to_beat || layout_.columns.size() > kMostEntries) return std::nullopt;
    }
    const auto count = static_cast<double>(layout_.links.size());
    for (const NodeId link : layout_.links) {
      const double length = layout_.length(layout_.merged_row[link]);
      cost_ += kLinkCost + 2 * length * std::min(length, count);
    }
    return cost_ < to_beat ? std::optional(cost_) : std::nullopt;
  }

  Layout take() { return std::move(layout_); }

 private:
  int close_row() {
    layout_.start.push_back(static_cast<int>(layout_.columns.size()));
    return layout_.rows() - 1;
  }

  int unit_row(int column) {
    layout_.columns.push_back(column);
    return close_row();
  }

  int row_of_term(NodeId id, Index k) const {
    return passes_on_derivative(tape_.graph[id].op, k) ? layout_.row(tape_.graph.operands(id)[k])
                                                       : Layout::kNoRow;
  }

  void place(NodeId id) {
    int& own = layout_.row_of[id];
    bool several = false;
    limiter_.tick(tape_.graph[id].count);
    for (Index k = 0; k < tape_.graph[id].count && !several; ++k) {
      const int row = row_of_term(id, k);
      if (row == Layout::kNoRow) continue;
      several = own != Layout::kNoRow && own != row;
      own = row;
    }
    if (!several) return;
    own = layout_.merged_row[id] = merge(id);
    if (layout_.length(own) <= longest_ || !is_read_[id]) return;
    own = unit_row(static_cast<int>(seen_.size()));
    seen_.push_back(-1);
    layout_.links.push_back(id);
  }

  int merge(NodeId id) {
    std::vector<int>& columns = layout_.columns;
    for (Index k = 0; k < tape_.graph[id].count; ++k) {
      const int row = row_of_term(id, k);
      if (row == Layout::kNoRow) continue;
      limiter_.tick(layout_.length(row));
      cost_ += layout_.length(row);
      for (int at = layout_.start[row]; at < layout_.start[row + 1]; ++at) {
        const int column = columns[at];
        if (std::exchange(seen_[column], id) != id) columns.push_back(column);
      }
    }
    const auto first = columns.begin() + layout_.start.back();
    if (!std::is_sorted(first, columns.end())) std::sort(first, columns.end());
    cost_ += kEntryCost * static_cast<double>(columns.end() - first);
    return close_row();
  }

  void add_second_derivatives(NodeId id) {
    const structure::Node& node = tape_.graph[id];
    if (is_piecewise_linear(node.op)) return;
    for (int left = 0; left < node.count; ++left) {
      for (int right = left; right < node.count; ++right) {
        const int left_row = row_of_term(id, left);
        const int right_row = row_of_term(id, right);
        const bool is_straight =
            left == right && (node.op == Op::Multiply || (node.op == Op::Divide && left == 0));
        if (is_straight || left_row == Layout::kNoRow || right_row == Layout::kNoRow) continue;
        layout_.second_derivatives.push_back({id, left, right});
        // The second derivatives along one row add up before they are spread over its columns.
        bent_.resize(layout_.rows());
        if (left_row == right_row && bent_[left_row]) continue;
        if (left_row == right_row) bent_[left_row] = true;
        cost_ += static_cast<double>(layout_.length(left_row)) * layout_.length(right_row);
      }
    }
  }

  const Tape& tape_;
  const std::vector<bool>& is_read_;
  Index longest_;
  Limiter& limiter_;
  Layout layout_;
  std::vector<NodeId> seen_;  // by column: the last node whose row took it
  std::vector<bool> bent_;
  double cost_ = 0;
};

}  // namespace

Layout lay_out(const Tape& tape, Limiter& limiter) {
  std::vector<bool> is_read(tape.graph.size());
  for (NodeId id = tape.first_operation(); id < tape.graph.size(); ++id) {
    if (!has_slope(tape.graph[id].op)) continue;
    for (const Term& term : tape.graph.operands(id)) is_read[term.node] = true;
  }
  std::vector<int> inputs(tape.inputs());
  std::iota(inputs.begin(), inputs.end(), 0);
  std::optional<Layout> best;
  double least_cost = kInfinity;
  for (Index longest = kShortestLink; longest < kLinkGrowth * (tape.inputs() + kShortestLink);
       longest *= kLinkGrowth) {
    const auto would_go = [&](NodeId link) {
      return best->length(best->merged_row[link]) <= longest;
    };
    if (best && std::none_of(best->links.begin(), best->links.end(), would_go)) continue;
    Planner planner(tape, is_read, longest, limiter);
    if (const std::optional<double> cost = planner.plan(inputs, least_cost)) {
      least_cost = *cost;
      best = planner.take();
    }
  }
  if (!best) halt_as_too_dense();
  return *std::move(best);
}

Layout lay_out(const Tape& tape, const std::vector<int>& inputs, Limiter& limiter) {
  const std::vector<bool> none_is_linked(tape.graph.size());
  Planner planner(tape, none_is_linked, tape.inputs(), limiter);
  if (!planner.plan(inputs, kMostCost)) halt_as_too_dense();
  return planner.take();
}

}  // namespace optimlab::sparse
