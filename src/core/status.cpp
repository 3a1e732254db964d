#include "core/status.h"

#include <array>
#include <cstdio>

namespace optimlab {

const char* status_name(Status status) {
  static constexpr std::array<const char*, 11> kNames = {
      "converged",  "optimal", "infeasible", "unbounded", "iteration_limit", "evaluation_limit",
      "time_limit", "stalled", "diverged",   "stopped",   "interrupted"};
  return kNames.at(static_cast<std::size_t>(status));
}

std::string sign_advice(bool maximizing) {
  return maximizing ? "check whether f has a minus sign too many for `maximize = TRUE`"
                    : "check whether f lacks a minus sign or needs `maximize = TRUE`";
}

std::string brief(double number) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.3g", number);
  return text.data();
}

}  // namespace optimlab
