#include "program/matrix_view.h"

#include <algorithm>
#include <array>
#include <memory>

#include "core/algebra.h"
#include "core/tile.h"

namespace optimlab {

namespace {

constexpr Index kNumbersPerJet = Jet::kLanes + 1;
static_assert(sizeof(Jet) == kNumbersPerJet * sizeof(double));

// So much of the right factor is packed at a time. It stays in the second cache, and a strip of the
// left factor in the first.
constexpr Index kPackedDepth = 160;
constexpr Index kPackedColumns = 192;

bool has_lane(const MatrixView& view, int lane) { return (view.lanes >> lane & 1U) != 0; }

MatrixView tangent_of(MatrixView view, int lane) {
  view.at += lane - Jet::kLanes;
  return view;
}

// Those of `rows` that the view has in column j, counted from the first of them.
std::pair<Index, Index> rows_held(const MatrixView& view, Range rows, Index j) {
  return {std::max<Index>(0, j - view.highest - rows.first),
          std::min({rows.size, view.rows - rows.first, j - view.lowest + 1 - rows.first})};
}

// Copies `Rows` rows, column after column, with zeros for what the view lacks.
template <Index Rows>
void pack_strip(const MatrixView& view, Index first, Range columns, double* packed) {
  const Index step = view.row_step;
  for (Index j = columns.first; j < columns.first + columns.size; ++j, packed += Rows) {
    const double* const from = &view.entry(first, j);
    const auto [begin, end] = rows_held(view, {first, Rows}, j);
    if (end - begin < Rows) {
      std::fill_n(packed, Rows, 0.0);
      for (Index i = begin; i < end; ++i) packed[i] = from[i * step];
    } else if (step == 1) {
      std::memcpy(packed, from, Rows * sizeof(double));
    } else {
#pragma GCC unroll 12
      for (Index i = 0; i < Rows; ++i) packed[i] = from[i * step];
    }
  }
}

void add_to_tile(const MatrixView& result, Index row, Index column, double factor,
                 const double* tile) {
  const Index step = result.row_step;
  const Index last = std::min(column + kTileColumns, result.columns);
  for (Index j = column; j < last; ++j, tile += kTileRows) {
    double* const to = &result.entry(row, j);
    const auto [begin, end] = rows_held(result, {row, kTileRows}, j);
    if (end - begin < kTileRows || step != 1) {
      for (Index i = begin; i < end; ++i) to[i * step] += factor * tile[i];
      continue;
    }
#pragma GCC unroll 3
    for (Index i = 0; i < kTileRows; i += 4) {
      Quad total;
      Quad term;
      load_quad(total, to + i);
      load_quad(term, tile + i);
      store_quad(to + i, total + factor * term);
    }
  }
}

// The part of `inner` that meets entries of `count` rows of the view from `first` on.
Range met_by(Range inner, const MatrixView& view, Index first, Index count) {
  const Index begin = std::max(inner.first, first + view.lowest);
  return {begin, std::min(inner.first + inner.size, first + count + view.highest) - begin};
}

// result += factor * a * b', over some of its columns and some of the terms of each entry.
void add_panel_product(const MatrixView& result, double factor, const MatrixView& a,
                       const MatrixView& b, Range columns, Range inner, double* workspace) {
  double* const tile = workspace;
  double* const left = tile + kTileRows * kTileColumns;
  double* const right = left + kTileRows * inner.size;
  for (Index j = 0; j < columns.size; j += kTileColumns) {
    const Range met = met_by(inner, b, columns.first + j, kTileColumns);
    if (met.size <= 0) continue;
    pack_strip<kTileColumns>(b, columns.first + j, met,
                             right + j * inner.size + (met.first - inner.first) * kTileColumns);
  }
  for (Index i = 0; i < result.rows; i += kTileRows) {
    const Range strip = met_by(inner, a, i, kTileRows);
    const Range wanted = met_by(columns, result, i, kTileRows);
    if (strip.size <= 0 || wanted.size <= 0) continue;
    pack_strip<kTileRows>(a, i, strip, left);
    for (Index j = wanted.first - wanted.first % kTileColumns; j < wanted.first + wanted.size;
         j += kTileColumns) {
      const Range met = met_by(strip, b, j, kTileColumns);
      if (met.size <= 0) continue;
      multiply_tile(
          left + (met.first - strip.first) * kTileRows,
          right + (j - columns.first) * inner.size + (met.first - inner.first) * kTileColumns,
          met.size, tile);
      add_to_tile(result, i, j, factor, tile);
    }
  }
}

void add_value_product(const MatrixView& result, double factor, const MatrixView& a,
                       const MatrixView& b) {
  constexpr Index kAlignment = 8;
  const Index depth = std::min(kPackedDepth, a.columns);
  const Index width = std::min(kPackedColumns, result.columns) + kTileColumns;
  Vector memory(kAlignment + kTileRows * kTileColumns + (kTileRows + width) * depth);
  void* start = memory.data();
  std::size_t room = memory.size() * sizeof(double);
  auto* const workspace =
      static_cast<double*>(std::align(kAlignment * sizeof(double), 1, start, room));
  const MatrixView across = b.transpose();
  run_wide([&] {
    for (Index j = 0; j < result.columns; j += kPackedColumns) {
      for (Index k = 0; k < a.columns; k += depth) {
        add_panel_product(result, factor, a, across,
                          {j, std::min(kPackedColumns, result.columns - j)},
                          {k, std::min(depth, a.columns - k)}, workspace);
      }
    }
  });
}

// Substitution, on several sides at once.
void solve_leaf(const MatrixView& triangle, const MatrixView& sides) {
  const Index n = triangle.rows;
  const bool is_upper = triangle.lowest >= 0;
  const bool has_diagonal = triangle.lowest == 0 || triangle.highest == 0;
  const MatrixView across = sides.transpose();
  std::array<double, kLargestLeaf * kTileRows> rows{};
  run_wide([&] {
    for (Index first = 0; first < sides.columns; first += kTileRows) {
      pack_strip<kTileRows>(across, first, {0, n}, rows.data());
      for (Index done = 0; done < n; ++done) {
        const Index i = is_upper ? n - 1 - done : done;
        Quad rest[kTileQuads];  // NOLINT(*-avoid-c-arrays): a template would drop the width
#pragma GCC unroll 3
        for (Index q = 0; q < kTileQuads; ++q) load_quad(rest[q], &rows[i * kTileRows + 4 * q]);
        for (Index earlier = 0; earlier < done; ++earlier) {
          const Index k = is_upper ? n - 1 - earlier : earlier;
#pragma GCC unroll 3
          for (Index q = 0; q < kTileQuads; ++q) {
            Quad known;
            load_quad(known, &rows[k * kTileRows + 4 * q]);
            rest[q] -= triangle.entry(i, k) * known;
          }
        }
        const double pivot = has_diagonal ? triangle.entry(i, i) : 1;
#pragma GCC unroll 3
        for (Index q = 0; q < kTileQuads; ++q)
          store_quad(&rows[i * kTileRows + 4 * q], rest[q] / pivot);
      }
      for (Index j = 0; j < std::min(kTileRows, sides.columns - first); ++j) {
        for (Index i = 0; i < n; ++i) sides.entry(i, first + j) = rows[i * kTileRows + j];
      }
    }
  });
}

void solve_values(const MatrixView& triangle, const MatrixView& sides) {
  if (triangle.rows <= kLargestLeaf) return solve_leaf(triangle, sides);
  auto [early, late] = Range{0, triangle.rows}.halves();
  if (triangle.lowest >= 0) std::swap(early, late);
  const Range all{0, sides.columns};
  solve_values(triangle(early, early), sides(early, all));
  add_value_product(sides(late, all), -1, triangle(late, early), sides(early, all));
  solve_values(triangle(late, late), sides(late, all));
}

}  // namespace

std::pair<Range, Range> Range::halves() const {
  static_assert(kLargestLeaf >= kTileRows);
  const Index half = (size / 2 + kTileRows - 1) / kTileRows * kTileRows;
  return {{first, half}, {first + half, size - half}};
}

MatrixView MatrixView::operator()(Range down, Range across) const {
  const Index shift = across.first - down.first;
  return {&entry(down.first, across.first),
          down.size,
          across.size,
          row_step,
          column_step,
          lanes,
          lowest - shift,
          highest - shift};
}

MatrixView MatrixView::transpose() const {
  return {at, columns, rows, column_step, row_step, lanes, -highest, -lowest};
}

MatrixView MatrixView::upper() const {
  return {at, rows, columns, row_step, column_step, lanes, 0, highest};
}

MatrixView MatrixView::strictly_lower() const {
  return {at, rows, columns, row_step, column_step, lanes, lowest, -1};
}

MatrixView view_of(const double* values, Index rows, Index columns, unsigned /*lanes*/) {
  return {const_cast<double*>(values), rows, columns, 1, rows};  // NOLINT(*-const-cast)
}

MatrixView view_of(const Jet* values, Index rows, Index columns, unsigned lanes) {
  return {view_of(&values->value, rows, columns).at,
          rows,
          columns,
          kNumbersPerJet,
          kNumbersPerJet * rows,
          lanes};
}

unsigned lanes_in_use(const Jet* values, Index count) {
  std::array<std::uint64_t, Jet::kLanes> bits{};
  for (Index i = 0; i < count; ++i) {
#pragma GCC unroll 4
    for (int lane = 0; lane < Jet::kLanes; ++lane) bits[lane] |= bits_of(values[i].tangent[lane]);
  }
  unsigned lanes = 0;
  for (int lane = 0; lane < Jet::kLanes; ++lane)
    lanes |= (from_bits(bits[lane]) != 0 ? 1U : 0U) << lane;
  return lanes;
}

void add_blocked_product(const MatrixView& result, double factor, const MatrixView& a,
                         const MatrixView& b) {
  add_value_product(result, factor, a, b);
  for (int lane = 0; lane < Jet::kLanes; ++lane) {
    if (has_lane(a, lane))
      add_value_product(tangent_of(result, lane), factor, tangent_of(a, lane), b);
    if (has_lane(b, lane))
      add_value_product(tangent_of(result, lane), factor, a, tangent_of(b, lane));
  }
}

void solve_blocked(const MatrixView& triangle, const MatrixView& sides) {
  solve_values(triangle, sides);
  for (int lane = 0; lane < Jet::kLanes; ++lane) {
    if (has_lane(triangle, lane))
      add_value_product(tangent_of(sides, lane), -1, tangent_of(triangle, lane), sides);
    if (has_lane(triangle, lane) || has_lane(sides, lane))
      solve_values(triangle, tangent_of(sides, lane));
  }
}

}  // namespace optimlab
