#pragma once

#include <optional>
#include <vector>

#include "core/limiter.h"
#include "program/program.h"

namespace optimlab {

// The coefficients of a program of one variable around x, up to the power `order`.
// Empty if the program leaves the point to R.
std::optional<std::vector<double>> taylor_coefficients(const Program& program, double x,
                                                       Index order, Limiter& limiter);

// The same where x may lie on a tie. A coefficient on which the two sides do not agree is NaN.
std::optional<std::vector<double>> two_sided_taylor_coefficients(const Program& program, double x,
                                                                 Index order, Limiter& limiter);

}  // namespace optimlab
