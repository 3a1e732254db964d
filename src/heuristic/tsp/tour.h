#pragma once

#include <utility>
#include <vector>

namespace optimlab::tsp {

// A directed cycle in an array. A reversal turns whichever side is shorter, and a flag makes up
// for turning the other one.
class Tour {
 public:
  // The stops beyond the cities are the gap of an open tour, or none.
  Tour(int cities, int stops) : cities_(cities), size_(stops), order_(stops), place_(stops) {}

  // These two number the cities from 1, and leave out the gap.
  void read(const double* cities) {
    backwards_ = false;
    for (int i = 0; i < size_; ++i) {
      order_[i] = i < cities_ ? static_cast<int>(cities[i]) - 1 : i;
      place_[order_[i]] = i;
    }
  }
  void write(double* cities) const {
    int city = size_ > cities_ ? next(cities_) : 0;
    for (int i = 0; i < cities_; ++i, city = next(city)) cities[i] = city + 1;
  }

  int size() const { return size_; }
  int after(int city, int steps) const {
    int place = place_[city] + (backwards_ ? -steps : steps);
    place += place < 0 ? size_ : place >= size_ ? -size_ : 0;
    return order_[place];
  }
  int next(int city) const { return after(city, 1); }
  int previous(int city) const { return after(city, -1); }

  // How many steps forwards it takes from one city to the other.
  int steps(int from, int to) const {
    const int gap = backwards_ ? place_[from] - place_[to] : place_[to] - place_[from];
    return gap < 0 ? gap + size_ : gap;
  }

  // Reverses the stretch that leads from `first` to `last`. reverse(last, first) undoes it.
  void reverse(int first, int last) {
    int length = steps(first, last) + 1;
    int low = place_[backwards_ ? last : first];
    int high = place_[backwards_ ? first : last];
    if (2 * length > size_) {
      std::swap(low, high);
      ++low;
      --high;
      length = size_ - length;
      backwards_ = !backwards_;
    }
    for (int swaps = length / 2; swaps > 0; --swaps, ++low, --high) {
      if (low == size_) low = 0;
      if (high < 0) high = size_ - 1;
      std::swap(order_[low], order_[high]);
      place_[order_[low]] = low;
      place_[order_[high]] = high;
    }
  }

  void turn_round() { backwards_ = !backwards_; }

 private:
  int cities_;
  int size_;
  std::vector<int> order_;
  std::vector<int> place_;
  bool backwards_ = false;
};

}  // namespace optimlab::tsp
