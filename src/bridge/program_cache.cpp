#include "bridge/program_cache.h"

#include <list>
#include <utility>

namespace optimlab {

namespace {

// Enough for a loop that compares a few models, each with its constraints.
constexpr std::size_t kMostRetired = 8;

using Programs = std::list<std::unique_ptr<Compiled>>;

// The latest comes first. It is never destroyed, since R may have ended by then.
Programs& retired() {
  static auto* const programs = new Programs;
  return *programs;
}

}  // namespace

void retire(std::unique_ptr<Compiled> compiled) {
  if (!compiled || !compiled->captures.is_recording()) return;
  compiled->captures.clear();
  retired().push_front(std::move(compiled));
  while (retired().size() > kMostRetired) retired().pop_back();
}

std::unique_ptr<Compiled> reused(translator::Captures::Handed handed, SEXP report) {
  // A replay can force a promise that calls a solver, which must not meet these programs.
  Programs candidates = std::exchange(retired(), {});
  std::unique_ptr<Compiled> found;
  for (auto next = candidates.begin(); next != candidates.end(); ++next) {
    if ((*next)->captures.replay(handed, (*next)->program, report)) {
      found = std::move(*next);
      found->is_reused = true;
      candidates.erase(next);
      break;
    }
    (*next)->captures.clear();
  }
  retired().splice(retired().end(), candidates);
  return found;
}

}  // namespace optimlab
