#pragma once

#include <vector>

#include "core/steps.h"
#include "heuristic/neighbourhood.h"
#include "heuristic/scorer.h"

// The operators of a genetic algorithm.
namespace optimlab::heuristic {

struct Selection {
  enum class Kind : std::uint8_t { Tournament, Rank, Roulette };
  Kind kind = Kind::Tournament;
  Index entrants = 2;
  double win_chance = 1;
  Hook user;

  // Fills `parents` with positions in `merits`.
  void choose(const std::vector<Merit>& merits, Generator& random, Limiter& limiter, Steps& working,
              std::vector<Index>& parents) const;
};

struct Crossover {
  enum class Kind : std::uint8_t { Points, Uniform, Pmx, Order, Blend };
  Kind kind = Kind::Points;
  Index points = 1;
  Hook user;

  // Cut c falls after the first c genes. They are drawn for each pair unless `fixed_cuts`.
  std::vector<Index> cuts;
  bool fixed_cuts = false;

  // Turns two parents into two children.
  void apply(const Space& genes, Generator& random, double* first, double* second);
};

struct Mutation {
  MoveKind kind = MoveKind::Gaussian;
  double rate = 0;  // for each gene
  Hook user;

  void apply(const Space& genes, Generator& random, double* genome) const;
};

// Whole numbers of up to 52 bits, the most significant first.
void write_bits(std::uint64_t number, Index count, bool gray, double* bits);
std::uint64_t read_bits(const double* bits, Index count, bool gray);

}  // namespace optimlab::heuristic
