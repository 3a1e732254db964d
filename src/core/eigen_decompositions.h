#pragma once

// As in eigen.h. These take long to parse, so they are kept apart.
#pragma GCC system_header

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>
