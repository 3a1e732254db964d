#pragma once

#include <string>

#include "descent/line.h"

namespace optimlab {

// A rule for choosing t on a Line. Its answer is the line's best trial.
struct LineSearch {
  using Rule = void (*)(Line&, const LineSearch&);

  LineSearch(const std::string& name, Index grid_points);

  void run(Line& line) const { rule(line, *this); }

  Rule rule;
  Index points;
};

void search_grid(Line& line, const LineSearch& search);
void search_full_grid(Line& line, const LineSearch& search);
void search_exactly(Line& line, const LineSearch& search);

}  // namespace optimlab
