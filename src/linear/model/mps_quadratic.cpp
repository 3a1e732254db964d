#include "linear/model/mps_quadratic.h"

#include <algorithm>
#include <utility>

namespace optimlab::linear {

std::vector<Cell> lower_triangle(std::vector<Cell> cells, bool both_triangles,
                                 const std::vector<std::string>& names) {
  const auto place = [](const Cell& cell) {
    return std::pair(std::min(cell.row, cell.column), std::max(cell.row, cell.column));
  };
  std::stable_sort(cells.begin(), cells.end(),
                   [&](const Cell& a, const Cell& b) { return place(a) < place(b); });
  std::vector<Cell> lower;
  for (auto first = cells.begin(); first != cells.end();) {
    const auto end = std::find_if(first, cells.end(),
                                  [&](const Cell& cell) { return place(cell) != place(*first); });
    const Cell& last = end[-1];
    const auto fail = [&](const char* fault) {
      throw FileError{last.line, "the product of " + in_quotes(names[last.column]) + " and " +
                                     in_quotes(names[last.row]) + fault};
    };
    const bool mirrored = end - first == 2 && first->row != last.row;
    if (!both_triangles && mirrored) fail(" comes in both orders, which only QMATRIX allows");
    if (end - first > 1 && !mirrored) fail(" has two values");
    if (both_triangles && last.row != last.column) {
      const double mirror_image = mirrored ? first->value : 0;
      if (std::abs(mirror_image - last.value) > tol::kAsymmetry * std::abs(last.value))
        fail(" needs the same value in both orders under QMATRIX; QUADOBJ takes one triangle");
    }
    const auto [column, row] = place(last);
    lower.push_back({row, column, (first->value + last.value) / 2, last.line});
    first = end;
  }
  return lower;
}

}  // namespace optimlab::linear
