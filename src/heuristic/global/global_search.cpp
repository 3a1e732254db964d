#include "heuristic/global/global_search.h"

#include "heuristic/global/explorer.h"

namespace optimlab::heuristic {

namespace {

// In the order of `global_methods` in R.
enum class Part : std::uint8_t { Hopping, Scan, Evolution, Adaptation, Finish, InitialPopulation };

// A step is the turn of one explorer. Turns go by work, which is counted and not timed, so that a
// seed fixes the run. The explorer that last found a better point gets more of them.
class GlobalSearch final : public Search {
 public:
  GlobalSearch(const Context& context, const GlobalSettings& settings)
      : Search(context, {"mean_k", "method_k", "evaluations_k"}),
        target_(settings.target),
        noisy_(settings.noisy),
        descender_(context, settings),
        leader_{start_, start_score_} {
    const Expedition expedition{space_, scorer_, random_, descender_, initial_population_, leader_};
    const bool orders = space_.kind == Space::Kind::Permutation;
    if (!noisy_)
      team_.push_back({basin_hopping(expedition), Part::Hopping,
                       descender_.can_descend() ? (orders ? 6 : 1) : 0.3});
    if (!noisy_ && !orders) team_.push_back({variable_scan(expedition), Part::Scan, 0.3});
    team_.push_back({differential_evolution(expedition), Part::Evolution, 1});
    team_.push_back({restarted_adaptation(expedition), Part::Adaptation, 1});
  }

  Findings findings() const override {
    return {{"optima", descender_.optima().table(scorer_.best())}};
  }

 private:
  static constexpr double kFavour = 3;
  static constexpr double kDisfavour = 4;
  static constexpr double kShortestTurn = 40;
  static constexpr double kLongestTurn = 2000;

  struct Member {
    std::unique_ptr<Explorer> explorer;
    Part part;
    double share;
    double used = 0;  // its work over its share
    Score bred{};     // the best member of its generations
  };

  double evaluations() const { return scorer_.objective().evaluations(); }
  double work() const { return descender_.work(); }

  Step advance(Point& next) override {
    check_exhaustion();
    shown_points_.clear();
    shown_scores_.clear();
    const double before = evaluations();
    const double record = scorer_.best().f;
    try {
      take_turn();
    } catch (const Halt& halt) {
      scorer_.defer(halt.outcome);
    }
    // A record may have been set within a descent that was cut short.
    const Point& best = scorer_.best();
    if (std::isfinite(best.f) && !(best.f >= record) && !is_shown(best.f))
      add_shown(best.x, {best.f, 0});
    if (shown_scores_.empty()) scorer_.resume();
    note(1, static_cast<double>(part_) + 1);
    note(2, evaluations());
    working().note_vector(
        "turn", std::array<double, 3>{static_cast<double>(part_) + 1, evaluations() - before,
                                      scorer_.objective().sign() * record});
    const Matrix points = Eigen::Map<const Matrix>(shown_points_.data(), space_.size(),
                                                   static_cast<Index>(shown_scores_.size()));
    return show_generation(points, shown_scores_, next);
  }

  void check_exhaustion() const {
    const Memory& memory = scorer_.memory();
    if (!memory.active() || memory.size() < space_.count()) return;
    const bool proven = memory.trusted() && std::isfinite(scorer_.best().f);
    throw Halt{
        {proven ? Status::Optimal : Status::Stopped, "Every point of the space was evaluated."}};
  }

  bool is_shown(double f) const {
    return std::any_of(shown_scores_.begin(), shown_scores_.end(),
                       [f](const Score& score) { return score.feasible() && score.f == f; });
  }

  void add_shown(const Eigen::Ref<const Vector>& x, const Score& score) {
    shown_points_.insert(shown_points_.end(), x.data(), x.data() + x.size());
    shown_scores_.push_back(score);
  }

  void take_turn() {
    if (steps_ == 1 && initial_population_.cols() > 0) return meet_initial_population();
    if (is_finish_due()) return finish_leader();
    Member& member =
        *std::min_element(team_.begin(), team_.end(),
                          [](const Member& a, const Member& b) { return a.used < b.used; });
    part_ = member.part;
    const double began = work();
    const double length = std::clamp(began / 100, kShortestTurn, kLongestTurn);
    // Points that the constraints reject are no evaluations, and yet take time.
    double met = 0;
    while (std::max(work() - began, met) < length && !(scorer_.best().f <= target_) &&
           !scorer_.cut_short()) {
      member.explorer->explore();
      met += static_cast<double>(member.explorer->scores().size());
      if (review_points(member.explorer->points(), member.explorer->scores())) favourite_ = &member;
      note_standard(member);
    }
    member.used += std::max(work() - began, met) / member.share / favour(member);
  }

  void note_standard(Member& member) {
    const std::vector<Score>& scores = member.explorer->scores();
    if (scores.size() > 1) {
      const Score& best = *std::min_element(scores.begin(), scores.end(), is_ahead);
      if (is_ahead(best, member.bred)) member.bred = best;
    } else if (member.part == Part::Hopping && !first_descent_) {
      first_descent_ = scores.front();
    }
  }

  // A population that has yet to match a single descent, as among atoms, gets fewer turns.
  double favour(const Member& member) const {
    if (favourite_ == &member) return kFavour;
    const bool lags =
        member.bred.feasible() && first_descent_ && is_ahead(*first_descent_, member.bred);
    return lags ? 1 / kDisfavour : 1;
  }

  // Shows the latest generation, or all the ends of descents. True if one is clearly the best yet.
  bool review_points(const Matrix& points, const std::vector<Score>& scores) {
    if (scores.size() > 1) {
      shown_points_.clear();
      shown_scores_.clear();
    }
    const Score before = leader_.score;
    for (Index j = 0; j < static_cast<Index>(scores.size()); ++j) {
      add_shown(points.col(j), scores[j]);
      if (is_ahead(scores[j], leader_.score)) leader_ = {points.col(j), scores[j]};
    }
    if (is_ahead(leader_.score, before)) is_finished_ = false;
    return !is_level(leader_.score, before, 0);
  }

  void meet_initial_population() {
    part_ = Part::InitialPopulation;
    std::vector<Score> scores;
    scorer_.score(initial_population_, initial_population_.cols(), scores);
    review_points(initial_population_, scores);
  }

  // Often enough that any limit finds the leader polished, but for a small part of the work.
  bool is_finish_due() const {
    if (is_finished_ || !descender_.has_derivatives() || steps_ == 1) return false;
    const bool is_last_chance =
        scorer_.objective().evaluations_left() < 2 * finish_cost_ + kShortestTurn;
    return work() - finished_at_ > (is_last_chance ? 1 : 8) * finish_cost_;
  }

  void finish_leader() {
    part_ = Part::Finish;
    const double began = work();
    Candidate point = leader_;
    descender_.finish(point);
    review_points(point.x, {point.score});
    is_finished_ = true;
    finished_at_ = work();
    finish_cost_ = finished_at_ - began;
  }

  double target_;
  bool noisy_;
  Descender descender_;
  Candidate leader_;
  std::vector<Member> team_;
  const Member* favourite_ = nullptr;
  std::optional<Score> first_descent_;
  Part part_ = Part::Hopping;
  bool is_finished_ = false;
  double finished_at_ = 0;
  double finish_cost_ = 0;
  std::vector<double> shown_points_;
  std::vector<Score> shown_scores_;
};

}  // namespace

std::unique_ptr<Search> global_search(const Context& context, const GlobalSettings& settings) {
  return std::make_unique<GlobalSearch>(context, settings);
}

}  // namespace optimlab::heuristic
