#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "program/structure/graph_model.h"
#include "program/structure/sparse_rows.h"

namespace optimlab::structure {

// What a glance at the instructions tells. Only read_matrices() can confirm it.
bool may_be_quadratic(const ModelPrograms& programs);

// Optimise constant + cost'x + x'Qx / 2 subject to Ax = rhs or Ax <= rhs, within the bounds.
// The user's variables and rows come first. Further rows hold the extra variables: inequalities for
// those that stand for kinks, and then equalities for those that stand for sums.
struct MatrixModel {
  std::vector<double> cost;
  double constant = 0;
  SparseRows quadratic;  // the upper triangle of Q
  SparseRows columns;    // the transpose of A
  std::vector<double> rhs;
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<const char*> extras;  // "abs", "max", "min" or "sum"
  bool has_lost_constants = false;
};

// Where the model is not linear or quadratic, and why.
struct Nonlinearity {
  const char* function;  // "f", "equality" or "inequality"
  Index row;             // as in `rows` below; 0 if no single row is at fault
  std::string reason;
};

// Which squared sums get a variable of their own. Multiplying them out is usually faster, but loses
// digits where the squares are small beside their terms.
enum class NamedSums : std::uint8_t { Long, All };

// `rows` orders the user's constraints, which are numbered from 1 with the equalities first. A
// negative number turns an inequality round, into Ax >= rhs. Throws Nonlinearity.
MatrixModel read_matrices(const ModelPrograms& programs, const std::vector<int>& rows,
                          NamedSums named, Limiter& limiter);

}  // namespace optimlab::structure
