#pragma once

#include "linear/milp/cliques.h"
#include "linear/milp/conflict_analysis.h"
#include "linear/milp/node_queue.h"
#include "linear/milp/partner.h"
#include "linear/milp/probing.h"
#include "linear/milp/pseudocosts.h"
#include "linear/milp/relaxation.h"
#include "linear/milp/symmetry.h"
#include "linear/milp/task.h"

namespace optimlab::linear {

// From a solution at the root: the objective is at least  bound + rate * (x[column] - value).
struct ReducedCost {
  int column;
  double rate;
  double value;
  double bound;
};

// The root's solution, which fixes more variables each time the incumbent improves.
struct RootSolution {
  double bound = -kInfinity;
  Numbers x;
  std::vector<ReducedCost> reduced_costs;  // by slot, the strongest of all rounds
  double cut_gain = 0;
  double cut_burden = 0;  // their nonzeros for each of the model's
  Index work = 0;         // of the first relaxation
  Index solved_at = 0;
  double most_leaves = kInfinity;
};

// What another thread needs to search nodes of a tree.
struct SharedTree {
  Model model;
  int first_cut;
  PostsolveStack postsolve_stack;
  RootSolution root;
  Pseudocosts pseudocosts;
  std::vector<Implication> implications;
  double cut_gain;
  std::shared_ptr<const Symmetry> symmetry;
};

enum class SearchEnd : std::uint8_t { Exhausted, Limit, Unbounded };

// The number of ways to choose the integers.
double most_leaves(const Model& model);
// A tree of this size is searched sooner than anything could shorten it.
constexpr double kLeavesOfSmallTree = 128;

// Adds the presolve to the task's postsolve_stack. Nothing if no point is left.
std::optional<Model> presolved(Model model, Task& task);

// Presolves the model and searches it.
SearchEnd search(Model model, Task task);

// The sub-MIP of every neighbourhood search: a short branch and cut on `part`, in one thread.
inline SearchEnd search_sub_mip(Model part, Task task, Index most_nodes) {
  task.partner = nullptr;
  task.is_heuristic = task.presolve = true;
  task.most_nodes = most_nodes;
  task.cut_work = 0;
  return search(std::move(part), std::move(task));
}

// Branch and cut on one presolved model. Its parts are spread over the search_*.cpp files.
class Search {
 public:
  // `given` is the model before its cliques were merged, for its symmetries; it may be empty.
  Search(Model model, Model given, Task task);
  SearchEnd run();

  // In the second thread, which searches the nodes that it is given.
  Search(std::shared_ptr<const SharedTree> tree, Task task);
  void help(Index work);
  Index nodes() const { return nodes_; }
  bool has_nodes() const { return !queue_.empty(); }
  // Of the gap between the root's bound and the incumbent.
  double closed_share() const;

 private:
  enum class Verdict : std::uint8_t { Pruned, Changed, Branch };
  enum class DiveRule : std::uint8_t { Locks, Pseudocost, VectorLength, Guided, Fraction };
  struct Average {
    double sum = 0;
    double count = 0;

    void add(double value) {
      sum += value;
      ++count;
    }
    double mean() const { return sum / std::max(count, 1.0); }
  };
  struct Split {
    int column = -1;
    double below = 0;  // the upper bound of the lower branch
  };

  double cutoff() const { return task_.incumbent.cutoff(objective_step_, model().offset); }
  double offer(const Numbers& x) { return task_.offer(x); }
  LpEnd solve_relaxation() { return lp_.solve(domain_, cutoff()); }
  const Model& model() const { return lp_.model(); }
  void report_bound(double bound);
  Model current_model(bool with_cuts) const;

  static bool has_short_objective(const Model& model);

  // The root.
  void note_reduced_costs();
  void note_root_solution();
  bool tree_repays_effort() const;
  bool tighten_root();
  bool deserves_restart() const;
  void find_symmetry();
  SearchEnd restart();

  // Cuts.
  double cut_work_spent() const;
  double least_round_gain() const;
  bool cut_rounds();
  bool deserves_more_rounds() const;
  bool separate(int patience);
  bool deserves_cuts() const;
  LpEnd cut_at_node();
  double share_closed_by_cuts() const;
  bool cuts_are_a_burden() const;
  bool cuts_may_mislead() const;
  void drop_cuts();

  // The tree.
  SearchEnd explore();
  bool prune();
  void plunge();
  void plunge(Node node, bool thorough);
  void take_branch(const Node& node);
  bool enter(const Node& node);
  bool process(Node& node, Split& split, bool may_cut);
  Verdict judge_integral(Split& split);
  void fix_by_reduced_costs();
  void decide(BoundChange change);
  bool at_limit() const;

  // Conflicts.
  bool may_learn() const;
  bool propagate();
  void learn_from_relaxation(LpEnd end);
  void note_lesson(bool learned, Index work_before);

  // Sharing the tree.
  bool is_shared() const;
  bool deserves_sharing() const;
  bool keeps_partner_waiting(Index plunge_started) const;
  void share_tree();
  void send_relaxed();
  void exchange_nodes();
  void give_nodes(const TreeReport& other);
  double least_open_bound() const;

  // Branching.
  Verdict choose_split(Split& split);
  double try_branch(BoundChange branch, Index most_pivots);
  Indices twins_of(int j, const Path* path);
  Node make_children(Node& node, Split split);

  // Heuristics.
  void count_locks();
  void round_by_locks();
  double open_gap() const;
  void run_heuristics();
  void dive(DiveRule rule, Index most_pivots);
  std::vector<BoundChange> choose_dive(DiveRule rule, int count) const;
  void search_neighbourhood(bool around_guide);

  Task task_;
  Model given_;
  Domain domain_;
  ConflictAnalysis analysis_;
  Relaxation lp_;
  Pseudocosts pseudocosts_;
  NodeQueue queue_;
  CutPool pool_;
  std::optional<Cliques> cliques_;
  Probes probes_;
  std::shared_ptr<const Symmetry> symmetry_;  // once it has been looked for
  std::vector<BoundChange> decisions_;        // made at this node
  int branchings_ = 0;                        // among them
  Guide guide_;
  Entries proof_;
  Relaxation::Snapshot snapshot_;
  Entries candidates_;
  Numbers point_;
  Indices up_locks_;
  Indices down_locks_;
  Jitter jitter_;
  double objective_step_ = 0;

  RootSolution root_;
  double root_cutoff_ = kInfinity;

  Index first_work_ = 0;  // of the tree
  Index learning_work_ = 0;
  Index conflicts_ = 0;
  Index lessons_ = 0;

  double round_gain_ = 0;  // of the last rounds at the root
  Index cut_work_ = 0;     // in the tree
  Average cut_gains_;
  Average branch_gains_;
  Average bound_moves_;  // 1 for each strong branching that moved the bound, else 0

  std::shared_ptr<const SharedTree> shared_;
  TreeReport reported_;  // with the counts since the start
  Index next_report_ = 0;
  bool is_helper_ = false;
  bool is_refuted_ = false;  // nothing is left of the root

  Index plunges_ = 0;
  Index nodes_ = 0;
  Index node_pivots_ = 0;
  Index trial_pivots_ = 0;
  Index dive_pivots_ = 0;
  Index neighbourhood_pivots_ = 0;
  int dives_ = 0;
  int dive_successes_ = 0;
  int neighbourhoods_ = 0;
  int neighbourhood_successes_ = 0;
  Index next_neighbourhood_ = 0;
};

}  // namespace optimlab::linear
