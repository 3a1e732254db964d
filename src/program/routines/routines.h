#pragma once

#include <cstdint>
#include <memory>

#include "program/program.h"

// The routines that need nothing of R's. Where one calls a subprogram, the last of its arguments
// are what that has captured.
namespace optimlab::routines {

// Arguments: the state z at the start, and the lengths of some intervals of time. Result: the state
// at the end of each. Over one interval dz/ds = rates(z, length), for s from 0 to 1.
std::shared_ptr<Routine> differential_equation(Program rates, Index intervals, Accuracy accuracy,
                                               double longest_step);

// Which way f is known to run, if the interval may be widened until f changes sign in it.
enum class Widening : std::uint8_t { None, Either, Rising, Falling };

// Arguments: the ends of an interval. Result: the root of f that uniroot() nears at this tolerance.
std::shared_ptr<Routine> root(Program f, Widening widening, double tolerance);

std::shared_ptr<Routine> matrix_exponential(Index order);

}  // namespace optimlab::routines
