#include "heuristic/tsp/cities.h"

#include <algorithm>

namespace optimlab::tsp {

namespace {

constexpr int kMostCached = 1500;
constexpr double kEarthRadius = 6371;
constexpr double kRadiansPerDegree = 3.14159265358979323846 / 180;

// TSPLIB writes degrees.minutes, and its optima depend on this short value of pi.
double radians(double angle) {
  const double degrees = std::trunc(angle);
  return 3.141592 * (degrees + 5 * (angle - degrees) / 3) / 180;
}

}  // namespace

Cities::Cities(Metric metric, const double* data, int count, int dimensions, Ends ends,
               Limiter& limiter)
    : metric_(metric), data_(data), count_(count), dimensions_(dimensions), ends_(ends) {
  const Index n = count;
  if (metric == Metric::Matrix) {
    table_ = data;
    for (Index j = 0; j < n && symmetric_; ++j) {
      limiter.tick(n);
      for (Index i = 0; i < j; ++i) symmetric_ = symmetric_ && data[i + j * n] == data[j + i * n];
    }
  } else if (metric >= Metric::Geographic) {
    place_on_globe();
    if (count > kMostCached) return;
    cache_.resize(n * n);
    for (int j = 0; j < count; ++j) {
      for (int i = 0; i < j; ++i) cache_[i + j * n] = cache_[j + i * n] = compute(i, j);
    }
    table_ = cache_.data();
  } else {
    places_.resize(n * dimensions);
    for (Index i = 0; i < n; ++i) {
      for (Index k = 0; k < dimensions; ++k) places_[i * dimensions + k] = data[i + k * n];
    }
  }
}

Cities Cities::there_and_back() const {
  Cities both = *this;
  both.metric_ = Metric::ThereAndBack;
  both.table_ = nullptr;
  both.symmetric_ = true;
  both.offset_ = 0;
  return both;
}

void Cities::place_on_globe() {
  dimensions_ = 3;
  for (int i = 0; i < count_; ++i) {
    const auto angle = [this](double given) {
      return metric_ == Metric::Sphere ? kRadiansPerDegree * given : radians(given);
    };
    const double latitude = angle(data_[i]);
    const double longitude = angle(data_[count_ + i]);
    places_.insert(places_.end(), {std::cos(latitude) * std::cos(longitude),
                                   std::cos(latitude) * std::sin(longitude), std::sin(latitude)});
  }
}

double Cities::compute(int from, int to) const {
  if (from == to) return 0;
  if (metric_ == Metric::ThereAndBack) {
    return data_[from + Index{count_} * to] + data_[to + Index{count_} * from];
  }
  if (metric_ == Metric::Packed) {
    const Index low = std::min(from, to);
    return data_[low * count_ - low * (low + 1) / 2 + std::max(from, to) - low - 1];
  }
  double squares = 0;
  double sum = 0;
  double largest = 0;
  for (int k = 0; k < dimensions_; ++k) {
    const double gap = std::abs(place(from)[k] - place(to)[k]);
    squares += gap * gap;
    sum += gap;
    largest = std::max(largest, gap);
  }
  switch (metric_) {
    case Metric::Rounded:
      return whole(std::sqrt(squares) + 0.5);
    case Metric::Ceiling:
      return std::ceil(std::sqrt(squares));
    case Metric::Manhattan:
      return whole(sum + 0.5);
    case Metric::Maximum:
      return whole(largest + 0.5);
    case Metric::Att:
      return std::ceil(std::sqrt(squares / 10));
    case Metric::Geographic:
      return whole(6378.388 * 2 * std::asin(std::min(1.0, std::sqrt(squares) / 2)) + 1);
    case Metric::Sphere:
      return kEarthRadius * 2 * std::asin(std::min(1.0, std::sqrt(squares) / 2));
    default:
      return std::sqrt(squares);
  }
}

double Cities::length(const double* tour) const {
  double total = offset_;
  if (ends_.open) {
    int here = ends_.first;
    const auto go_to = [&](int city) {
      if (here != kAnyCity) total += (*this)(here, city);
      here = city;
    };
    for (int i = 0; i < count_; ++i) {
      const int city = static_cast<int>(tour[i]) - 1;
      if (city != ends_.first && city != ends_.last) go_to(city);
    }
    if (ends_.last != kAnyCity) go_to(ends_.last);
    return total;
  }
  for (int i = 0; count_ > 1 && i < count_; ++i) {
    total += (*this)(static_cast<int>(tour[i]) - 1, static_cast<int>(tour[(i + 1) % count_]) - 1);
  }
  return total;
}

}  // namespace optimlab::tsp
