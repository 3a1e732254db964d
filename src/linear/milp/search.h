#pragma once

#include "linear/milp/incumbent.h"
#include "linear/milp/node_queue.h"
#include "linear/milp/probing.h"
#include "linear/milp/pseudocosts.h"
#include "linear/milp/relaxation.h"

namespace optimlab::linear {

// One model to be searched: the user's, what is left of it after a restart, or a neighbourhood
// that a heuristic looks into. All share one incumbent and one scale of the objective.
struct Task {
  Incumbent& incumbent;
  Watch& watch;
  MilpResult& totals;
  // Takes a point of this model to the incumbent, and returns what Incumbent::offer() does.
  std::function<double(const Numbers&)> offer;
  Numbers guide;  // the best point in this model's variables, if there is one
  Index most_nodes;
  Index last_pivot = std::numeric_limits<Index>::max();
  bool is_heuristic = false;
  bool presolve = true;
  int restarts = 0;
};

enum class SearchEnd : std::uint8_t { Exhausted, Limit, Unbounded };

// Presolves the model and searches it.
SearchEnd search(Model model, Task task);

// Branch and cut on one presolved model. Its parts are spread over the search_*.cpp files.
class Search {
 public:
  Search(Model model, Task task);
  SearchEnd run();

 private:
  enum class Verdict : std::uint8_t { Pruned, Changed, Branch };
  enum class DiveRule : std::uint8_t { Locks, Pseudocost, VectorLength, Guided, Fraction };
  struct Split {
    int column = -1;
    double below = 0;  // the upper bound of the lower branch
  };

  double cutoff() const;
  double offer(const Numbers& x);
  LpEnd solve_relaxation() { return lp_.solve(domain_, cutoff()); }
  const Model& model() const { return lp_.model(); }
  void report_bound(double bound);
  Model current_model(bool with_cuts) const;

  // The root.
  bool cut_rounds();
  bool separate();
  bool tighten_root();
  bool deserves_restart() const;
  bool cuts_are_a_burden() const;
  SearchEnd restart();

  // The tree.
  SearchEnd explore();
  void plunge(Node node, bool thorough);
  bool enter(const Node& node);
  bool process(Node& node, Split& split);
  Verdict judge_integral(Split& split);
  void fix_by_reduced_costs();
  void decide(BoundChange change);
  bool at_limit() const;

  // Branching.
  Verdict choose_split(Split& split);
  double try_branch(BoundChange branch, Index most_pivots);
  Node make_children(Node& node, Split split);

  // Heuristics.
  void count_locks();
  void round_by_locks();
  void run_heuristics();
  void dive(DiveRule rule, Index most_pivots);
  BoundChange choose_dive(DiveRule rule) const;
  void search_neighbourhood(bool around_guide);

  Task task_;
  Domain domain_;
  Relaxation lp_;
  Pseudocosts pseudocosts_;
  NodeQueue queue_;
  std::vector<Implication> implications_;
  std::vector<BoundChange> decisions_;  // made at this node
  Relaxation::Snapshot snapshot_;
  Basis basis_;
  Entries candidates_;
  Numbers point_;
  Indices up_locks_;
  Indices down_locks_;
  Jitter jitter_;
  double objective_step_ = 0;
  double guide_value_ = kInfinity;

  // The root's solution, which fixes more variables each time the incumbent improves.
  double root_bound_ = -kInfinity;
  Numbers root_x_;
  Entries root_reduced_costs_;
  double root_cutoff_ = kInfinity;
  double cut_gain_ = 0;
  double cut_burden_ = 0;  // their nonzeros for each of the model's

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
