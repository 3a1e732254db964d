#pragma once

#include <functional>

#include "core/types.h"

namespace optimlab {

// At most `wanted`, and 1 without OpenMP or in a forked process.
int usable_threads(double wanted);
int thread_number();

// Shares pieces of work among threads. The caller cuts the work up by its size alone and combines
// the pieces in a fixed order, so that the result does not depend on who did what.
class Team {
 public:
  void allow(double threads) {
    threads_ = usable_threads(threads);
    allows_several_ = threads > 1;
  }
  // For work that starts a thread of its own, which needs no OpenMP.
  bool allows_several() const { return allows_several_; }

  // Calls do_piece(0 to count - 1), which may not throw, call the host or tick a Limiter.
  void share(Index count, const std::function<void(Index)>& do_piece);

 private:
  int threads_ = 1;
  bool allows_several_ = false;
  // On a busy machine waiting for a helper costs more than it saves, so the team then rests for a
  // number of jobs that grows with each such failure.
  Index rest_ = 0;
  Index next_rest_ = 1;
};

}  // namespace optimlab
