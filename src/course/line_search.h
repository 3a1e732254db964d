#pragma once

#include <string>

#include "core/random.h"
#include "course/line.h"

namespace optimlab {

// A rule for choosing t on a Line. Its answer is the line's best trial.
struct LineSearch {
  using Rule = void (*)(Line&, const LineSearch&);

  LineSearch(const std::string& name, Index grid_points, Index drawn_points, Random& stream);

  void run(Line& line) const { rule(line, *this); }

  // A rule that draws its points may succeed where it has just failed.
  bool is_random() const;
  // Whether it tests each trial by Armijo's condition.
  bool is_inexact() const;

  Rule rule;
  Index points;
  Index samples;
  Random* random;
  double longest = 1;  // the largest t of the exact search
  double armijo_constant = kNaN;
  double wolfe_constant = kNaN;
  double backtrack_factor = kNaN;
};

void search_grid(Line& line, const LineSearch& search);
void search_full_grid(Line& line, const LineSearch& search);
void search_monte_carlo(Line& line, const LineSearch& search);
void search_golden(Line& line, const LineSearch& search);
void search_fibonacci(Line& line, const LineSearch& search);
void search_bisection(Line& line, const LineSearch& search);
void search_halving(Line& line, const LineSearch& search);
void search_parabola(Line& line, const LineSearch& search);
void search_exactly(Line& line, const LineSearch& search);
void search_armijo(Line& line, const LineSearch& search);
void search_wolfe(Line& line, const LineSearch& search);

}  // namespace optimlab
