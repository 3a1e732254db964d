#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "core/limiter.h"
#include "program/jet.h"
#include "program/summed_group.h"

namespace optimlab {

// How a machine on numbers of type T runs a SummedGroup. forward() returns false if it cannot.
// `design` is null, or the product that the group takes along; see ProductShape::group.
template <class T>
class SumShortcut {
 public:
  SumShortcut(const Program& /*program*/, const std::vector<Instruction>& /*members*/,
              const Instruction* /*design*/, const T* /*memory*/, Limiter& /*limiter*/) {}
  bool forward(T& /*sum*/, Index& /*nonsmooth_count*/, bool /*will_sweep*/, bool /*discards*/) {
    return false;
  }
  void reverse(const T& /*adjoint*/, T* /*adjoints*/, bool /*discards*/) {}
};

template <>
class SumShortcut<double> {
 public:
  SumShortcut(const Program& program, const std::vector<Instruction>& members,
              const Instruction* design, double* memory, Limiter& limiter);
  bool forward(double& sum, Index& nonsmooth_count, bool will_sweep, bool discards);
  void reverse(double adjoint, double* adjoints, bool discards);

 private:
  std::deque<SummedGroup> parts_;  // of a long sum, for threads to share
  Team& team_;
};

// On jets the sum is replaced by its quadratic model, which serves every direction at one point.
template <>
class SumShortcut<Jet> {
 public:
  SumShortcut(const Program& program, const std::vector<Instruction>& members,
              const Instruction* design, const Jet* memory, Limiter& limiter);
  bool forward(Jet& sum, Index& nonsmooth_count, bool will_sweep, bool discards);
  void reverse(const Jet& adjoint, Jet* adjoints, bool discards);

 private:
  // Numbers of the machine's memory that can change, and their place in values_.
  struct Copy {
    Span from;
    Address to;
  };

  Address place(const Program& program, Span span);
  bool update_values();
  bool expand();

  const Jet* memory_;
  Limiter& limiter_;
  std::vector<double> values_;  // of what the group reads, packed together
  std::vector<Copy> copies_;
  std::optional<SummedGroup::Design> design_;
  std::unique_ptr<SummedGroup> group_;  // null if it cannot be expanded

  // Of the model: the group's single numbers, and then the design's coefficients.
  std::vector<Address> variables_;
  Vector slopes_;
  Matrix curvature_;
  bool expanded_ = false;
};

}  // namespace optimlab
