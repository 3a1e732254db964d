#include "linear/milp/deterministic_scheduler.h"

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

DeterministicScheduler::Thread::Thread(DeterministicScheduler& scheduler)
    : scheduler_(scheduler),
      limiter_(Limiter::paced_by_work([this](double) { scheduler_.checkpoint(*this); })) {}

void DeterministicScheduler::Thread::post(Message message) {
  const std::lock_guard<std::mutex> lock(scheduler_.mutex_);
  if (scheduler_.stage_ == Stage::Over || scheduler_.other(*this).horizon_ == kNever) return;
  scheduler_.other(*this).inbox_.emplace_back(horizon_, std::move(message));
}

DeterministicScheduler::DeterministicScheduler(Limiter& owner)
    : owner_(owner), takes_turns_(!owner.team().allows_several()), first_(*this), second_(*this) {}

void DeterministicScheduler::plan(Index head_start, std::function<void()> job) {
  head_start_ = head_start;
  job_ = std::move(job);
  stage_ = Stage::Planned;
}

void DeterministicScheduler::start() {
  head_start_ = first_.limiter_.work();
  second_.horizon_ = head_start_ + lag_at(head_start_);
  stage_ = Stage::Running;
  try {
    system_thread_ = std::thread([this] { run_job(); });
  } catch (const std::system_error&) {
    stage_ = Stage::Over;
  }
}

void DeterministicScheduler::run_job() {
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

void DeterministicScheduler::dismiss() {
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    stage_ = Stage::Over;
  }
  moved_.notify_all();
  if (system_thread_.joinable()) system_thread_.join();
}

void DeterministicScheduler::checkpoint(Thread& thread) {
  const bool is_first = &thread == &first_;
  const Index clock = thread.limiter_.work() + (is_first ? 0 : head_start_);
  if (is_first) {
    owner_.tick(clock - std::exchange(reported_work_, clock));
    if (stage_ == Stage::Planned && clock >= head_start_) start();
    if (stage_ != Stage::Running) return;
  }
  std::unique_lock<std::mutex> lock(mutex_);
  keep_in_step(thread, clock, lock);
  while (!thread.inbox_.empty() && thread.inbox_.front().first <= clock) {
    const Message message = std::move(thread.inbox_.front().second);
    thread.inbox_.pop_front();
    lock.unlock();
    message();
    lock.lock();
  }
}

// Waits until every message that is due by `clock` has been sent. A thread's horizon is beyond its
// own clock, so the two never wait for each other at once.
void DeterministicScheduler::keep_in_step(Thread& thread, Index clock,
                                          std::unique_lock<std::mutex>& lock) {
  Thread& partner = other(thread);
  thread.horizon_ = clock + lag_at(clock);
  const bool is_ahead = partner.horizon_ <= clock;
  if (is_ahead) turn_ = &partner;
  if (is_ahead || (!takes_turns_ && thread.horizon_ > partner.awaited_)) {
    partner.awaited_ = kNever;
    moved_.notify_all();
  }
  while (stage_ == Stage::Running &&
         (partner.horizon_ <= clock || (takes_turns_ && turn_ != &thread))) {
    thread.awaited_ = clock + lag_at(clock) / 2;
    if (moved_.wait_for(lock, kLongestWait) == std::cv_status::timeout && &thread == &first_) {
      lock.unlock();
      owner_.tick(Limiter::kWorkPerCheck);
      lock.lock();
    }
  }
  if (stage_ != Stage::Running) throw Dismissed{};
}

}  // namespace optimlab::linear
