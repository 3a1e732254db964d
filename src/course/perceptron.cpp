#include "course/perceptron.h"

#include <utility>

#include "core/factorizations.h"
#include "program/dense.h"

namespace optimlab {

namespace {

Factor<double> factor(const Matrix& matrix) {
  return {matrix.data(), matrix.rows(), matrix.cols(), false};
}

}  // namespace

Perceptron::Perceptron(std::vector<Index> sizes, Activation activation, Output output,
                       Matrix inputs)
    : sizes_(std::move(sizes)),
      offsets_{0},
      activation_(activation),
      output_(output),
      signals_(sizes_.size()) {
  for (std::size_t k = 0; k + 1 < sizes_.size(); ++k)
    offsets_.push_back(offsets_[k] + (sizes_[k] + 1) * sizes_[k + 1]);
  signals_.front() = std::move(inputs);
}

void Perceptron::set_targets(Matrix targets, double decay) {
  targets_ = std::move(targets);
  decay_ = decay;
}

Perceptron Perceptron::on_cases(const std::vector<Index>& rows) const {
  Perceptron part(sizes_, activation_, output_, rows_of(signals_.front(), rows));
  part.set_targets(rows_of(targets_, rows), decay_);
  return part;
}

Eigen::Map<const Matrix> Perceptron::layer(const double* weights, std::size_t k) const {
  return {weights + offsets_[k], sizes_[k] + 1, sizes_[k + 1]};
}

void Perceptron::activate(Matrix& sums) const {
  switch (activation_) {
    case Activation::Tanh:
      sums = 2 / (1 + (-2 * sums.array()).exp()) - 1;
      break;
    case Activation::Logistic:
      sums = 1 / (1 + (-sums.array()).exp());
      break;
    case Activation::Relu:
      sums = sums.cwiseMax(0);
      break;
  }
}

const Matrix& Perceptron::predict(const double* weights) {
  const Eigen::Map<const Vector> all(weights, offsets_.back());
  if (predicted_for_.size() > 0 && predicted_for_ == all) return predictions_;
  predicted_for_ = all;
  for (std::size_t k = 0; k + 1 < sizes_.size(); ++k) {
    Matrix& sums = signals_[k + 1];
    sums = layer(weights, k).row(0).replicate(signals_[k].rows(), 1);
    add_dense_product(sums.data(), factor(signals_[k]),
                      factor(layer(weights, k).bottomRows(sizes_[k])));
    if (k + 2 < sizes_.size()) activate(sums);
  }
  const Matrix& sums = signals_.back();
  if (output_ == Output::LinearSquared) return predictions_ = sums;
  // A single probability is a softmax whose other class has the sum 0.
  Vector largest = sums.rowwise().maxCoeff();
  if (sums.cols() == 1) largest = largest.cwiseMax(0);
  predictions_ = (sums.colwise() - largest).array().exp();
  Vector totals = predictions_.rowwise().sum();
  if (sums.cols() == 1) totals.array() += (-largest.array()).exp();
  predictions_.array().colwise() /= totals.array();
  normalisers_ = largest.array() + totals.array().log();
  return predictions_;
}

double Perceptron::loss(const double* weights, double* gradient) {
  predict(weights);
  double total =
      output_ == Output::ProbabilityEntropy
          ? (normalisers_ - targets_.cwiseProduct(signals_.back()).rowwise().sum()).mean()
          : (predictions_ - targets_).squaredNorm() / static_cast<double>(targets_.size());
  total += decay_ * predicted_for_.squaredNorm();
  if (gradient != nullptr) backpropagate(weights, gradient);
  return total;
}

void Perceptron::backpropagate(const double* weights, double* gradient) {
  const bool entropy = output_ == Output::ProbabilityEntropy;
  Matrix errors =
      (predictions_ - targets_) * (entropy ? 1.0 / static_cast<double>(targets_.rows())
                                           : 2.0 / static_cast<double>(targets_.size()));
  if (output_ == Output::ProbabilitySquared) {
    const Vector mean_error = errors.cwiseProduct(predictions_).rowwise().sum();
    errors = predictions_.cwiseProduct(errors.colwise() - mean_error);
  }
  for (std::size_t k = sizes_.size() - 1; k-- > 0;) {
    Matrix by_weight = Matrix::Zero(sizes_[k], sizes_[k + 1]);
    add_dense_product(by_weight.data(), factor(signals_[k]).transpose(), factor(errors));
    Eigen::Map<Matrix> slopes(gradient + offsets_[k], sizes_[k] + 1, sizes_[k + 1]);
    slopes.row(0) = errors.colwise().sum();
    slopes.bottomRows(sizes_[k]) = by_weight;
    slopes += 2 * decay_ * layer(weights, k);
    if (k == 0) break;

    Matrix earlier = Matrix::Zero(errors.rows(), sizes_[k]);
    add_dense_product(earlier.data(), factor(errors),
                      factor(layer(weights, k).bottomRows(sizes_[k])).transpose());
    const auto signal = signals_[k].array();
    if (activation_ == Activation::Tanh) errors = earlier.array() * (1 - signal.square());
    if (activation_ == Activation::Logistic) errors = earlier.array() * signal * (1 - signal);
    if (activation_ == Activation::Relu) errors = (signal > 0).select(earlier, 0);
  }
}

}  // namespace optimlab
