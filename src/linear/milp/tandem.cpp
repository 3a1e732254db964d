#include "linear/milp/tandem.h"

#include <algorithm>
#include <chrono>
#include <system_error>
#include <utility>

namespace optimlab::linear {

namespace {

constexpr Index kNever = std::numeric_limits<Index>::max();
constexpr std::chrono::milliseconds kLongestWait{10};

// A longer lag means less waiting and older news, so it grows with the run: from 1 to 30 ms.
Index lag_at(Index clock) { return std::clamp<Index>(clock / 32, 1000000, 30000000); }

}  // namespace

Tandem::Lane::Lane(Tandem& tandem)
    : tandem_(tandem),
      watch_(Watch::paced_by_work([this](double) { tandem_.checkpoint(*this); })) {}

void Tandem::Lane::post(Letter letter) {
  const std::lock_guard<std::mutex> lock(tandem_.mutex_);
  if (tandem_.stage_ == Stage::Over || tandem_.other(*this).horizon_ == kNever) return;
  tandem_.other(*this).inbox_.emplace_back(horizon_, std::move(letter));
}

Tandem::Tandem(Watch& owner)
    : owner_(owner), takes_turns_(!owner.team().allows_several()), first_(*this), second_(*this) {}

void Tandem::plan(Index head_start, std::function<void()> job) {
  head_start_ = head_start;
  job_ = std::move(job);
  stage_ = Stage::Planned;
}

void Tandem::start() {
  head_start_ = first_.watch_.work();
  second_.horizon_ = head_start_ + lag_at(head_start_);
  stage_ = Stage::Running;
  try {
    thread_ = std::thread([this] { run_job(); });
  } catch (const std::system_error&) {
    stage_ = Stage::Over;
  }
}

void Tandem::run_job() {
  try {
    checkpoint(second_);
    job_();
  } catch (...) {
    second_.post([error = std::current_exception()] { std::rethrow_exception(error); });
  }
  const std::lock_guard<std::mutex> lock(mutex_);
  second_.horizon_ = kNever;
  turn_ = &first_;
  moved_.notify_all();
}

void Tandem::dismiss() {
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    stage_ = Stage::Over;
  }
  moved_.notify_all();
  if (thread_.joinable()) thread_.join();
}

void Tandem::checkpoint(Lane& lane) {
  const bool is_first = &lane == &first_;
  const Index clock = lane.watch_.work() + (is_first ? 0 : head_start_);
  if (is_first) {
    owner_.tick(clock - std::exchange(reported_work_, clock));
    if (stage_ == Stage::Planned && clock >= head_start_) start();
    if (stage_ != Stage::Running) return;
  }
  std::unique_lock<std::mutex> lock(mutex_);
  keep_in_step(lane, clock, lock);
  while (!lane.inbox_.empty() && lane.inbox_.front().first <= clock) {
    const Letter letter = std::move(lane.inbox_.front().second);
    lane.inbox_.pop_front();
    lock.unlock();
    letter();
    lock.lock();
  }
}

// Waits until every letter that is due by `clock` has been sent. A lane's horizon is beyond its own
// clock, so the two never wait for each other at once.
void Tandem::keep_in_step(Lane& lane, Index clock, std::unique_lock<std::mutex>& lock) {
  Lane& partner = other(lane);
  lane.horizon_ = clock + lag_at(clock);
  const bool is_ahead = partner.horizon_ <= clock;
  if (is_ahead) turn_ = &partner;
  if (is_ahead || (!takes_turns_ && lane.horizon_ > partner.awaited_)) {
    partner.awaited_ = kNever;
    moved_.notify_all();
  }
  while (stage_ == Stage::Running &&
         (partner.horizon_ <= clock || (takes_turns_ && turn_ != &lane))) {
    lane.awaited_ = clock + lag_at(clock) / 2;
    if (moved_.wait_for(lock, kLongestWait) == std::cv_status::timeout && &lane == &first_) {
      lock.unlock();
      owner_.tick(Watch::kWorkPerCheck);
      lock.lock();
    }
  }
  if (stage_ != Stage::Running) throw Dismissed{};
}

}  // namespace optimlab::linear
