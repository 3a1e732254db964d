#pragma once

#include <vector>

#include "local/stage.h"

namespace optimlab {

// The Nelder-Mead simplex, with Gao and Han's coefficients for many variables. It starts afresh
// whenever it has collapsed, until that stops helping. A step is an improvement of the best vertex.
class NelderMead final : public Stage {
 public:
  explicit NelderMead(Objective& objective) : objective_(objective) {}

  bool advance(const Point& current, Point& next) override;

 private:
  void spread_around(const Point& centre);
  // Makes one move, and returns its name.
  const char* transform();
  void sort_after(const char* move);
  void note_point(const char* table, const Point& point) const;
  bool collapsed() const;
  Point vertex_at(Vector x);

  Objective& objective_;
  std::vector<Point> vertices_;  // best first
  double value_at_restart_ = kNaN;
  int restarts_ = 0;
  Index transformations_ = 0;
  double noted_moves_ = 0;
};

}  // namespace optimlab
