#include "discrete/run.h"

namespace optimlab::discrete {

void Run::add_step(const char* action, std::initializer_list<double> cells) {
  if (!tracing()) return;
  if (static_cast<Index>(trace.actions.size()) == trace.most_steps) {
    trace.lacks_steps = true;
    return;
  }
  trace.actions.push_back(action);
  trace.cells.insert(trace.cells.end(), cells);
}

void Run::add_step(const char* action, std::initializer_list<double> cells, std::vector<int> list) {
  add_step(action, cells);
  if (trace.lists.size() == trace.actions.size()) return;
  constexpr Index kMostListed = 10000000;
  trace.listed += static_cast<Index>(list.size());
  trace.lists.push_back(std::move(list));
  if (trace.listed > kMostListed) trace.most_steps = static_cast<Index>(trace.actions.size());
}

void Run::add_iterate() {
  constexpr Index kMostCells = 4000000;
  if (!tracing() || trace.lacks_iterates) return;
  if (static_cast<Index>(trace.x_hist.size()) + size > kMostCells) {
    trace.lacks_iterates = true;
    trace.x_hist = {};
    trace.f_hist = {};
    return;
  }
  trace.x_hist.insert(trace.x_hist.end(), x, x + size);
  trace.f_hist.push_back(f);
}

}  // namespace optimlab::discrete
