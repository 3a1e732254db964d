#include <array>

#include "core/pages.h"
#include "core/products.h"
#include "local/quasi_newton.h"
#include "local/tolerances.h"

namespace optimlab {

namespace {

class DenseBfgs final : public InverseHessian {
 public:
  void learn(const Vector& s, const Vector& y, double s_dot_y) override {
    if (inverse_.size() == 0)
      inverse_ = Matrix::Identity(s.size(), s.size()) * (s_dot_y / y.squaredNorm());
    work_ = times(inverse_, y);
    work_ = ((1 + y.dot(work_) / s_dot_y) / 2 * s - work_) / s_dot_y;
    for (Index j = 0; j < s.size(); ++j) inverse_.col(j) += s * work_[j] + work_ * s[j];
  }

  void multiply(Vector& v) override { v = times(inverse_, v); }

  void forget() override { inverse_.resize(0, 0); }
  Matrix matrix() const override { return inverse_; }
  Index work() const override { return inverse_.size(); }

 private:
  Matrix inverse_;
  Vector work_;
};

class LimitedBfgs final : public InverseHessian {
 public:
  LimitedBfgs(Index variables, bool rescaling)
      : steps_(variables, kPairs), changes_(variables, kPairs), rescaling_(rescaling) {
    for (Matrix* pairs : {&steps_, &changes_})
      expect_to_fill(pairs->data(), pairs->size() * static_cast<Index>(sizeof(double)));
  }

  void learn(const Vector& s, const Vector& y, double s_dot_y) override {
    const Index slot = learnt_++ % kPairs;
    steps_.col(slot) = s;
    changes_.col(slot) = y;
    weights_[slot] = 1 / s_dot_y;
    scale_ = s_dot_y / y.squaredNorm();
    if (rescaling_) rescale(s, y, s_dot_y);
  }

  // Nocedal's two loops.
  void multiply(Vector& v) override {
    const Index oldest = std::max<Index>(learnt_ - kPairs, 0);
    std::array<double, kPairs> shares{};
    for (Index k = learnt_ - 1; k >= oldest; --k) {
      const Index slot = k % kPairs;
      shares[slot] = weights_[slot] * steps_.col(slot).dot(v);
      v -= shares[slot] * changes_.col(slot);
    }
    if (rescaling_) {
      v.array() *= diagonal_;
    } else {
      v *= scale_;
    }
    for (Index k = oldest; k < learnt_; ++k) {
      const Index slot = k % kPairs;
      v += (shares[slot] - weights_[slot] * changes_.col(slot).dot(v)) * steps_.col(slot);
    }
  }

  void forget() override { learnt_ = 0; }
  Index work() const override { return steps_.size(); }

 private:
  static constexpr Index kPairs = 8;

  // The diagonal of the BFGS update of a diagonal Hessian, after Gilbert and Lemarechal.
  void rescale(const Vector& s, const Vector& y, double s_dot_y) {
    if (learnt_ == 1) diagonal_.setConstant(s.size(), scale_);
    diagonal_ *= s_dot_y / (diagonal_ * y.array().square()).sum();
    const double length = (s.array().square() / diagonal_).sum();
    const auto kept = (1 - s.array().square() / diagonal_ / length).max(tol::kLeastKeptDiagonal);
    diagonal_ = (kept / diagonal_ + y.array().square() / s_dot_y).inverse();
  }

  Matrix steps_;
  Matrix changes_;
  std::array<double, kPairs> weights_{};
  Index learnt_ = 0;
  double scale_ = 1;
  bool rescaling_;
  Eigen::ArrayXd diagonal_;
};

}  // namespace

std::unique_ptr<InverseHessian> dense_bfgs() { return std::make_unique<DenseBfgs>(); }

std::unique_ptr<InverseHessian> limited_bfgs(Index variables, bool rescaling) {
  return std::make_unique<LimitedBfgs>(variables, rescaling);
}

}  // namespace optimlab
