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
};

// Tried in turn: they fail on different models.
constexpr std::array<Tactics, 3> kTactics = {{{1e-14, 1e-9, 1e2, false, false, false, 15},
                                              {1e-14, 1e-10, 1e3, true, false, true, 30},
                                              {1e-12, 1e-6, 1e5, false, true, true, 50}}};

}  // namespace optimlab::linear
