#pragma once

#include "core/objective.h"
#include "core/steps.h"

namespace optimlab {

// One method within minimize(). It only descends; whether it has arrived is for others to judge.
class Stage {
 public:
  virtual ~Stage() = default;

  // Puts a lower point in `next`, or returns false when it has done what it can.
  virtual bool advance(const Point& current, Point& next) = 0;

  void note_into(Steps& working) { working_ = &working; }

 protected:
  // Null unless the working of this step is being kept.
  Steps* open_working() const {
    return working_ != nullptr && working_->open() ? working_ : nullptr;
  }

 private:
  Steps* working_ = nullptr;
};

}  // namespace optimlab
