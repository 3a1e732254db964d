#pragma once

#include <vector>

#include "program/program.h"

namespace optimlab {

// The program's value as a constant plus the sum of weights[i] * memory[residuals[i]]^2, with
// weights all of one sign.
struct Squares {
  std::vector<Address> residuals;
  std::vector<double> weights;
  bool has_constant = false;
};

// Has no terms unless the program is straight-line code of that form.
Squares find_squares(const Program& program);

}  // namespace optimlab
