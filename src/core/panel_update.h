#pragma once

#include "core/sparse_structure.h"

namespace optimlab {

// The inner step of a Cholesky factorisation. With L the `height` by `depth` block at `source`, it
// subtracts the first `width` columns of L D L' from `target`, where row or column i of that
// product goes to row or column places[i]. Entries above the diagonal are left undefined.
struct PanelUpdate {
  // The numbers of workspace that apply() needs.
  static constexpr Index kWorkspace =
      Index{FactorStructure::kWidestPanel} * (FactorStructure::kWidestPanel + 16);

  const double* source;
  Index source_stride;
  const double* pivots;
  Index height;
  Index width;
  Index depth;
  double* target;
  Index target_stride;
  const int* places;

  void apply(double* workspace) const;
};

}  // namespace optimlab
