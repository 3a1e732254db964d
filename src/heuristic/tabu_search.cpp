#include <deque>

#include "heuristic/trajectory.h"

namespace optimlab::heuristic {

namespace {

class TabuSearch final : public Trajectory {
 public:
  TabuSearch(const Context& context, NeighbourhoodSettings neighbourhood,
             const TabuSettings& settings)
      : Trajectory(context, std::move(neighbourhood), {"tabu_k"}),
        settings_(settings),
        by_distance_(space_.kind == Space::Kind::Real),
        left_values_(space_.size()) {}

 private:
  template <class T>
  struct Ban {
    T what;
    Index last_step;
  };

  Step advance(Point& next) override {
    if (working().open()) note_bans();
    const Step taken = settings_.randomised || lost() ? try_one(next) : take_best(next);
    const double pace = settings_.randomised ? 1.05 : 1.3;
    scorer_.adapt(score_, pace, pace);
    return taken;
  }

  // The tabu list: points, or a variable and a value, each with the last step that it bars.
  void note_bans() {
    for (const Ban<Vector>& ban : left_points_) {
      if (ban.last_step < steps_) continue;
      working().note_columns("tabu_points", ban.what);
      working().note("tabu_until", static_cast<double>(ban.last_step));
    }
    for (Index i = 0; i < x_.size(); ++i) {
      for (const Ban<double>& ban : left_values_[i]) {
        if (ban.last_step < steps_) continue;
        working().note_row("tabu_values", {static_cast<double>(i + 1), ban.what});
        working().note("tabu_until", static_cast<double>(ban.last_step));
      }
    }
  }

  Step try_one(Point& next) {
    const bool drawn = draw_candidate();
    const bool banned = drawn && is_tabu(candidate_.data());
    note(0, banned ? 1 : 0);
    if (banned) working().note_columns("barred", candidate_);
    if (!drawn || banned) return Step::Rejected;
    const Score score = score_candidate(true);
    return scorer_.better(score, score_) ? leave_for(candidate_.data(), score, next)
                                         : Step::Rejected;
  }

  Step take_best(Point& next) {
    const double record = scorer_.best().f;
    Index count = list_neighbours();
    Index banned = 0;
    if (!settings_.aspiration) {
      for (Index j = 0; j < count; ++j) {
        if (is_tabu(neighbours_.col(j).data())) {
          working().note_columns("barred", neighbours_.col(j));
          ++banned;
        } else if (banned > 0) {
          neighbours_.col(j - banned) = neighbours_.col(j);
        }
      }
      count -= banned;
    }
    score_neighbours(count);
    Index best = -1;
    Merit least{2, 0};
    double ties = 0;
    for (Index j = 0; j < count; ++j) {
      const bool aspires =
          settings_.aspiration && scores_[j].feasible() && !(scores_[j].f >= record);
      if (working().open()) {
        working().note("tabu", is_tabu(neighbours_.col(j).data()) ? 1 : 0);
        working().note("aspires", aspires ? 1 : 0);
      }
      if (!aspires && is_tabu(neighbours_.col(j).data())) {
        ++banned;
        continue;
      }
      const Merit merit = scorer_.merit(scores_[j]);
      // A point that the constraints reject is no place to go from one that they accept.
      if (merit.first == 2 || merit.first > scorer_.merit(score_).first || merit > least) continue;
      ties = merit < least ? 1 : ties + 1;
      least = merit;
      if (ties == 1 || random_.noted("draw_tie", random_.chance(1 / ties))) best = j;
    }
    note(0, static_cast<double>(banned));
    return best < 0 ? Step::Rejected : leave_for(neighbours_.col(best).data(), scores_[best], next);
  }

  // A move is tabu if all it does is bring back values that were left lately. Real numbers never
  // recur, so there it is tabu to come near a point that was left lately.
  bool is_tabu(const double* to) const {
    limiter().tick(x_.size() + static_cast<Index>(left_points_.size()));
    if (by_distance_) {
      return std::any_of(left_points_.begin(), left_points_.end(), [&](const Ban<Vector>& ban) {
        return ban.last_step >= steps_ && is_near(ban.what, to);
      });
    }
    for (Index i = 0; i < x_.size(); ++i) {
      const auto forbids = [&](const Ban<double>& ban) {
        return ban.what == to[i] && ban.last_step >= steps_;
      };
      if (to[i] != x_[i] && std::none_of(left_values_[i].begin(), left_values_[i].end(), forbids)) {
        return false;
      }
    }
    return true;
  }

  bool is_near(const Vector& point, const double* to) const {
    for (Index i = 0; i < point.size(); ++i) {
      if (std::abs(point[i] - to[i]) > neighbourhood_.radius(i) / 4) return false;
    }
    return true;
  }

  Step leave_for(const double* to, const Score& score, Point& next) {
    const Index tenures = settings_.most_tenure - settings_.least_tenure + 1;
    const Index tenure = settings_.least_tenure + random_.below(tenures);
    const Index last_step = steps_ + random_.noted("draw_tenure", tenure);
    const auto expired = [this](const auto& ban) { return ban.last_step <= steps_; };
    if (by_distance_) {
      while (!left_points_.empty() && expired(left_points_.front())) left_points_.pop_front();
      left_points_.push_back({x_, last_step});
    }
    for (Index i = 0; !by_distance_ && i < x_.size(); ++i) {
      if (to[i] == x_[i]) continue;
      auto& bans = left_values_[i];
      bans.erase(std::remove_if(bans.begin(), bans.end(), expired), bans.end());
      bans.push_back({x_[i], last_step});
    }
    return move_to(to, score, next);
  }

  TabuSettings settings_;
  bool by_distance_;
  std::vector<std::vector<Ban<double>>> left_values_;
  std::deque<Ban<Vector>> left_points_;
};

}  // namespace

std::unique_ptr<Search> tabu_search(const Context& context, NeighbourhoodSettings neighbourhood,
                                    const TabuSettings& settings) {
  return std::make_unique<TabuSearch>(context, std::move(neighbourhood), settings);
}

}  // namespace optimlab::heuristic
