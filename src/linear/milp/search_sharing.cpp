#include "linear/milp/grid.h"
#include "linear/milp/search.h"

namespace optimlab::linear {

namespace {

constexpr Index kWorkBeforeSharing = 30000000;
constexpr Index kLongestWaitForNodes = 30000000;
constexpr int kLeastNodesToBalance = 8;
constexpr int kMostNodesPerGift = 100;
constexpr int kFewNodes = 4;
constexpr Index kWorkPerReport = 2000000;
// The other thread gets nodes if its best is behind this one's by this share of the gap.
constexpr double kLagToGive = 0.25;

Model without_cuts(Model model, int first_cut) {
  Flags kept(model.rows());
  std::fill_n(kept.begin(), first_cut, 1);
  model.keep_rows(kept);
  return model;
}

}  // namespace

Search::Search(std::shared_ptr<const SharedTree> tree, Task task)
    : task_(std::move(task)),
      domain_(without_cuts(tree->model, tree->first_cut), task_.limiter,
              has_short_objective(tree->model)),
      analysis_(domain_, task_.limiter),
      lp_(tree->model, task_.limiter, task_.totals.pivots, tree->model.rows() - tree->first_cut),
      pseudocosts_(tree->pseudocosts),
      probes_{tree->implications, {}},
      symmetry_(tree->symmetry),
      objective_step_(objective_step(tree->model)),
      root_(tree->root),
      first_work_(task_.limiter.work()),
      shared_(std::move(tree)),
      is_helper_(true),
      nodes_(1) {
  task_.postsolve_stack = shared_->postsolve_stack;
  task_.cut_gain = shared_->cut_gain;
  reported_.nodes = nodes_;
  count_locks();
  is_refuted_ = !domain_.propagate();
  if (!is_refuted_) domain_.commit();
}

void Search::send_relaxed() {
  if (task_.partner == nullptr) return;
  Relaxed relaxed{task_.postsolve_stack.lift(lp_.x()), {}};
  relaxed.reduced_costs.assign(relaxed.x.size(), kInfinity);
  const Indices origins = task_.postsolve_stack.origins(model().columns());
  for (const int j : lp_.integers()) {
    if (domain_.is_fixed(j)) continue;
    const bool is_basic = lp_.simplex().basis()[j] == Place::Basic;
    relaxed.reduced_costs[origins[j]] = is_basic ? 0 : std::abs(lp_.simplex().reduced_cost(j));
  }
  task_.partner->send_relaxed(std::move(relaxed));
}

bool Search::is_shared() const { return shared_ && shared_ == task_.partner->tree(); }

// A limit on nodes is kept exactly, so only one thread may count them.
bool Search::deserves_sharing() const {
  return task_.partner != nullptr && task_.partner->is_listening() &&
         task_.most_nodes == std::numeric_limits<Index>::max() && !is_helper_ &&
         task_.limiter.work() - first_work_ > kWorkBeforeSharing;
}

// A plunge keeps its open nodes to itself.
bool Search::keeps_partner_waiting(Index plunge_started) const {
  return task_.limiter.work() - plunge_started > kLongestWaitForNodes &&
         (is_shared() ? task_.partner->is_idle() : deserves_sharing());
}

void Search::share_tree() {
  pseudocosts_.take_news();
  shared_ = std::make_shared<const SharedTree>(
      SharedTree{current_model(true), lp_.first_cut(), task_.postsolve_stack, root_, pseudocosts_,
                 probes_.implications, task_.cut_gain, symmetry_});
  task_.partner->share(shared_);
}

double Search::least_open_bound() const {
  return std::min(queue_.least_bound(), is_shared() ? task_.partner->least_bound() : kInfinity);
}

double Search::closed_share() const {
  const double share = (least_open_bound() - root_.bound) / (cutoff() - root_.bound);
  return share > 0 ? std::min(share, 1.0) : 0;
}

// Every other one of the best, so that both threads keep some.
void Search::give_nodes(const TreeReport& other) {
  const double least = queue_.least_bound();
  const bool is_short = other.open_nodes < kFewNodes && queue_.size() > other.open_nodes + 1;
  const bool lags =
      queue_.size() > kLeastNodesToBalance && other.bound > least + kLagToGive * (cutoff() - least);
  const bool is_idle_leader = other.open_nodes == 0 && is_helper_ && !queue_.empty();
  if (!task_.partner->is_up_to_date() || !(is_short || lags || is_idle_leader)) return;
  std::vector<Node> given;
  std::vector<Node> kept;
  while (!queue_.empty() && size_of(given) < kMostNodesPerGift) {
    given.push_back(detached(queue_.pop_by_bound()));
    if (!queue_.empty()) kept.push_back(queue_.pop_by_bound());
  }
  for (Node& node : kept) queue_.push(std::move(node));
  task_.partner->give(std::move(given));
}

// Between plunges, when the queue holds all of this thread's open nodes. Nothing here may tick,
// since a message could change the tree.
void Search::exchange_nodes() {
  Partner& partner = *task_.partner;
  const bool received = partner.take(queue_);
  if (is_refuted_) queue_ = {};
  const TreeReport other = partner.take_report();
  if (!is_helper_) {
    task_.totals.nodes += other.nodes;
    task_.totals.pivots += other.pivots;
    task_.incumbent.note_doubt(other.doubt);
  }
  for (const Pseudocosts::Sample& sample : other.samples) pseudocosts_.add(sample);
  give_nodes(other);
  const bool ran_out = queue_.empty() && reported_.open_nodes > 0;
  if (!received && !ran_out && task_.limiter.work() < next_report_) return;
  next_report_ = task_.limiter.work() + kWorkPerReport;
  const TreeReport now{
      queue_.least_bound(), queue_.size(), task_.incumbent.doubt(), nodes_, lp_.pivots(), {}};
  partner.report({now.bound, now.open_nodes, now.doubt, now.nodes - reported_.nodes,
                  now.pivots - reported_.pivots, pseudocosts_.take_news()});
  reported_ = now;
}

void Search::help(Index work) {
  const Index last_work = task_.limiter.work() + work;
  while (is_shared()) {
    is_refuted_ = is_refuted_ || !prune();
    if (!is_shared()) return;
    exchange_nodes();
    if (queue_.empty() || task_.limiter.work() >= last_work) return;
    if (cuts_are_a_burden()) drop_cuts();
    plunge();
  }
}

}  // namespace optimlab::linear
