#pragma once

#include <array>
#include <vector>

#include "program/sparse/jacobian.h"
#include "program/sparse/layout.h"

namespace optimlab::sparse {

// The exact first and second derivatives of a tape, whose patterns are the same at every point.
// Where terms of a kink tie, each has an equal share in its slope.
class Derivatives {
 public:
  Derivatives(const Tape& tape, Limiter& limiter);
  Derivatives(const Tape& tape, Layout layout, Limiter& limiter);

  // At the point where the nodes have these values.
  const Jacobian& differentiate(const std::vector<double>& values);

  // Of the weighted sum of the outputs, by x and the links, at the point of differentiate().
  // It holds the lower triangle.
  Rows hessian(const Vector& weights);

  // The same pattern, with only the curvature along single rows, each turned upwards. It is
  // positive semidefinite, and tells how far a move takes the outputs from their tangents.
  Rows upturned_hessian(const Vector& weights);

  // These two are for one output and a layout without links, after hessian() with a weight of 1.
  // They give gradients by all the inputs, also those that have no column.

  // Of the output plus the sum of the Hessian's stored entries, each times its weight.
  Vector gradient_with_hessian(const std::vector<double>& values, const Vector& weights);
  // Of the output's derivative along a direction in the columns.
  Vector gradient_along(const std::vector<double>& values, const Vector& direction);

  const Rows& hessian_pattern() const { return hessian_pattern_; }

 private:
  // weight * left' * right, for two rows of the layout.
  struct Product {
    int left;
    int right;
  };
  // An entry of the left row of a product.
  struct Incidence {
    int product;
    int entry;
  };

  void shape_jacobian();
  void list_products();
  void shape_hessian();
  void find_partials(NodeId id, const std::vector<double>& values);
  void chain_rule(NodeId id);
  void copy_row(int row, double factor, double* target) const;
  void weigh_products(const Vector& weights);
  Rows add_products();
  void clear_sensitivities();
  void reverse_products(const Vector& weights);
  void reverse_adjoints();
  Vector reverse_nodes(const std::vector<double>& values, bool with_hessian);
  void reverse_chain_rule(NodeId id);
  void reverse_primitive(NodeId id, const std::vector<double>& values, bool with_hessian);

  const Tape& tape_;
  Limiter& limiter_;
  Layout layout_;
  Index columns_;
  Jacobian jacobian_;
  Rows hessian_pattern_;

  std::vector<double> partials_;    // by term: the slope of its node by the node that it reads
  std::vector<double> curvatures_;  // by second derivative, likewise
  std::size_t next_second_derivative_ = 0;
  std::vector<double> multiples_;  // by node, of its row
  std::vector<double> entries_;    // of the rows
  std::vector<double> adjoints_;
  std::vector<double> scatter_;  // by column, and zero between uses

  std::vector<Product> products_;
  std::vector<int> product_of_second_derivative_;  // one of two rows is followed by its transpose
  std::vector<double> product_weights_;
  std::vector<Index> incidence_start_;
  std::vector<Incidence> incidences_;  // by column

  // The derivatives, of what is being differentiated in reverse, by the quantities above.
  struct Sensitivity {
    double value = 0;
    double multiple = 0;
    double adjoint = 0;
  };
  std::vector<Sensitivity> by_node_;
  std::vector<double> by_entry_;
  std::vector<double> by_product_;
  std::vector<double> by_curvature_;
  std::array<double, 2> by_partial_{};  // of the node at hand
};

}  // namespace optimlab::sparse
