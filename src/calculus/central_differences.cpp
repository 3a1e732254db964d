#include "calculus/central_differences.h"

namespace optimlab {

Vector central_gradient(Function& f, const Vector& x, const Vector& h) {
  Vector gradient(x.size());
  Vector probe = x;
  for (Index i = 0; i < x.size(); ++i) {
    probe[i] = x[i] + h[i];
    const double ahead = f.value(probe);
    probe[i] = x[i] - h[i];
    gradient[i] = (ahead - f.value(probe)) / (2 * h[i]);
    probe[i] = x[i];
  }
  return gradient;
}

Matrix central_hessian(Function& f, const Vector& x, const Vector& h) {
  Matrix hessian(x.size(), x.size());
  const double centre = f.value(x);
  Vector probe = x;
  for (Index i = 0; i < x.size(); ++i) {
    for (Index j = i; j < x.size(); ++j) {
      const auto corner = [&](double along_i, double along_j) {
        if (i == j && along_i != along_j) return centre;
        probe[i] += along_i;
        probe[j] += along_j;
        const double value = f.value(probe);
        probe[i] = x[i];
        probe[j] = x[j];
        return value;
      };
      double sum = corner(h[i], h[j]);
      sum -= corner(h[i], -h[j]);
      sum -= corner(-h[i], h[j]);
      sum += corner(-h[i], -h[j]);
      hessian(i, j) = hessian(j, i) = sum / (4 * h[i] * h[j]);
    }
  }
  return hessian;
}

Extrapolation extrapolate(Function& f, double x, double h, Index levels, int order) {
  Extrapolation result{Matrix::Constant(levels, levels, kNaN)};
  Matrix& table = result.table;
  const Vector at = Vector::Constant(1, x);
  const double size = std::abs(f.value(at));
  const double rounding = kEpsilon * (std::isfinite(size) ? size : 0);
  for (Index i = 0; i < levels; ++i, h /= 2) {
    const Vector step = Vector::Constant(1, h / order);
    table(i, 0) =
        order == 1 ? central_gradient(f, at, step)[0] : central_hessian(f, at, step)(0, 0);
    double gain = 4;
    for (Index j = 1; j <= i; ++j, gain *= 4) {
      table(i, j) = table(i, j - 1) + (table(i, j - 1) - table(i - 1, j - 1)) / (gain - 1);
      // At short steps two entries can agree by chance, so rounding counts towards the error.
      const double error =
          std::abs(table(i, j) - table(i - 1, j - 1)) + rounding / std::pow(h, order);
      if (error < result.error) {
        result.estimate = table(i, j);
        result.error = error;
      }
    }
  }
  return result;
}

}  // namespace optimlab
