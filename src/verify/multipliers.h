#pragma once

#include "core/algebra.h"
#include "core/limiter.h"

namespace optimlab {

// The y that makes gradient + normals' y shortest. Each row of `normals` is a constraint's.
Vector free_multipliers(const Matrix& normals, const Vector& gradient, Limiter& limiter);

// The same with y >= 0 from position `first_signed` on, by the method of Lawson and Hanson.
Vector signed_multipliers(const Matrix& normals, const Vector& gradient, Index first_signed,
                          Limiter& limiter);

}  // namespace optimlab
