#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>

#include "core/watch.h"

namespace optimlab::linear {

// Two lanes of work that write to each other, with a result that does not depend on their timing.
// A lane's clock is the work that it has ticked. A letter is due a little after the sender's clock,
// and is opened when the receiver's clock gets there; a lane that is too far ahead waits. If the
// owner allows only one thread, the lanes take turns, and the result is still the same.
class Tandem {
 public:
  // Runs in the receiver's lane, within one of its ticks, and must not tick itself.
  using Letter = std::function<void()>;

  class Lane {
   public:
    Watch& watch() { return watch_; }
    // To the other lane.
    void post(Letter letter);

   private:
    friend class Tandem;
    explicit Lane(Tandem& tandem);

    Tandem& tandem_;
    Watch watch_;
    Index horizon_ = 0;  // no letter that it sends from now on is due earlier
    Index awaited_ = 0;  // the other's horizon at which it is worth waking
    std::deque<std::pair<Index, Letter>> inbox_;
  };

  // The first lane is the caller's own. The owner's limit and interrupts act through its watch.
  explicit Tandem(Watch& owner);
  Tandem(const Tandem&) = delete;
  Tandem& operator=(const Tandem&) = delete;
  ~Tandem() { dismiss(); }

  Lane& first() { return first_; }
  Lane& second() { return second_; }

  // Starts `job` in the second lane once the first has done `head_start` work, so that a short run
  // needs no thread. What the job throws is thrown in the first lane.
  void plan(Index head_start, std::function<void()> job);
  // Ends the job at its next tick, and waits for that.
  void dismiss();

 private:
  struct Dismissed {};
  enum class Stage : std::uint8_t { Planned, Running, Over };

  Lane& other(const Lane& lane) { return &lane == &first_ ? second_ : first_; }
  void checkpoint(Lane& lane);
  void start();
  void run_job();
  void keep_in_step(Lane& lane, Index clock, std::unique_lock<std::mutex>& lock);

  Watch& owner_;
  const bool takes_turns_;
  Lane first_;
  Lane second_;
  std::function<void()> job_;
  Index head_start_ = 0;
  Index reported_work_ = 0;
  Stage stage_ = Stage::Over;
  const Lane* turn_ = &first_;
  std::mutex mutex_;
  std::condition_variable moved_;
  std::thread thread_;
};

}  // namespace optimlab::linear
