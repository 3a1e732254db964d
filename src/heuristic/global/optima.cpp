#include "heuristic/global/optima.h"

namespace optimlab::heuristic {

namespace {
constexpr Index kMostOptima = 100;
// Turned or reordered copies of one optimum must leave room for others.
constexpr Index kMostLevelOptima = 40;
// Descents to one optimum end this near as a rule, as a share of the box.
constexpr double kNearPlace = 1e-4;
// Those that jam along a kinked valley are hardly ever this near each other.
constexpr double kVerySamePlace = 1e-8;
// In a flat basin they can end this far apart.
constexpr double kLikelyPlace = 1e-2;
}  // namespace

double Optima::threshold() const {
  return static_cast<Index>(entries_.size()) < kMostOptima ? kInfinity : entries_.back().at.score.f;
}

double Optima::distance(const Vector& a, const Vector& b) const {
  double most = 0;
  for (Index i = 0; i < a.size(); ++i) {
    if (a[i] != b[i])
      most = std::max(most, space_.is_whole(i) ? 1 : std::abs(a[i] - b[i]) / space_.width(i));
  }
  return most;
}

// Among the entries in [from, to), or -1.
Index Optima::nearest(const Vector& x, Index from, Index to) const {
  const Eigen::ArrayXd widths =
      (space_.upper - space_.lower).array().max(std::numeric_limits<double>::min());
  Index found = -1;
  double least = kInfinity;
  for (Index k = from; k < to; ++k) {
    const double gap = ((entries_[k].at.x - x).array() / widths).square().sum();
    if (gap >= least) continue;
    least = gap;
    found = k;
  }
  return found;
}

// Walks from the worse point towards the better, and asks whether the way leads up before it
// leads down.
bool Optima::is_separate(const Candidate& worse, const Candidate& better) {
  const double gap = distance(worse.x, better.x);
  if (gap <= kSamePlace || (gap <= kNearPlace && is_level(worse.score, better.score, 0)))
    return false;
  if (space_.kind != Space::Kind::Real) return true;
  for (Index i = 0; i < space_.size(); ++i) {
    if (space_.is_whole(i) && worse.x[i] != better.x[i]) return true;
  }
  for (const double share : {0.01, 0.1, 0.45}) {
    Vector between = worse.x + share * (better.x - worse.x);
    const Score score = scorer_.score(between);
    if (!is_level(score, worse.score, 0)) return is_ahead(worse.score, score);
  }
  return false;
}

void Optima::add(const Candidate& found, const Vector& from, bool confirmed) {
  const auto count = [this] { return static_cast<Index>(entries_.size()); };
  scorer_.objective().limiter().tick(count() * space_.size());
  Index place = 0;
  while (place < count() && entries_[place].at.score.f <= found.score.f) ++place;
  const Index twin = nearest(found.x, 0, count());
  const bool is_near = twin >= 0 && distance(entries_[twin].at.x, found.x) <= kNearPlace;
  const bool is_repeat = is_near && !scorer_.constrained() &&
                         distance(from, found.x) > kLikelyPlace &&
                         distance(entries_[twin].at.x, found.x) <= kVerySamePlace;
  confirmed = confirmed || is_repeat || (is_near && entries_[twin].confirmed);
  if (is_near && confirmed) entries_[twin].confirmed = true;
  const auto level = std::count_if(entries_.begin(), entries_.end(), [&](const Entry& entry) {
    return is_level(entry.at.score, found.score, 0);
  });
  if (!is_near && level >= kMostLevelOptima) return;
  const Index above = is_near && twin < place ? twin : nearest(found.x, 0, place);
  if (above >= 0 && (twin < place || !is_near) && !is_separate(found, entries_[above].at)) {
    ++entries_[above].hits;
    return;
  }
  entries_.insert(entries_.begin() + place, {found, confirmed});
  for (Index below = nearest(found.x, place + 1, count());
       below >= 0 && !is_separate(entries_[below].at, found);
       below = nearest(found.x, place + 1, count())) {
    entries_[place].hits += entries_[below].hits;
    entries_.erase(entries_.begin() + below);
  }
  if (count() > kMostOptima) entries_.pop_back();
}

Matrix Optima::table(const Point& best) const {
  std::vector<Entry> listed = entries_;
  if (std::isfinite(best.f)) {
    Entry first{{best.x, {best.f, 0}}, true, 0};
    // No evaluation is left to tell the best point from the entry beside it.
    const Index same = nearest(best.x, 0, static_cast<Index>(listed.size()));
    const double gap = same < 0 ? kInfinity : distance(listed[same].at.x, best.x);
    const bool level = same >= 0 && is_level(listed[same].at.score, first.at.score, 0);
    if (gap <= kNearPlace) first.hits = listed[same].hits;
    if (gap <= kLikelyPlace || (level && listed.size() == 1)) listed.erase(listed.begin() + same);
    listed.insert(listed.begin(), first);
  }
  const auto is_doubtful = [](const Entry& entry) { return !entry.confirmed; };
  listed.erase(std::remove_if(listed.begin(), listed.end(), is_doubtful), listed.end());
  Matrix columns(space_.size() + 2, std::min(static_cast<Index>(listed.size()), kMostOptima));
  for (Index k = 0; k < columns.cols(); ++k) {
    columns.col(k) << listed[k].at.x, scorer_.objective().sign() * listed[k].at.score.f,
        listed[k].hits;
  }
  return columns;
}

}  // namespace optimlab::heuristic
