#pragma once

#include <memory>
#include <numeric>

#include "linear/presolve/postsolve.h"

namespace optimlab::linear {

// How a model descends from the user's, by a change of units and by presolves. What copies share is
// constant, so they can go to another thread.
class PostsolveStack {
 public:
  explicit PostsolveStack(Numbers units)
      : units_(std::make_shared<const Numbers>(std::move(units))) {}

  void add(Postsolve step) { steps_.push_back(std::make_shared<const Postsolve>(std::move(step))); }

  // The user's point for one of this model.
  Numbers lift(Numbers x) const {
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) x = (*step)->point(x);
    for (int j = 0; j < size_of(x); ++j) x[j] *= (*units_)[j];
    return x;
  }

  // The user's column for each of the `columns` of this model.
  Indices origins(int columns) const {
    Indices origin(columns);
    std::iota(origin.begin(), origin.end(), 0);
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
      for (int& j : origin) j = (*step)->kept_columns[j];
    }
    return origin;
  }

  // What is left of a user's point. Presolve may have cut it off.
  Numbers project(Numbers x) const {
    for (int j = 0; j < size_of(x); ++j) x[j] /= (*units_)[j];
    for (const auto& step : steps_) {
      Numbers kept;
      for (const int j : step->kept_columns) kept.push_back(x[j]);
      x = std::move(kept);
    }
    return x;
  }

 private:
  std::shared_ptr<const Numbers> units_;
  std::vector<std::shared_ptr<const Postsolve>> steps_;
};

}  // namespace optimlab::linear
