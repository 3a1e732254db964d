#pragma once

#include "heuristic/space.h"

namespace optimlab::heuristic {

enum class MoveKind : std::uint8_t { Uniform, Gaussian, Flip, Step, Swap, Insert, TwoOpt, User };

// Swaps positions i and j, moves the entry at i to j, or reverses all from one to the other.
void rearrange(MoveKind kind, double* x, Index i, Index j);

struct NeighbourhoodSettings {
  MoveKind kind = MoveKind::Uniform;
  Vector radius;
  Hook user;
  bool user_is_random = true;
  bool many_sizes = false;  // whole numbers with a wide range take long and short moves
  Index most = 1;           // a larger neighbourhood is sampled
};

class Neighbourhood {
 public:
  Neighbourhood(const Space& space, Generator& random, Limiter& limiter,
                NeighbourhoodSettings settings)
      : space_(space), random_(random), limiter_(limiter), settings_(std::move(settings)) {}

  // One neighbour at random. False if it lies outside the space, or if there is none.
  bool draw(const Vector& x, double* neighbour);

  // Fills the first columns with all the neighbours or a sample, and returns their number.
  Index list(const Vector& x, Matrix& neighbours);
  bool listed_all() const { return listed_all_; }

  bool has_radius() const {
    return settings_.kind == MoveKind::Uniform || settings_.kind == MoveKind::Gaussian;
  }
  double radius(Index i) const { return scale * settings_.radius[i]; }

  double scale = 1;

 private:
  Index moves(const Vector& x) const;
  int rungs(Index i, double x) const;
  double step(Index i, int rung) const { return std::ldexp(radius(i), 2 * rung); }
  void perturb(double* x);
  Index list_all(const Vector& x, Matrix& neighbours) const;
  Index list_from_user(const Vector& x, Matrix& neighbours);

  const Space& space_;
  Generator& random_;
  Limiter& limiter_;
  NeighbourhoodSettings settings_;
  bool listed_all_ = false;
};

}  // namespace optimlab::heuristic
