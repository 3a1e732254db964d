#include "course/line_search.h"

#include <map>

namespace optimlab {

LineSearch::LineSearch(const std::string& name, Index grid_points, Index drawn_points,
                       Random& stream)
    : points(grid_points), samples(drawn_points), random(&stream) {
  static const std::map<std::string, Rule> kRules = {{"grid", search_grid},
                                                     {"full_grid", search_full_grid},
                                                     {"monte_carlo", search_monte_carlo},
                                                     {"golden", search_golden},
                                                     {"fibonacci", search_fibonacci},
                                                     {"bisection", search_bisection},
                                                     {"halving", search_halving},
                                                     {"parabola", search_parabola},
                                                     {"exact", search_exactly},
                                                     {"armijo", search_armijo},
                                                     {"wolfe", search_wolfe}};
  rule = kRules.at(name);
}

bool LineSearch::is_random() const { return rule == search_monte_carlo; }

bool LineSearch::is_inexact() const { return rule == search_armijo || rule == search_wolfe; }

}  // namespace optimlab
