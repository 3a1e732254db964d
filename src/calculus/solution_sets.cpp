#include "calculus/solution_sets.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "calculus/tolerances.h"

namespace optimlab {

namespace {

constexpr int kLargestDenominator = 12;
// A point on a curve is joined to it through one of this many nearest sets.
constexpr std::size_t kMostNeighbours = 4;
// The curve may lie this share of a step off the chord. Below 1, the halves of a way are shorter.
constexpr double kMostDetour = 0.6;
constexpr double kSmallBox = 5;
// More solutions are sought beside this many degenerate points, unless one has as many already.
constexpr std::size_t kMostExtended = 20;

// Roberts's additive sequence, which fills a cube of any dimension evenly. It begins at the centre.
class Spread {
 public:
  explicit Spread(Index n) : step_(n), position_(Vector::Constant(n, 0.5)) {
    double root = 2;
    for (int round = 0; round < 60; ++round)
      root = std::pow(1 + root, 1 / static_cast<double>(n + 1));
    for (Index i = 0; i < n; ++i) step_[i] = std::pow(root, -static_cast<double>(i + 1));
  }

  Vector next() {
    Vector current = position_;
    position_ = (position_ + step_).unaryExpr([](double u) { return u - std::floor(u); });
    return current;
  }

 private:
  Vector step_;
  Vector position_;
};

// Each coordinate as the simplest fraction within its reach, if there is one.
Vector simple_fractions(const Vector& x, const Vector& reach) {
  return x.binaryExpr(reach, [](double value, double most) {
    for (int below = 1; below <= kLargestDenominator; ++below) {
      const double fraction = std::round(value * below) / below;
      if (std::abs(fraction - value) <= most) return fraction + 0.0;
    }
    return value;
  });
}

// Only such a point can lie on a line of solutions.
bool is_degenerate(const SolutionSet& set) {
  return set.verdict == CaseVerdict::Irregular || set.verdict == CaseVerdict::NoDerivative ||
         set.report.rising + set.report.falling < set.report.tangent.cols();
}

}  // namespace

SolutionSets::SolutionSets(Constrained& problem, const Vector& lower, const Vector& upper,
                           const std::vector<Index>& active, Equations kind,
                           const Examination& examine)
    : problem_(problem),
      lower_(lower),
      upper_(upper),
      active_(active),
      kind_(kind),
      examine_(examine),
      solver_(problem, lower, upper, active, kind) {}

double SolutionSets::distance(const Vector& a, const Vector& b) const {
  return (a - b).cwiseQuotient(upper_ - lower_).norm();
}

const Vector& SolutionSets::nearest(const SolutionSet& set, const Vector& x) const {
  const Vector* best = &set.at.x;
  for (const Vector& member : set.members) {
    if (distance(member, x) < distance(*best, x)) best = &member;
  }
  return *best;
}

Point SolutionSets::point_at(const Vector& x) const { return {x, problem_.objective().value(x)}; }

// Newton's method also stops at points that solve nothing.
std::optional<SolutionSet> SolutionSets::judge(const Point& at) const {
  SolutionSet found{at, CaseVerdict::Holds, examine_(at, &active_), {}};
  const Optimality& report = found.report;
  if (!report.feasible) return std::nullopt;
  if (kind_ == Equations::Stationary) {
    if (!report.stationary) return std::nullopt;
    if (!report.signs_right) found.verdict = CaseVerdict::WrongSign;
  } else if (kind_ == Equations::Dependent) {
    if (report.regular) return std::nullopt;
    found.verdict = CaseVerdict::Irregular;
  } else if (!all_finite(report.gradient)) {
    found.verdict = CaseVerdict::NoDerivative;
  }
  if (report.others_broken) found.verdict = CaseVerdict::Infeasible;
  return found;
}

// Rounding leaves a degenerate solution well off its place, and any other a hair away from 0. The
// nearest simple fractions replace it if they solve the equations no worse.
Point SolutionSets::snapped(const Point& at) const {
  const double error = solver_.error_at(at.x);
  for (const double share : tol::kSnaps) {
    const Vector x =
        simple_fractions(at.x, share * (upper_ - lower_)).cwiseMax(lower_).cwiseMin(upper_);
    if (x == at.x) break;
    const double there = solver_.error_at(x);
    if (share == tol::kSnaps.back() && std::isfinite(there)) return point_at(x);
    // Halfway to another solution, the equations fail.
    if (there <= error && judge(point_at((x + at.x) / 2))) return point_at(x);
  }
  return at;
}

std::optional<SolutionSet> SolutionSets::solve_from(const Vector& start) const {
  const std::optional<Point> end = solver_.solve(start);
  return end ? judge(snapped(*end)) : std::nullopt;
}

// Follows the solutions from one to the other by halving the way. There is none beside an isolated
// solution.
bool SolutionSets::connected(const Vector& from, const Vector& to, CaseVerdict verdict) const {
  const double way = distance(from, to);
  if (way < tol::kSamePoint) return true;
  const bool is_short = way < tol::kShortWay;
  const double share = is_short ? std::min(tol::kIsolated / way, 0.5) : 0.5;
  const Vector start = from + share * (to - from);
  Index longest = 0;
  (to - from).cwiseQuotient(upper_ - lower_).cwiseAbs().maxCoeff(&longest);
  const std::optional<Point> end = solver_.solve_across(start, longest);
  if (!end || distance(end->x, start) > kMostDetour * share * way) return false;
  const std::optional<SolutionSet> between = judge(*end);
  if (!between || between->verdict != verdict) return false;
  return is_short || (connected(from, end->x, verdict) && connected(to, end->x, verdict));
}

bool SolutionSets::contains(const SolutionSet& set, const Point& at) const {
  const Vector& member = nearest(set, at.x);
  if (distance(member, at.x) < tol::kSamePoint) return true;
  if (set.members.empty()) return false;
  const std::optional<SolutionSet> own = judge(at);
  return own && own->verdict == set.verdict && connected(member, at.x, set.verdict);
}

void SolutionSets::add(SolutionSet found) {
  const Vector x = found.at.x;
  std::vector<std::pair<double, std::size_t>> neighbours;
  for (std::size_t k = 0; k < sets_.size(); ++k) {
    const double way = distance(nearest(sets_[k], x), x);
    if (way < tol::kSamePoint) return;
    if (sets_[k].verdict == found.verdict && is_degenerate(sets_[k]) && is_degenerate(found))
      neighbours.emplace_back(way, k);
  }
  std::sort(neighbours.begin(), neighbours.end());
  neighbours.resize(std::min(neighbours.size(), kMostNeighbours));
  std::vector<std::size_t> joined;
  for (const auto& [way, k] : neighbours) {
    if (connected(x, nearest(sets_[k], x), found.verdict)) joined.push_back(k);
  }
  std::sort(joined.rbegin(), joined.rend());
  for (const std::size_t k : joined) {
    sets_[k].members.push_back(found.at.x);
    sets_[k].members.insert(sets_[k].members.end(), found.members.begin(), found.members.end());
    found = std::move(sets_[k]);
    sets_.erase(sets_.begin() + static_cast<std::ptrdiff_t>(k));
  }
  sets_.push_back(std::move(found));
}

// Newton's method may end at the same point of a line from every start, as it does for x^2 y. So
// the solutions are followed from there, along each variable.
void SolutionSets::extend(const Vector& x) {
  for (Index i = 0; i < x.size(); ++i) {
    for (const double share : {tol::kShortWay, -tol::kShortWay}) {
      Vector start = x;
      for (int steps = 1;; ++steps) {
        start[i] = x[i] + steps * share * (upper_[i] - lower_[i]);
        if (start[i] < lower_[i] || start[i] > upper_[i]) break;
        const std::optional<Point> end = solver_.solve_across(start, i);
        std::optional<SolutionSet> found = end ? judge(snapped(*end)) : std::nullopt;
        if (!found) break;
        start = end->x;
        add(std::move(*found));
      }
    }
  }
}

// Lets a point that is easy to write stand for a line. Where the members only scatter around one
// degenerate point, there is no line.
void SolutionSets::simplify(SolutionSet& set) const {
  const auto is_far = [&](const Vector& x) { return distance(x, set.at.x) > tol::kIsolated; };
  if (std::none_of(set.members.begin(), set.members.end(), is_far)) return set.members.clear();
  set.members.push_back(set.at.x);
  // The most whole coordinates, and then the smallest.
  const auto awkwardness = [](const Vector& x) {
    return std::pair((x.array() != x.array().round()).count(), x.norm());
  };
  for (std::size_t k = 0; k < set.members.size(); k += 1 + set.members.size() / 16) {
    const Vector start = set.members[k].array().round().matrix().cwiseMax(lower_).cwiseMin(upper_);
    std::optional<SolutionSet> other = solve_from(start);
    if (!other || awkwardness(other->at.x) >= awkwardness(set.at.x) || !is_degenerate(*other) ||
        !contains(set, other->at))
      continue;
    set.at = other->at;
    set.report = std::move(other->report);
  }
}

void SolutionSets::search(Index starts, Index most) {
  Spread spread(lower_.size());
  const Vector origin = Vector::Zero(lower_.size()).cwiseMax(lower_).cwiseMin(upper_);
  // A generous box has few starts near the origin, where most problems have their features, so
  // further ones are drawn in towards it.
  const Eigen::ArrayXd reach = (upper_ - origin).cwiseMax(origin - lower_).cwiseMax(1);
  const Index further = reach.maxCoeff() > kSmallBox ? starts / 2 : 0;
  for (Index k = 0; k < starts + further && static_cast<Index>(sets_.size()) < most; ++k) {
    Vector start = lower_ + (upper_ - lower_).cwiseProduct(spread.next());
    if (k >= starts) {
      const double depth = static_cast<double>(1 + k % 3) / 3;
      start = origin + ((start - origin).array() / reach.pow(depth)).matrix();
    }
    const std::optional<Point> end = solver_.solve(start);
    const auto is_known = [&](const SolutionSet& set) {
      return distance(set.at.x, end->x) < tol::kSamePoint;
    };
    if (!end || std::any_of(sets_.begin(), sets_.end(), is_known)) continue;
    if (std::optional<SolutionSet> found = judge(snapped(*end))) add(std::move(*found));
  }
  std::vector<Vector> degenerate;
  for (const SolutionSet& set : sets_) {
    if (is_degenerate(set) && std::max(degenerate.size(), set.members.size()) < kMostExtended)
      degenerate.push_back(set.at.x);
  }
  for (const Vector& x : degenerate) extend(x);
  for (SolutionSet& set : sets_) simplify(set);
}

}  // namespace optimlab
