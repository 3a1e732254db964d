#pragma once

#include "program/structure/graph_model.h"

// The instructions whose steps depend on the numbers, for the steps that they take on a course.
namespace optimlab::structure {

// Runs a sorting, a factorization or a triangular solve on a memory of terms. False for any other
// instruction.
bool unroll_algebra(const Instruction& in, Term* memory, ExpressionGraph& graph, BranchTrace& trace,
                    Limiter& limiter);

}  // namespace optimlab::structure
