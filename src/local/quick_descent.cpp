#include "local/quick_descent.h"

#include <cmath>
#include <optional>
#include <utility>

#include "local/quasi_newton.h"
#include "local/sqp.h"

namespace optimlab {

namespace {

// No variable counts as smaller than this share of its range, in the choice of a difference step.
constexpr double kTypicalShare = 1.0 / 64;
constexpr Index kMostForDenseDescent = 150;

// The free variables, each in units of about its range. Those are powers of two, so that a point on
// a bound stays exactly there.
class Slice {
 public:
  Slice(const Box& box, std::vector<Index> free) : free_(std::move(free)), units_(size()) {
    Vector lower(size());
    Vector upper(size());
    for (Index k = 0; k < size(); ++k) {
      const Index i = free_[k];
      units_[k] = std::ldexp(1.0, std::ilogb(box.upper(i) - box.lower(i)));
      lower[k] = box.lower(i) / units_[k];
      upper[k] = box.upper(i) / units_[k];
    }
    box_ = Box(lower, upper);
  }

  Index size() const { return static_cast<Index>(free_.size()); }
  const Box& box() const { return box_; }

  Vector enter(const Vector& x) {
    x_ = x;
    Vector z(size());
    for (Index k = 0; k < size(); ++k) z[k] = x[free_[k]] / units_[k];
    return z;
  }
  const Vector& whole_point(const Vector& z) {
    for (Index k = 0; k < size(); ++k) x_[free_[k]] = z[k] * units_[k];
    return x_;
  }
  void cut_gradient(const Vector& whole, Vector& part) const {
    for (Index k = 0; k < size(); ++k) part[k] = whole[free_[k]] * units_[k];
  }
  Matrix cut_columns(const Matrix& whole) const {
    Matrix part(whole.rows(), size());
    for (Index k = 0; k < size(); ++k) part.col(k) = whole.col(free_[k]) * units_[k];
    return part;
  }
  Matrix cut_square(const Matrix& whole) const {
    return cut_columns(cut_columns(whole).transpose());
  }

 private:
  std::vector<Index> free_;
  Vector units_;
  Box box_;
  Vector x_;
};

class SlicedFunction final : public Function {
 public:
  SlicedFunction(Objective& whole, Slice& slice, LocalSolver::Value value)
      : whole_(whole), slice_(slice), value_(std::move(value)) {}

  void enter(const Point& start, bool rough) {
    last_ = start;
    rough_ = rough;
  }

  double value(const Vector& z) override {
    last_.x = z;
    return last_.f = std::isnan(z.sum()) ? kNaN : value_(slice_.whole_point(z));
  }
  bool gradient(const Vector& z, Vector& result) override {
    if (!whole_.has_gradient()) return rough_ && forward_differences(z, result);
    at_.x = slice_.whole_point(z);
    at_.f = recalled_value(z);
    slope_.resize(at_.x.size());
    whole_.gradient(at_, slope_);
    slice_.cut_gradient(slope_, result);
    return true;
  }
  bool hessian(const Vector& z, Matrix& result) override {
    if (!whole_.has_gradient()) return false;
    const double f = recalled_value(z);
    whole_.hessian({slice_.whole_point(z), f}, result);
    result = slice_.cut_square(result);
    return true;
  }
  bool has_gradient() const override { return whole_.has_gradient(); }
  // The whole objective checks its own gradient, and reports its own work.
  Trust trust() const override { return Trust::Given; }
  Index cost() const override { return 0; }

 private:
  double recalled_value(const Vector& z) { return z == last_.x ? last_.f : value(z); }

  // Half the cost of central differences, and enough to tell one basin from another.
  bool forward_differences(const Vector& z, Vector& result) {
    const double centre = recalled_value(z);
    Vector probe = z;
    for (Index k = 0; k < z.size(); ++k) {
      const double step = std::sqrt(kEpsilon) * std::max(std::abs(z[k]), kTypicalShare);
      probe[k] += slice_.box().inward(k, z[k], step, 1);
      result[k] =
          probe[k] == z[k] ? 0 : (value_(slice_.whole_point(probe)) - centre) / (probe[k] - z[k]);
      if (!std::isfinite(result[k])) return false;
      probe[k] = z[k];
    }
    return true;
  }

  Objective& whole_;
  Slice& slice_;
  LocalSolver::Value value_;
  Point last_;
  Point at_;
  Vector slope_;
  bool rough_ = true;
};

// The equalities or the inequalities.
class SlicedConstraints final : public VectorFunction {
 public:
  SlicedConstraints(Mapping& whole, Slice& slice) : whole_(whole), slice_(slice) {}

  Index size() const override { return whole_.size(); }
  void values(const Vector& z, Vector& result) override {
    result = whole_.values(slice_.whole_point(z));
  }
  bool jacobian(const Vector& z, Matrix& result) override {
    if (!whole_.is_exact()) return false;
    const Vector& x = slice_.whole_point(z);
    result = slice_.cut_columns(whole_.jacobian(x, whole_.values(x)));
    return true;
  }
  bool hessian(const Vector& z, const Vector& weights, Matrix& result) override {
    if (!whole_.is_exact()) return false;
    const Vector& x = slice_.whole_point(z);
    Matrix sum = Matrix::Zero(x.size(), x.size());
    whole_.add_hessian(x, weights, sum);
    result = slice_.cut_square(sum);
    return true;
  }
  Trust trust() const override { return whole_.is_exact() ? Trust::Kinked : Trust::Given; }
  Index cost() const override { return 0; }

 private:
  Mapping& whole_;
  Slice& slice_;
};

class SlicedDescent : public LocalSolver {
 protected:
  SlicedDescent(Objective& whole, std::vector<Index> free, Value value)
      : slice_(whole.box(), std::move(free)),
        typical_(Vector::Constant(slice_.size(), kTypicalShare)),
        function_(whole, slice_, std::move(value)),
        objective_(function_, slice_.box(), typical_, false, kInfinity, whole.limiter()) {}

  void enter(const Point& from, Care care) {
    at_ = {slice_.enter(from.x), from.f};
    function_.enter(at_, care == Care::Quick);
  }
  void report(Point& point) {
    point.x = slice_.whole_point(at_.x);
    point.f = at_.f;
  }
  // Follows the median slope at the beginnings of descents.
  void note_first_slope(double slope) {
    if (!(slope > 0 && slope < kInfinity)) return;
    usual_slope_ = usual_slope_ == 0 ? slope : usual_slope_ * (slope > usual_slope_ ? 1.25 : 0.8);
  }
  bool is_flat(double slope) const { return slope <= tol::kFlatShare * usual_slope_; }

  double usual_slope_ = 0;
  Slice slice_;
  Vector typical_;
  SlicedFunction function_;
  Objective objective_;
  Point at_;
};

// L-BFGS, which keeps what it knows of the curvature from one basin to the next. A descent that
// takes long goes on with the full matrix.
class BoundedDescent final : public SlicedDescent {
 public:
  BoundedDescent(Objective& whole, std::vector<Index> free, Value value)
      : SlicedDescent(whole, std::move(free), std::move(value)),
        limited_(objective_, limited_bfgs(slice_.size(), false)),
        dense_(objective_, dense_bfgs()) {}

  void begin(const Point& from, double reach, Care care) override {
    enter(from, care);
    steps_ = 0;
    limited_.start_anew(reach, care == Care::Quick);
    dense_.start_anew(reach, false);
  }

  bool advance(Point& point) override {
    ++steps_;
    if (!method().advance(at_, next_)) return false;
    std::swap(at_, next_);
    if (steps_ == 1) note_first_slope(method().free_slope(at_.x));
    report(point);
    return true;
  }

  bool is_stationary() override { return is_flat(method().free_slope(at_.x)); }

  double overhead() const override { return objective_.has_gradient() ? 1 : 0; }

 private:
  QuasiNewton& method() {
    const Index n = slice_.size();
    return steps_ > 20 + 2 * n && n <= kMostForDenseDescent ? dense_ : limited_;
  }

  QuasiNewton limited_;
  QuasiNewton dense_;
  Point next_;
  Index steps_ = 0;
};

class ConstrainedDescent final : public SlicedDescent {
 public:
  ConstrainedDescent(Objective& whole, Mapping& equality, Mapping& inequality,
                     std::vector<Index> free)
      : SlicedDescent(whole, std::move(free), [&whole](const Vector& x) { return whole.value(x); }),
        equalities_(equality, slice_),
        inequalities_(inequality, slice_),
        equality_(&equalities_, slice_.box(), typical_, objective_.limiter()),
        inequality_(&inequalities_, slice_.box(), typical_, objective_.limiter()),
        problem_(objective_, equality_, inequality_) {}

  void begin(const Point& from, double /*reach*/, Care care) override {
    enter(from, care);
    sqp_.emplace(problem_, at_, problem_.values(at_.x));
    sqp_->spare_evaluations();
    is_new_ = true;
  }

  bool advance(Point& point) override {
    const bool moved = unless_diverged([this](Sqp& sqp) {
      if (std::exchange(is_new_, false)) note_first_slope(sqp.slopes().own);
      return sqp.descend(at_);
    });
    if (moved) report(point);
    return moved;
  }

  bool is_stationary() override {
    return unless_diverged([this](Sqp& sqp) {
      const Sqp::Slopes slopes = sqp.slopes();
      return is_flat(slopes.unbalanced) || slopes.unbalanced <= tol::kBalancedShare * slopes.own;
    });
  }

  double overhead() const override { return problem_.is_exact() ? 20 : 5; }

 private:
  // A derivative that is not finite ends this descent, and not the search.
  bool unless_diverged(const std::function<bool(Sqp&)>& work) {
    if (!sqp_) return false;
    try {
      return work(*sqp_);
    } catch (const Halt& halt) {
      if (halt.outcome.status != Status::Diverged) throw;
      sqp_.reset();
      return false;
    }
  }

  SlicedConstraints equalities_;
  SlicedConstraints inequalities_;
  Mapping equality_;
  Mapping inequality_;
  Constrained problem_;
  std::optional<Sqp> sqp_;
  bool is_new_ = false;
};

}  // namespace

std::unique_ptr<LocalSolver> quick_descent(Objective& objective, Mapping& equality,
                                           Mapping& inequality, std::vector<Index> free,
                                           LocalSolver::Value value) {
  if (equality.size() + inequality.size() > 0)
    return std::make_unique<ConstrainedDescent>(objective, equality, inequality, std::move(free));
  return std::make_unique<BoundedDescent>(objective, std::move(free), std::move(value));
}

}  // namespace optimlab
