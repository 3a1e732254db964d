// An optimum differs from the greedy packing mostly in items whose value per weight is near that
// of the first item that does not fit. So dynamic programming starts there and works outwards,
// keeping only the packings that a bound cannot rule out.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/exact_sum.h"
#include "discrete/knapsack_cardinality.h"
#include "discrete/knapsack_states.h"
#include "discrete/tolerances.h"

namespace optimlab::discrete {

namespace {

using State = PackingList::State;

constexpr Index kMostStates = Index{1} << 22;
constexpr Index kMostCheckpoints = Index{1} << 25;

// The items decided so far are those from `first` up to but not including `last`.
struct Span {
  int first;
  int last;
};

class Core {
 public:
  Core(const Knapsack& sack, double& gap, Run& run) : run_(run), gap_(gap) {
    choose_items(sack);
    while (split_ < size() && greedy_weight_ + items_[split_].weight <= room_) {
      greedy_weight_ += items_[split_++].weight;
    }
    ExactSum value;
    for (int i = 0; i < split_; ++i) value.add(items_[i].value);
    greedy_value_ = value.value();
    core_ = {split_, split_};
    price_ = split_ < size() ? items_[split_].ratio : 0;
    relaxed_ = at_price(greedy_weight_, greedy_value_, price_);
    const bool whole = whole_values_ && relaxed_ < kMostExactTotal;
    least_gain_ = whole ? 1 - kBoundRounding * relaxed_ : kRelativeTolerance * relaxed_;
    whole_values_ = whole;
    tighten(relaxed_);
    for (int i = 0; i < split_; ++i) run_.x[items_[i].id] = 1;
    keep(greedy_value_, {});
  }

  void solve() {
    PackingList list(greedy_weight_, greedy_value_);
    Index next_effort = 4 * static_cast<Index>(size()) + 2000;
    Index next_pairing = 1024;
    bool eased = false;
    while (list.size() > 0 && !covers_all(core_) && promising(bound_)) {
      expand(list);
      const bool full = list.size() > kMostStates || list.checkpoints() > kMostCheckpoints;
      if (!whole_values_ && list.size() > kStatesBeforeEasing) {
        eased = true;
        least_gain_ = kEasedTolerance * best_;
      }
      if (run_.evaluations > next_effort) {
        try_single_items(list);
        if (run_.evaluations > 200 * static_cast<Index>(size())) bound_by_count();
        next_effort = run_.evaluations * 3 / 2;
      }
      if ((list.size() > next_pairing || full) && promising(bound_)) {
        if (try_second_list(list)) break;
        next_pairing = 4 * list.size();
      }
      if (full && promising(bound_)) {
        return run_.finish(Status::Stalled,
                           "There are too many packings to keep, so this one is proven only to "
                           "within `bound`; rounding the weights to fewer digits helps.");
      }
    }
    gap_ = eased ? std::min(gap_, least_gain_ * value_unit_) : 0;
    run_.finish(Status::Optimal, eased
                                     ? "Bounds prove that no packing is better by a relative 1e-9."
                                     : "Bounds prove that no packing is better.");
  }

 private:
  int size() const { return static_cast<int>(items_.size()); }
  bool covers_all(const Span& span) const { return span.first == 0 && span.last == size(); }
  bool promising(double bound) const { return bound - best_ >= least_gain_; }

  double at_price(Units weight, double value, double price) const {
    return value + price * static_cast<double>(room_ - weight);
  }

  // What the LP bound loses if the item is flipped.
  double loss(const Item& item) const {
    return std::abs(item.value - price_ * static_cast<double>(item.weight));
  }

  // Leaves out the items that need no decision, and divides out common factors, which sharpens
  // the bounds.
  void choose_items(const Knapsack& sack) {
    const double scale = decimal_scale(sack.values, sack.size, kInfinity);
    whole_values_ = scale > 0;
    Units weight_factor = 0;
    Units value_factor = 0;
    double largest = std::numeric_limits<double>::min();
    items_.reserve(sack.size);
    for (int i = 0; i < sack.size; ++i) {
      if (sack.values[i] <= 0 || sack.units[i] > sack.room) continue;
      if (sack.units[i] == 0) {
        run_.x[i] = 1;
        free_value_ += sack.values[i];
        continue;
      }
      const double value = scale > 0 ? std::rint(sack.values[i] * scale) : sack.values[i];
      items_.push_back({sack.units[i], value, 0, i, sack.copies[i]});
      largest = std::max(largest, value);
      whole_values_ = whole_values_ && value < kMostExactTotal;
      if (weight_factor != 1) weight_factor = std::gcd(weight_factor, sack.units[i]);
      if (whole_values_ && value_factor != 1) {
        value_factor = std::gcd(value_factor, static_cast<Units>(value));
      }
    }
    weight_factor = std::max<Units>(weight_factor, 1);
    const double divisor = whole_values_ ? std::max(static_cast<double>(value_factor), 1.0)
                                         : std::ldexp(1, std::ilogb(largest));
    value_unit_ = divisor / std::max(scale, 1.0);
    room_ = sack.room / weight_factor;
    for (Item& item : items_) {
      item.weight /= weight_factor;
      item.value /= divisor;
      item.ratio = item.value / static_cast<double>(item.weight);
    }
    run_.f = free_value_;
    std::sort(items_.begin(), items_.end(), run_.limiter.ticking(ByFallingRatio{}, size()));
  }

  void tighten(double bound) {
    bound_ = std::min(bound_, bound);
    gap_ = std::max(bound_ - best_, 0.0) * value_unit_;
  }

  void keep(double value, std::vector<int> flips) {
    for (const int i : flips_) run_.x[items_[i].id] = i < split_;
    flips_ = std::move(flips);
    for (const int i : flips_) run_.x[items_[i].id] = i >= split_;
    best_ = value;
    run_.f = free_value_ + value * value_unit_;
    tighten(bound_);
    run_.add_iterate();
  }

  // Takes in one more item, from each side in turn.
  int widen(Span& span) const {
    const bool lighter_side = split_ - span.first < span.last - split_;
    return span.first > 0 && (lighter_side || span.last == size()) ? --span.first : span.last++;
  }

  Units weight_change(int i) const { return i < split_ ? -items_[i].weight : items_[i].weight; }
  double value_change(int i) const { return i < split_ ? -items_[i].value : items_[i].value; }

  void expand(PackingList& list) {
    const int i = widen(core_);
    if (!promising(relaxed_ - loss(items_[i]))) return;
    // Room to spare can be filled at no better a rate than the next item's, and an excess can be
    // shed at no lower a cost than that of the last one packed.
    const double gain = core_.last < size() ? items_[core_.last].ratio : 0;
    const double cost = core_.first > 0 ? items_[core_.first - 1].ratio : kInfinity;
    list.flip(i, weight_change(i), value_change(i), [&](const State& state) {
      return state.weight <= 2 * room_ &&
             promising(at_price(state.weight, state.value, state.weight <= room_ ? gain : cost));
    });
    const State* best = list.best_within(room_);
    if (best && best->value > best_) {
      std::vector<int> flips;
      list.list_flips(*best, flips);
      keep(best->value, std::move(flips));
    }
    ++run_.iterations;
    run_.add_step(i < split_ ? "try without" : "try with",
                  {shown(items_[i].id), static_cast<double>(list.size()), run_.f});
    run_.evaluate(list.size());
  }

  // Completes a packing of the list with one item from outside the core.
  void try_single_items(const PackingList& list) {
    for (int i = 0; i < size(); ++i) {
      if (i >= core_.first && i < core_.last) continue;
      const State* state = list.best_within(room_ - weight_change(i));
      if (!state || state->value + value_change(i) <= best_) continue;
      std::vector<int> flips{i};
      list.list_flips(*state, flips);
      keep(state->value + value_change(i), std::move(flips));
    }
  }

  // Meets in the middle: a second list, as long as the first, over items outside the core. Two
  // lists of n packings try n^2. Returns whether that took in all the items, which is a proof.
  bool try_second_list(const PackingList& list) {
    double top = -kInfinity;
    for (const State& state : list) {
      top = std::max(top, at_price(state.weight, state.value, price_));
    }
    PackingList second(greedy_weight_, greedy_value_);
    Span span = core_;
    const Index most_work = 8 * list.size();
    for (Index work = 0; !covers_all(span) && second.size() < list.size() && work < most_work;) {
      const int i = widen(span);
      if (!promising(top - loss(items_[i]))) continue;
      second.flip(i, weight_change(i), value_change(i), [&](const State& state) {
        return state.weight <= 2 * room_ &&
               promising(top + (at_price(state.weight, state.value, price_) - relaxed_));
      });
      work += second.size();
      run_.evaluate(second.size());
    }
    const State* over = list.end();
    for (const State& other : second) {
      while (over != list.begin() && over[-1].weight + other.weight - greedy_weight_ > room_) {
        --over;
      }
      if (over == list.begin()) break;
      const double value = over[-1].value + (other.value - greedy_value_);
      if (value <= best_) continue;
      std::vector<int> flips;
      list.list_flips(over[-1], flips);
      second.list_flips(other, flips);
      keep(value, std::move(flips));
    }
    return covers_all(span);
  }

  void bound_by_count() {
    if (best_ == best_when_counted_ || !promising(bound_)) return;
    best_when_counted_ = best_;
    tighten(cardinality_bound(items_, room_, best_, run_.limiter));
  }

  Run& run_;
  double& gap_;
  std::vector<Item> items_;  // by falling ratio
  Units room_ = 0;
  double free_value_ = 0;
  double value_unit_ = 1;
  bool whole_values_ = false;

  int split_ = 0;  // the first item that the greedy packing cannot take
  Units greedy_weight_ = 0;
  double greedy_value_ = 0;
  double price_ = 0;  // of a unit of room in the LP relaxation
  double relaxed_ = 0;
  double least_gain_ = 0;

  Span core_{};
  double bound_ = kInfinity;
  double best_ = 0;
  double best_when_counted_ = -1;
  std::vector<int> flips_;  // where the best packing differs from the greedy one
};

}  // namespace

void solve_by_core(const Knapsack& sack, double& gap, Run& run) {
  run.name_columns({"item", "packings", "best"});
  Core(sack, gap, run).solve();
}

}  // namespace optimlab::discrete
