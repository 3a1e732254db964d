#pragma once

#include <functional>

#include "core/algebra.h"
#include "core/limiter.h"
#include "linear/model/model.h"

namespace optimlab::linear {

// Maximise cost'x subject to rows * x <= rhs.
struct InequalityForm {
  Matrix rows;
  Vector rhs;
  Vector cost;

  Model as_model() const;
  // rhs - rows * x, with zeros where only rounding error is left.
  Vector slacks(const Vector& x) const;
};

// A choice of as many rows as there are variables, and the point where they are all tight.
struct Corner {
  Indices basis;  // ascending
  Matrix inverse;
  Vector vertex;
  Vector multipliers;  // cost' * inverse
};

// False if the rows are dependent.
bool make_corner(const InequalityForm& form, Indices basis, Corner& corner, Limiter& limiter);

// Calls visit(basis, x, feasible) for each choice of independent rows, in lexicographic order.
void for_each_basic_solution(const InequalityForm& form, Limiter& limiter,
                             const std::function<void(const Indices&, const Vector&, bool)>& visit);

// Independent rows that are tight at x, as many as there are.
Indices tight_rows(const InequalityForm& form, const Vector& x, Limiter& limiter);

// Walks from a feasible point to a vertex. Fewer rows than variables mean that there is none.
Indices vertex_near(const InequalityForm& form, Vector x, Limiter& limiter);

// a * b, with zeros where only rounding error is left.
Vector clean_product(const Matrix& a, const Vector& b);

inline Numbers numbers_of(const Vector& vector) {
  return {vector.data(), vector.data() + vector.size()};
}

inline Vector vector_of(const Numbers& numbers) {
  return Eigen::Map<const Vector>(numbers.data(), size_of(numbers));
}

}  // namespace optimlab::linear
