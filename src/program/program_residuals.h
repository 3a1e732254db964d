#pragma once

#include <memory>

#include "core/limiter.h"
#include "core/residuals.h"
#include "program/squares.h"

namespace optimlab {

// The residuals of a program that leaves no call to R: its `squares`, which must outlive them, or
// with none its output.
std::unique_ptr<Residuals> residuals_of(const Program& program, const Squares* squares,
                                        Limiter& limiter);

// The program's constant vectors.
std::vector<Eigen::Map<const Vector>> data_of(const Program& program);

}  // namespace optimlab
