#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>

#include "core/limiter.h"

namespace optimlab::linear {

// Two threads of work that write to each other, with a result that does not depend on their timing.
// A thread's clock is the work that it has ticked. A message is due a little after the sender's
// clock, and is opened when the receiver's clock gets there; a thread that is too far ahead waits.
// If the owner allows only one thread, the threads take turns, and the result is still the same.
class DeterministicScheduler {
 public:
  // Runs in the receiver's thread, within one of its ticks, and must not tick itself.
  using Message = std::function<void()>;

  class Thread {
   public:
    Limiter& limiter() { return limiter_; }
    // To the other thread.
    void post(Message message);

   private:
    friend class DeterministicScheduler;
    explicit Thread(DeterministicScheduler& scheduler);

    DeterministicScheduler& scheduler_;
    Limiter limiter_;
    Index horizon_ = 0;  // no message that it sends from now on is due earlier
    Index awaited_ = 0;  // the other's horizon at which it is worth waking
    std::deque<std::pair<Index, Message>> inbox_;
  };

  // The first thread is the caller's own. The owner's limit and interrupts act through its limiter.
  explicit DeterministicScheduler(Limiter& owner);
  DeterministicScheduler(const DeterministicScheduler&) = delete;
  DeterministicScheduler& operator=(const DeterministicScheduler&) = delete;
  ~DeterministicScheduler() { dismiss(); }

  Thread& first() { return first_; }
  Thread& second() { return second_; }

  // Starts `job` in the second thread once the first has done `head_start` work, so that a short
  // run needs no thread. What the job throws is thrown in the first thread.
  void plan(Index head_start, std::function<void()> job);
  // Ends the job at its next tick, and waits for that.
  void dismiss();

 private:
  struct Dismissed {};
  enum class Stage : std::uint8_t { Planned, Running, Over };

  Thread& other(const Thread& thread) { return &thread == &first_ ? second_ : first_; }
  void checkpoint(Thread& thread);
  void start();
  void run_job();
  void keep_in_step(Thread& thread, Index clock, std::unique_lock<std::mutex>& lock);

  Limiter& owner_;
  const bool takes_turns_;
  Thread first_;
  Thread second_;
  std::function<void()> job_;
  Index head_start_ = 0;
  Index reported_work_ = 0;
  Stage stage_ = Stage::Over;
  const Thread* turn_ = &first_;
  std::mutex mutex_;
  std::condition_variable moved_;
  std::thread system_thread_;
};

}  // namespace optimlab::linear
