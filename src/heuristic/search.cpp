#include "heuristic/search.h"

#include <algorithm>

namespace optimlab::heuristic {

namespace {
constexpr std::size_t kMostArchivedCells = 16000000;
}

Outcome out_of_patience(double patience) {
  return {Status::Stalled,
          "Nothing better was found in `patience` = " + brief(patience) + " steps."};
}

Search::Search(const Context& context, std::vector<std::string> note_names)
    : space_(context.space),
      scorer_(context.scorer),
      random_(context.random),
      start_(context.start.x),
      start_score_(scorer_.score_start(context.start)),
      initial_population_(context.initial_population),
      patience_(context.patience),
      archive_(context.archive),
      note_names_(std::move(note_names)),
      shown_(start_score_) {
  if (scorer_.constrained()) note_names_.emplace_back("violation_k");
  if (scorer_.penalises()) note_names_.emplace_back("penalty_k");
  notes_.assign(note_names_.size(), kNaN);
}

Step Search::step(const Point& /*current*/, Point& next) {
  scorer_.resume();
  if (scorer_.best().f < record_) {
    record_ = scorer_.best().f;
    record_step_ = steps_;
  }
  if (static_cast<double>(steps_ - record_step_) >= patience_) {
    throw Halt{out_of_patience(patience_)};
  }
  ++steps_;
  if (scorer_.penalises()) working().note("penalty", scorer_.weight());
  const Step taken = advance(next);
  auto last = notes_.end();
  if (scorer_.penalises()) *--last = scorer_.weight();
  if (scorer_.constrained()) *--last = shown_.violation;
  return taken;
}

Outcome Search::review(Outcome outcome, RunState& state) {
  if (!state.met_target) scorer_.resume();
  return outcome;
}

Step Search::show(const double* x, const Score& score, Point& next) {
  if (!std::isfinite(score.f)) return Step::Rejected;
  std::copy_n(x, space_.size(), next.x.data());
  next.f = score.f;
  shown_ = score;
  return Step::Moved;
}

Step Search::show_generation(const Matrix& points, const std::vector<Score>& scores, Point& next) {
  Index best = 0;
  double sum = 0;
  double valued = 0;
  for (Index j = 0; j < static_cast<Index>(scores.size()); ++j) {
    if (!std::isfinite(scores[j].f)) continue;
    sum += scores[j].f;
    ++valued;
    const bool alike = scores[j].feasible() == scores[best].feasible();
    if (alike ? scorer_.better(scores[j], scores[best]) : scores[j].feasible()) best = j;
  }
  note(0, scorer_.objective().sign() * sum / valued);
  note_points("members", "member_values", "member_violations", points, scores);
  if (archive_ != nullptr && archive_->complete) keep(points, scores);
  return show(points.col(best).data(), scores[best], next);
}

void Search::note_point(const char* table, const char* values, const char* violations,
                        const Eigen::Ref<const Vector>& point, const Score& score) {
  working().note_columns(table, point);
  working().note(values, scorer_.objective().sign() * score.f);
  if (scorer_.constrained()) working().note(violations, score.violation);
  // The first violation of a run sets the weight, in the middle of a step.
  if (scorer_.penalises()) working().note("penalty", scorer_.weight());
}

void Search::note_points(const char* table, const char* values, const char* violations,
                         const Matrix& points, const std::vector<Score>& scores) {
  for (Index j = 0; working().open() && j < static_cast<Index>(scores.size()); ++j) {
    note_point(table, values, violations, points.col(j), scores[j]);
  }
}

void Search::keep(const Matrix& points, const std::vector<Score>& scores) {
  std::vector<double>& rows = archive_->rows;
  archive_->complete = rows.size() + scores.size() * (points.rows() + 2) <= kMostArchivedCells;
  for (std::size_t j = 0; archive_->complete && j < scores.size(); ++j) {
    rows.push_back(static_cast<double>(steps_ + 1));
    rows.insert(rows.end(), points.col(j).data(), points.col(j).data() + points.rows());
    rows.push_back(scorer_.objective().sign() * scores[j].f);
  }
}

}  // namespace optimlab::heuristic
