#pragma once

#include <cstdint>
#include <string>

namespace optimlab {

enum class Status : std::uint8_t {
  Converged,
  Optimal,
  Infeasible,
  Unbounded,
  IterationLimit,
  EvaluationLimit,
  TimeLimit,
  Stalled,
  Diverged,
  Stopped,
  Interrupted
};

const char* status_name(Status status);

// Why a run ended. The message is one sentence for the user.
struct Outcome {
  Status status = Status::Interrupted;
  std::string message = "The run was interrupted, and this is the best point it had found.";
};

// Thrown to end a run from any depth, such as inside a line search. The driver catches it.
struct Halt {
  Outcome outcome;
};

// What to do about a function that seems to be upside down.
std::string sign_advice(bool maximizing);

// A number as messages show it, to three significant digits.
std::string brief(double number);

}  // namespace optimlab
