#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/method.h"
#include "local/stage.h"
#include "local/variable_projection.h"
#include "verify/stationarity.h"

namespace optimlab {

// minimize() without constraints other than bounds. A stage descends as far as it can, and then
// the optimality test either passes the point, improves it, or hands over to the next stage.
class Minimizer final : public Method {
 public:
  enum class Kind : std::uint8_t {
    Bfgs,
    Lbfgs,
    RescalingLbfgs,
    Newton,
    LevenbergMarquardt,
    NelderMead
  };

  // `method` is "auto" or one of the names that minimize() documents. The stages note their steps
  // in `working`, which is that of the method that the driver runs.
  Minimizer(Objective& objective, const Point& start, const std::string& method, Steps& working);

  Step step(const Point& current, Point& next) override;
  double gradient_norm(const Point& current) override;
  bool finishes_by_itself() const override { return true; }
  bool has_last_word() const override { return outcome_ && !is_puzzled_; }
  Outcome review(Outcome outcome, RunState& state) override;

  bool has_converged() const { return outcome_ && outcome_->status == Status::Converged; }

  // The methods that have run, for the user.
  std::string name() const override;

 private:
  // A fit of costly residuals stops at their noise and takes forward differences. Each failure of
  // the test gives up one of these savings.
  enum class Frugality : std::uint8_t { Forward, Central, None };

  void begin(std::size_t position);
  bool run_stage(const Point& current, Point& next);
  void note_method(const std::string& name);
  Separation* separate(const Point& current);
  bool begin_projection(const Point& current);
  bool passes_as_fit(const Point& current);
  void set_frugality(Frugality frugality);
  void restart();
  std::optional<Point> recover(const Point& current);
  std::optional<Point> claim(const Point& current, Verdict verdict, std::string evidence);
  std::optional<Point> judge(const Point& current);
  std::optional<Point> judge_kink(const Point& current);

  Objective& objective_;
  Steps& stage_working_;
  Point start_;
  std::optional<Separation> separation_;
  bool automatic_;
  std::vector<Kind> plan_;
  std::size_t position_ = 0;
  std::unique_ptr<Stage> stage_;
  Index steps_left_ = 0;
  std::vector<std::string> used_;
  int polishes_ = 0;
  int escapes_ = 0;
  int kink_steps_ = 0;
  std::size_t kink_level_ = 0;
  Index fit_steps_ = 0;
  Frugality frugality_ = Frugality::None;
  bool projects_ = false;  // variable projection has taken the place of Levenberg-Marquardt
  bool has_searched_ = false;
  bool at_kink_ = false;
  bool flat_ = false;
  bool is_puzzled_ = false;  // it has stalled, and found no reason in f
  bool in_valley_ = false;
  std::optional<Outcome> outcome_;
};

}  // namespace optimlab
