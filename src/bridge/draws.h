#pragma once

#include "bridge/convert.h"
#include "bridge/r_stream.h"

namespace optimlab {

// The uniform numbers of a method: those that the R function `source` hands out in blocks, as it
// does for `control$draws`, or R's own if that is NULL.
class Draws final : public Random {
 public:
  Draws(SEXP source, RStream& stream) : source_(source), stream_(stream) {}

  double uniform(double low, double high) override {
    if (source_ == R_NilValue) return stream_.uniform(low, high);
    if (low == high) return low;
    if (taken_ == block_.size()) {
      stream_.hand_to_r();
      block_ = to_vector(call_r(source_, {}));
      taken_ = 0;
    }
    return low + (high - low) * block_[taken_++];
  }

 private:
  SEXP source_;
  RStream& stream_;
  Vector block_;
  Index taken_ = 0;
};

}  // namespace optimlab
