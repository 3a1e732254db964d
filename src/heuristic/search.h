#pragma once

#include <memory>

#include "core/method.h"
#include "heuristic/scorer.h"

namespace optimlab::heuristic {

// The members of every generation, for plotting: the iterate's number, the point and f.
struct Archive {
  std::vector<double> rows;
  bool complete = true;
};

struct Context {
  const Space& space;
  Scorer& scorer;
  Generator& random;
  Point start;
  double patience = kInfinity;
  Archive* archive = nullptr;
  Matrix initial_population;  // the members that the user gave for the first generation, the start
                              // first
};

// What the metaheuristics share. Each keeps its own state, which may be infeasible or have no
// value, and shows the driver one point for each step.
class Search : public Method {
 public:
  Step step(const Point& current, Point& next) final;

  bool feasible() const override { return shown_.feasible(); }
  std::vector<std::string> note_names() const override { return note_names_; }
  const double* notes() const override { return notes_.data(); }
  bool finishes_by_itself() const override { return true; }
  Outcome review(Outcome outcome, RunState& state) override;

  // What it has found besides the best point, by name.
  using Findings = std::vector<std::pair<const char*, Matrix>>;
  virtual Findings findings() const { return {}; }

 protected:
  Search(const Context& context, std::vector<std::string> note_names);

  virtual Step advance(Point& next) = 0;

  Step show(const double* x, const Score& score, Point& next);
  // Shows the best member, a feasible one if there is any. The first note is their mean f.
  Step show_generation(const Matrix& points, const std::vector<Score>& scores, Point& next);
  Limiter& limiter() const { return scorer_.objective().limiter(); }
  void note(Index column, double value) { notes_[column] = value; }

  // Adds a point or the scored columns of a matrix to the working, under these three names.
  void note_point(const char* table, const char* values, const char* violations,
                  const Eigen::Ref<const Vector>& point, const Score& score);
  void note_points(const char* table, const char* values, const char* violations,
                   const Matrix& points, const std::vector<Score>& scores);

  const Space& space_;
  Scorer& scorer_;
  Generator& random_;
  Vector start_;
  Score start_score_;
  Matrix initial_population_;
  double patience_;
  Index steps_ = 0;

 private:
  void keep(const Matrix& points, const std::vector<Score>& scores);

  Archive* archive_;
  std::vector<std::string> note_names_;
  std::vector<double> notes_;
  Score shown_;
  double record_ = kInfinity;
  Index record_step_ = 0;
};

Outcome out_of_patience(double patience);

}  // namespace optimlab::heuristic
