#pragma once

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "core/random.h"
#include "course/perceptron.h"
#include "course/update_descent.h"

namespace optimlab {

// Stochastic gradient descent on a network. A step is an epoch: the cases are shuffled, and each
// batch of them makes one update. The objective is the loss on all the cases.
class MinibatchDescent final : public UpdateDescent {
 public:
  MinibatchDescent(Objective& objective, Index weights, std::unique_ptr<Update> update,
                   Perceptron network, Index batch_size, Random& random)
      : UpdateDescent(objective, weights, std::move(update)),
        network_(std::move(network)),
        batch_size_(batch_size),
        random_(random) {}

  Step step(const Point& current, Point& next) override {
    slope_ = gradient(current);  // for the stopping rules
    const std::vector<Index> order = shuffled_cases();
    Vector estimate(current.x.size());
    Steps unrecorded;
    next.x = current.x;
    for (Index first = 0; first < network_.cases(); first += batch_size_) {
      const Index size = std::min(batch_size_, network_.cases() - first);
      objective().limiter().tick(size * estimate.size());
      const std::vector<Index> batch(order.begin() + first, order.begin() + first + size);
      const Vector from = update_->look_from(next.x);
      const double loss = network_.on_cases(batch).loss(from.data(), estimate.data());
      const Vector move = update_->move(estimate, unrecorded);
      next.x += move;
      working().note_row("batches",
                         {static_cast<double>(size), loss, estimate.norm(), move.norm()});
    }
    return finish_step(current, next) == Step::Moved ? Step::Moved : Step::Rejected;
  }

 private:
  // The shuffle of Fisher and Yates.
  std::vector<Index> shuffled_cases() {
    std::vector<Index> order(network_.cases());
    std::iota(order.begin(), order.end(), 0);
    for (Index left = network_.cases(); left > 1; --left) {
      const auto drawn = static_cast<Index>(random_.uniform(0, static_cast<double>(left)));
      std::swap(order[left - 1], order[std::min(drawn, left - 1)]);
    }
    return order;
  }

  Perceptron network_;
  Index batch_size_;
  Random& random_;
};

}  // namespace optimlab
