#include "core/team.h"

#include <unistd.h>

#include <algorithm>
#include <atomic>

#ifdef _OPENMP
#include <omp.h>
#endif

#include "core/limiter.h"

namespace optimlab {

namespace {

// OpenMP's threads do not survive a fork, and a child that waited for them would hang.
const auto kLoadingProcess = getpid();

constexpr Index kRestGrowth = 8;
constexpr Index kLongestRest = 4096;

}  // namespace

int usable_threads([[maybe_unused]] double wanted) {
#ifdef _OPENMP
  if (wanted > 1 && getpid() == kLoadingProcess) {
    return std::min({static_cast<int>(wanted), omp_get_num_procs(), omp_get_thread_limit()});
  }
#endif
  return 1;
}

int thread_number() {
#ifdef _OPENMP
  return omp_get_thread_num();
#else
  return 0;
#endif
}

void Team::share(Index count, const std::function<void(Index)>& do_piece) {
  if (threads_ == 1 || count < 2 || rest_-- > 0) {
    for (Index piece = 0; piece < count; ++piece) do_piece(piece);
    return;
  }
  const double started = Limiter::now();
  double seconds_alone = kInfinity;
  std::atomic<Index> taken{0};
#ifdef _OPENMP
#pragma omp parallel num_threads(threads_)
#endif
  {
    const double joined = Limiter::now();
    double done = 0;
    for (Index piece = taken++; piece < count; piece = taken++, ++done) do_piece(piece);
    if (thread_number() == 0)
      seconds_alone = done > 0 ? (Limiter::now() - joined) / done * static_cast<double>(count) : 0;
  }
  if (Limiter::now() - started < seconds_alone) {
    next_rest_ = std::max<Index>(next_rest_ - 1, 1);
  } else {
    rest_ = next_rest_;
    next_rest_ = std::min(next_rest_ * kRestGrowth, kLongestRest);
  }
}

}  // namespace optimlab
