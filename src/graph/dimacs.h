#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/limiter.h"

namespace optimlab::graph {

// Vertices are numbered from 1, as in the file, and 0 is none.
struct DimacsFile {
  std::string kind;  // "sp", "max", "min", "edge" or "asn"
  int vertices = 0;
  int source = 0;
  int sink = 0;
  std::vector<int> from;
  std::vector<int> to;
  std::vector<std::vector<double>>
      columns;                 // weight, capacity or cost; or lower, capacity and cost
  std::vector<int> suppliers;  // in an "edge" file, the vertices that have a weight
  std::vector<double> supplies;
};

struct DimacsError {
  Index line;
  std::string message;
};

// Throws DimacsError.
DimacsFile parse_dimacs(std::string_view text, Limiter& limiter);

}  // namespace optimlab::graph
