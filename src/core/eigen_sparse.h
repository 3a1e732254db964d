#pragma once

// As in core/eigen.h.
#pragma GCC system_header

#include <Eigen/SparseCore>
