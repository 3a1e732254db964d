#pragma once

#include <array>

namespace optimlab::linear {

// The settings of one run, in scaled units.
struct Tactics {
  // The regularisation rises within this range until no pivot is lost. More of it makes the factor
  // safer, and the steps shorter where the model is ill-conditioned.
  double least_shift;
  double most_shift;
  // The least slack and multiplier at the start. Too small a start makes for tiny steps, and too
  // large a one costs a few more.
  double least_start;
  // Eliminating the variables before the rows can make more fill, but loses fewer digits.
  bool variables_first;
  // Whether the scaling heeds a line's small entries as well as its largest.
  bool geometric_scaling;
  // Whether the point and the duals take steps of one length, as the theory of curved models asks.
  bool equal_steps;
  // The steps after which a run that has not markedly gained is stuck.
  int patience;
  // The barrier pushes the point ever further along any direction that costs nothing and leaves a
  // bound behind, until x'Qx has no digits left. A pull towards 0 stops it at about the start's
  // size over the root of this, but slows a run whose answer really is far away.
  double proximal = 0;
  // The first steps may keep close to the central path, from a start on it, at the price of speed.
  int close_steps = 0;
};

// Tried in turn: they fail on different models.
constexpr std::array<Tactics, 4> kTactics = {{{1e-14, 1e-9, 1e2, false, false, false, 15, 1e-2},
                                              {1e-14, 1e-10, 1e2, true, false, false, 20},
                                              {1e-12, 1e-10, 1e3, true, true, true, 30},
                                              {1e-12, 1e-6, 1e5, false, false, true, 50}}};

// The run on a model that can be drawn is there to be looked at.
constexpr int kMostDrawnVariables = 3;
constexpr Tactics kDrawnTactics = {1e-14, 1e-9, 3, false, false, true, 15, 1e-2, 6};

}  // namespace optimlab::linear
