#include "linear/milp/automorphisms.h"

#include <cstring>
#include <numeric>
#include <optional>
#include <set>
#include <unordered_map>
#include <utility>

#include "core/hash.h"

namespace optimlab::linear {

namespace {

constexpr Index kMostPermutations = 600;
constexpr Index kMostStoredImages = 4000000;
constexpr int kMostGuesses = 40;

using Colour = std::uint64_t;
using Colours = std::vector<Colour>;

Colour blended(Colour a, double value) {
  Colour bits = 0;
  value += 0.0;  // -0 is 0
  std::memcpy(&bits, &value, sizeof bits);
  return mixed(mixed(a + 1) + bits);
}

// Colours are hashes of all that tells a column apart, so only columns of one colour can be images
// of each other. To map u to v, it singles out u in one copy of the colours and v in another,
// refines both, and reads off the rest, as in saucy (Darga, Sakallah and Markov, 2008).
class AutomorphismSearch {
 public:
  AutomorphismSearch(const Model& model, Index most_work, Limiter& limiter)
      : model_(model),
        columns_(model.columns()),
        by_row_(model.by_column.transposed(model.rows(), &limiter)),
        limiter_(limiter),
        last_work_(limiter.work() + most_work),
        dense_(columns_) {}

  std::vector<Indices> run();

 private:
  bool may_go_on() const {
    return limiter_.work() < last_work_ && size_of(found_) < kMostPermutations &&
           Index{columns_} * size_of(found_) < kMostStoredImages;
  }
  Colour row_colour(int i, const Colours& colours) const;
  int count_colours(const Colours& colours);
  void refine(Colours& colours);
  Colours singling_out(Colours colours, int j);
  Indices by_colour(const Colours& colours);
  Indices largest_class(const Colours& colours);
  std::optional<Indices> match(Colours from, Colours to);
  bool keeps_model(const Indices& image);
  bool same_row(int i, const Indices& image, int other);
  void add_conjugates();
  Flags orbit_of(int j, const Indices& pinned);

  const Model& model_;
  const int columns_;
  const SparseMatrix by_row_;
  Limiter& limiter_;
  const Index last_work_;
  Numbers dense_;
  Colours table_;
  std::unordered_map<Colour, int> row_with_;  // by its colour when each column's is its number
  std::vector<Indices> found_;
  std::set<Indices> known_;
  int conjugated_ = 0;
};

Colour AutomorphismSearch::row_colour(int i, const Colours& colours) const {
  Colour sum = blended(blended(0, model_.row_lower[i]), model_.row_upper[i]);
  for (const auto [j, entry] : by_row_[i]) sum += blended(colours[j], entry);
  return sum;
}

int AutomorphismSearch::count_colours(const Colours& colours) {
  std::size_t size = 4;
  while (size < 2 * colours.size()) size *= 2;
  table_.assign(size, 0);
  int count = 0;
  for (const Colour colour : colours) {
    std::size_t place = colour & (size - 1);
    while (table_[place] != 0 && table_[place] != colour) place = (place + 1) & (size - 1);
    count += std::exchange(table_[place], colour) == 0;
  }
  return count;
}

void AutomorphismSearch::refine(Colours& colours) {
  Colours rows(model_.rows());
  for (int count = count_colours(colours), before = 0; count > before && may_go_on();) {
    for (int i = 0; i < model_.rows(); ++i) rows[i] = row_colour(i, colours);
    for (int j = 0; j < columns_; ++j) {
      Colour sum = colours[j];
      for (const auto [i, entry] : model_.by_column[j]) sum += blended(rows[i], entry);
      colours[j] = mixed(sum);
    }
    before = std::exchange(count, count_colours(colours));
    limiter_.tick(Index{5} * by_row_.nonzeros() + Index{12} * (columns_ + model_.rows()));
  }
}

Colours AutomorphismSearch::singling_out(Colours colours, int j) {
  colours[j] = blended(colours[j], 1);
  refine(colours);
  return colours;
}

Indices AutomorphismSearch::by_colour(const Colours& colours) {
  Indices order(columns_);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return colours[a] < colours[b]; });
  limiter_.tick(Index{50} * columns_);
  return order;
}

// Of integers.
Indices AutomorphismSearch::largest_class(const Colours& colours) {
  const Indices order = by_colour(colours);
  Indices largest;
  for (int first = 0, last = 0; first < columns_; first = last) {
    while (last < columns_ && colours[order[last]] == colours[order[first]]) ++last;
    if (model_.integer[order[first]] && last - first > size_of(largest))
      largest.assign(order.begin() + first, order.begin() + last);
  }
  return largest;
}

// Columns with the same colour in both stay where they are. Where that fails, it guesses one more
// image and refines again, and never takes a guess back.
std::optional<Indices> AutomorphismSearch::match(Colours from, Colours to) {
  for (int guesses = 0; guesses < kMostGuesses && may_go_on(); ++guesses) {
    Indices sources = by_colour(from);
    Indices targets = by_colour(to);
    const auto stays = [&](int j) { return from[j] == to[j]; };
    sources.erase(std::remove_if(sources.begin(), sources.end(), stays), sources.end());
    targets.erase(std::remove_if(targets.begin(), targets.end(), stays), targets.end());
    Indices image(columns_);
    std::iota(image.begin(), image.end(), 0);
    int unsure = -1;
    for (int k = 0; k < size_of(sources); ++k) {
      if (from[sources[k]] != to[targets[k]]) return std::nullopt;
      image[sources[k]] = targets[k];
      if (k > 0 && from[sources[k]] == from[sources[k - 1]]) unsure = sources[k];
    }
    if (keeps_model(image)) return image;
    if (unsure < 0) {
      const Indices alike = largest_class(from);
      if (alike.size() < 2) return std::nullopt;
      unsure = alike[0];
    }
    from = singling_out(std::move(from), unsure);
    to = singling_out(std::move(to), image[unsure]);
  }
  return std::nullopt;
}

bool AutomorphismSearch::same_row(int i, const Indices& image, int other) {
  for (const auto [j, entry] : by_row_[other]) dense_[j] = entry;
  const bool same = std::all_of(by_row_[i].begin(), by_row_[i].end(), [&](Entry entry) {
    return dense_[image[entry.index]] == entry.value;
  });
  for (const Entry& entry : by_row_[other]) dense_[entry.index] = 0;
  return same && by_row_[i].size() == by_row_[other].size() &&
         model_.row_lower[i] == model_.row_lower[other] &&
         model_.row_upper[i] == model_.row_upper[other];
}

bool AutomorphismSearch::keeps_model(const Indices& image) {
  if (row_with_.empty()) {
    Colours numbers(columns_);
    std::iota(numbers.begin(), numbers.end(), 0);
    for (int i = 0; i < model_.rows(); ++i) row_with_.emplace(row_colour(i, numbers), i);
  }
  const Colours numbers(image.begin(), image.end());
  Flags checked(model_.rows());
  for (int j = 0; j < columns_; ++j) {
    const int k = image[j];
    if (k == j) continue;
    if (model_.cost[j] != model_.cost[k] || model_.integer[j] != model_.integer[k] ||
        model_.lower[j] != model_.lower[k] || model_.upper[j] != model_.upper[k])
      return false;
    for (const auto [i, entry] : model_.by_column[j]) {
      if (checked[i]) continue;
      checked[i] = true;
      limiter_.tick(30 + Index{8} * by_row_[i].size());
      const auto other = row_with_.find(row_colour(i, numbers));
      if (other == row_with_.end() || !same_row(i, image, other->second)) return false;
    }
  }
  return true;
}

// The exchanges (a b) and (a c) give (b c), which is still of use once a has been branched on.
void AutomorphismSearch::add_conjugates() {
  const int direct = size_of(found_);
  Indices image(columns_);
  for (int b = conjugated_; b < direct; ++b) {
    for (int a = conjugated_; a < b && may_go_on(); ++a) {
      for (int j = 0; j < columns_; ++j) image[found_[a][j]] = found_[a][found_[b][j]];
      limiter_.tick(Index{4} * columns_);
      if (known_.insert(image).second) found_.push_back(image);
    }
  }
  conjugated_ = size_of(found_);
}

// Under the permutations so far that leave the pinned columns in place.
Flags AutomorphismSearch::orbit_of(int j, const Indices& pinned) {
  Flags inside(columns_);
  std::vector<const Indices*> usable;
  for (const Indices& image : found_) {
    if (std::all_of(pinned.begin(), pinned.end(), [&](int k) { return image[k] == k; }))
      usable.push_back(&image);
  }
  const Indices orbit = orbit_under(usable, j);
  for (const int k : orbit) inside[k] = true;
  limiter_.tick(columns_ + Index{3} * size_of(orbit) * size_of(usable));
  return inside;
}

std::vector<Indices> AutomorphismSearch::run() {
  Colours colours(columns_);
  for (int j = 0; j < columns_; ++j) {
    colours[j] = blended(blended(blended(model_.integer[j], model_.cost[j]), model_.lower[j]),
                         model_.upper[j]);
  }
  refine(colours);
  for (Indices pinned; may_go_on();) {
    const Indices alike = largest_class(colours);
    if (alike.size() < 2) break;
    Colours finer = singling_out(colours, alike[0]);
    Flags reached = orbit_of(alike[0], pinned);
    for (const int j : alike) {
      if (reached[j] || !may_go_on()) continue;
      std::optional<Indices> image = match(finer, singling_out(colours, j));
      if (!image || !known_.insert(*image).second) continue;
      found_.push_back(std::move(*image));
      reached = orbit_of(alike[0], pinned);
    }
    add_conjugates();
    pinned.push_back(alike[0]);
    colours = std::move(finer);
  }
  return std::move(found_);
}

}  // namespace

std::vector<Indices> find_automorphisms(const Model& model, Index most_work, Limiter& limiter) {
  return AutomorphismSearch(model, most_work, limiter).run();
}

Indices orbit_under(const std::vector<const Indices*>& permutations, int j) {
  Indices orbit{j};
  if (permutations.empty()) return orbit;
  Flags seen(permutations.front()->size());
  seen[j] = true;
  for (int k = 0; k < size_of(orbit); ++k) {
    for (const Indices* image : permutations) {
      const int next = (*image)[orbit[k]];
      if (!seen[next]) orbit.push_back(next);
      seen[next] = true;
    }
  }
  return orbit;
}

}  // namespace optimlab::linear
