#pragma once

#include <cstdint>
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
  // In the order of `simplex_moves` in R.
  enum class Move : std::uint8_t { Spread, Reflect, Expand, Contract, Shrink };

  void spread_around(const Point& centre);
  Move transform();
  void sort_after(Move move);
  void note_point(const char* table, const Point& point) const;
  bool collapsed() const;
  Point vertex_at(Vector x);

  Objective& objective_;
  std::vector<Point> vertices_;  // best first
  double value_at_restart_ = kNaN;
  int restarts_ = 0;
  Index transformations_ = 0;
};

}  // namespace optimlab
