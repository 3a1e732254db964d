#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/limiter.h"

namespace optimlab::tsp {

struct TsplibFile {
  std::string name;
  std::string weight_type;
  Index cities = 0;
  std::vector<double> coordinates;  // by columns, as are the two below
  std::vector<double> display;
  std::vector<double> weights;
  std::vector<int> tour;         // cities from 1
  std::vector<int> fixed_edges;  // two cities for each
};

struct TsplibFault {
  Index line;
  std::string message;
};

// Throws TsplibFault.
TsplibFile parse_tsplib(std::string_view text, Limiter& limiter);

}  // namespace optimlab::tsp
