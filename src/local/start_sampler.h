#pragma once

#include <cstdint>
#include <vector>

#include "core/box.h"
#include "core/residuals.h"

namespace optimlab {

// Guesses at a parameter of a curve. It is usually a place among the data, a width, a rate, the
// logarithm of one of those, or a pure number near 1. The sequence is the same in every run.
class StartSampler {
 public:
  StartSampler(const Residuals& residuals, const Box& box, const Vector& start);

  // A value for variable j, within its bounds.
  double fresh(Index j);
  // The same, but like `value`.
  double near(Index j, double value);

  double uniform();
  std::size_t below(std::size_t count);

 private:
  double power_of_ten(double least, double most);
  double from_data();
  double within_bounds(Index j, double value);

  const Box& box_;
  const Vector& start_;
  std::vector<std::vector<double>> columns_;  // distinct values, in rising order
  std::uint64_t state_ = 0;
};

}  // namespace optimlab
