#include "linear/milp/search.h"

#include "linear/tolerances.h"

namespace optimlab::linear {

namespace {

constexpr int kLookahead = 8;

}  // namespace

// Reliability branching: pseudocosts choose, but a variable with few samples has both of its
// branches tried for some pivots first.
Search::Verdict Search::choose_split(Split& split) {
  candidates_.clear();
  for (const int j : lp_.fractional()) {
    const double value = lp_.x()[j];
    if (value < domain_.lower()[j] || value > domain_.upper()[j]) return Verdict::Changed;
    candidates_.push_back({j, pseudocosts_.expected_score(j, value)});
  }
  std::sort(candidates_.begin(), candidates_.end(), [](Entry a, Entry b) {
    return a.value != b.value ? a.value > b.value : a.index < b.index;
  });
  // Trials say little where most of them leave the bound as it is.
  const double worth = std::min(0.1 + 3 * (bound_moves_.sum + 1) / (bound_moves_.count + 1), 1.0);
  const double allowance = worth * ((task_.is_heuristic ? 1000
                                     : is_helper_       ? 5000
                                                        : 15000) +
                                    0.5 * static_cast<double>(node_pivots_));
  const Index pivots_each = std::clamp<Index>(2 * node_pivots_ / nodes_, 25, 200);
  double best_score = -1;
  bool saved = false;
  int since_best = 0;
  for (auto [j, score] : candidates_) {
    const double value = lp_.x()[j];
    const BoundChange down{j, true, std::floor(value)};
    if (pseudocosts_.samples(j) < (task_.is_heuristic ? 1 : Pseudocosts::kReliableSamples) &&
        static_cast<double>(trial_pivots_) < allowance && tree_repays_effort()) {
      if (!saved) lp_.save(snapshot_);
      saved = true;
      const double up_gain = try_branch(down.opposite(), pivots_each);
      const double down_gain = up_gain == kInfinity ? 0 : try_branch(down, pivots_each);
      if (up_gain == kInfinity || down_gain == kInfinity) {
        decide(up_gain == kInfinity ? down : down.opposite());
        return propagate() ? Verdict::Changed : Verdict::Pruned;
      }
      score = pseudocosts_.score(j, down_gain, up_gain);
    }
    if (score > best_score) {
      best_score = score;
      split = {j, down.value};
      since_best = 0;
    } else if (++since_best >= kLookahead) {
      break;
    }
  }
  return Verdict::Branch;
}

// How much the bound rises, or infinity if the branch can be pruned.
double Search::try_branch(BoundChange branch, Index most_pivots) {
  const int mark = domain_.mark();
  const Index before = lp_.pivots();
  double gain = kInfinity;
  domain_.tighten(branch);
  if (propagate()) {
    const LpEnd end = lp_.solve(domain_, cutoff(), most_pivots);
    if (end == LpEnd::Optimal && lp_.fractional().empty()) offer(lp_.x());
    if (end != LpEnd::Infeasible) {
      const double reached =
          end == LpEnd::CutOff ? cutoff() : std::min(lp_.simplex().objective(), cutoff());
      const double rise = std::max(reached - snapshot_.objective, 0.0);
      pseudocosts_.note_gain(branch, std::abs(branch.value - snapshot_.x[branch.column]), rise);
      if (end != LpEnd::CutOff) gain = rise;
    }
    lp_.restore(snapshot_);
  }
  if (gain == kInfinity) pseudocosts_.note_dead_end(branch);
  bound_moves_.add(gain > tol::kBoundError * (1 + std::abs(snapshot_.objective)) ? 1 : 0);
  trial_pivots_ += lp_.pivots() - before + 5;
  domain_.undo_to(mark);
  return gain;
}

Indices Search::twins_of(int j, const Path* path) {
  if (!symmetry_ || !symmetry_->exists()) return {};
  std::vector<BoundChange> branchings;
  for (; path != nullptr; path = path->parent.get())
    branchings.insert(branchings.end(), path->changes.begin(),
                      path->changes.begin() + path->branchings);
  return symmetry_->twins_of(j, branchings, domain_, task_.limiter);
}

// Turns `node` into the child to be searched first, and returns the other.
Node Search::make_children(Node& node, Split split) {
  const Numbers& x = lp_.x();
  double estimate = node.bound;
  for (const int j : lp_.fractional()) {
    if (j == split.column) continue;
    estimate += std::min(pseudocosts_.expected_gain(j, x[j], true),
                         pseudocosts_.expected_gain(j, x[j], false));
  }
  auto path = std::make_shared<Path>();
  path->parent = std::move(node.path);
  path->changes = decisions_;
  path->branchings = branchings_;
  const int j = split.column;
  const auto child = [&](BoundChange branch) {
    const double gain = pseudocosts_.expected_gain(j, x[j], branch.is_upper);
    return Node{path,
                branch,
                std::abs(branch.value - x[j]),
                node.bound,
                0.5 * (node.bound + estimate + gain),
                {},
                branch.is_upper ? twins_of(j, path.get()) : Indices()};
  };
  // Keep to the way that the variable has moved since the root. Upwards usually settles more.
  const bool down_first = !root_.x.empty() && x[j] < root_.x[j] - 0.2;
  const BoundChange down{j, true, split.below};
  Node other = child(down_first ? down.opposite() : down);
  other.basis = lp_.packed_basis();
  node = child(other.branch.opposite());
  return other;
}

}  // namespace optimlab::linear
