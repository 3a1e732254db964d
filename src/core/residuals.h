#pragma once

#include <optional>
#include <vector>

#include "core/algebra.h"

namespace optimlab {

// The numbers whose squares an objective adds up, and what else is known of them. The caller counts
// the evaluations of values().
class Residuals {
 public:
  virtual ~Residuals() = default;

  // These return false unless all is finite.
  virtual bool values(const Vector& x, Vector& result) = 0;
  virtual bool jacobian(const Vector& x, Matrix& result) = 0;

  // The denominators that vary with x, one operation after another, as `divisor_lengths` tells.
  virtual Vector divisors(const Vector& /*x*/) { return {}; }

  // Whether a value can take any time at all, as when R computes it.
  virtual bool is_costly() const = 0;

  // Where there are no exact derivatives, forward differences take half the evaluations.
  virtual void use_forward_differences(bool /*forward*/) {}

  std::vector<Index> divisor_lengths;
  // The columns of data, as far as they are known.
  std::vector<Eigen::Map<const Vector>> data;
  // Set if the best of all fits is wanted: the sum of squares that a constant leaves, or NaN.
  std::optional<double> variation;
};

}  // namespace optimlab
