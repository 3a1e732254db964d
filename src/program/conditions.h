#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <vector>

#include "program/program.h"

namespace optimlab {

// One thing that has to hold for a computed truth value to be TRUE.
struct Condition {
  enum class Kind : std::uint8_t {
    Comparison,  // a op b
    False,       // a constant that is not TRUE, at a
    Number,      // no truth value at all, at a
    Logic        // a truth value that is no conjunction of comparisons
  };

  Kind kind;
  Op op = Op::Copy;
  Address a = kNoAddress;
  Address b = kNoAddress;
};

// Follows truth values back through a program's copies and logic to the comparisons behind them.
// The program must not have been fused yet.
class ConditionTracer {
 public:
  explicit ConditionTracer(const Program& program);

  // Appends all that has to hold, from left to right. Returns false if the comparisons cannot be
  // told, because a branch on x or a loop chooses among them. `is_truth` tells how to take a
  // constant.
  bool trace(Address address, bool is_truth, std::vector<Condition>& conditions);

 private:
  // Memory and the instructions that write it: more than one after a branch.
  struct Written {
    Span span;
    bool once;
    std::vector<const Instruction*> writers;
  };
  // A value with its copies undone. `in` is null for an input, a constant or a chosen value.
  struct Origin {
    Address address;
    const Written* written;
    const Instruction* in;

    Address operand(const Operand& read) const {
      return read.at + (read.varies ? address - in->result.at : 0);
    }
    Op op() const { return in == nullptr ? Op::Copy : in->op == Op::Map ? in->mapped : in->op; }
  };
  struct Goal {
    Address address;
    bool wanted;
  };

  const Written* written_at(Address address) const;
  Origin origin_of(Address address) const;
  std::optional<double> constant(Address address) const;
  bool may_be_truth(const Written& written);
  bool split(const Origin& origin, bool wanted, std::vector<Goal>& goals) const;

  const Program& program_;
  std::vector<Written> written_;
  std::set<const Written*> searched_;  // for truth values, in vain
};

}  // namespace optimlab
