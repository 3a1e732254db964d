// The entries of the inverse Z that lie in the pattern of the factor, from the last column to the
// first: under the diagonal, column j of Z is -Z times column j of L.
#include <algorithm>

#include "core/products.h"
#include "core/sparse_ldl.h"
#include "core/wide.h"

namespace optimlab {

namespace {

// From this width on, a panel repays gathering its part of the inverse for dense products.
constexpr int kWidthForProducts = 8;

using PanelBlock = Eigen::Map<Matrix, 0, Eigen::OuterStride<>>;

}  // namespace

std::pair<double, int> SparseLdl::weakest_pivot() const {
  Index column = 0;
  const double share = pivots_.cwiseQuotient(subtracted_).minCoeff(&column);
  return {share, structure_.order[column]};
}

// The share of the later panels in the rows below this one's own columns.
void SparseLdl::invert_below(const Panel& panel) {
  const int* rows = structure_.rows_of(panel);
  const Eigen::OuterStride<> stride(panel.height);
  const PanelBlock factor(&factor_[panel.first_value], panel.height, panel.width, stride);
  PanelBlock own(&inverse_[panel.first_value], panel.height, panel.width, stride);
  for (int first = panel.width, end = first; first < panel.height; first = end) {
    const Panel& later = structure_.panels[structure_.panel_of[rows[first]]];
    const int* its_rows = structure_.rows_of(later);
    for (int i = first; i < panel.height; ++i) {
      Index place = rows[i] - later.first_column;
      if (place >= later.height || its_rows[place] != rows[i])
        place = std::lower_bound(its_rows, its_rows + later.height, rows[i]) - its_rows;
      places_[i] = static_cast<int>(place);
      end += place < later.width;
    }
    const auto column_of = [&](int j) {
      return &inverse_[later.first_value + Index{places_[j]} * later.height];
    };
    const int height = panel.height - first;
    const int width = end - first;
    if (panel.width >= kWidthForProducts) {
      Matrix block(height, width);
      for (int j = 0; j < width; ++j) {
        const double* column = column_of(first + j);
        for (int i = 0; i < height; ++i) block(i, j) = column[places_[first + i]];
      }
      add_product(own.bottomRows(height), -1, block, factor.middleRows(first, width), limiter_);
      add_product(own.middleRows(first, width), -1, block.bottomRows(height - width).transpose(),
                  factor.bottomRows(height - width), limiter_);
      continue;
    }
    for (int j = first; j < end; ++j) {
      const double* column = column_of(j);
      for (int k = 0; k < panel.width; ++k) {
        const double multiplier = factor(j, k);
        double total = column[places_[j]] * multiplier;
        for (int i = j + 1; i < panel.height; ++i) {
          own(i, k) -= column[places_[i]] * multiplier;
          total += column[places_[i]] * factor(i, k);
        }
        own(j, k) -= total;
      }
    }
    limiter_.tick(Index{height} * width * panel.width);
  }
}

// The panel's square on the diagonal is filled on both sides of it.
void SparseLdl::invert_within(const Panel& panel) {
  const Index height = panel.height;
  const Index width = panel.width;
  double* values = &inverse_[panel.first_value];
  for (Index j = width - 1; j >= 0; --j) {
    const double* factor = &factor_[panel.first_value + j * height];
    double* own = values + j * height;
    run_wide([&] {
      const auto times_factor = [&](const double* column) {
        return sum_of(height - j - 1,
                      [=](Index i) { return column[j + 1 + i] * factor[j + 1 + i]; });
      };
      for (Index k = j + 1; k < width; ++k) {
        double* later = values + k * height;
        const double multiplier = factor[k];
        fill_with(own + width, height - width,
                  [=](Index i) { return own[width + i] - multiplier * later[width + i]; });
        own[k] = later[j] = -times_factor(later);
      }
      own[j] = 1 / pivots_[panel.first_column + j] - times_factor(own);
    });
    limiter_.tick(height * (width - j));
  }
}

void SparseLdl::invert_thin_columns() {
  const int* slot = structure_.thin_slots.data() + structure_.thin_slots.size();
  for (int k = structure_.thin_columns - 1; k >= 0; --k) {
    const Panel& panel = structure_.panels[k];
    const double* factor = &factor_[panel.first_value];
    double* own = &inverse_[panel.first_value];
    for (int j = panel.height - 1; j > 0; --j) {
      for (int i = panel.height - 1; i >= j; --i) {
        const double entry = inverse_[*--slot];
        own[i] -= entry * factor[j];
        if (i > j) own[j] -= entry * factor[i];
      }
    }
    own[0] = 1 / pivots_[k];
    for (int i = 1; i < panel.height; ++i) own[0] -= own[i] * factor[i];
    limiter_.tick(Index{4} * panel.height);
  }
}

Vector SparseLdl::selected_inverse() {
  inverse_.setZero(structure_.storage());
  for (auto k = static_cast<int>(structure_.panels.size()) - 1; k >= structure_.thin_columns; --k) {
    invert_below(structure_.panels[k]);
    invert_within(structure_.panels[k]);
  }
  invert_thin_columns();
  Vector entries(pattern_.entries());
  for (Index k = 0; k < entries.size(); ++k) entries[k] = inverse_[structure_.entry_slots[k]];
  return entries;
}

}  // namespace optimlab
