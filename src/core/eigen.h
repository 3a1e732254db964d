#pragma once

// Eigen's own code draws a thousand warnings from g++, which would bury an installation's output.
#pragma GCC system_header

#include <Eigen/Core>
#include <Eigen/Jacobi>
