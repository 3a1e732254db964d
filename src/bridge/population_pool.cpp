#include "bridge/population_pool.h"

#include <algorithm>
#include <cstring>
#include <exception>

#include "bridge/convert.h"

namespace optimlab {

namespace {

// Less work than this is done sooner than another thread wakes.
constexpr double kLeastSharedSeconds = 5e-4;

// Lets an estimate of zero seconds rise again.
constexpr double kClockResolution = 1e-7;

struct Cancelled {};

}  // namespace

PopulationPool::PopulationPool(SEXP problem, FunctionSession& session)
    : session_(session),
      compiled_(compiled_in(problem)),
      batch_(list_element(problem, "batch")),
      threads_(usable_threads(list_number(list_element(problem, "control"), "threads"))) {}

bool PopulationPool::is_compiled() {
  return std::strcmp(session_.function().engine(), "compiled") == 0 &&
         compiled_->program.calls.empty();
}

bool PopulationPool::available() { return is_compiled() ? threads_ > 1 : batch_ != R_NilValue; }

double PopulationPool::value_here(const Vector& x) {
  return session_.sign() * session_.objective().value(x);
}

// The estimate rises only slowly, so that one delayed evaluation does not start threads.
double PopulationPool::timed_value(const Vector& x) {
  const double started = Limiter::now();
  const double value = value_here(x);
  seconds_each_ = std::min(2 * seconds_each_ + kClockResolution, Limiter::now() - started);
  return value;
}

void PopulationPool::evaluate(const Matrix& points, const std::vector<Index>& chosen,
                              double* values) {
  if (!is_compiled()) return in_batch(points, chosen, values);
  const auto count = static_cast<Index>(chosen.size());
  const auto worth_sharing = [&] {
    return seconds_each_ < kInfinity &&
           seconds_each_ * static_cast<double>(count) > kLeastSharedSeconds;
  };
  Index done = 0;
  if (!worth_sharing()) {
    point_ = points.col(chosen[0]);
    values[done++] = timed_value(point_);
  }
  if (worth_sharing()) return on_threads(points, chosen.data() + done, count - done, values + done);
  for (; done < count; ++done) {
    point_ = points.col(chosen[done]);
    values[done] = value_here(point_);
  }
}

void PopulationPool::on_threads(const Matrix& points, const Index* chosen, Index count,
                                double* values) {
  const Program& program = compiled_->program;
  while (static_cast<int>(workers_.size()) < threads_) {
    // Thread 0 is R's own, and alone may look for interrupts.
    workers_.emplace_back(program, [this, is_main = workers_.empty()](double) {
      if (cancelled_) throw Cancelled{};
      if (is_main) session_.objective().limiter().tick(Limiter::kWorkPerCheck);
    });
  }
  std::vector<char> left_to_r(count);
  std::vector<std::exception_ptr> failures(threads_);
  std::atomic<Index> taken{0};
  std::atomic<Index> finished{0};
  cancelled_ = false;
#ifdef _OPENMP
#pragma omp parallel num_threads(threads_)
#endif
  {
    const int thread = thread_number();
    Worker& worker = workers_[thread];
    try {
      for (Index k = taken++; k < count && !cancelled_; k = taken++) {
        const double started = k == 0 ? Limiter::now() : 0;
        left_to_r[k] = static_cast<char>(!worker.evaluator.evaluate(points.col(chosen[k])));
        if (left_to_r[k] == 0) {
          values[k] = *worker.evaluator.output();
          ++finished;
        }
        if (k == 0) seconds_each_ = Limiter::now() - started;
        worker.limiter.tick(program.work + points.rows());
      }
    } catch (const Cancelled&) {
      cancelled_ = true;
    } catch (...) {
      failures[thread] = std::current_exception();
      cancelled_ = true;
    }
  }
  session_.objective().count_finished(finished);
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
  for (Index k = 0; k < count; ++k) {
    if (left_to_r[k] == 0) continue;
    point_ = points.col(chosen[k]);
    values[k] = value_here(point_);
    session_.objective().limiter().tick(Limiter::kWorkPerCheck);
  }
}

// batch() answers with the values from the workers, the positions that are `left`, a function that
// evaluates one of those here, and whether to use it `again`. If a worker was lost, `fail` signals
// that, once the other values are safe.
void PopulationPool::in_batch(const Matrix& points, const std::vector<Index>& chosen,
                              double* values) {
  Rcpp::NumericMatrix request(static_cast<int>(points.rows()), static_cast<int>(chosen.size()));
  for (std::size_t k = 0; k < chosen.size(); ++k) {
    std::copy_n(points.col(chosen[k]).data(), points.rows(), request.begin() + k * points.rows());
  }
  session_.random().hand_to_r();
  Objective& objective = session_.objective();
  const RObject answer =
      call_r(batch_, {request, Rcpp::NumericVector{objective.limiter().deadline()}});
  const Rcpp::IntegerVector left(list_element(answer, "left"));
  std::copy_n(REAL(list_element(answer, "values")), chosen.size(), values);
  objective.count_finished(static_cast<Index>(chosen.size()) - left.size());
  if (!list_flag(answer, "again")) batch_ = R_NilValue;
  if (SEXP fail = list_element(answer, "fail"); fail != R_NilValue) call_r(fail, {});
  for (const int position : left) {
    objective.check_limits();
    const RObject value = call_r(list_element(answer, "here"), {Rcpp::IntegerVector{position}});
    values[position - 1] = Rf_asReal(value);
    objective.count_finished(1);
  }
}

}  // namespace optimlab
