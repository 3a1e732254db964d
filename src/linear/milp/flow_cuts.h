#pragma once

#include "linear/milp/cut_pool.h"
#include "linear/milp/probing.h"

namespace optimlab::linear {

// Cuts for flows that a binary variable switches on, as with fixed charges and set-ups.
class FlowSeparator {
 public:
  // Only the first `rows` rows are read.
  FlowSeparator(const Model& model, int rows, const std::vector<Implication>& implications,
                const Numbers& x, CutPool& pool, Limiter& limiter);

  // Flow covers (Padberg, Van Roy and Wolsey, 1985): arcs that together could carry too much.
  void add_cover_cuts();
  // Along a path of balances, such as the periods of a plan, no set-up needs to count for more than
  // the demand that is still to come (Van Roy and Wolsey, 1987).
  void add_path_cuts();
  // The arcs into a set of balances must be open far enough for its demand. A set grows greedily
  // against the flow (Ortega and Wolsey, 2003).
  void add_cut_set_cuts();

 private:
  // The real variable is at most capacity * x[binary], and at least 0.
  struct Switch {
    int binary = -1;
    double capacity = kInfinity;
  };
  // The flow  weight * (x[column] - base)  of a row, which lies between 0 and `capacity`.
  struct Arc {
    int column;
    double weight;
    double base;
    double capacity;
    int binary;  // or -1, if it is always open
    bool is_inflow;
    double flow;
    double open;
    bool in_cover = false;
  };

  void read_switch(int i);
  void note_switch(int j, int binary, double capacity);
  bool read_arcs(int i, double sign, double& limit);
  double choose_cover(double limit);
  void cut_cover(double limit, double excess);
  void follow_path(int i, double sign);
  bool add_balance(int i, double weight, double& demand);
  void offer_path_cut(double demand);
  Entry next_balance(const Indices& path) const;
  void grow_cut_set(int i, double sign, const SparseMatrix& in_use);
  Entry inflow_term(int j, double entry, double demand) const;
  Entry row_to_cancel(int j, const Entries& set, double demand) const;
  double demand_of(Entry row) const;
  void offer_cut_set(const Entries& set, double demand);
  void offer_sum(double limit);

  const Model& model_;
  const int rows_;
  const Numbers& x_;
  const SparseMatrix by_row_;
  CutPool& pool_;
  Limiter& limiter_;
  std::vector<Switch> switches_;
  Flags is_switch_row_;
  Flags has_switched_flow_;
  Numbers least_activity_;  // of each row, with all variables at their lower bounds
  std::vector<Arc> arcs_;
  SparseVector balance_;
  SparseVector plain_;     // each variable's coefficient in a path cut
  SparseVector switched_;  // and that of its switch, if that stands in for it
  SparseVector sum_;
  Entries entries_;
};

}  // namespace optimlab::linear
