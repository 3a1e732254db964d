#include "linear/milp/search.h"

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr Index kLatestRestart = 2000;  // in nodes, since a restart throws the tree away
constexpr int kLongestPlunge = 2000;
constexpr int kNodesPerHeuristic = 100;
constexpr Index kMostBacktracks = 200;

}  // namespace

SearchEnd Search::explore() {
  find_symmetry();
  first_work_ = task_.limiter.work();
  Node root;
  root.bound = root_.bound;
  queue_.push(std::move(root));
  for (;;) {
    if (!prune()) return SearchEnd::Exhausted;
    if (is_shared()) exchange_nodes();
    if (least_open_bound() == kInfinity || least_open_bound() > cutoff())
      return SearchEnd::Exhausted;
    report_bound(least_open_bound());
    if (at_limit()) return SearchEnd::Limit;
    if (nodes_ < kLatestRestart && deserves_restart()) return restart();
    if (task_.presolve && cuts_may_mislead()) {
      drop_cuts();
      task_.may_cut = false;
      return restart();
    }
    if (cuts_are_a_burden()) drop_cuts();
    if (!is_shared() && deserves_sharing()) share_tree();
    if (queue_.empty()) {
      task_.limiter.tick(Limiter::kWorkPerCheck);
    } else {
      plunge();
    }
  }
}

// False if nothing is left of the root.
bool Search::prune() {
  const bool alive = tighten_root();
  queue_.prune(cutoff());
  return alive;
}

bool Search::at_limit() const {
  return nodes_ >= task_.most_nodes || task_.totals.pivots >= task_.last_pivot ||
         task_.limiter.work() >= task_.last_work;
}

void Search::plunge() {
  const bool thorough = plunges_++ % 2 == 1;
  plunge(thorough ? queue_.pop_by_estimate() : queue_.pop_by_bound(), thorough);
}

// Goes depth first, which keeps the factors, for as long as the bounds stay promising. A
// thorough plunge clears a subtree cheaply, and a short one raises the bound.
void Search::plunge(Node node, bool thorough) {
  const Index most_backtracks = thorough ? std::min(10 + nodes_ / 100, kMostBacktracks) : 5;
  struct Sibling {
    Node node;
    int mark;
  };
  std::vector<Sibling> siblings;
  const double least_bound = std::min(node.bound, queue_.least_bound());
  const auto promising = [&](const Node& other) {
    return cutoff() == kInfinity ||
           other.bound <= least_bound + (thorough ? 1 : 0.25) * (cutoff() - least_bound);
  };
  const Index started = task_.limiter.work();
  bool alive = enter(node);
  for (int steps = 0, backtracks = 0;; ++steps) {
    Split split;
    if (alive && process(node, split, steps == 0 && nodes_ > 0)) {
      if (steps % kNodesPerHeuristic == 0 && nodes_ > 1) run_heuristics();
      siblings.push_back({make_children(node, split), domain_.mark()});
      if (!promising(node) || steps > kLongestPlunge || at_limit() ||
          keeps_partner_waiting(started)) {
        node.basis = siblings.back().node.basis;
        queue_.push(std::move(node));
        break;
      }
    } else {
      if (node.branch.column >= 0) pseudocosts_.note_dead_end(node.branch);
      if (siblings.empty() || ++backtracks > most_backtracks || !promising(siblings.back().node) ||
          at_limit())
        break;
      const bool is_own_sibling = siblings.back().node.path == node.path;
      node = std::move(siblings.back().node);
      domain_.undo_to(siblings.back().mark);
      siblings.pop_back();
      if (!is_own_sibling) lp_.load(node.basis);
    }
    alive = node.bound <= cutoff();
    if (alive) take_branch(node);
    alive = alive && propagate();
  }
  for (Sibling& sibling : siblings) queue_.push(std::move(sibling.node));
}

void Search::take_branch(const Node& node) {
  decisions_.clear();
  if (node.branch.column >= 0) decide(node.branch);
  for (const int j : node.twins) decide({j, node.branch.is_upper, node.branch.value});
  branchings_ = size_of(decisions_);
}

// From the root.
bool Search::enter(const Node& node) {
  for (const Path* path = node.path.get(); path != nullptr; path = path->parent.get()) {
    for (const BoundChange change : path->changes) domain_.tighten(change);
    task_.limiter.tick(20);
  }
  take_branch(node);
  if (!propagate()) return false;
  task_.limiter.tick(Index{20} * (model().rows() + model().columns()));
  if (!node.basis.places.empty()) lp_.load(node.basis);
  return true;
}

// Whether the node has to be split.
bool Search::process(Node& node, Split& split, bool may_cut) {
  ++nodes_;
  if (!task_.is_heuristic) ++task_.totals.nodes;
  for (int pass = 0;; ++pass) {
    const Index before = lp_.pivots();
    LpEnd end = solve_relaxation();
    node_pivots_ += lp_.pivots() - before + 1;
    if (pass == 0 && node.branch.column >= 0 && node.twins.empty() &&
        (end == LpEnd::Optimal || end == LpEnd::CutOff)) {
      const double gain = (end == LpEnd::Optimal ? lp_.objective() : cutoff()) - node.bound;
      pseudocosts_.note_gain(node.branch, node.distance, gain);
      if (std::isfinite(gain)) branch_gains_.add(std::max(gain, 0.0));
    }
    if (pass == 0 && may_cut && end == LpEnd::Optimal && !lp_.fractional().empty() &&
        deserves_cuts())
      end = cut_at_node();
    if (end == LpEnd::Infeasible || end == LpEnd::CutOff) {
      learn_from_relaxation(end);
      return false;
    }
    if (end != LpEnd::Optimal) {
      if (!task_.is_heuristic) task_.incumbent.note_doubt(node.bound);
      return false;
    }
    node.bound = std::max(node.bound, lp_.objective());
    Verdict verdict = Verdict::Pruned;
    if (lp_.fractional().empty()) {
      verdict = judge_integral(split);
    } else {
      round_by_locks();
      fix_by_reduced_costs();
      if (propagate()) verdict = choose_split(split);
    }
    if (verdict != Verdict::Changed) return verdict == Verdict::Branch;
  }
}

// A point that is whole only within tolerance may round to a worse one, or to none. Then the node
// is split further, on the variable that is least whole.
Search::Verdict Search::judge_integral(Split& split) {
  const double bound = lp_.objective();
  const double size = 1 + std::min(std::abs(bound), std::abs(bound - model().offset));
  if (offer(lp_.x()) <= bound + tol::kNodeSettled * size || bound > cutoff())
    return Verdict::Pruned;
  double largest = -1;
  for (const int j : lp_.integers()) {
    const double value = lp_.x()[j];
    if (domain_.is_fixed(j) || fractionality(value) <= largest) continue;
    largest = fractionality(value);
    split = {j, std::min(std::floor(value), domain_.upper()[j] - 1)};
  }
  if (largest >= 0) return Verdict::Branch;
  // Presolve may have dropped other points in favour of this one.
  if (!task_.is_heuristic && task_.presolve)
    task_.incumbent.note_doubt(bound + tol::kBoundError * size);
  return Verdict::Pruned;
}

void Search::decide(BoundChange change) {
  decisions_.push_back(change);
  domain_.tighten(change);
}

void Search::fix_by_reduced_costs() {
  const double room = std::max(cutoff() - lp_.objective(), 0.0) + tol::kFixingMargin;
  if (room == kInfinity) return;
  const Basis& basis = lp_.simplex().basis();
  for (const int j : lp_.integers()) {
    const double span = domain_.upper()[j] - domain_.lower()[j];
    if (span == 0 || basis[j] == Place::Basic) continue;
    const int direction = static_cast<int>(basis[j]);
    const double rate = direction * lp_.simplex().reduced_cost(j);
    if (rate * std::min(span, tol::kLargestDerivedBound) <= room) continue;
    const double steps = std::floor(room / rate + tol::kIntegral);
    if (steps < span) decide({j, direction > 0, lp_.x()[j] + direction * steps});
  }
}

}  // namespace optimlab::linear
