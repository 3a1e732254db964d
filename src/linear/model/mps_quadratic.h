#pragma once

#include "linear/model/file_model.h"

namespace optimlab::linear {

// The lower triangle of a symmetric matrix that a file gives by one triangle, or by both. Throws a
// FileError if the cells say otherwise, since a guess would be wrong by a factor of two.
std::vector<Cell> lower_triangle(std::vector<Cell> cells, bool both_triangles,
                                 const std::vector<std::string>& names);

}  // namespace optimlab::linear
