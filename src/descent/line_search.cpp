#include "descent/line_search.h"

#include <map>

namespace optimlab {

LineSearch::LineSearch(const std::string& name, Index grid_points) : points(grid_points) {
  static const std::map<std::string, Rule> kRules = {
      {"grid", search_grid}, {"full_grid", search_full_grid}, {"exact", search_exactly}};
  rule = kRules.at(name);
}

}  // namespace optimlab
