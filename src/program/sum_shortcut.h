#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "core/team.h"
#include "program/jet.h"
#include "program/summed_group.h"

namespace optimlab {

// How a machine on numbers of type T runs a SummedGroup. forward() returns false if it cannot.
template <class T>
class SumShortcut {
 public:
  SumShortcut(const std::vector<Instruction>& /*members*/, const T* /*memory*/, Team& /*team*/) {}
  bool forward(T& /*sum*/, Index& /*nonsmooth_count*/, bool /*will_sweep*/, bool /*discards*/) {
    return false;
  }
  void reverse(const T& /*adjoint*/, T* /*adjoints*/, bool /*discards*/) {}
};

template <>
class SumShortcut<double> {
 public:
  SumShortcut(const std::vector<Instruction>& members, const double* memory, Team& team);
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
  SumShortcut(const std::vector<Instruction>& members, const Jet* memory, Team& team);
  bool forward(Jet& sum, Index& nonsmooth_count, bool will_sweep, bool discards);
  void reverse(const Jet& adjoint, Jet* adjoints, bool discards);

 private:
  bool update_values();

  const Jet* memory_;
  std::vector<double> values_;  // of what the group reads, packed together
  std::vector<Span> origins_;   // where those lie in the machine's memory
  std::vector<Address> variables_;
  std::unique_ptr<SummedGroup> group_;  // null if it cannot be expanded
  bool expanded_ = false;
};

}  // namespace optimlab
