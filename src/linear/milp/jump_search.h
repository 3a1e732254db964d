#pragma once

#include "linear/milp/task.h"

namespace optimlab::linear {

// Feasibility jump (Luteberget and Sartor, 2023), carried on to better points. With no relaxation,
// one variable at a time jumps to where it does most for the weighted violation of the rows, and
// rows that stay violated gain weight. Once there is an incumbent, the objective is kept below it.
class JumpSearch {
 public:
  JumpSearch(const Model& model, Task task);

  // Goes on for about that much work.
  void run(Index work);

 private:
  struct Row {
    double activity = 0;
    Interval limits;  // widened by the tolerance
    double unit = 1;  // the inverse of its usual entry
    double weight = 1;

    double penalty(double at) const;
  };
  struct Jump {
    int column = -1;
    double to = 0;
    double score = -kInfinity;
  };
  // Numbers below a size, in no order.
  struct Members {
    Indices list;
    Indices place;  // or -1

    explicit Members(int size) : place(size, -1) {}
    void set(int k, bool is_member);
  };

  void start_from_guide();
  void recount();
  double gain_of(int j, double to);
  void consider(Jump jump, Jump& best) const;
  bool is_barred(int j, double to) const;
  void consider_row(int i, Jump& best);
  void repair();
  void economise();
  void make(const Jump& jump);
  void note_room(int j);

  const Model& model_;
  const SparseMatrix by_row_;
  const double objective_step_;
  Task task_;
  Guide guide_;
  Jitter jitter_;
  Numbers x_;
  std::vector<Row> rows_;
  Members violated_;
  Members cheapenable_;  // the variables that could cost less
  std::vector<Index> moved_at_;
  std::vector<Index> barred_until_;  // from going back
  Flags rose_;
  double value_ = 0;
  double aim_ = kInfinity;
  double price_ = 0;  // of a unit of the objective, in weighted violation
  Index steps_ = 0;
  Index unticked_ = 0;
};

}  // namespace optimlab::linear
