#include "local/start_sampler.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace optimlab {

namespace {
constexpr std::size_t kMostSampledColumns = 12;
constexpr Index kMostSampledRows = 500;
}  // namespace

StartSampler::StartSampler(const Residuals& residuals, const Box& box, const Vector& start)
    : box_(box), start_(start) {
  for (const auto& column : residuals.data) {
    std::vector<double> values;
    for (Index i = 0; i < column.size(); i += 1 + column.size() / kMostSampledRows) {
      if (std::isfinite(column[i])) values.push_back(column[i]);
    }
    std::sort(values.begin(), values.end());
    values.erase(std::unique(values.begin(), values.end()), values.end());
    if (values.size() > 2) columns_.push_back(std::move(values));
    if (columns_.size() == kMostSampledColumns) break;
  }
}

// Knuth's linear congruential generator, which leaves R's random numbers alone.
double StartSampler::uniform() {
  state_ = state_ * 6364136223846793005U + 1442695040888963407U;
  return std::ldexp(static_cast<double>(state_ >> 12U) + 0.5, -52);
}

std::size_t StartSampler::below(std::size_t count) {
  return static_cast<std::size_t>(uniform() * static_cast<double>(count));
}

double StartSampler::power_of_ten(double least, double most) {
  return std::pow(10.0, least + (most - least) * uniform());
}

double StartSampler::from_data() {
  const std::vector<double>& column = columns_[below(columns_.size())];
  const std::size_t k = below(column.size() - 1);
  const double place = column[k] + uniform() * (column[k + 1] - column[k]);
  const double range = column.back() - column.front();
  const auto count = static_cast<double>(column.size());
  const double side = uniform() < 0.25 ? -1 : 1;
  const double width = range * power_of_ten(-2, 0.3);
  switch (below(12)) {
    case 0:
    case 1:
    case 2:
      return place;
    case 3:
    case 4:
      return side * width;
    case 5:
    case 6:
      return side / width;
    case 7:
      return side * power_of_ten(-1, 0.5) / place;
    case 8:  // a frequency, up to the highest that even spacing can show
      return 3 * count * uniform() / range * power_of_ten(-1, 0);
    case 9:
      return -side * std::log(width);
    case 10:  // the base of a power
      return std::exp(-side / width);
    default:  // a shift that moves the data clear of 0
      return side * (width - column.front());
  }
}

double StartSampler::within_bounds(Index j, double value) {
  const double lower = box_.lower(j);
  const double upper = box_.upper(j);
  if (value >= lower && value <= upper) return value;
  if (-value >= lower && -value <= upper) return -value;
  if (std::isfinite(upper - lower)) return lower + uniform() * (upper - lower);
  return std::isfinite(lower) ? lower + std::abs(value) : upper - std::abs(value);
}

double StartSampler::fresh(Index j) {
  const double width = box_.upper(j) - box_.lower(j);
  if (std::isfinite(width) && uniform() < 0.6) return box_.lower(j) + uniform() * width;
  const double kind = uniform();
  if (kind < 0.7 && !columns_.empty()) return within_bounds(j, from_data());
  const double side = uniform() < 0.25 ? -1 : 1;
  const double size = kind < 0.9 || start_[j] == 0 ? 1 : start_[j];
  const double decades = kind < 0.4 || kind > 0.95 ? 3 : 1;
  return within_bounds(j, side * size * power_of_ten(-decades, decades));
}

double StartSampler::near(Index j, double value) {
  const double side = uniform() < 0.15 ? -1 : 1;
  return within_bounds(j, side * value * power_of_ten(-0.7, 0.7));
}

}  // namespace optimlab
