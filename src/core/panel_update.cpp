#include "core/panel_update.h"

#include <algorithm>
#include <array>

#include "core/tile.h"

namespace optimlab {

namespace {

// For blocks too small to repay packing.
void update_by_columns(const PanelUpdate& update) {
  for (Index j = 0; j < update.width; ++j) {
    double* target = update.target + update.places[j] * update.target_stride;
    for (Index k = 0; k < update.depth; ++k) {
      const double* column = update.source + k * update.source_stride;
      const double factor = column[j] * update.pivots[k];
      for (Index i = j; i < update.height; ++i) target[update.places[i]] -= factor * column[i];
    }
  }
}

// Copies up to `Rows` rows from `first` on, column after column, and fills up with zeros.
template <Index Rows, class Weight>
void pack_rows(const PanelUpdate& update, Index first, Index end, Weight weight, double* packed) {
  const double* from = update.source + first;
  for (Index k = 0; k < update.depth; ++k, from += update.source_stride, packed += Rows) {
    const double factor = weight(k);
    if (first + Rows <= end) {
      fill_with(packed, Rows, [=](Index i) { return factor * from[i]; });
    } else {
      for (Index i = 0; i < Rows; ++i) packed[i] = first + i < end ? factor * from[i] : 0;
    }
  }
}

void update_tile(const PanelUpdate& update, Index row, Index column, const double* left,
                 const double* right) {
  std::array<double, kTileColumns * kTileRows> tile;  // NOLINT(*-member-init)
  multiply_tile(left, right, update.depth, tile.data());

  const int* places = update.places + row;
  const Index rows = std::min(kTileRows, update.height - row);
  const bool unbroken = places[rows - 1] - places[0] == kTileRows - 1 && rows == kTileRows;
  for (Index j = 0; j < std::min(kTileColumns, update.width - column); ++j) {
    double* target = update.target + update.places[column + j] * update.target_stride;
    const double* amounts = tile.data() + j * kTileRows;
    if (unbroken) {
      target += places[0];
      fill_with(target, kTileRows, [=](Index i) { return target[i] - amounts[i]; });
    } else {
      for (Index i = 0; i < rows; ++i) target[places[i]] -= amounts[i];
    }
  }
}

void update_by_tiles(const PanelUpdate& update, double* workspace) {
  double* left = workspace;
  double* right = workspace + kTileRows * update.depth;
  for (Index j = 0; j < update.width; j += kTileColumns) {
    pack_rows<kTileColumns>(
        update, j, update.width, [&](Index k) { return update.pivots[k]; },
        right + j * update.depth);
  }
  for (Index i = 0; i < update.height; i += kTileRows) {
    pack_rows<kTileRows>(
        update, i, update.height, [](Index) { return 1.0; }, left);
    for (Index j = 0; j < std::min(update.width, i + kTileRows); j += kTileColumns)
      update_tile(update, i, j, left, right + j * update.depth);
  }
}

}  // namespace

void PanelUpdate::apply(double* workspace) const {
  constexpr Index kLeastTiled = 6;
  if (depth == 1 || width * depth < kLeastTiled) {
    update_by_columns(*this);
  } else {
    run_wide([&] { update_by_tiles(*this, workspace); });
  }
}

}  // namespace optimlab
