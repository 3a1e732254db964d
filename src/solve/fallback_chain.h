#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/method.h"
#include "solve/model_method.h"
#include "solve/plan.h"

namespace optimlab {

// Runs the turns of a plan until one ends with a claim. A method that has stalled gets no second.
class FallbackChain final : public Method {
 public:
  struct Record {
    std::string method;
    std::string reason;
    Index steps = 0;
  };

  // `turns` is the plan for `method`, and is not empty.
  FallbackChain(const Problem& problem, std::string method, std::vector<Turn> turns);

  Step step(const Point& current, Point& next) override;
  double gradient_norm(const Point& current) override { return running_->gradient_norm(current); }
  bool feasible() const override { return running_->feasible(); }
  bool finishes_by_itself() const override { return true; }
  std::vector<std::string> note_names() const override;
  const double* notes() const override { return is_constrained() ? running_->notes() : nullptr; }
  std::string name() const override { return running_->name(); }
  Outcome review(Outcome outcome, RunState& state) override;

  // Those of the last test, if the problem has constraints and there was one.
  Vector multipliers() const;
  // The turns that were taken.
  std::vector<Record> records() const;
  const ModelFindings& findings() const { return findings_; }
  // Whether the plan was a model alone, which the problem has turned out not to be.
  bool was_unsuited() const { return records_.empty(); }

 private:
  bool is_constrained() const {
    return problem_.rows() > 0 || method_ == "sqp" || method_ == "interior";
  }
  bool is_constrained_fit() const;
  Step step_by_plan(const Point& current, Point& next);
  bool begin_other_start();
  void begin();
  bool has_lost_ground() const;
  bool hand_over(bool has_stalled);

  const Problem& problem_;
  std::string method_;
  std::vector<Turn> plan_;
  std::size_t turn_ = 0;
  std::vector<Record> records_;
  ModelFindings findings_;
  std::vector<Algorithm> exhausted_;
  std::shared_ptr<Method> running_;
  std::shared_ptr<Method> stalled_;  // which explains the end if no other gets further
  Point latest_;                     // of the running method
  std::optional<Point> best_;
  // While a constrained fit runs from another start: the method that ended the plan, and where.
  std::shared_ptr<Method> planned_;
  Point planned_end_;
  bool has_ended_ = false;  // with no turn left
};

}  // namespace optimlab
