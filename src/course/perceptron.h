#pragma once

#include <cstdint>
#include <vector>

#include "core/algebra.h"

namespace optimlab {

enum class Activation : std::uint8_t { Tanh, Logistic, Relu };

// What the last layer does, and the loss that goes with it.
enum class Output : std::uint8_t { LinearSquared, ProbabilitySquared, ProbabilityEntropy };

// A multilayer perceptron on one set of cases, a row for each. The weights are one vector: for each
// layer a matrix with a column for each neuron, whose first row is the bias. A single probability
// is logistic, and several are a softmax.
class Perceptron {
 public:
  Perceptron(std::vector<Index> sizes, Activation activation, Output output, Matrix inputs);

  const Matrix& predict(const double* weights);

  void set_targets(Matrix targets, double decay);
  Index cases() const { return targets_.rows(); }
  // The same network and loss on some of the cases.
  Perceptron on_cases(const std::vector<Index>& rows) const;
  // The mean loss plus decay times the squared weights, and by backpropagation its gradient.
  double loss(const double* weights, double* gradient);

 private:
  Eigen::Map<const Matrix> layer(const double* weights, std::size_t k) const;
  void activate(Matrix& sums) const;
  void backpropagate(const double* weights, double* gradient);

  std::vector<Index> sizes_;
  std::vector<Index> offsets_;
  Activation activation_;
  Output output_;
  std::vector<Matrix> signals_;  // the inputs, each hidden layer's outputs, and the last one's sums
  Matrix predictions_;
  Vector normalisers_;  // for each case, the log of the sum that its probabilities were divided by
  Matrix targets_;
  double decay_ = 0;
  Vector predicted_for_;
};

}  // namespace optimlab
