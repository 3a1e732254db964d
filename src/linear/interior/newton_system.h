#pragma once

#include "core/sparse_ldl.h"
#include "linear/interior/quadratic_model.h"
#include "linear/interior/tactics.h"

namespace optimlab::linear {

// The equations of a step dx, dy of a scaled model. Each variable and each row is an item, and has
// an entry of the barrier diagonal D, with which its bounds resist a move:
//
//   (Q + D) dx - A' dy = rhs      for the variables
//   A dx + dy / D      = rhs      for the rows
//
// An infinite entry fixes a variable and makes a row an equation, and a row with none is
// idle.
class NewtonSystem {
 public:
  NewtonSystem(const QuadraticModel& model, const Tactics& tactics, Limiter& limiter);

  void factorize(const Vector& barrier_diagonal);
  // The size of the duals over that of the point. The regularisation then disturbs both alike.
  void set_balance(double balance) { balance_ = balance; }
  // Returns false after a breakdown.
  bool solve(const Vector& rhs, Vector& step);

  // Of a factorisation, in solves.
  double relative_cost() const;
  // Of a factorisation with its solves, in about nanoseconds.
  double work_of_step() const;

 private:
  SymmetricPattern pattern_of(const QuadraticModel& model);

  Tactics tactics_;
  int columns_;
  Vector values_;
  SparseLdl factor_;
  Vector diagonal_;
  Vector regularisation_;
  double shift_;
  double balance_ = 1;
  int failures_ = 0;
  int since_failure_ = 0;
};

}  // namespace optimlab::linear
