#pragma once

#include "heuristic/operators.h"
#include "heuristic/search.h"

// The methods that move a whole population. The start is a member of the first generation.
namespace optimlab::heuristic {

enum class Replacement : std::uint8_t {
  Generational,
  StrictElitism,
  WeakElitism,
  DeleteN,
  DeleteNLast,
  RetirementHome
};

struct GeneticSettings {
  Index population = 50;
  Index bits = 0;  // for each variable, or 0 if the genes are the variables themselves
  bool gray = false;
  Selection selection;
  Crossover crossover;
  double crossover_rate = 1;
  Mutation mutation;
  Replacement replacement = Replacement::StrictElitism;
  Index replacement_size = 1;
};

struct StrategySettings {
  Index offspring = 10;
  Index parents = 5;
  double sigma = 0.3;  // as a share of the box
  double restarts = 0;
  bool keeps_parents = false;
};

struct SwarmSettings {
  enum class Topology : std::uint8_t { Random, Ring, Global };
  Index population = 40;
  Topology topology = Topology::Random;
  double inertia = 0;
  double cognitive = 0;
  double social = 0;
};

std::unique_ptr<Search> genetic_algorithm(const Context& context, GeneticSettings settings);
std::unique_ptr<Search> classic_strategy(const Context& context, const StrategySettings& settings);
std::unique_ptr<Search> covariance_adaptation(const Context& context,
                                              const StrategySettings& settings);
std::unique_ptr<Search> particle_swarm(const Context& context, const SwarmSettings& settings);

constexpr double kBend = 0.05;

// Maps the line onto [0, 1]: unchanged in the middle, bent near the ends and mirrored beyond, so
// that an optimum on a bound becomes a smooth one.
inline double folded(double u) {
  if (u >= kBend && u <= 1 - kBend) return u;
  const double gap = std::abs(std::remainder(u + kBend, 2 + 4 * kBend));
  const double to_end = std::min(gap, 1 + 2 * kBend - gap);
  const double inside = to_end < 2 * kBend ? to_end * to_end / (4 * kBend) : to_end - kBend;
  return gap == to_end ? inside : 1 - inside;
}

// The inverse of folded() that is nearest to [0, 1].
inline double unfolded(double unit) {
  if (unit > 1 - kBend) return 1 - unfolded(1 - unit);
  return unit >= kBend ? unit : 2 * std::sqrt(kBend * unit) - kBend;
}

inline void decode_folded(const Space& space, const Matrix& units, Matrix& points,
                          Limiter& limiter) {
  Vector unit(units.rows());
  points.resize(units.rows(), units.cols());
  for (Index j = 0; j < units.cols(); ++j) {
    space.tick_point(limiter);
    for (Index i = 0; i < units.rows(); ++i) unit[i] = folded(units(i, j));
    space.from_unit(unit.data(), points.col(j).data());
  }
}

}  // namespace optimlab::heuristic
