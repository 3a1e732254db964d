#include "verify/multipliers.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include "core/factorizations.h"
#include "verify/tolerances.h"

namespace optimlab {

namespace {

Vector multipliers_of(const Matrix& normals, const std::vector<Index>& chosen,
                      const Vector& gradient, Limiter& limiter) {
  const Vector part = free_multipliers(rows_of(normals, chosen), gradient, limiter);
  Vector all = Vector::Zero(normals.rows());
  for (Index k = 0; k < part.size(); ++k) all[chosen[k]] = part[k];
  return all;
}

}  // namespace

Vector free_multipliers(const Matrix& normals, const Vector& gradient, Limiter& limiter) {
  const Vector scale = unit_row_scale(normals);
  return scale.cwiseProduct(
      least_squares((scale.asDiagonal() * normals).transpose(), -gradient, limiter));
}

Vector signed_multipliers(const Matrix& normals, const Vector& gradient, Index first_signed,
                          Limiter& limiter) {
  const Vector scale = unit_row_scale(normals);
  std::vector<Index> chosen(first_signed);
  std::iota(chosen.begin(), chosen.end(), 0);
  Vector y = multipliers_of(normals, chosen, gradient, limiter);
  for (Index round = first_signed; round < 3 * normals.rows(); ++round) {
    limiter.tick(normals.size());
    Vector gain = -scale.cwiseProduct(times(normals, gradient + transposed_times(normals, y)));
    for (const Index i : chosen) gain[i] = 0;
    Index entering = 0;
    if (!(gain.maxCoeff(&entering) > tol::kLeastMultiplierGain * gradient.norm())) break;
    chosen.push_back(entering);
    while (true) {
      const Vector trial = multipliers_of(normals, chosen, gradient, limiter);
      double share = 1;
      Index leaving = -1;
      for (const Index i : chosen) {
        if (i < first_signed || trial[i] >= 0 || y[i] / (y[i] - trial[i]) >= share) continue;
        share = y[i] / (y[i] - trial[i]);
        leaving = i;
      }
      y += share * (trial - y);
      if (leaving < 0) break;
      y[leaving] = 0;
      chosen.erase(std::find(chosen.begin(), chosen.end(), leaving));
    }
  }
  return y;
}

}  // namespace optimlab
