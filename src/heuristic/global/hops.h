#pragma once

#include <vector>

#include "heuristic/space.h"

namespace optimlab::heuristic {

// The ways to leave a basin. Each is chosen more often the more it has led to better ones, for
// the work that its descents take.
class Hops {
 public:
  enum class Landing : std::uint8_t { Better, Same, Worse };

  Hops(const Space& space, Generator& random);

  void hop(Vector& x);
  // How the latest hop went, whose descent took it from one optimum to another.
  void learn(Landing landing, const Vector& from, const Vector& to, double work);

  // The length of a shake that often leaves a basin, as a share of the box.
  double radius() const { return radius_; }

 private:
  enum class Kind : std::uint8_t { Shake, Leap, Redraw, Repeat, Exchange, Relocate, Reorder };

  struct Way {
    Kind kind;
    // For Relocate, which reads x as points with this many coordinates, in rows or in columns.
    Index dimensions = 0;
    bool by_rows = false;
    double tries = 0;
    double gains = 0;
    double work = 0;
  };

  void choose();
  void shift(Vector& x, Index i, double share);
  void shake(Vector& x, double radius);
  void redraw(Vector& x);
  void relocate(Vector& x, const Way& way);

  const Space& space_;
  Generator& random_;
  Index n_;
  std::vector<Way> ways_;
  std::size_t chosen_ = 0;
  double radius_ = 0.1;
  std::vector<Vector> strides_;  // from one optimum to a neighbouring one
  std::size_t strides_seen_ = 0;
};

}  // namespace optimlab::heuristic
