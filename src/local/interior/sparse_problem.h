#pragma once

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "program/sparse/derivatives.h"

namespace optimlab::interior {

// The programs along one choice of branches.
class Unrolling {
 public:
  explicit Unrolling(sparse::Tape recorded) : tape(std::move(recorded)) {}

  sparse::Tape tape;

  sparse::Derivatives& derivatives(Limiter& limiter) {
    if (!derivatives_) derivatives_.emplace(tape, limiter);
    return *derivatives_;
  }

 private:
  std::optional<sparse::Derivatives> derivatives_;
};

// A point with all that was computed there.
struct Sample {
  Vector x;
  double f = kNaN;  // in the minimised sign
  Vector rows;      // the equalities, and then the inequalities
  std::vector<double> nodes;
  std::shared_ptr<Unrolling> unrolling;
};

// A bound that does not fix its variable. Its slack is side * (x - at).
struct Bound {
  Index variable;
  double side;
  double at;
};

// Minimise the first output of the programs, where the next are 0 and the last at most 0.
class SparseProblem {
 public:
  struct Statement {
    std::vector<const Program*> programs;
    Index equalities;
    double sign;
    Vector lower;
    Vector upper;
    Vector start;
  };

  SparseProblem(Statement statement, Limiter& limiter);

  // Empty where some value is not finite, or is R's to compute. The branches of `near` are tried
  // first. Throws structure::Obstacle if the programs cannot be unrolled at any point.
  std::optional<Sample> sample(const Vector& x, const Sample* near = nullptr);

  Index variables() const { return statement_.start.size(); }
  Index rows() const { return rows_; }
  Index equalities() const { return statement_.equalities; }
  Index inequalities() const { return rows_ - statement_.equalities; }
  const Vector& start() const { return statement_.start; }
  const Vector& lower() const { return statement_.lower; }
  const Vector& upper() const { return statement_.upper; }
  bool is_fixed(Index j) const { return lower()[j] == upper()[j]; }
  const std::vector<Bound>& bounds() const { return bounds_; }
  // The inequalities and then the bounds: all that have a slack.
  Index slack_count() const { return inequalities() + static_cast<Index>(bounds_.size()); }

  Vector projected(const Vector& x) const { return x.cwiseMax(lower()).cwiseMin(upper()); }
  // The sizes against which changes in the variables count as small.
  Vector sizes(const Vector& x) const {
    return x.cwiseAbs().cwiseMax(least_sizes_).cwiseMin(widths_);
  }
  // The largest change in a variable, as a share of its size.
  double share(const Vector& x, const Vector& move) const {
    return move.cwiseQuotient(sizes(x)).lpNorm<Eigen::Infinity>();
  }
  Vector violations(const Vector& rows) const;
  Limiter& limiter() const { return limiter_; }

 private:
  Statement statement_;
  Limiter& limiter_;
  Index rows_ = -1;
  std::vector<Bound> bounds_;
  Vector least_sizes_;
  Vector widths_;
};

// A number from -1 to 1 that looks random, and is the same in every run.
double scattered(Index i, Index draw);

// The upper median of the positive entries, or `otherwise` if there are none.
double typical_positive(const Vector& values, double otherwise);

}  // namespace optimlab::interior
