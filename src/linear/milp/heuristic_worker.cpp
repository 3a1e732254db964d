#include "linear/milp/heuristic_worker.h"

#include "linear/milp/clause_search.h"
#include "linear/milp/feasibility_pump.h"
#include "linear/milp/jump_search.h"
#include "linear/milp/neighbourhoods.h"
#include "linear/milp/partner.h"
#include "linear/milp/search.h"

namespace optimlab::linear {

namespace {

constexpr Index kShortestTurn = 2000000;
constexpr Index kLongestTurn = 50000000;
constexpr Index kPatience = 100000000;
constexpr Index kRelaxationsBeforePump = 5;
constexpr Index kProbingPerEntry = 100;
constexpr double kNodesOfQuickTree = 500;
constexpr double kSuccessWeight = 4;
constexpr double kSuccessMemory = 0.9;

// A way to spend a turn. The one that has had the least work for its weight goes next.
struct Pursuit {
  std::function<double()> weight;  // before any success, or 0 while it has nothing to do
  std::function<void(Index)> run;
  double successes = 0;  // fading
  double share_used = 0;
};

class HeuristicWorker {
 public:
  HeuristicWorker(Model model, Task task, Partner& partner)
      : model_(std::move(model)),
        task_(std::move(task)),
        partner_(partner),
        jumps_(model_, task_),
        neighbourhoods_(model_, task_) {}

  void add_clause_search(const Model& model, Task task) {
    clauses_.emplace(model, std::move(task));
  }
  void add_clause_search() { add_clause_search(model_, task_); }
  void run();

 private:
  bool has_point() const { return task_.incumbent.value() < kInfinity; }
  std::vector<Pursuit> pursuits();
  double clause_weight() const;
  double pump_weight() const;
  double tree_weight() const;
  void follow_tree();

  const Model model_;
  Task task_;
  Partner& partner_;
  JumpSearch jumps_;
  Neighbourhoods neighbourhoods_;
  std::optional<FeasibilityPump> pump_;
  std::optional<ClauseSearch> clauses_;
  std::shared_ptr<const SharedTree> tree_;
  std::optional<Search> helper_;
  Index improved_at_ = 0;
  Index work_of_relaxation_ = 0;  // how long the other thread took to solve it
};

// Where no point is known, the clauses are often the likeliest to find one.
double HeuristicWorker::clause_weight() const {
  if (!clauses_ || clauses_->is_over()) return 0;
  if (!clauses_->can_prove()) return has_point() ? 0 : 1;
  return (has_point() ? 0.2 : 2 + 20 * clauses_->focus()) + 6 * std::pow(clauses_->focus(), 2);
}

// A step can cost as much as the relaxation, which pays with a point in hand only if that is
// little.
double HeuristicWorker::pump_weight() const {
  if (partner_.relaxed().x.empty() || (pump_ && pump_->is_over())) return 0;
  if (!has_point()) return 3;
  return task_.limiter.work() > kRelaxationsBeforePump * work_of_relaxation_ ? 0.2 : 0;
}

// The tree is the likelier to end in a proof the more of the gap it has closed, and the longer the
// incumbent has stood.
double HeuristicWorker::tree_weight() const {
  if (!helper_ || !helper_->has_nodes()) return 0;
  const double stagnation = static_cast<double>(task_.limiter.work() - improved_at_) /
                            static_cast<double>(improved_at_ + kPatience);
  const double tree_size = std::min(static_cast<double>(helper_->nodes()) / kNodesOfQuickTree, 1.0);
  const double closed = helper_->closed_share();
  return 3 + 60 * closed * closed +
         (10 * std::min(0.15 + 4 * closed, 1.0) + 20 * stagnation) * tree_size;
}

std::vector<Pursuit> HeuristicWorker::pursuits() {
  std::vector<Pursuit> all;
  all.push_back(
      {[this] { return has_point() ? 0.5 : 1; }, [this](Index work) { jumps_.run(work); }});
  all.push_back({[this] { return clause_weight(); },
                 [this](Index work) {
                   if (!clauses_) return;
                   clauses_->run(work);
                   if (clauses_->is_proof()) partner_.send_proof();
                 }});
  all.push_back({[this] { return pump_weight(); },
                 [this](Index work) {
                   if (!pump_) pump_.emplace(model_, task_);
                   pump_->run(partner_.relaxed(), work);
                 }});
  for (int k = 0; k < Neighbourhoods::kRules; ++k) {
    const auto rule = static_cast<Neighbourhoods::Rule>(k);
    all.push_back({[this, rule] {
                     if (Neighbourhoods::uses_relaxation(rule))
                       return partner_.relaxed().x.empty() ? 0 : 1.0;
                     return has_point() ? 0.4 : 0;
                   },
                   [this, rule](Index work) {
                     neighbourhoods_.search(rule, partner_.relaxed(),
                                            std::max(4 * work, work_of_relaxation_ / 2));
                   }});
  }
  all.push_back({[this] { return tree_weight(); },
                 [this](Index work) {
                   if (helper_) helper_->help(work);
                 }});
  return all;
}

void HeuristicWorker::follow_tree() {
  while (tree_ != partner_.tree()) {
    tree_ = partner_.tree();
    helper_.reset();
    if (!tree_) return;
    Task task = task_;
    task.partner = &partner_;
    helper_.emplace(tree_, std::move(task));
  }
  if (helper_) helper_->help(0);
}

void HeuristicWorker::run() {
  std::vector<Pursuit> all = pursuits();
  Limiter& limiter = task_.limiter;
  partner_.send_greeting();
  for (double now = 0;;) {
    follow_tree();
    if (partner_.relaxed().x.empty()) work_of_relaxation_ = limiter.work();
    Pursuit* next = &all.front();
    for (Pursuit& pursuit : all) {
      // One that has had to wait gets no credit for that.
      pursuit.share_used = std::max(pursuit.share_used, now);
      if (pursuit.weight() > 0 && pursuit.share_used < next->share_used) next = &pursuit;
    }
    now = next->share_used;
    const double weight = next->weight();
    const Index started = limiter.work();
    const Index finds = task_.incumbent.finds();
    next->run(std::max(std::clamp(started / 32, kShortestTurn, kLongestTurn),
                       Index{200} * model_.by_column.nonzeros()));
    limiter.tick(Limiter::kWorkPerCheck);
    if (task_.incumbent.finds() > finds) improved_at_ = limiter.work();
    for (Pursuit& pursuit : all) pursuit.successes *= kSuccessMemory;
    if (task_.incumbent.finds() > finds) ++next->successes;
    next->share_used +=
        static_cast<double>(limiter.work() - started) / (weight + kSuccessWeight * next->successes);
  }
}

// Presolves the model again with what probing finds. Nothing if no point is left.
std::optional<Model> probed(Model model, Task& task) {
  Domain domain(model, task.limiter);
  Probes probes;
  if (!probe(model, domain, kProbingPerEntry, probes)) return std::nullopt;
  for (int j = 0; j < model.columns(); ++j) {
    if (!model.integer[j]) continue;
    model.lower[j] = domain.lower()[j];
    model.upper[j] = domain.upper()[j];
  }
  add_equations(probes.equivalences, model);
  return presolved(std::move(model), task);
}

}  // namespace

void run_heuristic_worker(Model model, Task task, std::optional<Grid> grid, Partner& partner) {
  Task grid_task = task;
  std::optional<Model> reduced = presolved(std::move(model), task);
  if (reduced) reduced = probed(std::move(*reduced), task);
  if (!reduced) return;
  const bool has_reals = reduced->has_reals();
  HeuristicWorker thread(std::move(*reduced), std::move(task), partner);
  std::optional<Model> whole;
  if (grid && has_reals) {
    grid_task.postsolve_stack = PostsolveStack(std::move(grid->units));
    whole = presolved(std::move(grid->model), grid_task);
  }
  if (whole) {
    thread.add_clause_search(*whole, std::move(grid_task));
  } else {
    thread.add_clause_search();
  }
  thread.run();
}

}  // namespace optimlab::linear
