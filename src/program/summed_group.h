#pragma once

#include <array>
#include <deque>
#include <optional>
#include <vector>

#include "core/algebra.h"
#include "program/dense.h"
#include "program/lane_kernels.h"
#include "program/passes.h"

namespace optimlab {

// A fused group of which only the sum is read, as in a likelihood. The sum's adjoint is one number
// that can be applied afterwards, so each block is run and swept at once, while it is in the cache,
// and no inner result is ever kept. In a regression one input is a design matrix times a vector.
// That product and its reverse are then taken along, so that the matrix is read from memory once.
class SummedGroup {
 public:
  // A stretch of the program's memory that the group reads.
  struct Input {
    Span span;
    std::vector<double> slopes;  // of the sum; empty if the input carries no derivative
    bool needs_clearing = true;
  };

  struct Design {
    Stretch matrix;
    Address coefficients;
    Address product;
  };

  SummedGroup(const std::vector<Instruction>& members, double* memory,
              const std::optional<Design>& design = std::nullopt);
  SummedGroup(const SummedGroup&) = delete;
  SummedGroup& operator=(const SummedGroup&) = delete;

  // Finds the sum, and with `sweeps` the slopes too.
  void run(bool sweeps, bool discards);

  // Finds the slopes unless the last run did. The memory has to be as it was then.
  void sweep(bool discards);
  bool is_swept(bool discards) const { return variables_.empty() || swept_discarding_ == discards; }

  // Adds adjoint * slopes to the inputs' adjoints.
  void push(double adjoint, double* adjoints, bool discards);

  // Whether only a few single numbers and the design's product carry derivatives, so that expand()
  // is possible.
  bool can_expand() const;

  // The sum, with its slopes and its second derivatives by the variables. False unless all is
  // finite.
  bool expand();
  // The second derivatives of the last member alone, which for a square are those of Gauss-Newton.
  bool expand_squares();

  const std::vector<Input>& inputs() const { return inputs_; }
  const std::vector<const Input*>& variables() const { return variables_; }
  const Matrix& curvature() const { return curvature_; }
  // The variable that is the design's product, or -1. Its second derivatives, with itself and with
  // each other variable, are kept for each row.
  Index design_variable() const { return design_variable_; }
  const Matrix& row_curvature() const { return row_curvature_; }
  const Vector& coefficient_slopes() const { return coefficient_slopes_; }
  long double sum() const { return sum_; }
  Index nonsmooth_count() const { return nonsmooth_count_; }

 private:
  struct alignas(64) Buffer {
    std::array<double, kFusedBlock> numbers;
  };

  struct Side {
    const double* values = nullptr;
    Index member = -1;  // the one that computes it, or else
    Index input = -1;
    bool varies = false;
    bool active = false;
    double* adjoint = nullptr;  // null if there is nothing to push
    bool first_push = false;
    bool same_in_each_block = false;

    Index offset(Index first) const { return member < 0 && varies ? first : 0; }
  };

  struct Step {
    Op op;
    bool watched;
    double* result;
    std::array<Side, 2> sides;
    double* adjoint;
    bool adjoint_is_uniform = false;
    double sign = 1;  // by which `adjoint` has yet to be multiplied

    Lanes<double> lanes(Index first, Index length) const;
  };

  // The derivatives of one block of results by each variable; null where they are zero.
  using Tangents = std::vector<const double*>;

  double* new_buffer() { return buffers_.emplace_back().numbers.data(); }
  double* spare_buffer();
  void find_inputs(const std::vector<Instruction>& members);
  void plan_sweep(const std::vector<Instruction>& members);
  void run_blocks(bool sweeps, bool expands, bool discards);
  void multiply_design(Index first);
  void reverse_design(Index first);
  void push_design(double adjoint, double* adjoints, bool discards);
  void forward_block(Index first, Index length);
  void sweep_block(Index first, Index length, bool discards);
  void expand_block(Index first, Index length);
  void add_curvature(const Tangents& left, const Tangents& right, const double* weight, Index first,
                     Index length);

  Index length_;
  std::deque<Buffer> buffers_;
  double* zeros_;
  double* ones_;
  std::vector<Input> inputs_;
  std::vector<const Input*> variables_;
  std::vector<Step> steps_;
  long double sum_ = 0;
  Index nonsmooth_count_ = 0;
  std::optional<bool> swept_discarding_;  // empty until the slopes belong to the last run

  double* memory_;
  std::optional<Design> design_;
  Index design_variable_ = -1;
  Index stretch_rows_ = 0;  // so many of the design stay in the cache
  Vector coefficient_slopes_;
  Matrix row_curvature_;

  std::vector<double*> spares_;
  std::size_t spares_used_ = 0;
  std::vector<Tangents> tangents_;  // of the members, then of the inputs
  Matrix curvature_;
  bool only_last_curves_ = false;
};

}  // namespace optimlab
