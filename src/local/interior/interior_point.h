#pragma once

#include <optional>
#include <string>

#include "core/constrained.h"
#include "local/constrained_method.h"
#include "local/interior/barrier.h"
#include "program/structure/smoothing.h"
#include "verify/verification.h"

namespace optimlab {

// A primal-dual interior-point method on the sparse derivatives of compiled programs. Kinks that
// are used convexly become extra variables, which the driver does not see.
class InteriorPoint final : public ConstrainedMethod {
 public:
  // `programs` are those behind `problem`. With `only_for_kinks` it ends at once, as stalled,
  // unless there is a kink to rewrite.
  InteriorPoint(Constrained& problem, ModelPrograms programs, Point start,
                const Vector& start_values, bool only_for_kinks);

  Step step(const Point& current, Point& next) override;
  std::string name() const override { return "interior-point method"; }

 private:
  using Barrier = interior::Barrier;

  bool prepare();
  bool start_at(const Vector& x, double room, double most_mu);
  bool nudge();
  bool advance();
  bool restore();
  bool conclude();
  bool go_on_from(const Point& better);
  bool give_up(Outcome outcome);
  void watch_for_runaway(const Point& before);
  bool agrees_with_user();
  Finding verify_densely();
  void certify();
  void visit(const Vector& x);
  void snap();
  Barrier& running() { return restoration_ ? *restoration_ : *run_; }

  Constrained& user_;
  Objective& objective_;
  ModelPrograms programs_;
  Point start_;
  bool only_for_kinks_;
  std::optional<SmoothModel> smooth_;
  std::optional<interior::SparseProblem> problem_;
  std::optional<interior::KktSystem> kkt_;
  std::optional<Barrier::Setting> setting_;
  std::unique_ptr<Barrier> run_;
  std::unique_ptr<Barrier> restoration_;
  double violation_to_mend_ = 0;
  Point shown_;  // the latest point, in the user's variables and by the user's f
  Vector shown_rows_;
  std::optional<Point> best_;  // with the extra variables
  bool was_feasible_ = false;
  bool went_back_ = false;
  int outward_steps_ = 0;
  int nudges_ = 0;
  int escapes_ = 0;
  int restorations_ = 0;
};

}  // namespace optimlab
