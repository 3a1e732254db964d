#include "local/thorough_descent.h"

#include <utility>

#include "local/minimizer.h"

namespace optimlab {

namespace {

class ThoroughDescent final : public LocalSolver {
 public:
  explicit ThoroughDescent(Objective& objective) : objective_(objective) {}

  void begin(const Point& from, double /*reach*/, Care /*care*/) override {
    minimizer_ = std::make_unique<Minimizer>(objective_, from, "auto", unrecorded_);
  }

  bool advance(Point& point) override {
    if (minimizer_->step(point, next_) != Step::Moved) return false;
    std::swap(point, next_);
    return true;
  }

  bool is_stationary() override { return minimizer_->has_converged(); }
  double overhead() const override { return 1; }

 private:
  Objective& objective_;
  Steps unrecorded_;
  std::unique_ptr<Minimizer> minimizer_;
  Point next_;
};

}  // namespace

std::unique_ptr<LocalSolver> thorough_descent(Objective& objective) {
  return std::make_unique<ThoroughDescent>(objective);
}

}  // namespace optimlab
