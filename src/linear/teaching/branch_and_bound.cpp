#include "linear/teaching/branch_and_bound.h"

#include <set>
#include <tuple>

#include "linear/milp/big_m.h"
#include "linear/milp/domain.h"
#include "linear/milp/incumbent.h"
#include "linear/solve_lp.h"
#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

class BranchAndBound {
 public:
  BranchAndBound(const Model& model, NodeOrder order, bool up_first, const MilpOptions& options,
                 Limiter& limiter, MilpResult& result, std::vector<TreeNode>& tree)
      : model_(model),
        node_model_(model),
        order_(order),
        up_first_(up_first),
        options_(options),
        limiter_(limiter),
        result_(result),
        tree_(tree),
        scale_(choose_integer_scaling(model, limiter).objective),
        incumbent_(model, scale_, options, limiter, result) {}

  Status solve() {
    open({}, -kInfinity, 0);
    while (!waiting_.empty()) {
      result_.bound = std::min(*waiting_bounds_.begin(), incumbent_.value() / scale_);
      if (result_.nodes >= options_.most_nodes) return Status::IterationLimit;
      const int node = std::get<2>(*waiting_.begin());
      waiting_.erase(waiting_.begin());
      const int parent = tree_[node].parent;
      waiting_bounds_.erase(waiting_bounds_.find(parent < 0 ? -kInfinity : tree_[parent].bound));
      const Status status = visit(node);
      if (status != Status::Optimal) return status;
      tree_[node].incumbent = result_.x.empty() ? kNaN : model_.objective(result_.x);
    }
    result_.bound = result_.x.empty() ? kInfinity : model_.objective(result_.x);
    return result_.x.empty() ? Status::Infeasible : Status::Optimal;
  }

 private:
  void open(const TreeNode& node, double bound, int rank) {
    const double priority = order_ == NodeOrder::Depth     ? -node.depth
                            : order_ == NodeOrder::Breadth ? node.depth
                                                           : bound;
    waiting_.emplace(priority, rank, size_of(tree_));
    waiting_bounds_.insert(bound);
    tree_.push_back(node);
  }

  void set_bounds(int node) {
    node_model_.lower = model_.lower;
    node_model_.upper = model_.upper;
    for (; tree_[node].parent >= 0; node = tree_[node].parent) {
      const TreeNode& step = tree_[node];
      double& bound = (step.is_upper ? node_model_.upper : node_model_.lower)[step.column];
      bound = step.is_upper ? std::min(bound, step.limit) : std::max(bound, step.limit);
      limiter_.tick(10);
    }
  }

  // Optimal means that the search can go on.
  Status visit(int index) {
    set_bounds(index);
    LpResult lp;
    solve_lp(node_model_, {}, limiter_, lp);
    limiter_.tick(5000);
    result_.pivots += lp.pivots;
    if (lp.outcome.status == Status::Stalled) return Status::Stalled;
    TreeNode& node = tree_[index];
    node.visit = static_cast<int>(result_.nodes++);
    if (lp.outcome.status == Status::Unbounded) {
      node.bound = -kInfinity;
      node.fate = NodeFate::Unbounded;
      return settle_unbounded(model_, lp.ray, options_, limiter_, result_);
    }
    if (lp.outcome.status == Status::Infeasible) {
      node.bound = kInfinity;
      node.fate = NodeFate::Infeasible;
      return Status::Optimal;
    }
    node.x = lp.x;
    node.bound = model_.objective(lp.x);
    const double bound = node.bound * scale_;
    int column = first_fractional(lp.x, tol::kIntegral);
    if (bound > incumbent_.cutoff()) {
      node.fate = NodeFate::Dominated;
    } else if (column < 0 &&
               incumbent_.offer(lp.x) <= bound + tol::kProof * (1 + std::abs(bound))) {
      node.fate = NodeFate::Integral;
    } else {
      if (column < 0) column = first_fractional(lp.x, 0);
      if (column < 0) return Status::Stalled;
      split(index, column);
    }
    return Status::Optimal;
  }

  int first_fractional(const Numbers& x, double tolerance) const {
    for (int j = 0; j < model_.columns(); ++j) {
      if (model_.integer[j] && fractionality(x[j]) > tolerance) return j;
    }
    return -1;
  }

  void split(int index, int column) {
    tree_[index].fate = NodeFate::Branched;
    for (const bool down : {true, false}) {
      TreeNode child;
      child.parent = index;
      child.depth = tree_[index].depth + 1;
      child.column = column;
      child.is_upper = down;
      child.limit = std::floor(tree_[index].x[column]) + (down ? 0 : 1);
      open(child, tree_[index].bound, 2 * tree_[index].visit + (down == up_first_));
    }
  }

  const Model& model_;
  Model node_model_;
  NodeOrder order_;
  bool up_first_;
  const MilpOptions& options_;
  Limiter& limiter_;
  MilpResult& result_;
  std::vector<TreeNode>& tree_;
  double scale_;
  Incumbent incumbent_;
  std::set<std::tuple<double, int, int>> waiting_;  // priority, rank among equals, node
  std::multiset<double> waiting_bounds_;
};

}  // namespace

void branch_and_bound(const Model& model, NodeOrder order, bool up_first,
                      const MilpOptions& options, Limiter& limiter, MilpResult& result,
                      std::vector<TreeNode>& tree) {
  Status status = BranchAndBound(model, order, up_first, options, limiter, result, tree).solve();
  result.big_m = unprovable_big_m(model, result.x, limiter);
  if (result.big_m && (status == Status::Optimal || status == Status::Infeasible)) {
    status = Status::Stalled;
    result.bound = -kInfinity;
  }
  result.outcome = milp_outcome(status);
}

}  // namespace optimlab::linear
