// Branch and bound as the lectures draw it. Each node that is visited is one step.
#include <algorithm>

#include "discrete/knapsack.h"

namespace optimlab::discrete {

namespace {

constexpr std::size_t kMostNodes = 8000000;

struct Node {
  int parent = kNone;
  int item = kNone;  // the one decided here
  bool take = false;
  int depth = 0;
  Index step = kNone;
  Units units = 0;
  double value = 0;
  double weight = 0;
  double bound = 0;
};

// A node's open items packed by value per weight, up to the first that does not fit.
struct Filling {
  double whole_value;
  double bound;
  int split_item = kNone;
};

class Tree {
 public:
  Tree(const Knapsack& sack, const TreeOptions& options, Run& run)
      : sack_(sack),
        options_(options),
        run_(run),
        order_(sack.by_ratio(run.limiter)),
        decided_(sack.size) {}

  void search() {
    open(Node{});
    while (!open_.empty()) {
      if (nodes_.size() > kMostNodes) {
        return run_.finish(Status::Stalled,
                           "The tree outgrew its memory; try `search = \"depth_first\"` or "
                           "`method = \"auto\"`.");
      }
      if (options_.best_first) std::pop_heap(open_.begin(), open_.end(), LessPromising{nodes_});
      const int id = open_.back();
      open_.pop_back();
      // Depth first, all later nodes are finished with.
      if (!options_.best_first) nodes_.resize(id + 1);
      visit(id);
    }
    run_.finish(Status::Optimal, "No open node has a bound above the best packing.");
  }

 private:
  struct LessPromising {
    const std::vector<Node>& nodes;
    bool operator()(int a, int b) const {
      return nodes[a].bound != nodes[b].bound ? nodes[a].bound < nodes[b].bound : a < b;
    }
  };

  template <class Visit>
  void for_each_decision(const Node& node, Visit visit_one) const {
    for (const Node* at = &node; at->parent != kNone; at = &nodes_[at->parent]) visit_one(*at);
  }

  bool fits(const Node& node) const { return node.units <= sack_.room; }

  // Also marks the node's decisions in decided_.
  Filling fill(const Node& node) {
    run_.limiter.tick(4 * static_cast<Index>(sack_.size) + 50);
    std::fill(decided_.begin(), decided_.end(), 0);
    for_each_decision(node, [&](const Node& at) { decided_[at.item] = 1; });
    Filling filling{node.value, node.value};
    Units left = sack_.room - node.units;
    for (const int item : order_) {
      if (decided_[item] || sack_.values[item] <= 0) continue;
      if (filling.split_item == kNone && sack_.units[item] > left) {
        filling.split_item = item;
        if (options_.fractional_bound) {
          filling.bound += sack_.share_that_fits(item, left) * sack_.values[item];
          break;
        }
      }
      filling.bound += sack_.values[item];
      if (filling.split_item != kNone) continue;
      left -= sack_.units[item];
      filling.whole_value += sack_.values[item];
    }
    return filling;
  }

  void open(Node node) {
    ++run_.evaluations;
    if (!options_.whole_tree) {
      if (!fits(node)) return record("infeasible", node);
      node.bound = fill(node).bound;
    }
    open_.push_back(static_cast<int>(nodes_.size()));
    nodes_.push_back(node);
    if (options_.best_first) std::push_heap(open_.begin(), open_.end(), LessPromising{nodes_});
  }

  void keep(const Node& node, double value) {
    std::fill(run_.x, run_.x + run_.size, 0);
    for_each_decision(node, [&](const Node& at) { run_.x[at.item] = at.take; });
    run_.f = value;
  }

  // Takes what packing the node offers, and returns the item to branch on, if any is left.
  int examine(const Node& node) {
    if (!options_.branch_on_fraction) {
      if (fits(node) && node.value > run_.f) {
        keep(node, node.value);
        run_.add_iterate();
      }
      return node.depth < sack_.size ? node.depth : kNone;
    }
    const Filling filling = fill(node);
    if (filling.whole_value > run_.f) {
      keep(node, filling.whole_value);
      for (const int item : order_) {
        if (item == filling.split_item) break;
        if (!decided_[item] && sack_.values[item] > 0) run_.x[item] = 1;
      }
      run_.add_iterate();
    }
    return filling.split_item;
  }

  void visit(int id) {
    run_.limiter.tick(50);
    nodes_[id].step = run_.iterations;
    const Node node = nodes_[id];
    const int item = examine(node);
    if (item != kNone && !options_.whole_tree && node.bound <= run_.f)
      return record("pruned", node);
    record(!fits(node) ? "infeasible" : (item == kNone ? "complete" : "branched"), node);
    if (item == kNone) return;
    Node child{id, item, false, node.depth + 1, kNone, node.units, node.value, node.weight};
    open(child);
    child.take = true;
    child.units = std::min(node.units + sack_.units[item], sack_.room + 1);
    child.value += sack_.values[item];
    child.weight += sack_.weights[item];
    open(child);
  }

  void record(const char* action, const Node& node) {
    ++run_.iterations;
    const bool root = node.parent == kNone;
    const double bound = fits(node) && !options_.whole_tree ? node.bound : kNaN;
    run_.add_step(action, {root ? kNaN : shown(nodes_[node.parent].step), shown(node.item),
                           root ? kNaN : node.take, node.value, node.weight, bound, run_.f});
  }

  const Knapsack& sack_;
  TreeOptions options_;
  Run& run_;
  std::vector<int> order_;
  std::vector<char> decided_;
  std::vector<Node> nodes_;
  std::vector<int> open_;
};

}  // namespace

void branch_and_bound(const Knapsack& sack, const TreeOptions& options, Run& run) {
  run.name_columns({"parent", "item", "take", "value", "weight", "bound", "best"});
  run.add_iterate();
  Tree(sack, options, run).search();
}

}  // namespace optimlab::discrete
